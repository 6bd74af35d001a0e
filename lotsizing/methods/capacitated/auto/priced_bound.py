"""The Lagrangian bound, and the first guides for the search: in stages, each longer than the one before."""

import math
from itertools import count

from lotsizing.methods.capacitated.auto.size import slots
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.lagrangian.ascent import Ascent
from lotsizing.solving.run import Run

SOURCE, MEAN = "the Lagrangian bound", "mean"
FEWEST_SLOTS = 65
"""A smaller problem needs no guide, and has its LP at once."""
FIRST_STEPS, GROWTH, MOST_STEPS = 200, 5, 25_000
LEAST_SHARE = 0.7
"""Of its time, what a stage keeps however long it takes to lay out the market."""
STEPS_PER_REPORT = 10
LATER_START = 0.35
"""How far from long steps to short ones a later stage starts."""
REMEMBERED = 0.2
"""The share of a stage's solutions that its guide is the mean of."""
GATHERING_STEPS, GATHERING_SHARE = 60, 0.4
"""The most steps, and the most time as a share of the stage's."""
SECONDS_PER_STEP, SECONDS_PER_SLOT = 5e-5, 2.5e-7
ENOUGH_OF_GAP = 0.03
"""A stage that closes less of the gap is the last."""


class PricedBound:
    def __init__(self, run: Run, goal: Goal, guides: dict[str, Guide]) -> None:
        self._run, self._goal, self._guides, size = run, goal, guides, slots(goal.problem)
        self._seconds = SECONDS_PER_STEP + SECONDS_PER_SLOT * size
        self._steps = FIRST_STEPS
        self._ascent: Ascent | None = None
        self.pays = size >= FEWEST_SLOTS
        """Whether another stage is worth its time."""

    def stage(self, until: float) -> None:
        """It shortens its steps so as to settle within its number of them, or by that time of the solve."""
        run = self._run
        if not self.pays or run.stopped() or until - run.seconds < self._seconds:
            return
        least = LEAST_SHARE * (until - run.seconds)
        self._ascent = ascent = self._ascent or Ascent(self._goal.problem)
        began, before = run.seconds, ascent.bound
        until = max(until, began + least)
        seconds = max(self._seconds, until - began) / (1 + GATHERING_SHARE)
        start, weight = LATER_START * (before > -math.inf), 1 / min(self._steps, seconds / self._seconds)
        for k in count():
            done = max(k / self._steps, (run.seconds - began) / seconds)
            ascent.step(start + (1 - start) * min(done, 1.0), min(0.5, weight / REMEMBERED))
            run.spend(self._seconds)
            if k % STEPS_PER_REPORT == 0:
                self._prove(ascent.bound)
            if done >= 1 or run.stopped():
                break
        self._prove(ascent.bound)
        self._offer_guides(ascent, until)
        self._steps *= GROWTH
        gap = min(run.cost, 2 * ascent.bound) - ascent.bound
        self.pays = self._steps <= MOST_STEPS and ascent.bound - before > ENOUGH_OF_GAP * gap

    def _prove(self, bound: float) -> None:
        if self._goal.is_bounded and (added := self._goal.added.program.least_objective) > -math.inf:
            self._run.prove(bound + added, SOURCE)

    def _offer_guides(self, ascent: Ascent, until: float) -> None:
        run, steps = self._run, iter(range(GATHERING_STEPS, 0, -1))

        def go_on() -> bool:
            run.spend(self._seconds)
            return bool(next(steps, 0)) and run.seconds < until and not run.stopped()

        self._guides |= {"gathered": ascent.gathered_guide(go_on), MEAN: ascent.guide()}
