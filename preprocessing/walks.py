"""Sequences for non-triangular setups, in which an item may come more than once."""

from collections import deque
from collections.abc import Iterable
from itertools import compress, pairwise, product
from operator import le
from typing import NamedTuple

import numpy as np

from preprocessing.tolerance import fits
from preprocessing.triangle import Array

Walk = tuple[int, ...]


class Entries(NamedTuple):
    """By item, what changeovers to it in one period are good and bad for."""

    most: Array
    useful: Array
    """Up to so many, each lets an item with a maximum lot make more. For other items, 0."""
    binding: Array
    """Whether each asks something of the plan, such as a minimum lot, so that fewer are better."""


def useful_walks(
    cost: Array, time: Array, hours: float, entries: Entries, firsts: Iterable[int], limit: int
) -> list[Walk] | None:
    """Every walk from one of `firsts` that some optimal plan may need, or None if there are more than `limit`.

    A walk is useless if another with the same first item, last item, items and useful entries is no dearer, no
    slower, no longer, and has no more binding entries to any item.
    """
    size, costs, times = len(cost), cost.tolist(), time.tolist()
    most, useful, binding = (part.tolist() for part in entries)
    kept: dict[tuple[object, ...], list[tuple[tuple[float, ...], Walk]]] = {}
    waiting: deque[tuple[Walk, float, float]] = deque(((i,), 0.0, 0.0) for i in firsts)
    while waiting:
        walk, paid, spent = waiting.popleft()
        counts = [walk[1:].count(i) for i in range(size)]
        measures = (paid, spent, len(walk), *compress(counts, binding))
        rivals = kept.setdefault((walk[0], walk[-1], frozenset(walk), *map(min, counts, useful)), [])
        if any(all(map(le, other, measures)) for other, _ in rivals):
            continue
        rivals[:] = [rival for rival in rivals if not all(map(le, measures, rival[0]))]
        rivals.append((measures, walk))
        limit -= 1
        if limit < 0:
            return None
        for j in range(size):
            if j != walk[-1] and counts[j] < most[j] and fits(spent + times[walk[-1]][j], hours):
                waiting.append(((*walk, j), paid + costs[walk[-1]][j], spent + times[walk[-1]][j]))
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
