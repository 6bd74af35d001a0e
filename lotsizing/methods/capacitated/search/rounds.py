"""One core's annealing within a solve: single rounds, and handing in what they find."""

import math
from collections.abc import Callable
from contextlib import nullcontext
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.annealer import Annealer, OutOfPatience
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.solving.run import Run
from models.fields.numbers import Array
from models.lots import Entry, Lot, lots_in
from models.rules.lot_limits import has_batches

SLICE = 700_000
"""The work of one call of the kernel: about a hundredth of a second."""
WORK_PER_SECOND = 70e6
LEAST_SLICES, LEAST_SLICE = 60, 40_000
"""A short round still cools in this many steps, unless that leaves each less work than Python's part of it."""
TRIED_FROM, COOLED_TO = 0.55, 0.1
"""Shares of a round's heat. Between them, a search that sizes batches freely has its plans tried in whole ones."""
TRIAL, TRIAL_HEAT, MOST_TRIALS, TRIALS_SHARE = 10_000, 0.25, 10, 0.3
"""Work per slot; and the most of that search's time. Some plans round far better than others of the same cost."""
PINNED_HEAT = 0.35
"""For the best of the trials. With more it would lose its shape, which whole batches seldom find again."""
SEEKING_FROM = 0.3
"""From this share of a round on, while there is no plan, every other slice keeps to the periods that break a rule."""
QUENCH_AT = 0.97
"""From this share of a round on, it goes back to its best state and takes only what is hardly dearer."""
LEANNESS_FALLS, LEAN_UNTIL = 12.0, 0.1
"""By this factor through a round; and at this share of its first heat, to nothing."""
PATIENCE, LEAST_PATIENCE = 0.15, 0.5
"""For pricing a start: a share of the time limit, and the least seconds."""
SEARCH_PER_HAND_IN = 30
"""It searches this many times as long as the last plan took to check, before it hands in another."""
HAND_IN_SECONDS, HAND_IN_SECONDS_PER_SLOT = 2e-4, 3e-6


class Result(NamedTuple):
    """A round's best plan."""

    cost: float
    """In the search's own units."""
    lots: list[Lot]


