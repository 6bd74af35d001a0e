"""Solving a model from `build_model` as the user has left it, under its own objective."""

import threading
from collections.abc import Iterator
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from lotsizing.methods.capacitated.setups import setups_of
from lotsizing.methods.formulation import translate
from lotsizing.methods.mip import MipSearch
from lotsizing.solvers.adapter import solve_program, start_child
from lotsizing.solvers.catalogue import precise_solver
from lotsizing.solvers.from_pyomo import Translation
from lotsizing.solvers.program import Money
from lotsizing.solving.needless_lots import without_needless_lots
from lotsizing.solving.run import Run, Score
from models.constraints.frame import line_blocks
from models.fields.numbers import Array
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import ALLOWANCE

TRIM_SECONDS = 1.0


class OwnModel:
    def __init__(self, model: Any, formulation: ModuleType) -> None:
        self._model, self._formulation = model, formulation
        self._translation: Translation | None = None
        # The method's thread may outlive the solve by a moment, and must then leave the variables alone.
        self._variables = threading.Lock()
        self._closed = False

    def solve(self, run: Run) -> None:
        start_child(run.settings.solver)
        if translation := translate(run, self._model):
            self._translation = translation
            run.money, run.floor = Money(translation.sense), translation.program.least_objective
            MipSearch(run, translation.program, partial(self.offer, run)).settle(self._model)

    def offer(self, run: Run, values: Array, ties: bool = False) -> float | None:
        with self._variables:
            if self._closed or self._translation is None:
                return None
            program = self._translation.program
            self._translation.load(values)
            size = float(np.abs(program.cost) @ np.abs(values) + ALLOWANCE * abs(program.offset))
            score = Score(program.objective(values), size, values)
            return run.offer(self._formulation.read_lots(self._model, run.problem), score, ties)

    def finish(self, run: Run) -> bool:
        """Leave the variables at the plan's values. Returns whether its objective is our own cost."""
        if run.lots is not None and len(trimmed := without_needless_lots(run.problem, run.lots)) < len(
            run.lots
        ):
            self._try_setups_of(run, trimmed)
        with self._variables:
            self._closed = True
            if self._translation is None or run.lots is None:
                return False
            self._translation.load(run.score.solution)
            return self._translation.minimises(self._model.lotsizing_cost[0])

    def _try_setups_of(self, run: Run, lots: list[Lot]) -> None:
        """Only the model can tell whether the user's rows and objective can do without a changeover."""
        assert self._translation is not None and isinstance(run.problem, CapacitatedProblem)
        program = self._translation.program
        variables, wanted = zip(*_setups(self._model, run.problem, lots), strict=True)
        columns, values = self._translation.columns(variables), np.zeros(len(program.cost))
        values[columns] = wanted
        if ((program.lower <= values) & (values <= program.upper))[columns].all():
            limits = run.limits(
                seconds=TRIM_SECONDS, gap=0.0, options={}, solver=precise_solver(run.settings.solver)
            )
            fixed = program.fixing(np.isin(np.arange(len(values)), columns), values)
            if (found := solve_program(fixed, limits, lambda: False).values) is not None:
                self.offer(run, np.where(program.integer, np.round(found), found), ties=True)


def _setups(model: Any, problem: CapacitatedProblem, lots: list[Lot]) -> Iterator[tuple[Any, float]]:
    """The variables that say what each line is set up for, with these lots' values for them."""
    number = {name: position for position, name in enumerate(problem.items)}
    setups = setups_of(problem, lots)
    for name, first_period in (("carried", 0), ("on", 1), ("entries", 1)):
        for block, table in zip(line_blocks(model), getattr(setups, name), strict=True):
            for (i, t), variable in getattr(block, name, {}).items():
                yield variable, float(table[number[i], t - first_period])
