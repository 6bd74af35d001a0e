"""The price of a capacitated plan, and what every such plan must keep to. The rest is in `rules`."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lotsizing.checking.allowances import CHECKS, facts_of
from lotsizing.checking.facts import LineFacts, PlanFacts
from lotsizing.checking.losses import frozen_entries
from lotsizing.checking.verdict import Verdict
from models.lots import LOSSES, Entry
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import loss_kinds
from models.wording import amount, number
from preprocessing.tolerance import ALLOWANCE, fits


def check_capacitated(
    problem: CapacitatedProblem,
    entries: Sequence[Entry],
    until: int | None = None,
    tolerance: float = ALLOWANCE,
) -> Verdict:
    """With `until`, only what the first periods settle is judged and priced. Later lots draw components, no more."""
    plan = facts_of(problem, entries, until, tolerance)
    for line in plan.lines:
        _check_order(plan, line)
        _check_lots_and_changeovers(plan, line)
        _check_capacity(plan, line)
    for rule in CHECKS:
        rule.check(plan)
    _check_demand(plan)
    _check_frozen_losses(plan)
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
            own.broken(
                "unit_time",
                lot.period,
                lot.item,
                "the line has no rate for this item, and never runs it.",
            )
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
        shown = number if amount(own.used[t]) == amount(own.offered[t]) else amount
        unit = "units of time" if own.line.shifts is None else "hours"
        has = shown(own.offered[t]) + " with all its overtime" * bool(own.line.overtime_limit[t])
        own.broken("capacity", t, None, f"needs {shown(own.used[t])} {unit}, but has {has}.")


def _check_demand(plan: PlanFacts) -> None:
    plan.verdict.charge(
        "holding", np.outer(plan.problem.holding_cost, plan.lengths), plan.on_hand, plan.passed
    )
    short = (plan.owed > plan.tolerance * plan.passed) & ~plan.may_owe
    for t, i in plan.where(short):
        is_drawn = any(entry.component == plan.problem.items[i] for entry in plan.problem.components)
        plan.broken("components" if is_drawn else "demand", t, i, f"{number(plan.owed[i, t])} units short.")


def _check_frozen_losses(plan: PlanFacts) -> None:
    problem = plan.problem
    if (periods := min(problem.frozen_periods, plan.periods)) and loss_kinds(problem):
        frozen = facts_of(problem, frozen_entries(problem), periods)
        for kind in LOSSES:
            off = abs(plan.losses[kind][:, :periods] - frozen.losses[kind])
            for t, i in plan.where(off > plan.tolerance * frozen.passed):
                fault = f"{number(plan.losses[kind][i, t])} units are {kind}, not {number(frozen.losses[kind][i, t])}."
                plan.broken("frozen_periods", t, i, fault)
