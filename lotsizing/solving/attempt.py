"""One method's go at one statement of the problem: running it, and making a plan of what it found."""

import math
import threading
from collections.abc import Callable

from lotsizing.checking import check_lots
from lotsizing.checking.checked_plan import CheckedPlan, named
from lotsizing.checking.verdict import Verdict
from lotsizing.solving.clean_lots import cleaned
from lotsizing.solving.counting_proofs import counting_proof
from lotsizing.solving.needless_lots import without_needless_lots
from lotsizing.solving.presolve import Presolved
from lotsizing.solving.progress import ProgressLine
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.errors import SolverError
from models.lots import Lots, lots_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.plan import Milestone, PlanRecord, Status, explained
from preprocessing.tolerance import ALLOWANCE, SOLVER, fits

GRACE = 0.7
"""Seconds that a method gets, once it is told to stop, to hand in its last plan."""
OBJECTIVE_DIGITS = 11
Task = Callable[[Run], None]
"""A method with its options."""


class Attempt:
    """After `make`, `lots`, with the losses, and `verdict` are in the terms of the user's own problem."""

    def __init__(
        self,
        problem: Problem,
        presolved: Presolved,
        settings: Settings,
        start: Lots | None = None,
        may_be_undercut: bool = False,
        after: "Attempt | None" = None,
        of_a_model: bool = False,
    ) -> None:
        """The task of a model must itself see whether the start, and what is known of the problem, hold for it."""
        self.problem, self._presolved, self._after = problem, presolved, after
        self.run = Run(presolved.problem, settings, presolved.money)
        self.run.may_be_undercut = may_be_undercut or after is not None
        self.lots: Lots | None = None
        self.verdict = Verdict({})
        self.interrupted, self._by_cost = False, True
        self.was_counted_out = not of_a_model and bool(presolved.broken or counting_proof(presolved.problem))
        if self.was_counted_out:
            self.run.prove(math.inf, "the count of hours and room")
        if of_a_model:
            self.run.start = start and lots_in(start)
        elif start is not None and not presolved.broken:
            self.run.start_from(presolved.to_stated(start))

    def make(self, task: Task, finish: Callable[[Run], bool] | None = None) -> None:
        """`finish` takes the place of dropping needless lots, and says whether the objective is its cost."""
        run = self.run
        self._supervise(task, ProgressLine(run))
        if finish is not None:
            self._by_cost = finish(run)
        elif (lots := run.entries) is not None and (
            trimmed := without_needless_lots(run.problem, lots)
        ) != lots:
            run.offer(trimmed, ties=True)
        self._status, lots, self._value, self._bound, self._history = run.snapshot()
        if lots is not None:
            self.lots = self._presolved.to_original(lots)
            self.verdict = check_lots(self.problem, self.lots)
        if finish is None:
            self._try_rounder_lots()

    def _supervise(self, task: Task, line: ProgressLine) -> None:
        """Run the method on a thread of its own, so that this one can show progress and take Ctrl-C."""
        run, errors, finished = self.run, list[BaseException](), threading.Event()

        def work() -> None:
            try:
                if not run.stopped():
                    task(run)
            except BaseException as error:
                errors.append(error)
            finally:
                finished.set()

        try:
            threading.Thread(target=work, daemon=True).start()
            while not (finished.wait(0.02) or run.stopped() or self.interrupted):
                self.interrupted = line.refresh()
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            run.stop()
            finished.wait(GRACE if self.interrupted or run.settings.work_limit is None else None)
            line.close()
        if errors:
            raise errors[0]

    def _try_rounder_lots(self) -> None:
        """Rounded data can call for a trace of a lot, and an eased problem's lots gain a trace wherever they can."""
        if self.lots is not None and isinstance(self.problem, CapacitatedProblem):
            rounder = cleaned(self.problem, self.lots, ALLOWANCE, self._presolved.frozen_periods)
            fewer = sum(lot.quantity > 0 for lot in rounder) < sum(lot.quantity > 0 for lot in self.lots)
            verdict = check_lots(self.problem, rounder)
            if verdict.valid and (fewer or self._after is not None or verdict.traces < self.verdict.traces):
                self.lots = without_needless_lots(self.problem, rounder)
                self.verdict = check_lots(self.problem, self.lots)

    def plan(self, method: str, condition: str | None) -> CheckedPlan:
        if not self.verdict.valid:
            raise SolverError(
                f"The plan that was found did not pass the last check, which is a fault of ours. {self.verdict}"
            )
        first = (self._after or self).run
        status, objective, bound = self._proof()
        cost = None if self.lots is None else self.verdict.cost
        record = PlanRecord(
            status=status,
            cost=cost,
            objective=objective,
            bound=bound if math.isfinite(bound) else None,
            method=method,
            solver=first.settings.solver,
            seconds=round(first.elapsed, 3),
            explanation=explained(condition, self.run.hindrance if status == "unknown" else None),
            **({"lots": ()} if self.lots is None else named(self.problem, self.lots)),
            history=self._milestones(first.elapsed - self.run.elapsed),
        )
        return CheckedPlan(self.problem, record, first.remaining)

    def _proof(self) -> tuple[Status, float | None, float]:
        """The status, the objective if it is not the cost, and the bound, for the lots as the user gets them."""
        run, cost = self.run, self.verdict.cost
        value, bound = run.money.in_full(self._value), run.money.in_full(self._bound)
        if self.lots is None:
            return self._status, None, bound
        if run.undercut and self._after is None:  # a second look's bound has the allowance in it already
            return "feasible", None, -math.inf
        size = abs(run.money.unit) * run.score.size
        is_cost = abs(value - cost) <= SOLVER * max(cost, size) + self.verdict.waived
        # A user's rows can also make the model pay for what the lots do not, such as stock beside a backlog.
        if not self._by_cost or (run.score.solution is not None and bound > cost and not is_cost):
            clean = round(value, OBJECTIVE_DIGITS - math.ceil(math.log10(size))) + 0.0 if size else value
            objective = cost if is_cost else clean
            return self._status, objective, objective if bound == value else bound
        if is_cost:
            return self._status, None, cost if bound == value else min(cost, bound)
        close = math.isfinite(bound) and fits(cost - bound, run.settings.gap * bound)
        return "optimal" if close else "feasible", None, min(cost, bound)

    def _milestones(self, delay: float) -> tuple[Milestone, ...]:
        def in_full(value: float | None) -> float | None:
            return None if value is None else self.run.money.in_full(value)

        return tuple(
            Milestone(
                seconds=round(entry.seconds + delay, 3), cost=in_full(entry.cost), bound=in_full(entry.bound)
            )
            for entry in self._history
        )
