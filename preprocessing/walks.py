"""Sequences for non-triangular setups, in which an item may come more than once."""

from collections import deque
from itertools import pairwise, product
from operator import le

import numpy as np

from preprocessing.triangle import Array

Walk = tuple[int, ...]


def useful_walks(
    cost: Array, time: Array, hours: float, most_entries: Array, counted: Array, limit: int
) -> list[Walk] | None:
    """Every walk that some optimal plan may need, or None if more than `limit` had to be looked at.

    A walk is useless if another with the same first item, last item and items is no dearer, no slower and has
    no more entries to any item. Items that are `counted` have a maximum lot, so their entries must be equal.
    """
    size, costs, times = len(cost), cost.tolist(), time.tolist()
    kept: dict[tuple[object, ...], list[tuple[tuple[float, ...], Walk]]] = {}
    waiting: deque[tuple[Walk, tuple[float, ...]]] = deque(
        ((i,), (0.0, 0.0, *[0] * size)) for i in range(size)
    )
    while waiting:
        walk, measures = waiting.popleft()
        key = (walk[0], walk[-1], frozenset(walk), *(measures[2 + i] for i in np.flatnonzero(counted)))
        rivals = kept.setdefault(key, [])
        if any(all(map(le, other, measures)) for other, _ in rivals):
            continue
        rivals[:] = [rival for rival in rivals if not all(map(le, measures, rival[0]))]
        rivals.append((measures, walk))
        limit -= 1
        if limit < 0:
            return None
        for j in range(size):
            spent = measures[1] + times[walk[-1]][j]
            if j != walk[-1] and measures[2 + j] < most_entries[j] and spent <= hours:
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


def pool_of_walks(cost: Array, ends: list[int], item_sets: list[list[int]]) -> list[Walk]:
    """A cheap walk through each set, between each pair of `ends`."""
    return list(
        dict.fromkeys(
            cheap_walk(cost, first, last, items) for first, last, items in product(ends, ends, item_sets)
        )
    )
