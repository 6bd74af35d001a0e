"""Backlog: demand may be met late, at a cost for each period (Kovács et al., 1a and 2a)."""

from typing import Any

import numpy as np

from models.fields.field import BY_ITEM, Flag
from models.fields.numbers import Array, Numbers, by_period
from models.fields.units import AMOUNT, MONEY, PERIOD
from models.rules.rule import Block, Data, Plant, Rule, Terms

NEVER_LATE = "null backlog_cost"


class Backlog(Rule):
    rank = 10
    plant_fields = {
        "backlog_cost": Numbers(
            BY_ITEM,
            unit=MONEY / AMOUNT / PERIOD,
            null="the item is never late",
            null_word="never",
            optional=True,
            help="Per unit owed at the end of a period. Without it, nothing may be late.",
            headings="late_cost lateness_cost",
        ),
        "final_backlog": Flag(
            needs="backlog_cost", help="Units may still be owed when the last period ends."
        ),
    }
    features = ("backlog_cost", "final_backlog", NEVER_LATE)
    widens = True
    surplus_pays = revisits_pay = remembers = False
    amount_variables = ("backlog",)

    def features_in(self, problem: Plant) -> set[str]:
        used = super().features_in(problem)
        return used | ({NEVER_LATE} if used and np.isinf(problem.backlog_cost).any() else set())

    def add_supply(self, model: Block, data: Data) -> Terms:
        """`backlog[i, t]` is owed as t ends."""
        from pyomo.core import Var

        model.backlog = Var(model.products, model.periods, bounds=lambda _, i, t: (0, data.most_owed[i, t]))
        newly_owed = {(i, t): owed(model, i, t) - owed(model, i, t - 1) for i, t in model.backlog}
        costs = data.backlog_cost
        return Terms(
            newly_owed, sum(costs[i] * model.backlog[i, t] for i, t in model.backlog if costs[i] < np.inf)
        )

    def worth_making(self, problem: Plant, amount: Array) -> Array:
        """Any period may serve the demand of all."""
        return np.broadcast_to(amount.max(axis=1, keepdims=True), amount.shape)

    def stock_rates(self, problem: Plant, stock: Array) -> Array:
        return np.asarray(np.nan_to_num(problem.backlog_cost, posinf=0.0) * (stock < 0).sum(axis=1))

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}


def late_cost(problem: Plant) -> Array:
    """By item. It is infinite for one that is never late."""
    return np.full(problem.n_items, np.inf) if problem.backlog_cost is None else problem.backlog_cost


def may_owe(problem: Plant) -> Array:
    """By item and period. An item that must be in stock is not owed."""
    allowed = np.isfinite(late_cost(problem))[:, None] & (
        by_period(problem.min_stock, problem.n_periods) == 0
    )
    allowed[:, -1] &= problem.final_backlog
    return np.asarray(allowed)


def owed(model: Block, i: str, t: int) -> Any:
    """The backlog, which is 0 where nothing may be late. What is owed at the start is in the opening stock."""
    return model.backlog[i, t] if t and hasattr(model, "backlog") else 0
