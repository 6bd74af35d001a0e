"""A plan's facts, once each rule has said what it allows."""

from collections.abc import Sequence
from importlib import import_module

from lotsizing.checking.facts import PlanFacts
from lotsizing.checking.verdict import Verdict
from models.lots import Entry
from models.problems.capacitated import CapacitatedProblem
from models.rules.registry import RULES
from preprocessing.tolerance import ALLOWANCE

CAUSES = ("changeovers", "holding", "lateness", "production", "overtime", "safety stock")
"""The rows that a table of costs always has. Any other cause is listed where its rule is used."""
CHECKS = [import_module(f"lotsizing.checking.rules.{rule.name}") for rule in RULES]


def facts_of(
    problem: CapacitatedProblem,
    entries: Sequence[Entry],
    until: int | None = None,
    tolerance: float = ALLOWANCE,
) -> PlanFacts:
    plan = PlanFacts(problem, entries, Verdict(dict.fromkeys(CAUSES, 0.0)), until, tolerance)
    for rule in CHECKS:
        if hasattr(rule, "allow"):
            rule.allow(plan)
    return plan
