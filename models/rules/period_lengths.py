"""Periods of unequal length, such as days at first and weeks later: a cost per period counts that many times."""

from typing import Any

import numpy as np

from models.errors import InputError
from models.fields.field import BY_PERIOD
from models.fields.numbers import Array, Numbers
from models.fields.units import PERIOD
from models.rules.rule import Block, Data, Plant, Rule


class PeriodLengths(Rule):
    rank = 90
    plant_fields = {
        "period_lengths": Numbers(
            BY_PERIOD,
            unit=PERIOD,
            default=1,
            version=2,
            help="How many times the costs of holding, backlog and safety stock count in the period. At least 1.",
        )
    }
    features = ("period_lengths",)
    surplus_pays = revisits_pay = remembers = False

    def validate(self, problem: Plant) -> None:
        for t in np.flatnonzero(problem.period_lengths < 1):
            raise InputError(
                f"period_lengths, period {problem.label(t)}: must be at least 1. "
                "Give the costs for the shortest period, and count the others in that."
            )

    def add_plant_rows(self, model: Block, data: Data, lines: list[Block]) -> Any:
        """It has no rows. The cost is that of each period beyond its first length."""
        from pyomo.core import quicksum

        rates = {"stock": data.holding_cost, "backlog": data.backlog_cost, "shortfall": data.safety_cost}
        return quicksum(
            (data.period_lengths[t] - 1) * rate[i] * amount
            for name, rate in rates.items()
            for (i, t), amount in getattr(model, name, {}).items()
            if data.period_lengths[t] > 1 and rate[i] < np.inf
        )

    def stock_rates(self, problem: Plant, stock: Array) -> Array:
        late = 0.0 if problem.backlog_cost is None else np.nan_to_num(problem.backlog_cost, posinf=0.0)
        rates = problem.holding_cost + problem.safety_cost + late * (stock < 0).any(axis=1)
        return np.asarray(rates * (problem.period_lengths - 1).sum())

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}