class Rounds:
    """`hand_in` gets each better plan of this search, and the best of each round with `final` set."""

    def __init__(
        self, run: Run, layout: Layout, seed: int, hand_in: Callable[[list[Entry], bool], None]
    ) -> None:
        self.run, self._hand_in = run, hand_in
        self._start_afresh(layout, seed)
        self._handed_in, self._next_hand_in = math.inf, 0.0
        self._first_heat = self._first_leanness = 0.0
        self.has_given_up = False
        """Whether a start could not be priced in time."""

    def _start_afresh(self, layout: Layout, seed: int) -> None:
        self.annealer = Annealer(layout, seed, has_batches(layout.problem), self._patience)
        self._free = Annealer(layout, seed + 1, False, self._patience) if self.annealer.is_pinned else None

    def _patience(self) -> float:
        run = self.run
        seconds = min(max(LEAST_PATIENCE, PATIENCE * run.settings.time_limit), max(0.0, run.remaining))
        return WORK_PER_SECOND * seconds

    def _leanness(self, heat: float, has_plan: bool = True) -> float:
        if not has_plan:
            return self._first_leanness
        if heat <= LEAN_UNTIL * self._first_heat:
            return 0.0
        return float(self._first_leanness * LEANNESS_FALLS ** (heat / self._first_heat - 1))

    def cool(
        self,
        seconds: float,
        heat: float,
        start: list[Lot] | None,
        pin_at: float = 0.0,
        melting: float = 0.0,
        to_beat: float = math.inf,
        guarded: bool = False,
        leanness: float = 0.0,
    ) -> Result | None:
        """Without a `start`, it goes on from where it is. Only a plan under `to_beat` counts.

        Batches are whole from the share `pin_at` of the round on. Until then, the network sizes all lots.
        A `guarded` round keeps the rules of stock, as far as its start does.
        It keeps this `Annealer.leanness` until there is a plan, and ends with none.
        """
        self._first_heat, self._first_leanness = heat, leanness
        annealer, end = self.annealer, self.run.seconds + seconds
        try:
            if from_free := self._free is not None and pin_at > 0:
                start = annealer.present_lots() if start is None else start
                self._begin(self._free, heat, start, melting)
                start = self._cool_freely(self._free, seconds * pin_at, heat)
                heat, melting = min(heat, PINNED_HEAT), 0.0
                seconds = max(end - self.run.seconds, seconds * (1 - pin_at) / 2)
            self._begin(annealer, heat, start, melting, guarded=guarded, from_free=from_free)
            self._anneal(annealer, seconds, heat, to_beat=to_beat)
        except ArithmeticError as error:  # that costs this round, and not the plans found so far
            self.run.spend(seconds)
            self.has_given_up |= isinstance(error, OutOfPatience)
            self._start_afresh(annealer.layout, int(annealer.plan.state["random"][0]) % 2**32)
            self.annealer.mix.in_all = annealer.mix.in_all
            return None
        if annealer.best_cost < to_beat:
            entries = annealer.best_entries()
            if to_beat == math.inf or annealer.best_cost <= self._handed_in:
                self._report(entries, final=True)
            return Result(annealer.best_cost, lots_in(entries))
        if to_beat == math.inf and len(annealer.side.wholes) and not self.run.stopped():
            self._hand_in([*annealer.present_lots()], True)  # a solver may find the whole variables that fit
        return None

    def mend(
        self, seconds: float, heat: float, start: list[Lot], periods: Array, to_beat: float
    ) -> Result | None:
        """A short round in these periods."""
        with self.annealer.focused(periods):
            return self.cool(seconds, heat, start, to_beat=to_beat)

    def loosen(self, seconds: float, heat: float, plan: Result, periods: Array) -> Result | None:
        """For a better plan in whole batches: they are free for half a round, which edits only these periods."""
        with (self._free or self.annealer).focused(periods):
            return self.cool(seconds, heat, plan.lots, pin_at=0.5, to_beat=plan.cost)

    def _begin(
        self,
        annealer: Annealer,
        heat: float,
        start: list[Lot] | None,
        melting: float = 0.0,
        guarded: bool = False,
        from_free: bool = False,
    ) -> None:
        annealer.leanness = self._leanness(heat)
        annealer.begin_round(self.run.lots is not None, melting, guarded, start, from_free)

    def _cool_freely(self, free: Annealer, seconds: float, heat: float) -> list[Lot]:
        """Returns the best of its trials in whole batches, or failing that its own last plan."""
        trial = TRIAL * free.layout.n_made / WORK_PER_SECOND
        trials = min(MOST_TRIALS, int(TRIALS_SHARE * seconds / trial))
        pace = (seconds - trials * trial) / (1 - COOLED_TO)
        best = Result(math.inf, [])
        for hot, cold in pairwise([1.0, *np.linspace(COOLED_TO, TRIED_FROM, max(1, trials))[::-1].tolist()]):
            free.forget_best()
            self._anneal(free, pace * (hot - cold), heat * hot, heat * cold, pace)
            lots = lots_in(free.best_entries()) if free.best_cost < math.inf else free.present_lots()
            if trials > 1:
                self._begin(self.annealer, TRIAL_HEAT, lots, from_free=True)
                self._anneal(self.annealer, trial, TRIAL_HEAT)
                if self.annealer.best_cost < best.cost:
                    best = Result(self.annealer.best_cost, lots_in(self.annealer.best_entries()))
            if self.run.stopped():
                break
        return best.lots if best.cost < math.inf else lots

    def _anneal(
        self,
        annealer: Annealer,
        seconds: float,
        hot: float,
        cold: float = 0.0,
        of_seconds: float = 0.0,
        to_beat: float = math.inf,
    ) -> None:
        """If it ends warm, it is a part of a longer cooling, `of_seconds`."""
        run, began = self.run, self.run.seconds
        work = int(min(SLICE, max(LEAST_SLICE, (of_seconds or seconds) * WORK_PER_SECOND / LEAST_SLICES)))
        must_quench, seeks, done = not cold, False, 0.0
        while not run.stopped() and (must_quench or done < 1):
            heat = cold + (hot - cold) * max(0.0, 1 - done / QUENCH_AT)
            annealer.leanness = self._leanness(heat, run.lots is not None or annealer.best_cost < math.inf)
            if done > QUENCH_AT and must_quench:
                must_quench = False
                annealer.quench(was_lean=bool(self._first_leanness))
            seeks = not seeks and done > SEEKING_FROM and run.lots is None and annealer.best_cost == math.inf
            with annealer.focused(annealer.troubled_periods()) if seeks else nullcontext():
                annealer.advance(heat, work)
            run.spend(work / WORK_PER_SECOND)
            is_due = annealer.best_cost < min(self._handed_in, to_beat) and run.seconds >= self._next_hand_in
            if is_due and annealer is self.annealer:
                self._report(annealer.best_entries(), final=False)
            done = (run.seconds - began) / seconds

    def _report(self, entries: list[Entry], final: bool) -> None:
        began = self.run.seconds
        self._handed_in = min(self._handed_in, self.annealer.best_cost)
        self._hand_in(entries, final)
        self.run.spend(HAND_IN_SECONDS_PER_SLOT * self.annealer.layout.n_made + HAND_IN_SECONDS)
        self._next_hand_in = self.run.seconds + SEARCH_PER_HAND_IN * (self.run.seconds - began)
