"""One core's search for plans: rounds of growing length, in the styles that have done best so far."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import cycle
from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.auto.breeding import splice, take_in
from lotsizing.methods.capacitated.auto.family_starts import FamilyStarts
from lotsizing.methods.capacitated.auto.lot_sizes import LotSizer
from lotsizing.methods.capacitated.auto.lp_bound import GUIDE, LP_GUIDES
from lotsizing.methods.capacitated.auto.pool import Pool
from lotsizing.methods.capacitated.auto.priced_bound import MEAN
from lotsizing.methods.capacitated.coarse import Coarse
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.lot_for_lot import lot_for_lot
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import WORK_PER_SECOND, Result, Rounds
from lotsizing.solving.run import Run
from models.lots import Lot
from models.rules.lot_limits import has_batches

FIRST_ROUND, LONGEST_ROUND = 30_000, 2_500_000
"""In work per slot. Past the longest, new starts gain more than slower cooling."""
GROWTH, GROWTH_WITHOUT_A_PLAN = 4.0, 1.6
"""A first plan comes sooner from many starts than from a long one, and soonest from the LP, which knows most rules."""
FAIR_ROUND, QUICK_SHARE, REPEAT_GAP = 100_000, 0.055, 0.1
"""Rounds of this much work per slot, that take so little of the time and end near the bound, are repeated.

On some small plants long rounds all end in one wide valley, and one short round in five finds a deeper one.
"""
REPEAT_UNTIL = {10: 0.25, 20: 0.45, 40: 1.0}
"""By the number of periods, a share of the time limit. The more there are, the more splices can join."""
SHORTEST_ROUND = 0.01
FIRST_ROUND_SHARE, FIRST_RACE_SHARE = 0.03, 0.06
"""The most of its time that a search gives to its first round, which is to have a plan soon; and to each next one."""
REFINING_HEAT, GUIDED_HEAT = 0.35, 0.7
"""How far from cold to hot a round starts that is to keep the shape of its plan, or that of its guide."""
FULL_ROUND = 330_000
HEAT_BY_WORK = {5000: REFINING_HEAT, 20_000: GUIDED_HEAT, 200_000: GUIDED_HEAT, FULL_ROUND: 1.0}
"""The most that a round of this much work per slot can cool from.

Half of it counts with batches, which share it out; and on a core that joined late, so that not all rounds melt.
"""
SLOW_MOVES, HEAT_BY_MOVES = 3000, {10: 0.08, 50: REFINING_HEAT, 200: 1.0}
"""Rows that tie all lots together can make a move take over this much work. Then the moves per slot limit the heat."""
NARROW_GAP, WIDE_GAP, NARROW_GAP_HEAT = 0.025, 0.08, 0.5
MELTING = 0.5
"""At full heat; see `Annealer.begin_round`."""
FEW_SLOTS = 120
"""With more, and under added rows, a round keeps its guide's shape: the rows would keep it from finding that again."""
PINS = (0.75, 0.0)
"""When batches become whole. Small ones are best left to the network for a while, and large ones are not."""
MOST_STYLES = 6
AS_GOOD = 0.02
"""A style that ends further than this above the best is given up. Of the others, the worse half is."""
LEVELLED = 0.005
"""If much longer rounds end this close above a short one, all cores go back to short ones, with splices between.

Further above, that may have been luck, and only those that joined late go back.
"""
REFINING_SHARE = 0.3
"""Of the last part of the time. The rest is for splices."""
SHORTEST_REFINING = 0.05
"""With fewer seconds left before the reserve, the search uses up the reserve too."""
FAMILIES = "families"
"""In place of a guide's name, for a round from `FamilyStarts`."""
FAMILY_SHARE, FAMILY_HEAT = 0.2, 0.6
"""What making that start takes of the round's time, and the most heat for the rest."""
SLOW_START = 0.01
"""How much dearer such a round may end in a first race, which leaves it little time to sort its items."""


class Style(NamedTuple):
    guide: str | None
    """What its rounds start from. With None, from where the last one ended."""
    pin_at: float


