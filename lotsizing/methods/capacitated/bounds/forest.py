"""A bound for plants that make most items once: each item that is needed must be reached from some line's start."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lotsizing.methods.capacitated.bounds.wagner_whitin import cost_of_never
from lotsizing.methods.capacitated.single_items import single_items
from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import LAST_DIGITS
from preprocessing.triangle import shortest_paths

MOST_ITEMS, MOST_MERGERS = 400, 20
"""It takes milliseconds within these, and the bound holds wherever it stops."""


def forest_bound(problem: CapacitatedProblem) -> float:
    """The cheapest branching with a root for each line, by the dual of Edmonds' algorithm.

    Each set of items pays for being entered. A line that starts where it likes is refunded the sets round one item.
    """
    items, lines = single_items(problem), problem.lines
    if problem.n_items > MOST_ITEMS:
        return items.constant
    # A line that has lost its setup is in one more item, the last.
    cost = np.full((problem.n_items + 1,) * 2, np.inf)
    cost[:-1, :-1] = np.min([np.where(line.allowed, line.setup_cost, np.inf) for line in lines], axis=0)
    cost[-1, :-1] = np.min(
        [np.where(line.runs & line.cold_starts.any(), line.startup_cost, np.inf) for line in lines], axis=0
    )
    dearest = cost[np.isfinite(cost)].max(initial=0.0)
    starts = [-1, *(start for start in problem.starts if start is not None)]
    needed = np.append(cost_of_never(items).sum(axis=1) > dearest, False)
    needed[starts] = False
    cost = shortest_paths(cost.clip(max=dearest), through=~needed)
    sets, prices = _priced_sets(cost[np.ix_(needed, needed)], cost[starts].min(axis=0)[needed])
    for _ in range(sum(line.starts_free for line in lines) if needed.any() else 0):
        prices[sets[:, prices[sets].sum(axis=0).argmax()]] = 0.0
    return items.constant + float(prices.sum()) * (1 - LAST_DIGITS)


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
