"""One core's search for plans."""

from contextlib import suppress

from lotsizing.methods.capacitated.auto.lot_sizes import LotSizer
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import SHORTEST_ROUND, Rounds
from lotsizing.solving.run import Run

SHORTEST_REFINING = 0.05
"""With fewer seconds left before the reserve, the search uses up the reserve too."""


class Search:
    """Its state is made when it is first used, by the thread that uses it.

    If its simplex cannot even price a line that makes nothing, it leaves the problem to the MIP.
    """

    def __init__(self, run: Run, layout: Layout, seed: int, sizer: LotSizer) -> None:
        self._run, self._layout, self._seed, self._sizer = run, layout, seed, sizer
        self._made: Rounds | None = None

    @property
    def _rounds(self) -> Rounds:
        self._made = self._made or Rounds(self._run, self._layout, self._seed, self._sizer.hand_in)
        return self._made

    def explore(self, until: float) -> None:
        """Hot rounds of its own, until that many seconds of the solve have passed."""
        if not self._run.stopped():
            with suppress(ArithmeticError):
                self._rounds.search(until)

    def refine(self) -> None:
        """Cool rounds from the best plan of all cores, for the rest of the time. Without a plan, it explores on."""
        run = self._run
        with suppress(ArithmeticError):
            while run.lots is not None and not run.stopped():
                left = run.remaining - self._sizer.reserve
                seconds = left if left > SHORTEST_REFINING else max(SHORTEST_ROUND, run.remaining)
                self._rounds.refine(run.lots, seconds)
        self.explore(until=run.settings.time_limit)
