"""Backlog."""

import numpy as np

from lotsizing.checking.facts import PlanFacts


def allow(plan: PlanFacts) -> None:
    if (cost := plan.problem.backlog_cost) is not None:
        plan.may_owe[np.isfinite(cost), : None if plan.problem.final_backlog or not plan.finished else -1] = (
            True
        )


def check(plan: PlanFacts) -> None:
    if (cost := plan.problem.backlog_cost) is not None:
        plan.verdict.charge(
            "lateness", np.outer(np.nan_to_num(cost, posinf=0.0), plan.lengths), plan.owed, plan.passed
        )
