"""The plans that rounds of the search have ended with, and splicing them.

Rounds get different parts of a plan right. A plan that takes some periods from another, and is then mended at the
seams, can have the good parts of both.
"""

import math
import threading
from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.rounds import Result
from models.fields.numbers import Array
from models.lots import Lot
from preprocessing.tolerance import same

MOST_PLANS, MOST_DRAWS = 12, 5
MUCH_LONGER = 3.0
SEAM = 2
"""The periods on each side of a seam that are mended."""
SOME_LINES = 0.5
"""How often only some of the lines take the other plan's part."""


class Splice(NamedTuple):
    parent: Result
    lots: list[Lot]
    seams: Array
    """By period, whether it needs mending."""


class Pool:
    """Shared by the searches of all cores. A better plan takes its parent's place, which keeps the plans apart."""

    def __init__(self, lines: int, periods: int) -> None:
        self._shape, self._members, self._lock = (lines, periods), list[Result](), threading.Lock()
        self._rounds = list[tuple[float, float]]()

    def __len__(self) -> int:
        return len(self._members)

    @property
    def best_cost(self) -> float:
        return self.best.cost if self._members else math.inf

    @property
    def best(self) -> Result:
        return self._members[0]

    def add(self, new: Result, parent: Result | None = None) -> None:
        with self._lock:
            if not any(same(new.cost, own.cost) for own in self._members):
                others = [own for own in self._members if own is not parent]
                self._members = sorted([*others, new], key=lambda own: own.cost)[:MOST_PLANS]

    def note_round(self, seconds: float, cost: float) -> None:
        self._rounds.append((cost, seconds))

    def enough_seconds(self, within: float) -> float:
        """The length of the best round so far, if a much longer one has ended within that share of it. Or infinity."""
        cost, seconds = min(self._rounds, default=(math.inf, 0.0))
        longer = (other for other, own in self._rounds if own > MUCH_LONGER * seconds)
        return seconds if any(other - cost <= within * abs(cost) for other in longer) else math.inf

    def splice(self, random: np.random.Generator) -> Splice:
        """If it can, one that differs from its parent in more than its amounts."""
        for _ in range(MOST_DRAWS):
            splice = self._draw(random)
            if _order(splice.lots) != _order(splice.parent.lots):
                break
        return splice

    def _draw(self, random: np.random.Generator) -> Splice:
        members, (lines, periods) = self._members, self._shape
        chances = 1 / np.arange(1, len(members) + 1)  # by rank
        parent = members[random.choice(len(members), p=chances / chances.sum())]
        others = [own for own in members if own is not parent] or members
        donor = others[random.integers(len(others))]
        first, end = np.sort(random.choice(periods + 1, 2, replace=False)).tolist()
        first, end = [(first, end), (0, end), (first, periods)][random.integers(3)]
        taken = np.zeros(self._shape, dtype=bool)
        some = random.permutation(lines)[: random.integers(1, lines + 1)]
        taken[some if random.random() < SOME_LINES else slice(None), first:end] = True
        period = np.arange(periods) + 0.5
        seams = (abs(period - first) < SEAM) & (first > 0) | (abs(period - end) < SEAM) & (end < periods)
        seams |= taken.any(axis=0) & ~taken.all(axis=0)
        return Splice(parent, spliced(parent, donor, taken), seams if seams.any() else ~seams)


def _order(lots: list[Lot]) -> list[tuple[int, int, int]]:
    return sorted(((lot.line, lot.period, lot.item) for lot in lots), key=lambda own: own[:2])


def spliced(parent: Result, donor: Result, taken: Array) -> list[Lot]:
    """`taken` is by [line, period]."""
    lots = [lot for lot in parent.lots if not taken[lot.line, lot.period]]
    lots += [lot for lot in donor.lots if taken[lot.line, lot.period]]
    return sorted(lots, key=lambda lot: lot.period)
