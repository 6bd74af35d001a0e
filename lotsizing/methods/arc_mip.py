"""The arc model as a MIP over chosen changeovers, with the relaxation's cuts, started from the best plan."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from lotsizing.bounding.arc_program import ArcProgram, changeover_counts
from lotsizing.bounding.cuts import Cuts
from lotsizing.building import interruptibly
from lotsizing.methods.mip import MipSearch, ignore_bound
from lotsizing.run import Run
from lotsizing.solvers.catalogue import precise_solver
from lotsizing.solvers.program import Answer, Program
from models.capacitated import CapacitatedProblem
from models.lots import Lot
from models.numbers import Array


class ArcMip:
    def __init__(self, run: Run, model: ArcProgram, cuts: Cuts | None, lots: list[Lot] | None) -> None:
        self.run, self.model = run, model
        self.lots = lots
        """The best plan that is known to fit this model's changeovers."""
        self.program = model.program if cuts is None else _with_cuts(model, cuts)

    @classmethod
    def build(
        cls, run: Run, problem: CapacitatedProblem, arcs: Array, cuts: Cuts | None = None, covers: bool = True
    ) -> "ArcMip | None":
        """None if the solve is stopped first. The best plan's changeovers are always among the arcs."""
        lots = run.lots
        if lots is not None:
            arcs = arcs | (changeover_counts(problem, lots)[0] > 0)
        model = interruptibly(lambda: ArcProgram(problem, arcs, covers=covers and cuts is None), run.stopped)
        return None if model is None else cls(run, model, cuts, lots)

    def resize(self, lots: list[Lot], seconds: float) -> Array | None:
        """Offer the best lot sizes for these lots' changeovers. Returns a value for every column."""
        fixed = self.model.program.fixing(*self.model.setups(lots))
        search = MipSearch(self.run, fixed, self.model.lots)
        search.solve(
            self.run.limits(
                seconds=min(seconds, self.run.remaining),
                threads=1,
                options={},
                solver=precise_solver(self.run.settings.solver),
            ),
            ignore_bound,
        )
        return search.best

    def solve(self, prove: Callable[[float], None], program: Program | None = None, **limits: Any) -> Answer:
        start = None if self.lots is None else self.resize(self.lots, 2.0)
        search = MipSearch(self.run, program or self.program, self.model.lots)
        seconds = min(limits.pop("seconds", np.inf), self.run.remaining)
        answer = search.solve(
            self.run.limits(seconds=seconds, proving=start is not None, **limits), prove, start
        )
        self.lots = self.lots if search.best is None else self.model.lots(search.best)
        return answer

    def solve_window(self, periods: slice, seconds: float) -> Answer:
        """Free the setups of these periods, and keep the best plan's elsewhere."""
        model = self.model
        kept, values = model.setups(self.lots or [])
        inside = np.zeros(model.problem.n_periods, dtype=bool)
        inside[periods] = True
        ends = np.append(True, inside) & np.append(inside, True)
        for columns in (
            model.arc_columns[inside[model.arcs[:, 1]]],
            model.on[:, :, inside],
            model.carried[:, :, ends],
        ):
            kept[columns[columns >= 0]] = False
        return self.solve(ignore_bound, self.program.fixing(kept, values), seconds=seconds, threads=1)


def _with_cuts(model: ArcProgram, cuts: Cuts) -> Program:
    program = model.program
    matrix = sparse.vstack(
        [program.matrix, cuts.in_model(model, model.arcs, model.arc_columns, len(program.cost))], "csr"
    )
    matrix.sum_duplicates()  # scipy 1.13.0 keeps them, and HiGHS refuses them
    sides: dict[str, Any] = {
        "row_lower": np.append(program.row_lower, cuts.lower),
        "row_upper": np.append(program.row_upper, np.full(len(cuts), np.inf)),
    }
    return replace(program, row_starts=matrix.indptr, columns=matrix.indices, values=matrix.data, **sides)
