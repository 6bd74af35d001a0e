"""Solving a formulation's Pyomo model with a MIP solver."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lotsizing.building import interruptibly
from lotsizing.run import Run
from lotsizing.solvers.adapter import solve_program, start_child
from lotsizing.solvers.from_pyomo import Translation
from lotsizing.solvers.program import Answer, Limits, Program
from models.lots import Lot
from models.numbers import Array

POLISH_SECONDS = 0.4


def solve_formulation(run: Run, formulation: Any, **options: Any) -> None:
    start_child(run.settings.solver)
    model = interruptibly(lambda: formulation.build(run.problem, **options), run.stopped)
    if model is not None:
        solve_model(run, model, lambda: formulation.read_lots(model, run.problem))


def solve_model(run: Run, model: Any, read_lots: Callable[[], list[Lot]], bounds_cost: bool = True) -> None:
    """Leaves the best solution in the model's variables.

    `bounds_cost` says that the objective is the plan's cost. If not, the solver's last solution is the plan.
    """
    translation = interruptibly(lambda: Translation(model), run.stopped)
    if translation is None:
        return

    def decode(values: Array) -> list[Lot]:
        translation.load(values)
        return read_lots()

    search = MipSearch(run, translation.program, decode)
    # A model over a pool of sequences is a restriction, and proves nothing about the whole problem.
    prove = ignore_bound if getattr(model, "is_restriction", False) else run.prove
    if bounds_cost:
        search.solve(run.limits(), prove)
    else:
        answer = solve_program(translation.program, run.limits(), run.stopped)
        search.take(answer, prove if answer.status == "infeasible" else ignore_bound)
    if search.best is not None:
        translation.load(search.best)


def ignore_bound(bound: float) -> None:
    """For a solve whose bound says nothing about the whole problem."""


class MipSearch:
    """Turns a solver's answers into checked plans and bounds."""

    def __init__(self, run: Run, program: Program, decode: Callable[[Array], list[Lot]]) -> None:
        self.run, self.program, self.decode = run, program, decode
        self.best: Array | None = None
        self._best_cost = np.inf
        self._seen: Array | None = None

    def solve(self, limits: Limits, prove: Callable[[float], None], start: Array | None = None) -> Answer:
        answer = solve_program(
            self.program, limits, self.run.stopped, lambda step: self.take(step, prove), start
        )
        self.take(answer, prove)
        return answer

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
        limits = self.run.limits(seconds=seconds, options={})
        return solve_program(fixed, limits, lambda: False).values

    def _offer(self, values: Array | None) -> bool:
        cost = None if values is None else self.run.offer(self.decode(values))
        if cost is not None and cost < self._best_cost:
            self.best, self._best_cost = values, cost
        return cost is not None
