"""Raising the LP's bound: a MIP for each few periods, with what joins them priced. Then neighbours are joined.

It pays where few items share a full line, whose hours the LP splits too freely. It gives up where it does not.
"""

import math
from itertools import pairwise
from typing import NamedTuple, TypeGuard

import numpy as np

from lotsizing.methods.capacitated.auto import lp_bound
from lotsizing.methods.capacitated.auto.size import slots
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.bounds.time_split import Span, TimeSplit
from lotsizing.methods.mip import solver_source
from lotsizing.solvers.adapter import solve_program
from lotsizing.solving.run import Run
from models.fields.numbers import Array

SLOTS_PER_SPAN, FEWEST_PERIODS, MOST_SLOTS_PER_PERIOD = 36, 3, 24
"""For the first spans. Longer ones bound more, if they are solved in their time."""
MORE_TIME = 2.0
"""Two spans as one need at least that many times as long as apart."""
FRUITLESS = 8.0
"""Two that gained nothing apart count as that many times as slow."""
ONE_JOIN = 0.6
"""The most that it gets of the time that is left, while there are others to try."""
LEAST_GAP, LEAST_SECONDS = 0.005, 0.15
"""With a smaller gap, or less time for each span, it does not begin."""
TRIED_SHARE, ENOUGH_OF_GAP = 0.12, 0.08
"""Once it has had that share of its time, it goes on only if it is set to close this much of the gap in all of it."""
PRECISION = 0.01
"""As a share of the gap."""
AGREED = 1e-3
"""In usual sizes. If two spans' solutions differ by less, joining them gains nothing."""
GOLDEN = (math.sqrt(5) - 1) / 2
"""It orders the spans so that the first few are a fair sample of all. The start of the horizon leads."""


class Piece(NamedTuple):
    first: int
    end: int
    span: Span
    bound: float
    solution: Array | None
    """In usual sizes."""
    seconds: float

    @property
    def gain(self) -> float:
        return max(0.0, self.bound - self.span.value)

    def agrees_with(self, other: "Piece") -> bool:
        if self.solution is None or other.solution is None:
            return False
        _, ours, theirs = np.intersect1d(self.span.columns, other.span.columns, return_indices=True)
        return bool(np.allclose(self.solution[ours], other.solution[theirs], rtol=0, atol=AGREED))


def is_promising(relaxation: Relaxation | None) -> TypeGuard[Relaxation]:
    return (
        relaxation is not None
        and slots(relaxation.problem) <= MOST_SLOTS_PER_PERIOD * relaxation.problem.n_periods
    )


def raise_bound(run: Run, relaxation: Relaxation, until: float) -> None:
    periods, known = relaxation.problem.n_periods, run.cost
    length = max(FEWEST_PERIODS, SLOTS_PER_SPAN * periods // slots(relaxation.problem))
    is_open = LEAST_GAP * abs(known) < known - relaxation.bound < math.inf
    if length < periods and is_open and not run.stopped() and run.trusts(lp_bound.SOURCE):
        splitter = _Splitter(run, TimeSplit(*relaxation.as_mip(known)), known, until)
        count = -(-periods // length)
        splitter.join(splitter.first_pieces([-(-k * periods // count) for k in range(count + 1)]))


class _Splitter:
    """The spans hold every plan that costs no more than `known`."""

    def __init__(self, run: Run, split: TimeSplit, known: float, until: float) -> None:
        self._run, self._split, self._known, self._until = run, split, known, until
        self._began, self._before = run.seconds, run.bound

    def first_pieces(self, edges: list[int]) -> list[Piece]:
        """Between these periods. It is empty if that does not pay."""
        run, spans = self._run, [self._split.span(*own) for own in pairwise(edges)]
        needed, pieces = run.bound - sum(span.value for span in spans), list[Piece]()
        for k in sorted(range(len(spans)), key=lambda k: k * GOLDEN % 1):
            seconds = (self._until - run.seconds) / (len(spans) - len(pieces))
            if seconds < LEAST_SECONDS or run.stopped():
                return []
            pieces.append(self._solve(edges[k], edges[k + 1], spans[k], seconds))
            done = len(pieces) / len(spans)
            gain = sum(piece.bound - piece.span.value for piece in pieces)
            if not math.isfinite(gain) or (done < 1 and not self._pays(gain - needed * done)):
                return []
        self._prove(pieces)
        return sorted(pieces, key=lambda piece: piece.first)

    def join(self, pieces: list[Piece]) -> None:
        """First the neighbours that were quickest."""
        run, tried = self._run, set[tuple[int, int]]()
        while not run.stopped() and self._pays(run.bound - self._before):
            left = self._until - run.seconds
            pairs = {
                k: one.seconds + other.seconds
                for k, (one, other) in enumerate(pairwise(pieces))
                if (one.first, other.end) not in tried and not one.agrees_with(other)
            }
            pairs = {k: seconds for k, seconds in pairs.items() if MORE_TIME * seconds < left}
            if not pairs or left < LEAST_SECONDS:
                return
            little = PRECISION * (run.cost - run.bound)
            k = min(
                pairs,
                key=lambda k: pairs[k] * (FRUITLESS if pieces[k].gain + pieces[k + 1].gain < little else 1),
            )
            first, end, apart = pieces[k].first, pieces[k + 1].end, pieces[k].bound + pieces[k + 1].bound
            tried.add((first, end))
            joined = self._solve(
                first, end, self._split.span(first, end), left * (ONE_JOIN if len(pairs) > 1 else 1)
            )
            if apart + self._precision(first, end) < joined.bound < math.inf:
                pieces[k : k + 2] = [joined]
                self._prove(pieces)

    def _pays(self, gain: float) -> bool:
        run = self._run
        used = (run.seconds - self._began) / max(self._until - self._began, LEAST_SECONDS)
        return used < TRIED_SHARE or gain > ENOUGH_OF_GAP * used * (run.cost - run.bound)

    def _precision(self, first: int, end: int) -> float:
        run = self._run
        gap = min(run.cost - run.bound, lp_bound.WIDEST_GAP * abs(run.bound)) or run.cost - run.bound
        return PRECISION * gap * (end - first) / self._split.periods

    def _solve(self, first: int, end: int, span: Span, seconds: float) -> Piece:
        run, began = self._run, self._run.seconds
        gap = self._precision(first, end) / max(abs(span.value), run.cost - run.bound, 1e-300)
        limits = run.limits(seconds=seconds, gap=gap, threads=1, options={}, proving=True)
        answer = solve_program(span.program, limits, run.stopped)
        solution = None if answer.values is None else answer.values / span.program.sizes
        return Piece(first, end, span, max(span.floor, answer.bound), solution, run.seconds - began)

    def _prove(self, pieces: list[Piece]) -> None:
        bound = sum(piece.bound for piece in pieces)
        self._run.prove(min(bound, self._known), solver_source(self._run), lp_bound.SOURCE)
