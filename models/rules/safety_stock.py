"""Safety stock: each unit by which the stock on hand is under its level has a cost."""

from typing import Any

import numpy as np

from models.fields.field import BY_ITEM
from models.fields.numbers import Array, Numbers, by_period
from models.fields.units import AMOUNT, MONEY, PERIOD
from models.rules.rule import Block, Data, Plant, Rule
from preprocessing.tolerance import NOISE, fits


class SafetyStock(Rule):
    rank = 30
    plant_fields = {
        "safety_stock": Numbers(
            BY_ITEM,
            unit=AMOUNT,
            default=0,
            needs="safety_cost",
            optional=True,
            by_period_too=True,
            help="The stock that should be on hand.",
        ),
        "safety_cost": Numbers(
            BY_ITEM,
            unit=MONEY / AMOUNT / PERIOD,
            default=0,
            optional=True,
            help="Per period, for each unit under the safety stock.",
        ),
    }
    features = ("safety_stock",)
    surplus_pays = True
    revisits_pay = remembers = False
    amount_variables = ("shortfall",)

    def features_in(self, problem: Plant) -> set[str]:
        return {"safety_stock"} if guarded_level(problem).any() else set()

    def add_plant_rows(self, model: Block, data: Data, lines: list[Block]) -> Any:
        """`shortfall[i, t]` is what the stock lacks."""
        from pyomo.core import Binary, Var

        level = data.keyed(guarded_level(data.problem), "item", "period")
        guarded = [i for i in model.products if any(level[i, t] for t in model.periods)]
        model.shortfall = Var(guarded, model.periods, bounds=lambda _, i, t: (0, level[i, t]))

        @model.Constraint(guarded, model.periods)
        def safety_stock(m: Block, i: str, t: int) -> Any:
            return m.stock[i, t] + m.shortfall[i, t] >= level[i, t]

        # Where the safety cost is high, a model would hold and owe an item at once to dodge it.
        dodging = [
            i
            for i in guarded
            if data.safety_cost[i] > data.holding_cost[i] + data.backlog_cost.get(i, np.inf)
        ]
        model.is_late = Var(dodging, model.periods, domain=Binary)

        @model.Constraint(dodging, model.periods)
        def owed_only_if_late(m: Block, i: str, t: int) -> Any:
            return m.backlog[i, t] <= data.most_owed[i, t] * m.is_late[i, t]

        @model.Constraint(dodging, model.periods)
        def no_safety_stock_if_late(m: Block, i: str, t: int) -> Any:
            return m.shortfall[i, t] >= level[i, t] * m.is_late[i, t]

        return sum(data.safety_cost[i] * model.shortfall[i, t] for i, t in model.shortfall)

    def wanted_stock(self, problem: Plant) -> Array:
        return np.asarray(by_period(problem.safety_stock, problem.n_periods).max(axis=1))

    def stock_rates(self, problem: Plant, stock: Array) -> Array:
        short = ~fits(guarded_level(problem), stock.clip(0), NOISE)
        return np.asarray(problem.safety_cost * short.sum(axis=1))

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}


def guarded_level(problem: Plant) -> Array:
    """By item and period, the safety stock that it costs something to be under."""
    return np.asarray(by_period(problem.safety_stock, problem.n_periods) * (problem.safety_cost > 0)[:, None])
