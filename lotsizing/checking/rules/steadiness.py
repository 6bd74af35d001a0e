"""What it costs to depart from an earlier plan."""

import numpy as np

from lotsizing.checking.facts import PlanFacts
from models.problems.plan import by_position


def check(plan: PlanFacts) -> None:
    problem = plan.problem
    if not problem.deviation_cost.any():
        return
    before, now = np.zeros((2, len(problem.lines), problem.n_items, plan.periods))
    lots = [lot for own in plan.lines for lot in own.lots]
    for amounts, own in ((before, by_position(problem, problem.earlier_lots)), (now, lots)):
        for lot in (lot for lot in own if lot.period < plan.periods):
            amounts[lot.line, lot.item, lot.period] += lot.quantity
    plan.verdict.charge(
        "deviation", problem.deviation_cost[:, None], abs(now - before), np.maximum(now, before)
    )
