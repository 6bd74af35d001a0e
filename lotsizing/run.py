"""One solve in progress: its clock, its best checked plan, and its bound. Methods report here."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from lotsizing.checking import check_lots
from lotsizing.settings import Settings
from lotsizing.solvers.program import Limits
from lotsizing.tidying import tidy
from models.lots import Lots
from models.plan import Milestone, Status
from models.problem import Problem

NOISE = 2e-7
"""The relative difference between two sums of the same cost that solvers' tolerances explain."""


class Run:
    """Safe to use from several threads."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings = problem, settings
        self.lots: Lots | None = None
        self.start: Lots | None = None
        self.cost = math.inf
        self.history: list[Milestone] = []
        self._bounds = [-math.inf]
        self._lock = threading.RLock()
        self._stop = threading.Event()
        self._work = 0.0
        self._began = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def seconds(self) -> float:
        """The clock that methods go by: the time so far, or under a work limit the work."""
        return self.elapsed if self.settings.work_limit is None else self._work

    @property
    def remaining(self) -> float:
        return self.settings.time_limit - self.seconds

    def spend(self, seconds: float) -> None:
        """Count work that takes about this long."""
        self._work += seconds

    def wait(self, ready: Callable[[], bool]) -> None:
        while not ready() and not self.stopped():
            self._stop.wait(0.005)

    def stop(self) -> None:
        self._stop.set()

    def stopped(self) -> bool:
        """Whether methods should return now: out of time, interrupted, or done."""
        return self._stop.is_set() or self.remaining <= 0

    def offer(self, lots: Iterable[Any]) -> float | None:
        """Keep these lots if they are valid and the best so far. Returns their cost, or None if not valid."""
        tidied = tidy(self.problem, lots)
        verdict = check_lots(self.problem, tidied)
        if not verdict.valid:
            return None
        with self._lock:
            if verdict.cost < self.cost:
                self.lots, self.cost = tidied, verdict.cost
                # A bound above a checked plan is a solver's fault, and is never shown.
                self._bounds = [bound for bound in self._bounds if bound <= self.cost * (1 + 10 * NOISE)]
                self._note()
        return verdict.cost

    def start_from(self, lots: Lots) -> None:
        """Begin with an earlier plan. One that no longer fits the problem still guides a search."""
        self.start = lots
        self.offer(lots)

    def prove(self, bound: float) -> None:
        """No plan of the whole problem costs less than this. Infinity: there is no plan."""
        with self._lock:
            if self._bounds[-1] < bound <= self.cost * (1 + 10 * NOISE) + 1e-12:
                self._bounds.append(bound)
                self._note()

    @property
    def bound(self) -> float:
        bound = self._bounds[-1]
        if bound == -math.inf:
            return 0.0 if self.cost == 0 else bound
        return self.cost if bound >= self.cost * (1 - NOISE) else max(0.0, bound)

    @property
    def target(self) -> float:
        """The bound that would prove the best plan good enough."""
        return self.cost / (1 + self.settings.gap)

    @property
    def status(self) -> Status:
        if self.lots is None:
            return "infeasible" if self.bound == math.inf else "unknown"
        return "optimal" if self.bound >= self.target * (1 - 1e-12) else "feasible"

    def limits(self, **changes: Any) -> Limits:
        """The settings as a solver takes them, for the time that is left."""
        settings = self.settings
        gap = 0.99 * settings.gap / (1 + settings.gap)
        fields = {"seconds": self.remaining, "gap": gap, "threads": settings.threads, "seed": settings.seed}
        limits = Limits(settings.solver, **{"options": settings.solver_options, **fields, **changes})
        return limits if settings.work_limit is None else replace(limits, spend=self.spend)

    def in_parallel(self, tasks: Iterable[Callable[[], None]]) -> None:
        """Run each task on a thread of its own. If one fails, all stop and its error is raised."""
        errors: list[BaseException] = []

        def guarded(task: Callable[[], None]) -> None:
            try:
                task()
            except BaseException as error:
                errors.append(error)
                self.stop()

        threads = [threading.Thread(target=guarded, args=(task,), daemon=True) for task in tasks]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        if errors:
            raise errors[0]

    def snapshot(self) -> tuple[Status, Lots | None, float, float, list[Milestone]]:
        """Status, lots, cost, bound and history at one moment. The history loses any bound that was refuted."""
        with self._lock:
            cap = max(self.bound, 0.0)
            history = [
                entry.model_copy(update={"bound": cap}) if entry.bound and entry.bound > cap else entry
                for entry in self.history
            ]
            return self.status, self.lots, self.cost, self.bound, history

    def _note(self) -> None:
        cost, bound = (value if math.isfinite(value) else None for value in (self.cost, self.bound))
        now = round(self.elapsed, 3)
        if len(self.history) > 1 and now - self.history[-2].seconds < 0.02 * now:
            self.history.pop()
        self.history.append(Milestone(seconds=now, cost=cost, bound=bound))
        if self.status in ("optimal", "infeasible"):
            self.stop()
