"""Overtime: time beyond a line's capacity, at a cost."""

import numpy as np

from models.fields.field import BY_PERIOD
from models.fields.numbers import Array, Numbers
from models.fields.units import MONEY, TIME
from models.rules.rule import Block, Data, Line, Plant, Rule, Terms


class Overtime(Rule):
    rank = 60
    line_fields = {
        "overtime_limit": Numbers(
            BY_PERIOD,
            unit=TIME,
            default=0,
            limit="upper",
            needs="overtime_cost",
            help="Extra time on offer.",
            headings="overtime max_overtime",
        ),
        "overtime_cost": Numbers(BY_PERIOD, unit=MONEY / TIME, default=0, help="Per unit of overtime."),
    }
    features = ("overtime_limit",)
    always_built = widens = True
    surplus_pays = revisits_pay = remembers = False
    time_variables = ("overtime",)

    def extra_time(self, line: Line) -> Array:
        return np.asarray(line.overtime_limit)

    def add_extra_time(self, block: Block, line: Data) -> Terms:
        """`overtime[t]` exists where some is on offer."""
        from pyomo.core import Var

        offered = [t for t in block.periods if line.overtime_limit[t]]
        block.overtime = Var(offered, bounds=lambda _, t: (0, line.overtime_limit[t]))
        return Terms(
            dict(block.overtime.items()), sum(line.overtime_cost[t] * block.overtime[t] for t in offered)
        )

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}
