"""Raising the bound: rounds of LP steps and cuts, until it has all but stopped rising."""

import math

from lotsizing.methods.capacitated.arc_builder import BUILDER
from lotsizing.methods.capacitated.auto.size import build_seconds, slots
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.solving.run import Run
from models.rules.lot_limits import SIZES

SOURCE, GUIDE = "the LP relaxation", "LP"
ENTRIES_PER_SECOND = 7e8
MOST_PAIRS = 30_000_000
"""Of lines × periods × items², for each of which the LP keeps a few numbers."""
BUILD_SHARE, BUILD_SHARE_WITH_ROWS, CUT_SHARE = 0.2, 0.6, 0.6
"""Of its time: the most that building may take, and after how much it mainly solves the LP that it has.

With less time it would not pass the Lagrangian bound, unless that leaves out added rows, or limits on runs
that have left the search without a plan.
"""
SHARE_WITHOUT_A_PLAN = 0.5
"""Of its time. If the search has found nothing by then, it gets this core too."""
ROUNDS_BEFORE_A_GUIDE = 5
GENEROUS_GUIDE, ENOUGH_OF_A_SETUP = "all of the LP", 0.2
"""Rounding each item by itself parts it from its components. This guide has every setup that the LP uses so much."""
LP_GUIDES: dict[str | None, int] = {GENEROUS_GUIDE: -2, GUIDE: -1}
"""Their places before the other guides."""
FEWEST_ROUNDS, MOST_ROUNDS = 12, 68
"""With time for fewer, it gives up if it is level with the other bounds, and has no added rows."""
AHEAD, BEHIND = 0.02, 0.2
"""Between these shares it is level with them. From further behind it is still climbing."""
TO_CATCH_UP = 0.35
"""Of its time. If it is still behind them then, and has no added rows, it would at best draw level."""
MOST_GUESSED = 5.0
"""In times the bound. An early plan may be far dearer than the optimum."""
FIRST_STEPS, MOST_STEPS = 200.0, 6000
"""Per round. Few steps find cuts sooner; many bring the bound closer to the LP's value."""
GROWTH_WHILE_CUTTING, GROWTH_WHILE_SOLVING = 1.12, 1.5
ENOUGH_OF_GAP, ENOUGH_OF_ASKED_GAP = 0.007, 0.2
"""It stops when two rounds gain less than these shares of the gap that is left, and of the gap that was asked for."""
QUICK = 0.05
"""Two rounds that take less than this share of its time need to gain that much less."""
WIDEST_GAP = 0.25
"""A wider gap counts as this, so that a poor plan, or none, does not end the rounds."""
SMALL_SLOTS, SMALL_IMPATIENCE = 60, 10.0
"""On a problem this small it stops that much sooner, since a MIP will close the last of the gap."""
CUTS_PAY, CUTS_STILL_PAY = 1 / 20, 1 / 2
"""The rise of two rounds, against what the LP lacks of being solved: to go on cutting, and to cut once more."""


def raise_bound(run: Run, goal: Goal, until: float, guides: dict[str, Guide]) -> Relaxation | None:
    """Returns the LP, for its cuts and reduced costs. None if it does not fit the goal, the time or the memory."""
    problem = goal.problem
    knows_more = bool(goal.added) or (run.lots is None and not problem.features.isdisjoint(SIZES))
    pairs = len(problem.lines) * problem.n_periods * problem.n_items**2
    if (
        build_seconds(problem)
        > (BUILD_SHARE_WITH_ROWS if knows_more else BUILD_SHARE) * (until - run.seconds)
        or pairs > MOST_PAIRS
        or not goal.is_bounded
    ):
        return None
    with run.still_starting():
        BUILDER.await_first_load(run.stopped)
    guess = max(0.0, run.bound, 0.0 if run.lots is None else min(run.cost / 2, MOST_GUESSED * run.bound))
    if (relaxation := Relaxation.of(goal, run.stopped, guess)) is not None:
        _run_rounds(run, relaxation, until, guides, 0 if goal.added else FEWEST_ROUNDS)
    return relaxation


