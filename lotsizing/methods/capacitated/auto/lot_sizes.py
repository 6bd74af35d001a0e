"""Taking in the search's plans, and giving the promising ones exact lot sizes under every rule."""

import math
import threading
import time

from lotsizing.methods.capacitated.arc_builder import BUILDER
from lotsizing.methods.capacitated.arc_mip import ArcMip
from lotsizing.methods.capacitated.auto.size import build_seconds
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.setups import setups_of
from lotsizing.solving.run import Run
from models.lots import Entry, Lot, lots_in

SIZED_EXACTLY = {
    *("backlog", "cold_starts", "components", "fixed_lots", "lost_sales", "overtime", "receipts", "scrap"),
    *(
        "period_lengths",
        "shelf_life",
        "steadiness",
        "stock_limits",
        "storage_limit",
        "whole_units",
        "zero_switch",
    ),
}
"""Under any other rule, the search's lot sizes may not be the best for its changeovers, or not valid."""
NEAR_THE_BEST, HOPE = 0.002, 2.0
"""A plan is resized if it is within this share of the best, or within this many times the most that resizing has won.

That can be a tenth where lines have batches of different sizes, which the search seldom combines well.
"""
BUILDS_PER_RESIZE = 3
"""What it takes to build, solve and check, in units of the build."""
MOST_SHARE_SO_FAR = 0.1
"""A valid plan is resized only if that takes less than this share of the time so far, which the search loses."""
SLIGHT, SLIGHT_SHARE = 2e-4, 0.04
"""Until the end, resizing that wins less than this share of the cost gets that share of the time so far."""
LEAST_SECONDS, SHARE_OF_LIMIT = 1.0, 0.05
"""The solver's time for one plan. That share is also the most that is kept back at the end."""
LAST_CHECK_SECONDS = 0.3
CHECKS_AFTER_THE_STOP, LEAST_HELD_BACK, MOST_HELD_BACK = 8, 0.1, 0.2
"""Trimming and checking a large plan takes time, which is kept back: from these seconds to this share of the limit."""
ROUNDINGS_AFTER_THE_STOP = 2


class LotSizer:
    """Shared by the searches of all cores. One plan is resized at a time."""

    def __init__(self, run: Run, goal: Goal) -> None:
        self._run, self._goal, problem = run, goal, goal.problem
        self._inexact = any(rule.name not in SIZED_EXACTLY for rule in problem.rules)
        self._seconds = BUILDS_PER_RESIZE * build_seconds(problem)
        self._share = SHARE_OF_LIMIT * run.settings.time_limit
        self._busy = threading.Lock()
        self._last_resized, self._reach = math.inf, NEAR_THE_BEST
        self._last_need = math.inf
        self._in_vain = list[float]()
        """The seconds of each resizing that won next to nothing."""
        self.rounds_done = 0

    @property
    def reserve(self) -> float:
        """Seconds for a solver to size the last plan. What is held back comes after the stop, when none can."""
        seconds = self._goal.seconds_per_offer or (LAST_CHECK_SECONDS + self._seconds) * self._inexact
        return min(seconds, self._share)

    def offer(self, entries: list[Entry]) -> None:
        """For a rough plan, which is worth no solver's time."""
        if not self._goal.seconds_per_offer:
            self._goal.offer(entries)

    def hand_in(self, entries: list[Entry], final: bool) -> None:
        """`final` marks the best of a round."""
        began = time.thread_time()
        cost = self._goal.offer(entries)
        took = time.thread_time() - began
        rounding = min(took, self._run.longest_rounding)
        self._hold_back(CHECKS_AFTER_THE_STOP * (took - rounding) + ROUNDINGS_AFTER_THE_STOP * rounding)
        self.rounds_done += final
        if self._is_worth_resizing(cost, final) and self._busy.acquire(blocking=False):
            try:
                self._last_resized, began = cost or math.inf, self._run.seconds
                if 0 < (resized := self._resize(lots_in(entries))) < (cost or 0.0):
                    self._reach = max(self._reach, HOPE * (self._last_resized / resized - 1))
                if cost is not None and cost - resized <= SLIGHT * abs(cost):
                    self._in_vain.append(self._run.seconds - began)
            finally:
                self._busy.release()

    def _hold_back(self, seconds: float) -> None:
        """One slow check alone may have met Python's garbage collection."""
        run, seconds, self._last_need = self._run, min(seconds, self._last_need), seconds
        if run.settings.work_limit is None and seconds > LEAST_HELD_BACK:
            run.held_back = max(run.held_back, min(seconds, MOST_HELD_BACK * run.settings.time_limit))

    def _is_worth_resizing(self, cost: float | None, final: bool) -> bool:
        run = self._run
        if self._goal.seconds_per_offer:
            return False
        if cost is None:
            return (final or run.lots is None) and self._seconds < run.remaining
        promising = final and cost <= (1 + self._reach) * run.cost and cost != self._last_resized
        is_quick = max([self._seconds, *self._in_vain[-1:]]) < MOST_SHARE_SO_FAR * run.seconds
        is_due = sum(self._in_vain) <= SLIGHT_SHARE * run.seconds or run.remaining < self.reserve
        if not (self._inexact and promising and is_quick and is_due):
            return False
        # With a plan in hand, the search does not stand still while Pyomo loads, unless the result must repeat.
        return BUILDER.start() or run.settings.work_limit is not None

    def _resize(self, lots: list[Lot]) -> float:
        """Returns the cost that this comes to."""
        arcs = setups_of(self._goal.problem, lots).changeovers > 0
        mip = ArcMip.build(self._run, self._goal, arcs, covers=False, whole=True)
        values = None if mip is None else mip.resize(lots, seconds=max(LEAST_SECONDS, self._share))
        return math.inf if mip is None or values is None else mip.program.objective(values)
