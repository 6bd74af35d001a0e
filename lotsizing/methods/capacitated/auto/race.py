"""Which rounds one core's search has next: of growing length, in the styles that have done best so far."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.auto.heats import FULL_ROUND, first_heat
from lotsizing.methods.capacitated.auto.lp_bound import GUIDE, LP_GUIDES
from lotsizing.methods.capacitated.auto.pool import Pool
from lotsizing.methods.capacitated.auto.priced_bound import MEAN
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import WORK_PER_SECOND
from lotsizing.solving.run import Run
from models.rules.lot_limits import has_batches

FIRST_ROUND, LONGEST_ROUND = 30_000, 2_500_000
"""In work per slot. Past the longest, new starts gain more than slower cooling."""
SHORTEST_ROUND = 0.01
"""In seconds."""
GROWTH, GROWTH_WITHOUT_A_PLAN = 4.0, 1.6
"""A first plan comes sooner from many starts than from a long one, and soonest from the LP, which knows most rules."""
FAIR_ROUND, QUICK_SHARE = 100_000, 0.055
"""Once there is a plan, rounds of this much work per slot that take so little of the time are repeated.

They keep their guide's shape. On some small plants that leads to a deep valley, and long rounds all end in a wide one.
With batches they are too rough for that.
"""
REPEAT_UNTIL = {10: 0.25, 20: 0.45, 40: 1.0}
"""By the number of periods, a share of the time limit. The more there are, the more splices can join."""
CAPPED_SHARE, CAPPED_ROUND, SPLICES_FROM = 0.125, 150_000, 0.4
"""On several lines, a round gets at most that share of the time limit, if that is this much work per slot.

It counts as a full one, and from the last share on, splices come between. Each line then has its best of many rounds.
"""
FIRST_SHARE = 0.06
"""The most of the time limit that a round of the first race gets; and a full one of a single stage without a plan."""
PINS = (0.75, 0.0)
"""When batches become whole. Small ones are best left to the network for a while, and large ones are not."""
MOST_STYLES = 6
AS_GOOD = 0.02
"""A style that ends further than this above the best is given up. Of the others, the worse half is."""
LEVELLED = 0.005
"""If much longer rounds end this close above a short one, all cores go back to short ones, with splices between.

Further above, that may have been luck, and only those that joined late go back.
"""
FAMILIES = "families"
"""In place of a guide's name, for a round from `FamilyStarts`."""
SLOW_START = 0.01
"""How much dearer such a round may end in a first race, which leaves it little time to sort its items."""


class Style(NamedTuple):
    guide: str | None
    """What its rounds start from. With None, from where the last one ended."""
    pin_at: float


GUARDED = Style("lot for lot", 0.0)
"""Its rounds keep the rules of stock. It enters where stages in batches are tied, and after a race without a plan."""


