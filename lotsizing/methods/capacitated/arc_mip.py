"""The arc model as a MIP over chosen changeovers, with the relaxation's cuts, started from the best plan."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lotsizing.methods.capacitated.arc_builder import IN_FRACTIONS, TAUGHT
from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.cuts import Cuts
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.setups import setups_of
from lotsizing.methods.mip import MipSearch, ignore_bound
from lotsizing.solvers.catalogue import precise_solver
from lotsizing.solvers.program import Answer, Program
from lotsizing.solving.run import Run
from models.fields.numbers import Array
from models.lots import Lot, lots_in

START_SECONDS = 2.0
"""For turning the best plan into a start for the solver."""


class ArcMip:
    def __init__(
        self, run: Run, goal: Goal, model: ArcProgram, cuts: Cuts | None, lots: list[Lot] | None
    ) -> None:
        self.run, self.goal, self.model = run, goal, model
        self.lots = lots
        """The best plan that is known to fit this model's changeovers."""
        self.program = model.program if cuts is None else _with_cuts(model, cuts)

    @classmethod
    def build(
        cls,
        run: Run,
        goal: Goal,
        arcs: Array,
        cuts: Cuts | None = None,
        covers: bool = True,
        whole: bool = False,
    ) -> "ArcMip | None":
        """None if the solve is stopped first. The best plan's changeovers are always among the arcs.

        Only with `whole` does it have whole units, where the problem asks for them.
        """
        lots = run.lots
        if lots is not None:
            arcs = arcs | (setups_of(goal.problem, lots).changeovers > 0)
        model = goal.arc_program(
            arcs,
            run.stopped,
            covers=covers and cuts is None,
            idle=cuts is not None,
            rules=TAUGHT if whole else IN_FRACTIONS,
        )
        return None if model is None else cls(run, goal, model, cuts, lots)

    def _hand_in(self, values: Array) -> float | None:
        return self.goal.offer(self.model.read(values))

    def resize(self, lots: list[Lot], seconds: float) -> Array | None:
        """Offer the best lot sizes for these lots' changeovers. Returns a value for every column."""
        fixed = self.model.program.fixing(*self.model.setups(lots))
        search = MipSearch(self.run, fixed, self._hand_in)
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
        start = None if self.lots is None else self.resize(self.lots, START_SECONDS)
        search = MipSearch(self.run, program or self.program, self._hand_in)
        seconds = min(limits.pop("seconds", np.inf), self.run.remaining)
        answer = search.solve(
            self.run.limits(seconds=seconds, proving=start is not None, **limits), prove, start
        )
        self.lots = self.lots if search.best is None else lots_in(self.model.read(search.best))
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
            model.startups[:, :, inside],
            model.carried[:, :, ends],
        ):
            kept[columns[columns >= 0]] = False
        return self.solve(ignore_bound, self.program.fixing(kept, values), seconds=seconds, threads=1)


def _with_cuts(model: ArcProgram, cuts: Cuts) -> Program:
    return model.program.with_rows(cuts.in_model(model), cuts.lower, np.full(len(cuts), np.inf))
