"""What each item must have made by each period, whatever rules its stock has. Covers and bounds rest on this.

An item is counted together with what is inside the items made from it: its *echelon*. In every plan then

    made so far + spared so far - leaked so far - due so far = held - late

- *spared* is the demand that is given up, and *leaked* the stock that is thrown away;
- *held* is the stock less an `offset`, and is never negative;
- *late* is what is owed, or lacks of the safety level.

Each of these four sums the item's own and its parents', by `contents`. That is the plain problem of one item.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.problems.amounts import gross_demand, increments, unreplenished
from models.problems.capacitated import CapacitatedProblem
from models.rules.backlog import may_owe
from models.rules.batch_size import common_size
from models.rules.components import Components, uses
from models.rules.stock_limits import stock_range
from preprocessing.tolerance import cleared, count_of


class Requirements(NamedTuple):
    """By item and period, or by item."""

    due: Array
    offset: Array
    """The item's own."""
    head_start: Array
    """What counts as held before the first period. Only an item that leaks has any."""
    may_be_late: Array
    spare_cost: Array
    """For each unit of its own. It is infinite if none can be spared."""
    is_spared: Array
    leaks: Array
    contents: list[dict[tuple[int, int], float]]
    """For each item: by (item, periods later), how much of it is inside a unit of that."""


def requirements(
    problem: CapacitatedProblem,
    floor: Array | float = 0.0,
    level: Array | float = 0.0,
    keeps_all: bool = False,
) -> Requirements:
    """The stock is at least `floor`, beside the problem's own floors. With its shortfall, it is at least `level`.

    With `keeps_all`, what has leaked so far counts as still held. That suits plans which throw little away.
    """
    floor, last = np.maximum(floor, stock_range(problem)[0]), problem.n_periods - 1
    spare_cost, leaks = _flows(problem)
    leaks &= not keeps_all
    is_late, is_spared = may_owe(problem) | (level > floor), np.isfinite(spare_cost)
    lacking, kept = -unreplenished(problem), np.maximum(floor, level)
    batch = common_size(problem, [line.batch_size for line in problem.lines])
    contents = [defaultdict(float, {(i, 0): 1.0}) for i in range(problem.n_items)]

    def totals(i: int | slice) -> Array:
        whole = batch[i, None] * ~(is_spared | leaks)[i, None]
        return _totals(cleared(lacking[i] + kept[i], kept[i]), is_late[i], leaks[i, None], whole)

    for use in uses(problem):
        later, own = np.minimum(np.arange(last + 1) + use.lead, last), use.component
        needed = use.quantity * totals(use.parent)[later]
        lacking[own] = cleared(lacking[own] + needed, abs(needed))
        is_late[own] |= is_late[use.parent, later]
        is_spared[own] |= is_spared[use.parent]
        leaks[own] |= leaks[use.parent]
        for (item, lag), quantity in contents[use.parent].items():
            contents[own][item, min(lag + use.lead, last)] += use.quantity * quantity
    total = totals(slice(None))
    head_start = (-total[:, 0]).clip(0)
    due = increments(total + head_start[:, None], gross_demand(problem))
    offset = cleared(total - lacking, abs(total))
    return Requirements(
        due, offset, head_start, is_late, spare_cost, is_spared, leaks, list(map(dict, contents))
    )


def _flows(problem: CapacitatedProblem) -> tuple[Array, Array]:
    """By item, the least cost of a way into stock, and whether there is a way out, other than into parents."""
    cost, leaks = np.full(problem.n_items, np.inf), np.zeros(problem.n_items, dtype=bool)
    for flow, rule in problem.flows.items():
        if flow.sign > 0:
            cost = np.minimum(cost, rule.flow_cost(problem))
        elif flow != Components.flow:
            leaks |= np.isfinite(rule.flow_cost(problem))
    return cost, leaks


def _totals(lacking: Array, is_late: Array, leaks: Array, batch: Array) -> Array:
    """What is due so far. It never falls, though what is `lacking` does when receipts come or a floor drops.

    What cannot be late stays made, in whole batches. Otherwise only what will be lacking from then on is due.
    """
    for_good = np.minimum.accumulate(lacking[..., ::-1], axis=-1)[..., ::-1]
    made = np.maximum.accumulate(np.where(is_late, 0.0, lacking).clip(0), axis=-1)
    size = np.where(batch > 0, batch, 1.0)
    made = np.where(batch > 0, np.maximum(made, np.ceil(count_of(made, size)) * size), made)
    return np.where(leaks, for_good, np.maximum(for_good, made))