def _run_rounds(
    run: Run, relaxation: Relaxation, until: float, guides: dict[str, Guide], fewest: int
) -> None:
    def stopped() -> bool:
        is_missed = run.lots is None and run.settings.threads > 1
        return run.stopped() or run.seconds > until * (SHARE_WITHOUT_A_PLAN if is_missed else 1)

    steps, progress = FIRST_STEPS, _Progress(run, until, fewest)
    while not stopped() and progress.rounds < MOST_ROUNDS:
        run.spend(relaxation.solve(int(steps), stopped, run.cost) / ENTRIES_PER_SECOND)
        run.prove(relaxation.bound, SOURCE)
        progress.note(max(relaxation.objective, relaxation.bound))
        rising, unsolved = progress.rising, abs(relaxation.objective - relaxation.bound)
        enough = _too_small_a_gain(run, relaxation, min(1.0, progress.lately / (QUICK * until)))
        is_done = max(rising, unsolved / 2) <= enough or relaxation.bound == math.inf or stopped()
        if is_done or progress.rounds >= ROUNDS_BEFORE_A_GUIDE:
            _offer_guides(relaxation, guides)
        if is_done or progress.is_hopeless:
            return
        cutting = rising > max(enough, CUTS_PAY * unsolved) and run.seconds < CUT_SHARE * until
        if cutting or rising > CUTS_STILL_PAY * unsolved:
            relaxation.grow()
        else:
            relaxation.price()
        steps = min(steps * (GROWTH_WHILE_CUTTING if cutting else GROWTH_WHILE_SOLVING), MOST_STEPS)
    if progress.rounds:
        _offer_guides(relaxation, guides)


def _offer_guides(relaxation: Relaxation, guides: dict[str, Guide]) -> None:
    guides[GUIDE] = guide = relaxation.guide
    if relaxation.problem.components:
        guides[GENEROUS_GUIDE] = guide._replace(on=1.0 * (guide.on > ENOUGH_OF_A_SETUP))


class _Progress:
    """The LP's value after each round, against the bound that there was before it."""

    def __init__(self, run: Run, until: float, fewest: int) -> None:
        self._run, self._until, self._fewest, self._rival = run, until, fewest, run.bound
        self._values, self._times = [-math.inf] * 2, [run.seconds] * 2

    def note(self, value: float) -> None:
        self._values.append(value)
        self._times.append(self._run.seconds)

    @property
    def rounds(self) -> int:
        return len(self._values) - 2

    @property
    def rising(self) -> float:
        """Over two rounds."""
        return abs(self._values[-1] - self._values[-3])

    @property
    def lately(self) -> float:
        """The seconds of two rounds."""
        return self._times[-1] - self._times[-3]

    @property
    def is_hopeless(self) -> bool:
        """It is level with the rival and will not be solved in time; or it has not caught up, or cannot."""
        behind, left, times = self._rival - self._values[-1], self._until - self._run.seconds, self._times
        is_level = -AHEAD * abs(self._rival) < behind < BEHIND * abs(self._rival)
        if self.rounds > 1 and is_level and (self._fewest - self.rounds) * (times[-1] - times[-2]) > left:
            return True
        if behind > 0 and self._fewest and times[-1] - times[0] > TO_CATCH_UP * (self._until - times[0]):
            return True
        return self.rounds >= ROUNDS_BEFORE_A_GUIDE and behind * self.lately > self.rising * left


def _too_small_a_gain(run: Run, relaxation: Relaxation, slowness: float) -> float:
    objective = relaxation.objective
    gap = min(abs(run.cost - objective), WIDEST_GAP * abs(objective))
    impatience = SMALL_IMPATIENCE if slots(relaxation.problem) <= SMALL_SLOTS else slowness
    return ENOUGH_OF_GAP * gap * impatience + ENOUGH_OF_ASKED_GAP * run.settings.gap * abs(objective)
