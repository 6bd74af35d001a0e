"""An LP that stays in HiGHS while columns and bounds change, and that gives duals."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lotsizing.solvers import highs
from lotsizing.solvers.program import Program
from models.fields.numbers import Array

SLICE_SECONDS = 0.4
DUAL, PRIMAL, DEVEX = 1, 4, 1


class HotLP:
    """After `solve`, `values`, `duals` and `objective` hold its last state, which is optimal if `solved`."""

    def __init__(self, program: Program, jumps: bool = False) -> None:
        """One that `jumps` between bases uses Devex pricing. Exact weights would be worked out anew for each."""
        self._highs = highs.load(program.relaxed())
        if jumps:
            self._highs.setOptionValue("simplex_dual_edge_weight_strategy", DEVEX)
        self.values, self.duals = np.zeros(len(program.cost)), np.zeros(len(program.row_lower))
        self.objective = -np.inf
        self.solved = self.infeasible = False
        self.work = 0.0
        self._primal_feasible = False

    def add_columns(self, matrix: Any, cost: Array, upper: Array) -> None:
        columns = matrix.tocsc()
        entries = (columns.nnz, columns.indptr[:-1], columns.indices, columns.data)
        self._highs.addCols(len(cost), cost, np.zeros(len(cost)), upper, *entries)

    def remove_columns(self, columns: Array) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def set_bounds(self, columns: Array, lower: Array, upper: Array) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)
        self._primal_feasible = False

    @property
    def basis(self) -> Any:
        return self._highs.getBasis()

    @basis.setter
    def basis(self, basis: Any) -> None:
        self._highs.setBasis(basis)

    def solve(self, stopped: Callable[[], bool]) -> None:
        """In slices, since the simplex resumes where it stopped."""
        solver, status = self._highs, highs.Status.kTimeLimit
        solver.setOptionValue("presolve", "off")
        solver.setOptionValue("simplex_strategy", PRIMAL if self._primal_feasible else DUAL)
        while status == highs.Status.kTimeLimit:
            solver.setOptionValue("time_limit", solver.getRunTime() + SLICE_SECONDS)
            solver.run()
            status = solver.getModelStatus()
            self.work += solver.getInfo().simplex_iteration_count * solver.getNumRow()
            if stopped():
                break
        self.solved, self.infeasible = status == highs.Status.kOptimal, status == highs.Status.kInfeasible
        self._primal_feasible = self.solved
        solution = solver.getSolution()
        self.values, self.duals = np.array(solution.col_value), np.array(solution.row_dual)
        self.objective = solver.getInfo().objective_function_value
