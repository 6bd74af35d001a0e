"""Sequences for non-triangular setups, in which an item may come more than once."""

from collections import deque
from itertools import pairwise, product
from operator import le

import numpy as np

from preprocessing.tolerance import fits
from preprocessing.triangle import Array

Walk = tuple[int, ...]


def useful_walks(
    cost: Array, time: Array, hours: float, most_entries: Array, most_runs: Array, limit: int
) -> list[Walk] | None:
    """Every walk that some optimal plan may need, or None if more than `limit` had to be looked at.

    A walk is useless if another with the same first item, last item and items is no dearer, no slower and has
    no more entries to any item. An item with a maximum lot gains from each entry up to its `most_runs`, which
    is 0 for the others. So far the two walks' entries must be equal.
    """
    size, costs, times, useful = len(cost), cost.tolist(), time.tolist(), most_runs.tolist()
    kept: dict[tuple[object, ...], list[tuple[tuple[float, ...], Walk]]] = {}
    waiting: deque[tuple[Walk, tuple[float, ...]]] = deque(
        ((i,), (0.0, 0.0, *[0] * size)) for i in range(size)
    )
    while waiting:
        walk, measures = waiting.popleft()
        rivals = kept.setdefault((walk[0], walk[-1], frozenset(walk), *map(min, measures[2:], useful)), [])
        if any(all(map(le, other, measures)) for other, _ in rivals):
            continue
        rivals[:] = [rival for rival in rivals if not all(map(le, measures, rival[0]))]
        rivals.append((measures, walk))
        limit -= 1
        if limit < 0:
            return None
        for j in range(size):
            spent = measures[1] + times[walk[-1]][j]
            if j != walk[-1] and measures[2 + j] < most_entries[j] and fits(spent, hours):
                entries = (count + (i == j) for i, count in enumerate(measures[2:]))
                waiting.append(((*walk, j), (measures[0] + costs[walk[-1]][j], spent, *entries)))
    return [walk for rivals in kept.values() for _, walk in rivals]


def cheap_walk(cost: Array, first: int, last: int, items: list[int]) -> Walk:
    """From `first` to `last` through the items, by cheapest insertion."""
    walk, left = [first, last], [i for i in items if i not in (first, last)]
    while left:
        before, after = np.array(list(pairwise(walk))).T
        extra = cost[np.ix_(before, left)] + cost[np.ix_(left, after)].T - cost[before, after][:, None]
        place, k = np.unravel_index(extra.argmin(), extra.shape)
        walk.insert(int(place) + 1, left.pop(int(k)))
    return (first,) if walk == [first, first] else tuple(walk)


def with_repeats(cost: Array, walk: Walk, runs: Array) -> Walk:
    """The walk with each of its items visited `runs` times, by the cheapest round trips through other items."""
    trips = np.where(np.eye(len(cost), dtype=bool), np.inf, cost + cost.T)
    longer = list(walk)
    for item in dict.fromkeys(walk) if len(cost) > 1 else ():
        place = longer.index(item) + 1
        longer[place:place] = [int(trips[item].argmin()), item] * max(0, int(runs[item]) - longer.count(item))
    return tuple(longer)


def pool_of_walks(cost: Array, ends: list[int], item_sets: list[list[int]]) -> list[Walk]:
    """A cheap walk through each set, between each pair of `ends`."""
    return list(
        dict.fromkeys(
            cheap_walk(cost, first, last, items) for first, last, items in product(ends, ends, item_sets)
        )
    )
