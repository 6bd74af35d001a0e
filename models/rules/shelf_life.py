"""Shelf life: what comes in must have left so many periods later. The oldest stock goes first."""

from typing import Any

import numpy as np

from models.errors import InputError
from models.fields.field import BY_ITEM, BY_ITEM_AND_PERIOD
from models.fields.numbers import Array, Numbers
from models.fields.units import AMOUNT, PERIOD
from models.rules.rule import Block, Data, Past, Plant, Rule
from models.rules.scrap import may_leave
from preprocessing.tolerance import BEYOND_DOUBT, cleared, fits


class ShelfLife(Rule):
    rank = 34
    plant_fields = {
        "shelf_life": Numbers(
            BY_ITEM,
            unit=PERIOD,
            default=np.inf,
            null="it keeps",
            optional=True,
            whole=True,
            version=2,
            help="What is made or received in a period is gone by the end of this many more.",
            headings="shelf_life_periods shelf_life_days shelf_life_weeks shelf_life_months",
        ),
        "expiring_stock": Numbers(
            BY_ITEM_AND_PERIOD,
            unit=AMOUNT,
            default=0,
            optional=True,
            version=2,
            help="The part of the opening stock whose last period this is. The rest is from period 0.",
        ),
    }
    features = ("shelf_life",)
    surplus_pays = revisits_pay = False
    remembers = True

    def validate(self, problem: Plant) -> None:
        too_late = (
            np.arange(1, problem.n_periods + 1) > np.nan_to_num(problem.shelf_life, posinf=0.0)[:, None]
        )
        for i, t in np.argwhere((problem.expiring_stock > 0) & too_late):
            raise InputError(
                f"expiring_stock, item {problem.items[i]!r}, period {problem.label(t)}: "
                "the item needs a shelf_life that reaches this period. Give one, or make this 0."
            )
        for i in np.flatnonzero(
            ~fits(problem.expiring_stock.sum(axis=1), problem.initial_stock.clip(0), BEYOND_DOUBT)
        ):
            raise InputError(
                f"expiring_stock, item {problem.items[i]!r}: comes to more than its initial_stock. Lower it."
            )

    def add_plant_rows(self, model: Block, data: Data, lines: list[Block]) -> None:
        """`shelf_life[i, t]`: what must be gone by the end of t has left by then.

        It is the stock of a shelf life earlier, or the oldest of the opening stock. Mostly only orders take it, and the
        row is then a ceiling on one variable, which costs the search nothing.
        """
        old = data.keyed(expired_opening(data.problem), "item", "period")
        life = {i: int(periods) for i, periods in data.shelf_life.items() if periods < np.inf}

        @model.Constraint([(i, t) for i in life for t in model.periods if t > life[i] or old[i, t]])
        def shelf_life(m: Block, i: str, t: int) -> Any:
            since = range(max(0, t - life[i]) + 1, t + 1)
            left = sum(data.demand[i, u] - data.flow_in(m, i, u) for u in since)
            return m.stock[i, t - life[i]] <= left if t > life[i] else old[i, t] + 0 * m.stock[i, t] <= left

    def rolled(self, problem: Plant, past: Past) -> dict[str, Any]:
        """What is on hand is the newest that came in."""
        opening, now = np.array(past.fields["initial_stock"]).clip(0), past.periods
        expiring = np.zeros((problem.n_items, problem.n_periods - now))
        came = (past.made + problem.receipts)[:, :now]
        still_good = problem.initial_stock.clip(0)[:, None] - expired_opening(problem)[:, now:]
        for i in np.flatnonzero(np.isfinite(problem.shelf_life)):
            life = int(problem.shelf_life[i])
            ends = range(now + 1, min(now + life, problem.n_periods + 1))
            good = [still_good[i, t - now - 1] + came[i, max(0, t - life) :].sum() for t in ends]
            gone = cleared(opening[i] - np.minimum(opening[i], good), came[i].sum() + opening[i])
            expiring[i, : len(ends)] = np.diff(gone, prepend=0).clip(0)
        return {"expiring_stock": expiring}

    def counting_proof(self, problem: Plant) -> str | None:
        old, sold = (
            expired_opening(problem),
            problem.demand.cumsum(axis=1) - problem.initial_stock.clip(max=0)[:, None],
        )
        for i in np.flatnonzero(problem.shelf_life < problem.n_periods):
            life = int(problem.shelf_life[i])
            old[i, life:] += problem.receipts[i].cumsum()[: problem.n_periods - life]
        for t, i in np.argwhere((~fits(old, sold, BEYOND_DOUBT)).T & ~may_leave(problem)):
            return (
                f"By the end of period {problem.label(t)}, {old[i, t] - sold[i, t]:.6g} units of {problem.items[i]} "
                "are past their shelf_life, even if none is made. Without a scrap_cost they may not be thrown away."
            )
        return None

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {"shelf_life": ("shelf_life", "expiring_stock")}


def expired_opening(problem: Plant) -> Array:
    """By item and period, how much of the opening stock must be gone by its end."""
    opening, periods = problem.initial_stock.clip(0)[:, None], np.arange(1, problem.n_periods + 1)
    older = np.minimum(opening, problem.expiring_stock.cumsum(axis=1))
    return np.where(periods >= problem.shelf_life[:, None], opening, older)
