"""Components."""

from collections import defaultdict

import numpy as np

from lotsizing.checking.facts import PlanFacts
from models.wording import number
from preprocessing.tolerance import fits


def allow(plan: PlanFacts) -> None:
    if plan.problem.components:
        drawn = _drawn(plan)
        plan.out += drawn[:, 1 : plan.periods + 1]
        plan.out[:, 0] += drawn[:, 0]


def check(plan: PlanFacts) -> None:
    """A component that runs short shows in the stock."""
    if not plan.problem.components:
        return
    before, opening = _drawn(plan)[:, 0], plan.problem.initial_stock.clip(0)
    for i in np.flatnonzero(~fits(before, opening, plan.tolerance)).tolist():
        fault = (
            f"{number(before[i])} units are drawn before it, but the opening stock is {number(opening[i])}."
        )
        plan.broken("components", 0, i, fault)
    if plan.finished and plan.problem.frozen_periods:
        _check_drawn_while_frozen(plan)


def _drawn(plan: PlanFacts) -> np.ndarray:
    """By item and period, with a first column for all that is before period 1."""
    position = {name: i for i, name in enumerate(plan.problem.items)}
    drawn = np.zeros((plan.problem.n_items, plan.problem.n_periods + 1))
    for entry in plan.problem.components:
        taken, row = entry.quantity * plan.made[position[entry.item]], drawn[position[entry.component]]
        later = taken[entry.lead_time :]
        row[0] += taken[: entry.lead_time].sum()
        row[1 : 1 + len(later)] += later
    return drawn


def _check_drawn_while_frozen(plan: PlanFacts) -> None:
    problem, end = plan.problem, plan.problem.frozen_periods
    fixed, is_drawn = np.zeros(plan.made.shape), np.zeros(plan.made.shape, dtype=bool)
    for lot in problem.fixed_lots:
        fixed[problem.items.index(lot.item), lot.period - 1] += lot.quantity
    for entry in problem.components:
        is_drawn[problem.items.index(entry.item), end : end + entry.lead_time] = True
    for t, i in plan.where(is_drawn & ~fits(plan.made, fixed, plan.tolerance)):
        fault = f"makes {number(plan.made[i, t])}, but the frozen periods drew components for {number(fixed[i, t])}."
        plan.broken("frozen_periods", t, i, fault)


def waiting(plan: PlanFacts) -> dict[tuple[int, int], str]:
    """By item and period, the components whose stock does not cover the period's draws without its own lots."""
    problem, names = plan.problem, defaultdict[tuple[int, int], dict[str, None]](dict)
    drawn = _drawn(plan)
    drawn[:, 1] += drawn[:, 0]
    opening = np.column_stack([problem.initial_stock, plan.net[:, :-1]])
    is_short = drawn[:, 1:] > opening + problem.receipts + plan.tolerance * plan.passed
    for entry in (entry for entry in problem.components if not entry.lead_time):
        for t in np.flatnonzero(is_short[problem.items.index(entry.component)]).tolist():
            names[problem.items.index(entry.item), t][entry.component] = None
    return {key: "; ".join(own) for key, own in names.items()}
