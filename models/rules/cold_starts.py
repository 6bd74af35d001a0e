"""Cold starts: as a listed period begins, the line loses its setup. Its next lot pays a start-up.

In a model, the line `stops` in its last item before a cold start, and nothing is `carried` from then until one of
its `startups`. A start-up counts among an item's `entries`, and in the `changeover_time`.
"""

from itertools import product
from typing import Any

import numpy as np

from models.fields.field import BY_ITEM, PeriodSet
from models.fields.numbers import Array, Numbers
from models.fields.units import MONEY, TIME
from models.rules.rule import Block, Data, Line, Past, Plant, Rule
from preprocessing.tolerance import NOISE, fits


class ColdStarts(Rule):
    rank = 62
    line_fields = {
        "cold_starts": PeriodSet(
            version=2,
            help="The line loses its setup as the period begins, and its run ends.",
            headings="cold_start",
        ),
        "startup_time": Numbers(
            BY_ITEM,
            unit=TIME,
            default=0,
            optional=True,
            version=2,
            help="The time to start the item on an idle line.",
        ),
        "startup_cost": Numbers(
            BY_ITEM,
            unit=MONEY,
            default=0,
            optional=True,
            version=2,
            help="The cost to start the item on an idle line.",
        ),
    }
    features = ("cold_starts",)
    widens = revisits_pay = remembers = True
    surplus_pays = False

    def add_line_variables(self, block: Block, line: Data) -> None:
        from pyomo.core import Binary, Var

        block.startups = Var(
            [key for key, able in line.keyed(may_start(line.line), "item", "period").items() if able],
            domain=Binary,
        )
        last = len(block.periods)
        ends = [t - 1 for t in block.periods if line.cold_starts[t]] + [last] * line.is_unordered[last]
        block.stops = Var(block.products, [t for t in ends if t], bounds=(0, 1))
        for i, t in product(block.products, ends):
            block.carried[i, t].bounds = (0, 0)

    def add_line_rows(self, block: Block, line: Data) -> Any:
        @block.Constraint(sorted({t for _, t in block.startups if not line.is_unordered[t]}))
        def starts_only_if_cold(m: Block, t: int) -> Any:
            return sum(started(m, i, t) + m.carried[i, t - 1] for i in m.products) <= 1

        return sum(line.startup_cost[i] * block.startups[i, t] for i, t in block.startups)

    def makes_revisits_pay(self, problem: Plant, line: Line) -> bool:
        """Where starting with one item is a short cut to another."""
        ways = ((line.startup_cost, line.setup_cost), (line.startup_time, line.setup_time))
        shorter = (~fits(start, start[:, None] + onward, NOISE) & line.allowed for start, onward in ways)
        return bool(line.cold_starts.any() and any(map(np.any, shorter)))

    def rolled_line(self, problem: Plant, line: Line, past: Past) -> dict[str, Any]:
        if not is_cold(line, past):
            return {}
        return {"cold_starts": np.append(True, line.cold_starts[past.periods + 1 :]), "initial_setup": None}


def may_start(line: Line) -> Array:
    """By item and period, whether the line may be cold then, and the start-up fits."""
    fitting = fits(line.startup_time[:, None], line.hours) & line.runs[:, None]
    return np.asarray(fitting & (line.cold_starts.cumsum() > 0))


def is_cold(line: Line, past: Past) -> bool:
    """As the first period that has not run begins."""
    since = past.steps[-1].lot.period + 1 if past.steps else 0
    return bool(line.cold_starts[since : past.periods + 1].any())


def started(block: Block, i: str, t: int) -> Any:
    return block.startups[i, t] if (i, t) in getattr(block, "startups", ()) else 0


def stopped(block: Block, i: str, t: int) -> Any:
    return block.stops[i, t] if (i, t) in getattr(block, "stops", ()) else 0
