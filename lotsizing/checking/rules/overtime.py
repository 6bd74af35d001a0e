"""Overtime."""

import numpy as np

from lotsizing.checking.facts import PlanFacts


def allow(plan: PlanFacts) -> None:
    for own in plan.lines:
        own.offered = own.offered + own.line.overtime_limit


def check(plan: PlanFacts) -> None:
    for own in plan.lines:
        overtime = np.clip(own.used - own.line.capacity, 0, own.line.overtime_limit)
        # A trace is always waived, since it would fit without overtime.
        plan.verdict.charge("overtime", own.line.overtime_cost, overtime, own.used, waivable=np.inf)
