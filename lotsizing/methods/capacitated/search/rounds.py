"""One core's annealing within a solve: rounds of growing length, and handing in what they find."""

import math
from collections.abc import Callable

from lotsizing.methods.capacitated.search.annealer import Annealer
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.solving.run import Run
from models.lots import Lot

SLICE = 700_000
"""The work of one call of the kernel: about a hundredth of a second."""
WORK_PER_SECOND = 70e6
FIRST_ROUND = 40_000
LONGEST_ROUND = 2_500_000
"""In work per item, line and period. Past the longest, new starts gain more than slower cooling."""
GROWTH = 5
SHORTEST_ROUND = 0.01
FIRST_ROUND_SHARE = 0.2
"""The most of its time that a search gives to its first, cool round."""
REFINING_HEAT = 0.35
"""How far from cold to hot a round starts that is to keep the shape of its plan."""
LENIENT_ABOVE = 0.4
"""While it is hotter than this, side rows need not all hold at once. Penalties high enough for that would freeze it."""
LEAST_SLICES, LEAST_SLICE = 40, 20_000
"""A short round still cools in this many steps, unless that leaves each less work than Python's part of it."""
QUENCH_AT, QUENCH = 0.97, 0.1
"""From this share of a round on, it goes back to its best state and cools that much further."""
SEARCH_PER_HAND_IN = 30
"""It searches this many times as long as the last plan took to check, before it hands in another."""
HAND_IN_SECONDS, HAND_IN_SECONDS_PER_SLOT = 2e-4, 3e-6


class Rounds:
    """`hand_in` gets each better plan of this search, and the best of each round with `final` set.

    It returns whether the plan was valid.
    """

    def __init__(
        self, run: Run, layout: Layout, seed: int, hand_in: Callable[[list[Lot], bool], bool]
    ) -> None:
        self.run, self._hand_in = run, hand_in
        self.annealer = Annealer(layout, seed)
        self._size = layout.n_made / WORK_PER_SECOND
        self._length = FIRST_ROUND * self._size
        self._begun = False
        self._handed_in, self._next_hand_in = math.inf, 0.0

    def search(self, until: float) -> None:
        """Until that many seconds of the solve have passed."""
        run = self.run
        if not self._begun and not run.stopped():
            self._begun = True
            # A cool round first: it soon has a plan, or makes the most of one that there is.
            self.refine(
                run.lots or run.start or [],
                max(SHORTEST_ROUND, min(self._length / 2, FIRST_ROUND_SHARE * (until - run.seconds))),
            )
        while not run.stopped() and (left := until - run.seconds) > SHORTEST_ROUND:
            # Rounds share out the time that is left, so that the last one ends cold.
            longest = LONGEST_ROUND * self._size
            length = self._length if self._length * (1 + GROWTH / 2) < left else left
            self._cool(min(length, left / math.ceil(left / longest)) if left < math.inf else length, heat=1.0)
            self._length = min(self._length * GROWTH, longest)

    def refine(self, lots: list[Lot], seconds: float) -> None:
        """A round from these lots, which is not hot enough to forget them."""
        self._cool(min(seconds, LONGEST_ROUND * self._size), REFINING_HEAT, lots)

    def _cool(self, seconds: float, heat: float, start: list[Lot] | None = None) -> None:
        try:
            if start is not None:
                self.annealer.start_from(start)
            self._anneal(seconds, heat)
        except ArithmeticError:  # numerical trouble costs this round, and not the plans found so far
            self.run.spend(seconds)
            self.annealer = Annealer(self.annealer.layout, int(self.annealer.plan.state["random"][0]) % 2**32)

    def _anneal(self, seconds: float, heat: float) -> None:
        run, annealer, began = self.run, self.annealer, self.run.seconds
        annealer.forget_best()
        work = int(min(SLICE, max(LEAST_SLICE, seconds * WORK_PER_SECOND / LEAST_SLICES)))
        while (done := (run.seconds - began) / seconds) < 1 and not run.stopped():
            if done > QUENCH_AT and annealer.best_cost < annealer.cost:
                annealer.return_to_best()
            hot, cold = annealer.temperatures()
            left = heat * (1 - done)
            temperature = cold * (hot / cold) ** left * (QUENCH if done > QUENCH_AT else 1)
            annealer.advance(temperature, work, lenient=left > LENIENT_ABOVE)
            run.spend(work / WORK_PER_SECOND)
            if annealer.best_cost < self._handed_in and run.seconds >= self._next_hand_in:
                self._report(final=False)
        if annealer.best_cost < math.inf:
            self._report(final=True)
        elif len(annealer.side.wholes) and not run.stopped():
            self._hand_in(annealer.present_lots(), True)  # a solver may find the whole variables that fit

    def _report(self, final: bool) -> None:
        began = self.run.seconds
        self._handed_in = min(self._handed_in, self.annealer.best_cost)
        valid = self._hand_in(self.annealer.best_lots(), final)
        if "lot_multiple" in self.run.problem.features and (final or not valid):
            self.annealer.leave_room(more=not valid)
            self.annealer.forget_best()
            self._handed_in = math.inf
        self.run.spend(HAND_IN_SECONDS_PER_SLOT * self.annealer.layout.n_made + HAND_IN_SECONDS)
        self._next_hand_in = self.run.seconds + SEARCH_PER_HAND_IN * (self.run.seconds - began)
