"""One core's search for plans: a first round, the races, and refining the best plan."""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from lotsizing.methods.capacitated.auto.breeding import splice, take_in
from lotsizing.methods.capacitated.auto.family_starts import FamilyStarts
from lotsizing.methods.capacitated.auto.guarded_starts import GuardedStarts
from lotsizing.methods.capacitated.auto.heats import (
    GUIDED_HEAT,
    REFINING_HEAT,
    SLOW_MOVES,
    heat_for_slow_moves,
    melting,
)
from lotsizing.methods.capacitated.auto.lot_sizes import LotSizer
from lotsizing.methods.capacitated.auto.pool import Pool
from lotsizing.methods.capacitated.auto.priced_bound import MEAN
from lotsizing.methods.capacitated.auto.race import (
    FAMILIES,
    FIRST_ROUND,
    GUARDED,
    LONGEST_ROUND,
    PINS,
    SHORTEST_ROUND,
    Race,
    Style,
)
from lotsizing.methods.capacitated.coarse import Coarse
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import Result, Rounds
from lotsizing.solving.run import Run
from models.lots import Lot

FIRST_ROUND_SHARE = 0.03
"""The most of its time that a search gives to its first round, which is to have a plan soon."""
SPLICING = 0.35
"""Between rounds, as a share of one."""
REFINING_SHARE = 0.3
"""Of the last part of the time. The rest is for splices."""
SHORTEST_REFINING = 0.05
"""With fewer seconds left before the reserve, the search uses up the reserve too."""
FAMILY_SHARE, FAMILY_HEAT = 0.45, 0.6
"""What making that start takes of the round's time, and the most heat for the rest."""
BY_STAGES = 200_000
"""The work per slot of a round that takes the stages one after the other."""


