"""A bound that takes no LP: each item on its own, with the cheapest changeover to it and no capacity."""

import numpy as np

from models.fields.numbers import Array
from models.problems.amounts import net_demand, opening_left
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import LAST_DIGITS

LONGEST_HORIZON = 400


def wagner_whitin_bound(problem: CapacitatedProblem) -> float:
    """The best of a few Wagner–Whitin bounds, plus what opening stock must cost to hold.

    Each line carries one item into a period, which can be made there without a changeover. The bounds differ
    in how much of a changeover they charge each item, since the most charged is refunded for each period.
    """
    holding = float(problem.holding_cost @ opening_left(problem).sum(axis=1))
    if problem.n_periods > LONGEST_HORIZON:
        return holding
    entry = np.min(
        [np.where(line.allowed, line.setup_cost, np.inf).min(axis=0) for line in problem.lines], axis=0
    )
    unit_cost = np.min([np.where(line.runs, line.unit_cost, np.inf) for line in problem.lines], axis=0)
    levels = np.unique(np.quantile(np.append(entry[np.isfinite(entry)], 0.0), [0, 0.5, 0.8, 1]))
    refunds = len(problem.lines) * problem.n_periods * (1 + LAST_DIGITS)
    demand = net_demand(problem)
    return holding + max(
        _each_item(problem, demand, np.minimum(entry, level), unit_cost) - refunds * level for level in levels
    )


def _each_item(problem: CapacitatedProblem, demand: Array, setup: Array, unit_cost: Array) -> float:
    """The sum of the items' optima, by the recursion of Wagner and Whitin with Zangwill's for backlog."""
    size, periods = demand.shape
    time = np.arange(periods)
    late = problem.backlog_cost
    served = np.zeros((size, periods + 1))  # the least cost of the demand before each period
    opened = np.zeros((size, periods))  # the same, with a lot in the period that may serve earlier demand
    for t in range(periods):
        waiting = _times(late, demand[:, :t] * (t - time[:t])) + _times(unit_cost, demand[:, :t])
        opened[:, t] = setup + (served[:, : t + 1] + _from_each_on(waiting)).min(axis=1)
        opened[:, : t + 1] += _times(unit_cost, demand[:, t, None]) + np.outer(
            problem.holding_cost * demand[:, t], t - time[: t + 1]
        )
        served[:, t + 1] = np.minimum(
            opened[:, : t + 1].min(axis=1), np.where(demand[:, t] > 0, np.inf, served[:, t])
        )
    never = _times(late if problem.final_backlog else None, demand * (periods - time))
    return float((served + _from_each_on(never)).min(axis=1).sum())


def _times(price: Array | None, amounts: Array) -> Array:
    """Each item's price times its amounts. No price is an infinite one, and no amount costs nothing."""
    each = np.inf if price is None else price[:, None]
    return np.where(amounts > 0, each, 0.0) * amounts


def _from_each_on(costs: Array) -> Array:
    """The sum from each column to the last, and a final column of zeros."""
    return np.column_stack([costs[:, ::-1].cumsum(axis=1)[:, ::-1], np.zeros(len(costs))])