GUARDED = Style("lot for lot", 0.0)
"""Its rounds keep the rules of stock. It enters where stages in batches are tied, and after a race without a plan."""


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
        self._random, self._size = np.random.default_rng(seed), layout.n_made / WORK_PER_SECOND
        self._length = min(FIRST_ROUND * self._size, FIRST_RACE_SHARE * run.settings.time_limit)
        self._begun = False
        self._pins = PINS if has_batches(layout.problem) else PINS[:1]
        self._last_guide: Guide | None = None
        self._last_guarded: list[Lot] = []
        self._styles = [GUARDED] if layout.problem.components and has_batches(layout.problem) else []
        self._known: set[str | None] = set()
        self._leader: Search | None = None

    @property
    def _rounds(self) -> Rounds:
        self._made = self._made or Rounds(self._run, self._layout, self._seed, self._sizer.hand_in)
        return self._made

    @cached_property
    def _families(self) -> FamilyStarts | None:
        coarse = Coarse.of(self._layout.problem)
        return None if coarse is None else FamilyStarts(self._run, coarse, self._random)

    @cached_property
    def _guarded_starts(self) -> Iterator[list[Lot]]:
        """In turn lot for lot, and the best plan or else where the last such round ended."""
        for levelled in cycle((False, True)):
            yield lot_for_lot(self._layout.problem, levelled and self._run.lots is None)
            yield self._run.lots or self._last_guarded

    def explore(self, until: float) -> None:
        """Rounds of its own, until that many seconds of the solve have passed."""
        run = self._run
        with suppress(ArithmeticError):
            if not self._begun and not run.stopped():
                self._begun = True
                self._first_round(
                    min(FIRST_ROUND * self._size / 2, FIRST_ROUND_SHARE * run.settings.time_limit)
                )
            while not run.stopped() and until - run.seconds > SHORTEST_ROUND:
                self._race(until)

    def follow(self, other: "Search") -> None:
        """Take over what another search has learnt in its races."""
        self._leader = other
        if other._styles and other._known:
            self._styles, self._known, self._length = list(other._styles), set(other._known), other._length

    def _first_round(self, seconds: float) -> None:
        """It is cool, so it soon has a plan, or makes the most of one that there is."""
        run, guide = self._run, next(iter(self._guides), None)
        if earlier := run.start and (run.lots or run.start):
            self._rounds.cool(max(SHORTEST_ROUND, seconds), REFINING_HEAT, earlier)
        elif run.lots is None:
            self._rounds.cool(
                max(SHORTEST_ROUND, seconds), REFINING_HEAT, self._start(guide, REFINING_HEAT), PINS[0]
            )

    def _race(self, until: float) -> None:
        """A round in each style that there is time for. The last rounds share out the time, if all can be full."""
        run = self._run
        growth = self._growth()
        if (enough := self._pool.enough_seconds(math.inf if self._leader else LEVELLED)) < self._length:
            self._length, growth = enough, 1.0
        if growth == 1:
            splice(self._rounds, self._pool, self._random, until=min(until, run.seconds + self._length))
            self._known.discard(GUIDE)  # one round is too little to rule out the guide that knows most
        left = until - run.seconds
        self._styles = styles = self._entrants()[: max(1, int(min(left / self._length / 2, MOST_STYLES)))]
        length, longest = self._length, LONGEST_ROUND * self._size
        if length * (len(styles) + growth) > left:
            styles = styles[: max(1, int(left / (FULL_ROUND * self._size)))]
            length = left / max(len(styles), math.ceil(left / longest))
        heat = self._heat(length)
        costs = {
            style: self._round(style, max(SHORTEST_ROUND, min(length, until - run.seconds)), heat)
            for style in styles
            if not run.stopped()
        }
        if (best := min(costs.values(), default=math.inf)) < math.inf:
            allowed = SLOW_START * abs(best) * (length <= FIRST_ROUND * self._size)
            styles = sorted(costs, key=lambda style: costs[style] - allowed * (style.guide == FAMILIES))
            styles = [
                own for own in styles[: (len(costs) + 1) // 2] if costs[own] <= best + AS_GOOD * abs(best)
            ]
        elif run.lots is None or self._layout.problem.components:
            styles = [GUARDED, *styles]
        self._styles, self._length = styles, min(self._length * growth, longest)

    def _growth(self) -> float:
        run, limit = self._run, self._run.settings.time_limit
        if run.lots is None:
            return GROWTH_WITHOUT_A_PLAN
        is_fair = FAIR_ROUND * self._size <= self._length <= QUICK_SHARE * limit and self._gap < REPEAT_GAP
        until = np.interp(self._layout.periods, [*REPEAT_UNTIL], [*REPEAT_UNTIL.values()])
        return 1.0 if is_fair and run.seconds < until * limit else GROWTH

    @property
    def _gap(self) -> float:
        run = self._run
        return (run.cost - run.bound) / run.score.size if run.score.size else math.inf

    def _round(self, style: Style, seconds: float, heat: float) -> float:
        if style == GUARDED:
            start, self._last_guide = next(self._guarded_starts), None
            result = self._rounds.cool(seconds, min(heat, GUIDED_HEAT), start, guarded=True)
            self._last_guarded, cost = self._rounds.annealer.present_lots(), self._pooled(result)
        elif style.guide == FAMILIES and self._families is not None:
            end, self._last_guide = self._run.seconds + seconds, None
            start = self._families.lots(self._guides[MEAN], FAMILY_SHARE * seconds)
            cost = self._cool(
                max(SHORTEST_ROUND, end - self._run.seconds), min(heat, FAMILY_HEAT), start, style.pin_at
            )
        else:
            cost = self._cool(seconds, heat, self._start(style.guide, heat), style.pin_at)
        self._pool.note_round(seconds, cost)
        return cost

    def _entrants(self) -> list[Style]:
        """There may be no time for all. So guarded rounds and families lead unless they have lost; then new guides."""
        leading = [style for style in self._styles[:1] if style.guide in (GUARDED.guide, FAMILIES)]
        if self._run.lots is None and GUIDE in self._guides:
            self._known.add(GUIDE)
            return [GUARDED] * (GUARDED in leading) + [Style(GUIDE, pin) for pin in self._pins]
        offered: list[str | None] = [*self._guides] or [None]
        guides = sorted(
            (name for name in offered if name not in self._known), key=lambda name: LP_GUIDES.get(name, 0)
        )
        self._known.update(guides)
        pins = dict.fromkeys(style.pin_at for style in self._styles if style != GUARDED) or self._pins
        if MEAN in guides and self._families is not None:
            leading.append(Style(FAMILIES, PINS[0]))
        return list(
            dict.fromkeys(leading + [Style(name, pin) for name in guides for pin in pins] + self._styles)
        )

    def _cool(self, seconds: float, heat: float, start: list[Lot] | None, pin_at: float = 0.0) -> float:
        """A round whose plan goes to the pool."""
        melting = float(np.interp(heat, (GUIDED_HEAT, 1.0), (0.0, MELTING))) * (self._run.lots is not None)
        return self._pooled(self._rounds.cool(seconds, heat, start, pin_at, melting))

    def _pooled(self, result: Result | None) -> float:
        if result is None:
            return math.inf
        take_in(self._rounds, self._pool, result)
        return result.cost

    def _heat(self, seconds: float) -> float:
        """As hot as there is time to cool from. Where the gap is small, the guides have the plan's shape right."""
        run, work = self._run, seconds / self._size / (2 if self._leader or len(self._pins) > 1 else 1)
        most = float(np.interp(work, [*HEAT_BY_WORK], [*HEAT_BY_WORK.values()]))
        if run.lots is None:
            return 1.0 if most >= GUIDED_HEAT else most
        most = min(most, self._heat_for_slow_moves(seconds))
        if self._layout.added and self._layout.n_made > FEW_SLOTS:
            most = min(most, GUIDED_HEAT)
        return min(most, float(np.interp(self._gap, (NARROW_GAP, WIDE_GAP), (NARROW_GAP_HEAT, 1.0))))

    def _heat_for_slow_moves(self, seconds: float) -> float:
        made = (search._made for search in (self, self._leader) if search is not None)
        if (work := max((own.annealer.mix.work_per_move for own in made if own), default=0.0)) < SLOW_MOVES:
            return 1.0
        return float(np.interp(seconds / self._size / work, [*HEAT_BY_MOVES], [*HEAT_BY_MOVES.values()]))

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
            while run.lots is not None and not run.stopped():
                left = run.remaining - self._sizer.reserve
                seconds = left if left > SHORTEST_REFINING else max(SHORTEST_ROUND, run.remaining)
                seconds = min(seconds, LONGEST_ROUND * self._size)
                end, heat = run.seconds + seconds, min(REFINING_HEAT, self._heat_for_slow_moves(seconds))
                splices = len(self._pool) > 1 and heat == REFINING_HEAT
                self._cool(seconds * (REFINING_SHARE if splices else 1.0), heat, run.lots)
                splice(self._rounds, self._pool, self._random, until=end if splices else 0.0)
        self.explore(until=run.settings.time_limit)