class Search:
    """Its state is made when it is first used, by the thread that uses it. `guides` may grow meanwhile.

    If its simplex cannot even price a line that makes nothing, it leaves the problem to the MIP.
    """

    def __init__(
        self, run: Run, layout: Layout, seed: int, sizer: LotSizer, guides: dict[str, Guide], pool: Pool
    ) -> None:
        self._run, self._layout, self._seed, self._sizer, self._guides = run, layout, seed, sizer, guides
        self._pool = pool
        self._made: Rounds | None = None
        self._random, self._race = np.random.default_rng(seed), Race(run, layout, guides, pool)
        self._begun = False
        self._last_guide: Guide | None = None
        self._guarded_starts = GuardedStarts(run, layout, guides, self._random, sizer.offer)
        self._leader: Search | None = None

    @property
    def _rounds(self) -> Rounds:
        self._made = self._made or Rounds(self._run, self._layout, self._seed, self._sizer.hand_in)
        return self._made

    @cached_property
    def _families(self) -> FamilyStarts | None:
        coarse = Coarse.of(self._layout.problem)
        return None if coarse is None else FamilyStarts(self._run, coarse, self._random)

    def explore(self, until: float) -> None:
        """Rounds of its own, until that many seconds of the solve have passed."""
        run = self._run
        with suppress(ArithmeticError):
            if not self._begun and not run.stopped():
                self._begun = True
                self._first_round(
                    min(FIRST_ROUND * self._race.size / 2, FIRST_ROUND_SHARE * run.settings.time_limit)
                )
            while not run.stopped() and until - run.seconds > SHORTEST_ROUND:
                if self._is_stuck:
                    self._guarded_starts.by_stages(min(run.remaining, BY_STAGES * self._race.size))
                else:
                    self._run_race(until)

    def follow(self, other: "Search") -> None:
        """Take over what another search has learnt in its races."""
        self._leader = other
        self._race.follow(other._race)

    def _first_round(self, seconds: float) -> None:
        """It is cool, so it soon has a plan, or makes the most of one that there is."""
        run, guide = self._run, next(iter(self._guides), None)
        if earlier := run.start and (run.lots or run.start):
            self._rounds.cool(max(SHORTEST_ROUND, seconds), REFINING_HEAT, earlier)
        elif run.lots is None:
            self._rounds.cool(
                max(SHORTEST_ROUND, seconds), REFINING_HEAT, self._start(guide, REFINING_HEAT), PINS[0]
            )

    def _run_race(self, until: float) -> None:
        run, race = self._run, self._race
        if race.pace(self._is_slow):
            splice(
                self._rounds, self._pool, self._random, until=min(until, run.seconds + SPLICING * race.length)
            )
        styles, seconds = race.field(until - run.seconds, self._families is not None)
        heat = race.heat(seconds, self._heat_for_slow_moves(seconds))
        costs = {
            style: self._round(style, max(SHORTEST_ROUND, min(seconds, until - run.seconds)), heat)
            for style in styles
            if not run.stopped()
        }
        race.result(costs, seconds)

    def _round(self, style: Style, seconds: float, heat: float) -> float:
        if style == GUARDED:
            cost = self._guarded_round(seconds, min(heat, GUIDED_HEAT))
        elif style.guide == FAMILIES and self._families is not None:
            end, self._last_guide = self._run.seconds + seconds, None
            start = self._families.lots(self._guides[MEAN], FAMILY_SHARE * seconds)
            cost = self._cool(
                max(SHORTEST_ROUND, end - self._run.seconds), min(heat, FAMILY_HEAT), start, style.pin_at
            )
            if cost == math.inf and self._run.lots is not None and not self._run.stopped():
                # Its items had too little time to settle, which says nothing of the families' places.
                cost = self._cool(seconds / 2, REFINING_HEAT, None)
        else:
            cost = self._cool(seconds, heat, self._start(style.guide, heat), style.pin_at)
        self._pool.note_round(seconds, cost)
        return cost

    def _guarded_round(self, seconds: float, heat: float) -> float:
        end, self._last_guide = self._run.seconds + seconds, None
        if (start := self._guarded_starts.next(seconds, self._is_slow)) is None or self._run.stopped():
            return math.inf
        leanness = self._guarded_starts.leanness
        heat = min(heat, REFINING_HEAT if leanness else self._heat_for_slow_moves(seconds))
        seconds = max(SHORTEST_ROUND, end - self._run.seconds)
        result = self._rounds.cool(seconds, heat, start, guarded=True, leanness=leanness)
        self._guarded_starts.last_end = self._rounds.annealer.present_lots()
        return self._pooled(result)

    def _cool(self, seconds: float, heat: float, start: list[Lot] | None, pin_at: float = 0.0) -> float:
        """A round whose plan goes to the pool."""
        melts = 0.0 if self._run.lots is None else melting(heat)
        return self._pooled(self._rounds.cool(seconds, heat, start, pin_at, melts))

    def _pooled(self, result: Result | None) -> float:
        if result is None:
            return math.inf
        take_in(self._rounds, self._pool, result)
        return result.cost

    @property
    def _is_stuck(self) -> bool:
        """Whether tied stages are too much for the search's simplex."""
        is_fruitless = bool(self._layout.problem.components) and not len(self._pool)
        return is_fruitless and any(rounds.has_given_up for rounds in self._tried)

    @property
    def _tried(self) -> list[Rounds]:
        """Its own and its leader's, if they have begun."""
        return [search._made for search in (self, self._leader) if search and search._made]

    @property
    def _work_per_move(self) -> float:
        return max((rounds.annealer.mix.work_per_move for rounds in self._tried), default=0.0)

    @property
    def _is_slow(self) -> bool:
        return self._work_per_move >= SLOW_MOVES

    def _heat_for_slow_moves(self, seconds: float) -> float:
        return heat_for_slow_moves(seconds / self._race.size, self._work_per_move)

    def _start(self, name: str | None, heat: float) -> list[Lot] | None:
        """A cool round goes on from the last one, if that had the same guide."""
        guide, before = self._guides.get(name or ""), self._last_guide
        self._last_guide = guide
        if guide is None or (guide is before and heat <= REFINING_HEAT):
            return None
        return guide.lots(self._layout.problem, self._random)

    def refine(self) -> None:
        """A cool round from the best plan of all cores, and then splices. Without a plan, it explores on."""
        run = self._run
        with suppress(ArithmeticError):
            while run.lots is not None and not run.stopped() and not self._is_stuck:
                left = run.remaining - self._sizer.reserve
                seconds = left if left > SHORTEST_REFINING else max(SHORTEST_ROUND, run.remaining)
                seconds = min(seconds, LONGEST_ROUND * self._race.size)
                end, heat = run.seconds + seconds, min(REFINING_HEAT, self._heat_for_slow_moves(seconds))
                splices = len(self._pool) > 1 and heat == REFINING_HEAT
                seconds *= REFINING_SHARE if splices else 1.0
                self._pooled(self._rounds.cool(seconds, heat, run.lots, guarded=self._race.is_guarded))
                splice(self._rounds, self._pool, self._random, until=end if splices else 0.0)
        self.explore(until=run.settings.time_limit)
