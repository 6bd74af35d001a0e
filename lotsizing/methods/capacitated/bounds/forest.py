"""A bound for plants that make most items once: each item that is needed must be reached from some line's start."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from models.fields.numbers import Array
from models.problems.amounts import net_demand, opening_left
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import LAST_DIGITS
from preprocessing.triangle import shortest_paths

MOST_ITEMS, MOST_MERGERS = 400, 20
"""It takes milliseconds within these, and the bound holds wherever it stops."""


def forest_bound(problem: CapacitatedProblem) -> float:
    """The cheapest branching with a root for each line, by the dual of Edmonds' algorithm.

    Each set of items pays for being entered. A line that starts where it likes is refunded the sets round one item.
    """
    holding = float(problem.holding_cost @ opening_left(problem).sum(axis=1))
    if problem.n_items > MOST_ITEMS:
        return holding
    cost = np.min([np.where(line.allowed, line.setup_cost, np.inf) for line in problem.lines], axis=0)
    dearest = cost[np.isfinite(cost)].max(initial=0.0)
    cost, starts = cost.clip(max=dearest), [start for start in problem.starts if start is not None]
    needed = _cost_of_never(problem) > dearest
    needed[starts] = False
    cost = shortest_paths(cost, through=~needed)
    sets, prices = _priced_sets(
        cost[np.ix_(needed, needed)], cost[starts].min(axis=0, initial=dearest)[needed]
    )
    for _ in range(len(problem.lines) - len(starts) if needed.any() else 0):
        prices[sets[:, prices[sets].sum(axis=0).argmax()]] = 0.0
    return holding + float(prices.sum()) * (1 - LAST_DIGITS)


def _cost_of_never(problem: CapacitatedProblem) -> Array:
    owed = net_demand(problem).cumsum(axis=1).sum(axis=1)
    if problem.backlog_cost is None or not problem.final_backlog:
        return np.where(owed > 0, np.inf, 0.0)
    return np.asarray(problem.backlog_cost * owed)


def _priced_sets(cost: Array, from_a_start: Array) -> tuple[Array, Array]:
    """By merger and item, the number of its set; and each set's price. A way pays for the sets that it enters."""
    ways, label = np.vstack([cost, from_a_start]), np.arange(len(cost))
    sets, prices = [], np.zeros(0)
    for _ in range(MOST_MERGERS):
        is_inside = np.append(label, -1)[:, None] == label
        price = np.full(len(cost), np.inf)
        np.minimum.at(price, label, np.where(is_inside, np.inf, ways).min(axis=0))
        ways -= np.where(is_inside, 0.0, price[label])
        sets.append(len(prices) + label)
        prices = np.append(prices, price[np.isfinite(price)])
        count, merged = connected_components(
            sparse.csr_matrix(is_inside[:-1] | (ways[:-1] <= 0)), connection="strong"
        )
        if count == label.max(initial=-1) + 1:
            break
        label = merged
    return np.array(sets), prices
