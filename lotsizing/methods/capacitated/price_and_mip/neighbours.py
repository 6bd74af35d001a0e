"""Choosing which products and periods Fix-Price-Optimize frees next (section 3.3)."""

from collections.abc import Callable

import numpy as np

from models.fields.numbers import Array

CANDIDATES = 4
"""K, which the paper leaves open."""


def structures(items: int, periods: int) -> list[tuple[int, int]]:
    """Table 1: how many products, and how many adjacent periods."""
    sizes = [(6, 3), (4, 5), (10, 5) if periods < 8 else (5, 8)]
    return [(min(n, items), min(t, periods)) for n, t in sizes]


class Neighbours:
    """One neighbourhood structure. What was chosen often or lately scores low."""

    def __init__(
        self, random: np.random.Generator, items: int, periods: int, structure: tuple[int, int]
    ) -> None:
        self._random, self._items, self._structure = random, items, structure
        self._times_chosen, self._age = np.zeros(items + periods), np.full(items + periods, np.inf)

    def choose(self, estimate: Callable[[Array], float] | None) -> Array:
        """A mask by [period, item]. With `estimate`, the candidate of rank r from the worst has weight r."""
        if estimate is None:
            chosen = self._draw()
        else:
            ranked = sorted((self._draw() for _ in range(CANDIDATES)), key=estimate, reverse=True)
            ranks = np.arange(1, CANDIDATES + 1)
            chosen = ranked[self._random.choice(CANDIDATES, p=ranks / ranks.sum())]
        used = np.append(chosen.any(axis=0), chosen.any(axis=1))
        self._times_chosen += used
        self._age = np.where(used, 1.0, self._age + 1)
        return chosen

    def _draw(self) -> Array:
        scores = 0.5 / (1 + self._times_chosen) + 0.5 * (1 - 1 / self._age)
        (count, length), (by_item, by_period) = self._structure, np.split(scores, [self._items])
        by_start = np.convolve(by_period, np.ones(length), mode="valid")
        start = self._random.choice(len(by_start), p=by_start / by_start.sum())
        free = np.zeros((len(by_period), self._items), dtype=bool)
        free[
            start : start + length,
            self._random.choice(self._items, count, replace=False, p=by_item / by_item.sum()),
        ] = True
        return free
