"""Raising the LP's bound: a tree of branches for each few periods, with what joins them priced.

The trees share the time by what they gain, and neighbours that are done start again as one. It pays where few items
share a line, whose hours the LP splits too freely. It gives up where it does not.
"""

import math
from bisect import bisect
from itertools import pairwise
from typing import TypeGuard

import numpy as np

from lotsizing.methods.capacitated.auto import lp_bound
from lotsizing.methods.capacitated.auto.size import slots
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.bounds.time_split import TimeSplit
from lotsizing.solvers.tree import Tree
from lotsizing.solving.run import Run

SOURCE = "branching on spans of periods"
SLOTS_PER_SPAN, FEWEST_PERIODS, MOST_SLOTS_PER_PERIOD = {6: 100, 10: 70}, 6, 26
"""For the first spans, by the slots in a period.

Shorter ones choose their ends too freely to gain anything, and longer ones branch slowly.
"""
LEAST_GAP = 0.0005
TRIED_SHARE, ENOUGH_OF_GAP = 0.12, 0.08
"""Once it has had that share of the time limit, it goes on only at a pace that would close this much of the gap."""
DOUBT_OF_PLAN = 0.4
"""Or this many times the gap's share of the cost. A wide gap is often the plan's fault, which needs the core."""
DOUBT = 0.3
"""As a share of the gap, what the trees are taken to have gained besides, so that each has its turn."""
CATCHING_UP = 0.5
"""What the gains of a joined span count until it has passed its parts."""
WORK_PER_SECOND = 25e6


class Piece:
    """A span of periods with its tree. `parts` are those that it was joined from."""

    def __init__(self, split: TimeSplit, first: int, end: int, parts: tuple["Piece", ...] = ()) -> None:
        self.first, self.end, self.span = first, end, split.span(first, end)
        self.tree, self.seconds = Tree(self.span.program), 0.0
        self._apart = max(self.span.floor, sum(part.bound for part in parts) if parts else -math.inf)
        self._is_joined = bool(parts)

    @property
    def bound(self) -> float:
        return max(self._apart, self.tree.bound)

    @property
    def gain(self) -> float:
        gain = max(0.0, self.tree.bound - self.span.value)
        return gain * (CATCHING_UP if self._is_joined and self.tree.bound < self._apart else 1.0)


def is_promising(relaxation: Relaxation | None) -> TypeGuard[Relaxation]:
    if relaxation is None:
        return False
    return slots(relaxation.problem) <= MOST_SLOTS_PER_PERIOD * relaxation.problem.n_periods


def raise_bound(run: Run, relaxation: Relaxation, until: float) -> None:
    periods, gap = relaxation.problem.n_periods, run.cost - relaxation.bound
    if not LEAST_GAP * abs(run.cost) < gap < math.inf or run.stopped() or not run.trusts(lp_bound.SOURCE):
        return
    known, pace, width = run.cost, _Pace(run, until), slots(relaxation.problem) / periods
    split = TimeSplit(*relaxation.as_mip(known))
    length = np.interp(width, [*SLOTS_PER_SPAN], [*SLOTS_PER_SPAN.values()]) / width
    count = max(1, round(periods / max(FEWEST_PERIODS, float(length))))
    pieces = [Piece(split, *own) for own in pairwise(-(-k * periods // count) for k in range(count + 1))]
    while not run.stopped() and run.bound < known and pace.pays():
        _join(split, pieces)
        doubt = DOUBT * (run.cost - run.bound) / len(pieces)
        if not (growing := [piece for piece in pieces if not piece.tree.is_done]):
            return
        pace.note(_grow(run, min(growing, key=lambda piece: piece.seconds / (piece.gain + doubt))))
        run.prove(min(sum(piece.bound for piece in pieces), known), SOURCE, lp_bound.SOURCE)


def _grow(run: Run, piece: Piece) -> float:
    """Returns what that gained."""
    began, work, gain = run.seconds, piece.tree.work, piece.gain
    piece.tree.grow(run.stopped)
    run.spend((piece.tree.work - work) / WORK_PER_SECOND)
    piece.seconds += run.seconds - began
    return piece.gain - gain


def _join(split: TimeSplit, pieces: list[Piece]) -> None:
    """Of the neighbours that are both done, those that were quickest."""
    pairs = [k for k, pair in enumerate(pairwise(pieces)) if all(piece.tree.is_done for piece in pair)]
    if pairs:
        k = min(pairs, key=lambda k: pieces[k].seconds + pieces[k + 1].seconds)
        pieces[k : k + 2] = [Piece(split, pieces[k].first, pieces[k + 1].end, tuple(pieces[k : k + 2]))]


class _Pace:
    def __init__(self, run: Run, until: float) -> None:
        self._run, self._began, self._allowed = run, run.seconds, until - run.seconds
        self._times, self._gains = [0.0], [0.0]

    def note(self, gain: float) -> None:
        self._times.append(self._run.seconds - self._began)
        self._gains.append(self._gains[-1] + gain)

    def pays(self) -> bool:
        """By what the later half of its time has gained."""
        used, run = self._times[-1], self._run
        lately = self._gains[-1] - self._gains[bisect(self._times, used / 2) - 1]
        gap = run.cost - run.bound
        enough = max(ENOUGH_OF_GAP, DOUBT_OF_PLAN * gap / max(gap, run.score.size)) * gap * used / 2
        is_on_trial = used < TRIED_SHARE * run.settings.time_limit
        return used < self._allowed and (is_on_trial or lately * self._allowed > enough)
