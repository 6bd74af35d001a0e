"""The problem's items as plain ones that need nothing of each other. They cost no more than the real ones."""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from models.problems.requirements import requirements
from models.rules.backlog import late_cost
from models.rules.components import Use, is_component, uses
from models.rules.safety_stock import guarded_level

SAFETY_COUNTS_FROM = 2.0
"""In holding costs. A safety stock that is cheaper to do without bounds less than the orders alone."""
PASSED_DOWN = 0.5
"""The most of an item's costs that its components bear, where they count it in their echelon."""


class SingleItems(NamedTuple):
    """Each has no opening stock. Infinity is the cost of what it may not do."""

    demand: Array
    holding: Array
    late: Array
    may_end_late: Array
    lost: Array
    constant: float
    clock: Array
    """From the start to each period, and to the end: how many times `holding` and `late` count."""


def single_items(problem: CapacitatedProblem, with_safety: bool = False) -> SingleItems:
    """An item with a safety stock is measured from that level, and is late while it is under it."""
    pays = with_safety & (problem.safety_cost > SAFETY_COUNTS_FROM * problem.holding_cost)
    level = guarded_level(problem) * pays[:, None]
    needs, counts = requirements(problem, level=level), np.ones(problem.n_items, dtype=bool)
    if problem.components:
        counts = ~is_component(problem) | np.any([line.runs for line in problem.lines], axis=0)
    links = [use for use in uses(problem) if counts[use.component]]
    holding, echelon = _holding(problem.holding_cost * counts, links)
    late = np.minimum(late_cost(problem), np.where(level.any(axis=1), problem.safety_cost - holding, np.inf))
    due = needs.due
    if needs.head_start.any():
        due = np.diff((due.cumsum(axis=1) - needs.head_start[:, None]).clip(0), prepend=0)
    # A lead time moves stock between periods, so there each counts as the shortest.
    lengths = problem.period_lengths.clip(max=1 if any(use.lead for use in links) else None)
    return SingleItems(
        np.ascontiguousarray(due * counts[:, None]),
        echelon,
        _shared_out(late, links),
        needs.may_be_late[:, -1],
        _shared_out(needs.spare_cost, links),
        float(holding @ (needs.offset * lengths).sum(axis=1)),
        np.append(0.0, lengths.cumsum()),
    )


def _holding(cost: Array, links: list[Use]) -> tuple[Array, Array]:
    """As much of each cost of stock as leaves no echelon a negative one; and the echelons'.

    A component's echelon holds its parent's last stock once more for each period of lead time.
    """
    cost = cost.copy()

    def inside() -> Array:
        parts = [use.quantity * (1 + use.lead) * cost[use.component] for use in links]
        return np.bincount(np.array([use.parent for use in links], int), parts, len(cost))

    at_most, whole = inside(), cost.copy()
    for use in links:
        if at_most[use.parent] > (room := PASSED_DOWN * cost[use.parent]):
            cost[use.component] = min(cost[use.component], whole[use.component] * room / at_most[use.parent])
    return cost, cost - inside()


def _shared_out(cost: Array, links: list[Use]) -> Array:
    """Being short of a parent excuses its components too, so each bears a part of the cost of that."""
    cost, parts = cost.copy(), np.bincount(np.array([use.parent for use in links], int), minlength=len(cost))
    for use in links:
        share = PASSED_DOWN * cost[use.parent] / parts[use.parent] / use.quantity
        cost[use.component] = min(cost[use.component], share)
    return np.where(parts > 0, (1 - PASSED_DOWN) * cost, cost)
