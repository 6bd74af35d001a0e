"""A steady plan: each unit by which a line, item and period differs from an earlier plan has a cost."""

from typing import Any

import numpy as np

from models.fields.field import BY_ITEM, LotList
from models.fields.numbers import Array, Numbers
from models.fields.units import AMOUNT, MONEY
from models.lots import number_lots
from models.rules.rule import Block, Data, Plant, Rule


class Steadiness(Rule):
    rank = 72
    plant_fields = {
        "earlier_lots": LotList(
            version=2, help="An earlier plan, which deviation_cost holds this one near to."
        ),
        "deviation_cost": Numbers(
            BY_ITEM,
            unit=MONEY / AMOUNT,
            default=0,
            optional=True,
            version=2,
            help="For each unit by which a line makes more or less in a period than in earlier_lots.",
        ),
    }
    features = ("deviation_cost",)
    surplus_pays = True
    revisits_pay = remembers = False
    amount_variables = ("more_than_before", "less_than_before")

    def validate(self, problem: Plant) -> None:
        if problem.earlier_lots:
            earlier(problem)

    def add_line_rows(self, block: Block, line: Data) -> Any:
        """Where nothing was made before, all that is `made` is the difference, and needs no row."""
        from pyomo.core import NonNegativeReals, Var, quicksum

        problem = line.problem
        amounts = earlier(problem)[line.position] * (problem.deviation_cost > 0)[:, None]
        before, cost = line.keyed(amounts, "item", "period"), line.keyed(problem.deviation_cost, "item")
        keys = [key for key, amount in before.items() if amount]
        block.more_than_before = Var(keys, domain=NonNegativeReals)
        block.less_than_before = Var(keys, domain=NonNegativeReals)

        @block.Constraint(keys)
        def count_deviation(m: Block, i: str, t: int) -> Any:
            made = m.made[i, t] if i in m.products else 0
            return made - m.more_than_before[i, t] + m.less_than_before[i, t] == before[i, t]

        changed = (cost[key[0]] * (block.more_than_before[key] + block.less_than_before[key]) for key in keys)
        new = (cost[i] * made for (i, t), made in block.made.items() if cost[i] and not before[i, t])
        return quicksum(changed) + quicksum(new)

    def worth_making(self, problem: Plant, amount: Array) -> Array:
        return np.asarray(amount + earlier(problem).sum(axis=0))

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        return np.where(earlier(problem).sum(axis=(0, 2))[:, None] > 0, np.inf, stock)

    def stock_rates(self, problem: Plant, stock: Array) -> Array:
        return np.asarray(problem.deviation_cost)

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}


def earlier(problem: Plant) -> Array:
    """By [line, item, period]."""
    amounts, lines = (
        np.zeros((len(problem.lines), *problem.demand.shape)),
        [own.name for own in problem.lines],
    )
    for lot in number_lots("earlier_lots", problem.earlier_lots, problem.items, lines, problem.n_periods):
        amounts[lot.line, lot.item, lot.period] += lot.quantity
    return amounts
