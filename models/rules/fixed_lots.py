"""Fixed lots: orders that are released already, and first periods that are frozen as they are.

Frozen periods have no rows. A solve takes them off the problem before a method sees it.
"""

from typing import Any

import numpy as np

from models.errors import InputError
from models.fields.field import BY_ITEM_AND_PERIOD, LotList
from models.fields.numbers import Array, Numbers
from models.fields.units import AMOUNT, PERIOD
from models.lots import LOSSES, Lot, number_lots
from models.rules.rule import Block, Data, Past, Plant, Rule


class FixedLots(Rule):
    rank = 70
    plant_fields = {
        "fixed_lots": LotList(
            help="Orders that are released already. Each line makes at least these amounts.",
            headings="released_orders fixed",
        ),
        "frozen_periods": Numbers(
            unit=PERIOD,
            default=0,
            whole=True,
            help="In this many first periods, the fixed lots are all that runs, in their order.",
        ),
        **{
            f"frozen_{kind}": Numbers(
                BY_ITEM_AND_PERIOD,
                unit=AMOUNT,
                optional=True,
                version=2,
                help=f"What is {kind} in the frozen periods. Without it, only what must be.",
            )
            for kind in LOSSES
        },
    }
    features = ("fixed_lots", "frozen_periods")
    always_built = surplus_pays = remembers = True
    revisits_pay = False

    def validate(self, problem: Plant) -> None:
        numbered_lots(problem)
        if problem.frozen_periods > problem.n_periods:
            raise InputError(
                f"frozen_periods: is {problem.frozen_periods}, but there are only {problem.n_periods} periods."
            )
        for name in (f"frozen_{kind}" for kind in LOSSES):
            if problem.has(name) and getattr(problem, name)[:, problem.frozen_periods :].any():
                raise InputError(
                    f"{name}: has amounts after the {problem.frozen_periods} frozen_periods. Make those 0."
                )

    def add_line_rows(self, block: Block, line: Data) -> None:
        least = (
            line.keyed(released(line.problem)[line.position], "item", "period")
            if line.problem.fixed_lots
            else {}
        )

        @block.Constraint([key for key, amount in least.items() if amount])
        def released_order(m: Block, i: str, t: int) -> Any:
            made = m.made[i, t] if i in m.products else 0 * m.changeover_time[t]
            return made >= least[i, t]

    def worth_making(self, problem: Plant, amount: Array) -> Array:
        return np.asarray(amount + released(problem).sum(axis=0))

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        return np.where(released(problem).sum(axis=(0, 2))[:, None] > 0, np.inf, stock)

    def rolled(self, problem: Plant, past: Past) -> dict[str, Any]:
        return {"frozen_periods": max(0, problem.frozen_periods - past.periods)} | {
            f"frozen_{kind}": None for kind in LOSSES if past.periods >= problem.frozen_periods
        }


def numbered_lots(problem: Plant) -> list[Lot]:
    lines = [line.name for line in problem.lines]
    return number_lots("fixed_lots", problem.fixed_lots, problem.items, lines, problem.n_periods)


def released(problem: Plant) -> Array:
    """By [line, item, period], the least that the fixed lots have it make."""
    amounts = np.zeros((len(problem.lines), *problem.demand.shape))
    for lot in numbered_lots(problem):
        amounts[lot.line, lot.item, lot.period] += lot.quantity
    return amounts
