"""The price of a capacitated plan, and what every such plan must keep to. The rest is in `rules`."""

from collections.abc import Sequence
from importlib import import_module
from itertools import pairwise

import numpy as np

from lotsizing.checking.facts import LineFacts, PlanFacts
from lotsizing.checking.verdict import Verdict
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.rules.registry import RULES
from models.wording import number
from preprocessing.tolerance import ALLOWANCE, fits

CAUSES = ("changeovers", "holding", "lateness", "production", "overtime", "safety stock")
"""The rows that a table of costs always has. Any other cause is listed where its rule is used."""
CHECKS = [import_module(f"lotsizing.checking.rules.{rule.name}") for rule in RULES]


def check_capacitated(
    problem: CapacitatedProblem, lots: Sequence[Lot], until: int | None = None, tolerance: float = ALLOWANCE
) -> Verdict:
    """With `until`, the lots are a plan's first periods, and only what those periods settle is judged and priced."""
    plan = PlanFacts(problem, lots, Verdict(dict.fromkeys(CAUSES, 0.0)), until, tolerance)
    for rule in CHECKS:
        if hasattr(rule, "allow"):
            rule.allow(plan)
    for line in plan.lines:
        _check_order(plan, line)
        _check_lots_and_changeovers(plan, line)
        _check_capacity(plan, line)
    for rule in CHECKS:
        rule.check(plan)
    _check_demand(plan)
    return plan.verdict


def _check_order(plan: PlanFacts, own: LineFacts) -> None:
    for earlier, lot in pairwise(own.lots):
        if lot.period < earlier.period:
            after = plan.problem.label(earlier.period)
            own.broken("order", lot.period, lot.item, f"this lot stands after one of period {after}.")
    for lot in own.lots:
        if not 0 <= lot.quantity < np.inf:
            own.broken("quantity", lot.period, lot.item, f"{lot.quantity} cannot be made.")


def _check_lots_and_changeovers(plan: PlanFacts, own: LineFacts) -> None:
    line, costs = own.line, plan.verdict.costs
    for lot in own.lots:
        if line.unit_time[lot.item] == np.inf:
            own.broken("unit_time", lot.period, lot.item, "the line is never set up for this item.")
        else:
            costs["production"] += float(line.unit_cost[lot.item] * lot.quantity)
    for before, lot in own.changeovers:
        if line.setup_time[before, lot.item] == np.inf:
            source = plan.problem.items[before]
            own.broken("setup_time", lot.period, lot.item, f"the changeover from {source!r} is forbidden.")
        else:
            costs["changeovers"] += float(line.setup_cost[before, lot.item])


def _check_capacity(plan: PlanFacts, own: LineFacts) -> None:
    for t in np.flatnonzero(~fits(own.used, own.offered, plan.tolerance)).tolist():
        own.broken(
            "capacity", t, None, f"needs {number(own.used[t])} of time, but has {number(own.offered[t])}."
        )


def _check_demand(plan: PlanFacts) -> None:
    plan.verdict.charge("holding", plan.problem.holding_cost[:, None], plan.on_hand, plan.passed)
    short = (plan.owed > plan.tolerance * plan.passed) & ~plan.may_owe
    for t, i in np.argwhere(short.T).tolist():
        plan.broken("demand", t, i, f"{number(plan.owed[i, t])} units short.")