class Race:
    """Each has a `pace`, then its `field` of rounds, and then their `result`. `guides` may grow meanwhile."""

    def __init__(self, run: Run, layout: Layout, guides: dict[str, Guide], pool: Pool) -> None:
        self._run, self._layout, self._guides, self._pool = run, layout, guides, pool
        problem, limit = layout.problem, run.settings.time_limit
        self.size = layout.n_made / WORK_PER_SECOND
        """The seconds of one unit of work per slot."""
        self.length = min(FIRST_ROUND * self.size, FIRST_SHARE * limit)
        self._growth, self._is_late, self._only_guarded = GROWTH, False, False
        is_quick = CAPPED_ROUND * self.size <= CAPPED_SHARE * limit and not layout.added
        self._is_capped, self._has_stages = is_quick and len(problem.lines) > 1, bool(problem.components)
        self._pins = PINS if has_batches(problem) else PINS[:1]
        self._styles = [GUARDED] if self._has_stages and has_batches(problem) else []
        self._free_is_judged = self._had_plan = False
        """Rounds that begin free enter with each new guide until one ends in a plan, or fails though there was one."""
        self._known, self._turns = set[str | None](), itertools.count()

    @property
    def _longest(self) -> float:
        """The most seconds of a round."""
        limit = self._run.settings.time_limit
        caps = [LONGEST_ROUND * self.size, CAPPED_SHARE * limit if self._is_capped else math.inf]
        if self._run.lots is None and not self._has_stages:
            caps.append(max(FULL_ROUND * self.size, FIRST_SHARE * limit))
        return min(caps)

    def heat(self, seconds: float, for_slow_moves: float) -> float:
        """For its next rounds."""
        work = seconds / self.size / (2 if self._is_late or len(self._pins) > 1 else 1)
        is_full = self._is_capped and seconds > self._longest / 2
        return first_heat(self._run, self._layout, FULL_ROUND if is_full else work, for_slow_moves)

    @property
    def is_guarded(self) -> bool:
        """Whether guarded rounds lead."""
        return self._styles[:1] == [GUARDED]

    def follow(self, other: "Race") -> None:
        """Take over what another has learnt."""
        self._is_late = True
        if other._styles and other._known:
            self._styles, self._known, self.length = list(other._styles), set(other._known), other.length
            self._free_is_judged = other._free_is_judged

    def pace(self, is_slow: bool = False) -> bool:
        """Returns whether splices come next, as they do while the rounds have stopped growing.

        Where tied stages make the search slow, only guarded rounds can hope for a first plan.
        """
        run, limit = self._run, self._run.settings.time_limit
        self._only_guarded = is_slow and run.lots is None and self._has_stages
        may_repeat = run.lots is not None and len(self._pins) == 1
        is_fair = may_repeat and FAIR_ROUND * self.size <= self.length <= QUICK_SHARE * limit
        until = np.interp(self._layout.problem.n_periods, [*REPEAT_UNTIL], [*REPEAT_UNTIL.values()])
        enough = self._pool.enough_seconds(math.inf if self._is_late else LEVELLED)
        if enough < self.length or (is_fair and run.seconds < until * limit):
            self.length, self._growth = min(self.length, enough), 1.0
            self._known.discard(GUIDE)  # one round is too little to rule out the guide that knows most
        else:
            self._growth = GROWTH_WITHOUT_A_PLAN if run.lots is None else GROWTH
        return self._growth == 1 or (
            self._is_capped and run.lots is not None and run.seconds > SPLICES_FROM * limit
        )

    def field(self, left: float, has_families: bool) -> tuple[list[Style], float]:
        """The styles that there is time for, and their seconds. The last share out the time, if all can be full.

        Until there is a plan, the likeliest runs each time: for tied stages the guarded one. The others take turns.
        """
        self._had_plan = self._run.lots is not None
        count = max(1, int(min(left / self.length / 2, MOST_STYLES)))
        self._styles = styles = [GUARDED] if self._only_guarded else self._entrants(has_families)[:count]
        if self._run.lots is None and self.is_guarded and len(styles) > 2:
            others = list(styles)
            likeliest = others.pop(0 if self._has_stages else 1)
            styles = [likeliest, others[next(self._turns) % len(others)]]
        if self.length * (len(styles) + self._growth) <= left:
            return styles, self.length
        styles = styles[: max(1, int(left / (FULL_ROUND * self.size)))]
        return styles, left / max(len(styles), math.ceil(left / self._longest))

    def result(self, costs: dict[Style, float], seconds: float) -> None:
        self._free_is_judged |= any(own.pin_at and (self._had_plan or costs[own] < math.inf) for own in costs)
        if (best := min(costs.values(), default=math.inf)) < math.inf:
            allowed = SLOW_START * abs(best) * (seconds <= FIRST_ROUND * self.size)
            styles = sorted(costs, key=lambda style: costs[style] - allowed * (style.guide == FAMILIES))
            self._styles = [
                own for own in styles[: (len(costs) + 1) // 2] if costs[own] <= best + AS_GOOD * abs(best)
            ]
            if self._styles == [GUARDED] and sorted(costs.values())[1:3] == [math.inf] * 2:
                self._known.update(LP_GUIDES)  # where only guarded rounds end in a plan, no guide helps
        elif self._run.lots is None or self._has_stages:
            self._styles = [GUARDED, *self._styles]
        self.length = min(self.length * self._growth, self._longest)

    def _entrants(self, has_families: bool) -> list[Style]:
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
        winners = [style.pin_at for style in self._styles if style != GUARDED] or self._pins
        pins = dict.fromkeys(winners if self._free_is_judged else [PINS[0], *winners])
        if MEAN in guides and has_families:
            leading.append(Style(FAMILIES, PINS[0]))
        return list(
            dict.fromkeys(leading + [Style(name, pin) for name in guides for pin in pins] + self._styles)
        )
