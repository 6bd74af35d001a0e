"""Receipts."""

from lotsizing.checking.facts import PlanFacts


def allow(plan: PlanFacts) -> None:
    plan.into += plan.problem.receipts[:, : plan.periods]


def check(plan: PlanFacts) -> None:
    """They cost nothing, and cannot be broken."""
