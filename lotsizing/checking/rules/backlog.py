"""Backlog."""

from lotsizing.checking.facts import PlanFacts


def allow(plan: PlanFacts) -> None:
    if plan.problem.backlog_cost is not None:
        plan.may_owe[:, : None if plan.problem.final_backlog or not plan.finished else -1] = True


def check(plan: PlanFacts) -> None:
    if plan.problem.backlog_cost is not None:
        plan.verdict.charge("lateness", plan.problem.backlog_cost[:, None], plan.owed, plan.passed)
