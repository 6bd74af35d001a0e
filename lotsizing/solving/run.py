"""One solve in progress: its clock, its best checked plan, and its bound. Methods report here."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from lotsizing.checking import check_lots
from lotsizing.solvers.program import Limits, Money
from lotsizing.solving.bounds import Bounds
from lotsizing.solving.clean_lots import cleaned
from lotsizing.solving.settings import Settings
from lotsizing.solving.whole_lots import has_fractions, in_whole_units
from models.lots import Lots, lots_in
from models.problems.amounts import usual_cost
from models.problems.kinds import Problem
from models.problems.plan import Milestone, Status
from models.wording import number
from preprocessing.tolerance import NOISE, SOLVER, fits

CONFLICT = 10 * SOLVER
"""By how much a bound must pass a checked plan to be called wrong."""
START_UP_SHARE = 0.2
"""The most of the time limit that a slow start may cost the bound. Until then, the search uses that time."""


class Score(NamedTuple):
    """A plan under a model's own objective, which is minimised."""

    value: float
    size: float
    """The sum of its terms' sizes. They may cancel, and their noise does not."""
    solution: Any = None


class Run:
    """Safe to use from several threads. `cost` is what is minimised; `money` turns it into the user's figure."""

    def __init__(
        self, problem: Problem, settings: Settings, money: Money | None = None, within: "Run | None" = None
    ) -> None:
        """A run `within` another stops with that, and its work counts there too."""
        self._within = within
        self.problem, self.settings, self.money = problem, settings, money or Money()
        self.entries: Lots | None = None
        """The best plan: its lots and its losses."""
        self.lots: Lots | None = None
        self.start: Lots | None = None
        self.score = Score(math.inf, 0.0)
        self.floor = 0.0
        """What no plan can be under, whatever else is known."""
        self.held_back = 0.0
        """Seconds of the time limit that are needed once the method has stopped."""
        self.longest_rounding = 0.0
        self.history: list[Milestone] = []
        self.faults: list[str] = []
        """A sentence for each bound that a checked plan has refuted."""
        self.notes: dict[str, None] = {}
        self.hindrance: str | None = None
        """What kept a method from finding a plan, if that was not the time limit."""
        self.undercut = False
        """A plan that needs the checker's allowance has beaten the bound, which holds for exact plans only."""
        self.may_be_undercut = False
        """Whether the caller will see to that. If not, it counts as a fault of the bound."""
        self._bounds, self._ceiling = Bounds(), math.inf
        self._lock = threading.RLock()
        self._stop = threading.Event()
        self._work = 0.0
        self._began, self._held_at = time.monotonic(), math.inf

    @property
    def cost(self) -> float:
        return self.score.value

    @property
    def elapsed(self) -> float:
        return min(time.monotonic() - self._began, self._held_at)

    @property
    def seconds(self) -> float:
        """The clock that methods go by: the time so far, or under a work limit the work."""
        return self.elapsed if self.settings.work_limit is None else self._work

    @property
    def remaining(self) -> float:
        return self.settings.time_limit - self.held_back - self.seconds

    @contextmanager
    def still_starting(self) -> Iterator[None]:
        """While a library loads, the clock stands still once it reaches START_UP_SHARE of the limit."""
        self._held_at = max(self.elapsed, START_UP_SHARE * self.settings.time_limit)
        try:
            yield
        finally:
            self._began = time.monotonic() - self.elapsed
            self._held_at = math.inf

    def spend(self, seconds: float) -> None:
        """Count work that takes about this long."""
        self._work += seconds
        if self._within is not None:
            self._within.spend(seconds)

    def wait(self, ready: Callable[[], bool]) -> None:
        while not ready() and not self.stopped():
            self._stop.wait(0.005)

    def stop(self) -> None:
        self._stop.set()

    def stopped(self) -> bool:
        """Whether methods should return now: out of time, interrupted, or done."""
        return (
            self._stop.is_set()
            or self.remaining <= 0
            or (self._within is not None and self._within.stopped())
        )

    def offer(self, lots: Iterable[Any], score: Score | None = None, ties: bool = False) -> float | None:
        """Keep these lots if they are valid and the best so far, or with `ties` as good as that.

        Returns their cost, or None if they are not valid. `score` takes the place of the checker's cost.
        """
        clean = cleaned(self.problem, lots)
        if has_fractions(self.problem, clean):
            # Rounding takes a while, and seldom makes a plan cheaper.
            rough = check_lots(self.problem.model_copy(update={"whole_units": False}), clean)
            if rough.valid and rough.cost > self.cost and not ties and score is None:
                return rough.cost
            began = time.thread_time()
            clean = cleaned(self.problem, in_whole_units(self.problem, clean))
            self.longest_rounding = max(self.longest_rounding, time.thread_time() - began)
        verdict = check_lots(self.problem, clean)
        if not verdict.valid:
            return None
        score = score or Score(verdict.cost, verdict.cost)
        with self._lock:
            if score.value < self.cost + ties * NOISE * score.size or (ties and score.value == self.cost):
                self.entries, self.lots, self.score = clean, lots_in(clean), score
                self._ceiling = score.value + verdict.waived + CONFLICT * score.size
                self._note()
        return score.value

    def start_from(self, lots: Lots) -> None:
        """Begin with an earlier plan. One that no longer fits the problem still guides a search."""
        self.start = lots_in(lots)
        self.offer(lots)

    def prove(self, bound: float, *sources: str) -> None:
        """No plan of the whole problem costs less than this. Infinity: there is no plan.

        `sources` name all that the claim rests on. Once a checked plan refutes one, it is not heard again.
        """
        with self._lock:
            if self._bounds.add(bound, sources or ("the method",)):
                self._note()

    def trusts(self, source: str) -> bool:
        return self._bounds.trusts(source)

    @property
    def bound(self) -> float:
        bound = self._bounds.best
        if self.lots is not None and max(bound, self.floor) >= self.cost - SOLVER * self.score.size:
            return self.cost
        return bound if bound == -math.inf else max(self.floor, bound)

    @property
    def status(self) -> Status:
        if self.lots is None:
            return "infeasible" if self.bound == math.inf else "unknown"
        cost, bound = self.money.in_full(self.cost), self.money.in_full(self.bound)
        close = math.isfinite(bound) and fits(abs(cost - bound), self.settings.gap * abs(bound))
        return "optimal" if close else "feasible"

    def limits(self, **changes: Any) -> Limits:
        """The settings as a solver takes them, for the time that is left."""
        settings = self.settings
        gap = 0.99 * settings.gap / (1 + settings.gap)
        fields: dict[str, Any] = {
            "seconds": self.remaining,
            "gap": gap,
            "threads": settings.threads,
            "seed": settings.seed,
        }
        fields |= {"solver": settings.solver, "options": settings.solver_options, "money": self.money}
        limits = Limits(**fields | changes)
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
        """Status, entries, cost, bound and history at one moment. The history loses any bound that was refuted."""
        with self._lock:
            cap = self.bound if math.isfinite(self.bound) else None
            history = [
                entry
                if entry.bound is None or entry.bound <= self.bound
                else entry.model_copy(update={"bound": cap})
                for entry in self.history
            ]
            return self.status, self.entries, self.cost, self.bound, history

    def _hold_bounds_to_the_plan(self) -> None:
        if self._bounds.best <= self._ceiling or self.entries is None:
            return
        ceiling = self._ceiling + NOISE * usual_cost(self.problem)
        if self._bounds.best <= ceiling:
            return
        if self.may_be_undercut and not check_lots(self.problem, self.entries, NOISE).valid:
            self.undercut = True
            return
        for sources, bound in self._bounds.refute(ceiling).items():
            claim = (
                f"a bound of {number(self.money.in_full(bound))}"
                if bound < math.inf
                else "that no plan exists"
            )
            found = number(self.money.in_full(self.cost))
            self.faults.append(f"{' with '.join(sources)} claimed {claim}, but a checked plan has {found}")

    def _note(self) -> None:
        self._hold_bounds_to_the_plan()
        cost, bound = (value if math.isfinite(value) else None for value in (self.cost, self.bound))
        now = round(self.elapsed, 3)
        if len(self.history) > 1 and now - self.history[-2].seconds < 0.02 * now:
            self.history.pop()
        self.history.append(Milestone(seconds=now, cost=cost, bound=bound))
        if self.status in ("optimal", "infeasible"):
            self.stop()
