"""Backlog: demand may be met late, at a cost for each period (Kovács et al., 1a and 2a)."""

from typing import Any

import numpy as np

from models.fields.field import BY_ITEM, Flag
from models.fields.numbers import Array, Numbers
from models.fields.units import AMOUNT, MONEY, PERIOD
from models.rules.rule import Block, Data, Plant, Rule, Terms


class Backlog(Rule):
    rank = 10
    plant_fields = {
        "backlog_cost": Numbers(
            BY_ITEM,
            unit=MONEY / AMOUNT / PERIOD,
            help="Per unit owed at the end of a period. Without it, nothing may be late.",
            headings="late_cost lateness_cost",
        ),
        "final_backlog": Flag(
            needs="backlog_cost", help="Units may still be owed when the last period ends."
        ),
    }
    features = ("backlog_cost", "final_backlog")
    widens = True
    surplus_pays = revisits_pay = remembers = False
    amount_variables = ("backlog",)

    def add_supply(self, model: Block, data: Data) -> Terms:
        """`backlog[i, t]` is owed as t ends."""
        from pyomo.core import Var

        model.backlog = Var(model.products, model.periods, bounds=lambda _, i, t: (0, data.due_by[i, t]))
        if not data.final_backlog:
            for i in model.products:
                model.backlog[i, model.periods.last()].setub(0)
        newly_owed = {(i, t): owed(model, i, t) - owed(model, i, t - 1) for i, t in model.backlog}
        return Terms(newly_owed, sum(data.backlog_cost[i] * model.backlog[i, t] for i, t in model.backlog))

    def worth_making(self, problem: Plant, amount: Array) -> Array:
        """Any period may serve the demand of all."""
        return np.broadcast_to(amount.max(axis=1, keepdims=True), amount.shape)

    def stock_rates(self, problem: Plant, stock: Array) -> Array:
        return np.asarray(problem.backlog_cost * (stock < 0).sum(axis=1))

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}


def owed(model: Block, i: str, t: int) -> Any:
    """The backlog, which is 0 where nothing may be late. What is owed at the start is in the opening stock."""
    return model.backlog[i, t] if t and hasattr(model, "backlog") else 0
