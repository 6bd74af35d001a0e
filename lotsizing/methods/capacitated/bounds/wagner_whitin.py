"""A bound that takes no LP: each item on its own, with the cheapest changeover to it and no capacity."""

import numpy as np

from lotsizing.methods.capacitated.single_items import SingleItems, single_items
from models.fields.numbers import Array
from models.problems.amounts import cheapest_entries
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import LAST_DIGITS

LONGEST_HORIZON = 400


def wagner_whitin_bound(problem: CapacitatedProblem) -> float:
    """The best of a few Wagner–Whitin bounds, plus what opening stock must cost to hold.

    Each line carries one item into a period, which can be made there without a changeover. The bounds differ
    in how much of a changeover they charge each item, since the most charged is refunded for each period.
    """
    items = single_items(problem)
    if problem.n_periods > LONGEST_HORIZON:
        return items.constant
    lines = problem.lines
    entry = np.min([cheapest_entries(line, line.setup_cost, line.startup_cost) for line in lines], axis=0)
    unit_cost = np.min([np.where(line.runs, line.unit_cost, np.inf) for line in lines], axis=0)
    levels = np.unique(np.quantile(np.append(entry[np.isfinite(entry)], 0.0), [0, 0.5, 0.8, 1]))
    refunds = sum(int((~line.cold_starts).sum()) for line in lines) * (1 + LAST_DIGITS)
    return items.constant + max(
        _each_item(items, np.minimum(entry, level), unit_cost[:, None]) - refunds * level for level in levels
    )


def _each_item(items: SingleItems, setup: Array, unit_cost: Array) -> float:
    """The sum of the items' optima, by the recursion of Wagner and Whitin with Zangwill's for backlog."""
    demand, late, lost = items.demand, items.late[:, None], items.lost[:, None]
    (size, periods), time = demand.shape, items.clock
    served = np.zeros((size, periods + 1))  # the least cost of the demand before each period
    opened = np.zeros((size, periods))  # the same, with a lot in the period that may serve earlier demand
    for t in range(periods):
        waiting = _times(np.minimum(unit_cost + late * (time[t] - time[:t]), lost), demand[:, :t])
        opened[:, t] = setup + (served[:, : t + 1] + _from_each_on(waiting)).min(axis=1)
        held = unit_cost + np.outer(items.holding, time[t] - time[: t + 1])
        opened[:, : t + 1] += _times(np.minimum(held, lost), demand[:, t, None])
        served[:, t + 1] = np.minimum(
            opened[:, : t + 1].min(axis=1), served[:, t] + _times(items.lost, demand[:, t])
        )
    return float((served + _from_each_on(cost_of_never(items))).min(axis=1).sum())


def cost_of_never(items: SingleItems) -> Array:
    """By item and period, for not making that demand."""
    waits = items.clock[-1] - items.clock[:-1]
    late = np.where(items.may_end_late, items.late, np.inf)[:, None] * waits
    return _times(np.minimum(late, items.lost[:, None]), items.demand)


def _times(price: Array, amounts: Array) -> Array:
    """No amount costs nothing, even at an infinite price."""
    return np.asarray(np.where(amounts > 0, price, 0.0) * amounts)


def _from_each_on(costs: Array) -> Array:
    """The sum from each column to the last, and a final column of zeros."""
    return np.column_stack([costs[:, ::-1].cumsum(axis=1)[:, ::-1], np.zeros(len(costs))])
