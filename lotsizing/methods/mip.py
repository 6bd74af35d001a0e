"""A MIP solver's answers as checked plans and bounds."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from lotsizing.solvers.adapter import solve_program
from lotsizing.solvers.catalogue import precise_solver
from lotsizing.solvers.program import Answer, Limits, Program
from lotsizing.solving.run import Run
from models.fields.numbers import Array
from preprocessing.tolerance import SOLVER

POLISH_SECONDS = 0.4
NOT_IN_POOL = (
    "This method chooses from a pool of sequences, and none of them gives a plan. Use 'auto' or 'fp'."
)
NOT_A_PLAN = "The solver's solution did not pass the checker."
STOPPED_EARLY = "The solver stopped at a limit in solver_options. Raise it, or leave it out."


def solver_source(run: Run) -> str:
    return f"the solver {run.settings.solver!r}"


def ignore_bound(bound: float) -> None:
    """For a solve whose bound says nothing about the whole problem."""


class MipSearch:
    """`hand_in` offers a solution to the run, and returns what that does."""

    def __init__(self, run: Run, program: Program, hand_in: Callable[[Array], float | None]) -> None:
        self.run, self.program, self.hand_in = run, program, hand_in
        self.best: Array | None = None
        self._best_cost = np.inf
        self._seen: Array | None = None

    def settle(self, model: Any, start: Array | None = None, **limits: Any) -> None:
        """Solve the model's program as all that a method does, and say why if that ends early without a plan."""
        run, source = self.run, solver_source(self.run)
        # Only FS and its hybrid have this. Over a pool of sequences, they prove nothing about the whole problem.
        restriction = getattr(model, "is_restriction", None)
        answer = self.solve(
            run.limits(probing=restriction is None, **limits),
            ignore_bound if restriction else lambda bound: run.prove(bound, source),
            start,
        )
        if answer.hindrance is None and run.remaining > POLISH_SECONDS and not run.stopped():
            reasons = {"infeasible": NOT_IN_POOL, "optimal": NOT_A_PLAN}
            run.hindrance = reasons.get(answer.status, STOPPED_EARLY if run.settings.solver_options else None)

    def solve(self, limits: Limits, prove: Callable[[float], None], start: Array | None = None) -> Answer:
        deadline = self.run.seconds + limits.seconds
        answer = self._solve_once(limits, prove, start)
        if answer.status == "optimal" and self._fell_short(answer) and self.program.integer.any():
            again = replace(limits, strict=True, seconds=min(deadline - self.run.seconds, self.run.remaining))
            strictly = self._solve_once(again, prove, start if self.best is None else self.best)
            answer = strictly if strictly.status != "stopped" else answer
        return answer

    def _solve_once(self, limits: Limits, prove: Callable[[float], None], start: Array | None) -> Answer:
        answer = solve_program(
            self.program, limits, self.run.stopped, lambda step: self.take(step, prove), start
        )
        self.take(answer, prove)
        self.run.hindrance = answer.hindrance or self.run.hindrance
        if answer.note:
            self.run.notes[answer.note] = None
        return answer

    def _fell_short(self, answer: Answer) -> bool:
        """Whether the solver's optimum owes something to its tolerances, so that no plan is as good."""
        value = math.inf if answer.values is None else self.program.objective(answer.values)
        return self._best_cost > value + SOLVER * abs(value)

    def take(self, answer: Answer, prove: Callable[[float], None]) -> None:
        values = answer.values
        if values is not None and (self._seen is None or not np.array_equal(values, self._seen)):
            self._seen = values
            whole = np.where(self.program.integer, np.round(values), values)
            # Within its tolerance a solver makes a little without a setup. The LP of fixed setups cannot.
            hurried = self.run.stopped() and self._offer(whole)
            if not hurried and not self._offer(self._polish(whole)):
                self._offer(whole)
        prove(answer.bound)

    def _polish(self, whole: Array) -> Array | None:
        fixed = self.program.fixing(self.program.integer, whole).relaxed()
        seconds = max(POLISH_SECONDS, min(5.0, self.run.remaining))
        limits = self.run.limits(seconds=seconds, options={}, solver=precise_solver(self.run.settings.solver))
        return solve_program(fixed, limits, lambda: False).values

    def _offer(self, values: Array | None) -> bool:
        cost = None if values is None else self.hand_in(values)
        if cost is not None and cost < self._best_cost:
            self.best, self._best_cost = values, cost
        return cost is not None
