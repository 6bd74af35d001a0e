"""Limits."""

import numpy as np

from lotsizing.checking.facts import PlanFacts
from models.fields.limit_list import Limit
from models.wording import number
from preprocessing.tolerance import fits


def check(plan: PlanFacts) -> None:
    for limit in plan.problem.limits:
        weights, every = limit.weights(plan.problem.items), limit.periods_of(plan.problem.n_periods)
        periods = [t - 1 for t in every if t <= plan.periods]
        used = (weights @ _amounts(plan, limit))[periods]
        # Stock is a difference, so it is off by a share of all that has gone through it.
        passed = (weights @ plan.passed)[periods] if limit.of == "stock" else used
        if limit.total:
            used, passed = used.sum(keepdims=True), passed.sum(keepdims=True)
        settled = not limit.total or len(periods) == len(every)
        for side in ("at_most", "at_least") if settled else ("at_most",):
            if getattr(limit, side) is not None:
                _judge(plan, limit, side, periods, used, passed)


def _judge(
    plan: PlanFacts, limit: Limit, side: str, periods: list[int], used: np.ndarray, passed: np.ndarray
) -> None:
    levels = np.array(limit.levels(side, len(used))[: len(used)])
    beyond, size = (
        np.maximum(0.0, used - levels if side == "at_most" else levels - used),
        np.maximum(levels, passed),
    )
    if limit.cost is not None:
        plan.verdict.charge("limits", limit.cost, beyond, size)
        return
    for k in np.flatnonzero(~fits(beyond, plan.tolerance * size)).tolist():
        when = "in all" if limit.total else f"period {plan.problem.label(periods[k])}"
        way = "over" if side == "at_most" else "under"
        plan.verdict.violations.append(
            f"limit {limit.name!r}, {when}: {limit.of} comes to {number(used[k])}, "
            f"which is {number(beyond[k], 7)} {way} the {side} of {number(levels[k])}."
        )


def _amounts(plan: PlanFacts, limit: Limit) -> np.ndarray:
    """By item and period."""
    if limit.of == "stock":
        return np.asarray(plan.on_hand)
    total = np.zeros(plan.problem.demand.shape)
    for own in plan.lines:
        if limit.lines is not None and own.line.name not in limit.lines:
            continue
        amounts = np.zeros(total.shape)
        if limit.of in ("changeovers", "changeover_hours"):
            for before, lot, time in zip(own.setups, own.lots, own.setup_times, strict=True):
                amounts[lot.item, lot.period] += before != lot.item if limit.of == "changeovers" else time
        else:
            for lot in own.lots:
                amounts[lot.item, lot.period] += lot.quantity
        if limit.of == "hours":
            amounts *= np.nan_to_num(own.line.unit_time, posinf=0.0)[:, None]
        total += amounts > 0 if limit.of == "running" else amounts
    return total
