"""Periods of unequal length."""

from lotsizing.checking.facts import PlanFacts


def allow(plan: PlanFacts) -> None:
    plan.lengths = plan.problem.period_lengths[: plan.periods]


def check(plan: PlanFacts) -> None:
    """It only weighs the other costs."""
