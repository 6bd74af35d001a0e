"""The one way by which plans for a user's model reach the run: with a value for each variable, and no row broken."""

import threading
from collections.abc import Sequence
from types import ModuleType
from typing import Any

import numpy as np

from lotsizing.checking import check_lots
from lotsizing.methods.capacitated.setups import setups_of
from lotsizing.methods.capacitated.terms import SETUPS, are, index_of
from lotsizing.methods.own_model.statement import Statement
from lotsizing.solvers.adapter import solve_program
from lotsizing.solvers.catalogue import precise_solver
from lotsizing.solvers.program import Program
from lotsizing.solving.needless_lots import with_later_changeovers, without_needless_lots
from lotsizing.solving.run import Run, Score
from models.constraints.changeovers import fill_flow
from models.constraints.frame import line_blocks
from models.constraints.readout import euler_orders, values_of
from models.fields.numbers import Array
from models.lots import Entry, Lot, lots_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.timeline import made_in
from models.rules.lot_limits import has_batches
from preprocessing.tolerance import ALLOWANCE, ROUNDING

LEAST_SECONDS, SHARE_OF_LIMIT = 1.0, 0.05
"""The solver's time for the lot sizes and the user's variables of one plan."""


class Judge:
    def __init__(self, run: Run, model: Any, formulation: ModuleType) -> None:
        self._run, self._model, self._formulation = run, model, formulation
        # The method's thread may outlive the solve by a moment, and must then leave the variables alone.
        self._variables = threading.Lock()
        self._closed = False
        self._best_refused: tuple[float, str] = (np.inf, "")

    def take_values(self, statement: Statement, values: Array, ties: bool = False) -> float | None:
        """Returns the objective, or None if that is no valid plan."""
        program, run = statement.program, self._run
        if breaches(program, values).any():
            return None
        with self._variables:
            if self._closed:
                return None
            statement.translation.load(values)
            lots = self._formulation.read_lots(self._model, run.problem)
            size = float(np.abs(program.cost) @ np.abs(values) + ALLOWANCE * abs(program.offset))
            score = Score(program.objective(values), size, (statement, values))
            if (taken := run.offer(lots, score, ties)) is None:
                self._best_refused = min(
                    self._best_refused, (score.value, "".join(check_lots(run.problem, lots).violations[:1]))
                )
            return taken

    def take_lots(self, statement: Statement, entries: Sequence[Entry], ties: bool = False) -> float | None:
        """Keep their setups, and have the solver find the rest."""
        program, lots = statement.program, lots_in(entries)
        fixed, values = self.setups(statement, lots)
        if not ((program.lower <= values) & (values <= program.upper))[fixed].all():
            return None
        trials = [program.fixing(fixed, values)]
        if has_batches(self._run.problem):  # whole batches may be more than it finds in the time
            made = are(statement.terms, "made")
            amounts = np.zeros((len(self._run.problem.lines), *self._run.problem.demand.shape))  # type: ignore[union-attr]
            for lot in lots:
                amounts[lot.line, lot.item, lot.period] += lot.quantity
            values[made] = amounts[index_of(statement.terms[made], "made")]
            trials.insert(0, program.fixing(fixed | made, values))
        for trial in trials:
            if (found := self.completed(trial)) is not None:
                if (taken := self.take_values(statement, found, ties)) is not None:
                    return taken
        return None

    def setups(self, statement: Statement, lots: list[Lot]) -> tuple[Array, Array]:
        """A mask of the columns that say what runs when, and these lots' values for them."""
        problem, values = self._run.problem, np.zeros(len(statement.terms))
        if isinstance(problem, CapacitatedProblem):
            setups = setups_of(problem, lots)
            for kind in SETUPS:
                chosen = are(statement.terms, kind)
                values[chosen] = getattr(setups, kind)[index_of(statement.terms[chosen], kind)]
            return are(statement.terms, *SETUPS), values
        columns = statement.translation.columns(self._model.made.values())
        values[columns] = made_in(problem, lots).ravel()  # type: ignore[arg-type]
        return np.isin(np.arange(len(values)), columns), values

    def completed(self, program: Program) -> Array | None:
        """The best values that the solver finds, with the whole ones exactly whole. It outlasts a stop."""
        run = self._run
        seconds = max(LEAST_SECONDS, min(SHARE_OF_LIMIT * run.settings.time_limit, run.remaining))
        limits = run.limits(
            seconds=seconds, threads=1, options={}, solver=precise_solver(run.settings.solver)
        )
        if (program.integer & (program.lower < program.upper)).any():
            if (values := solve_program(program, limits, lambda: self._closed).values) is None:
                return None
            program = program.fixing(program.integer, np.round(values))
        return solve_program(program.relaxed(), limits, lambda: self._closed).values

    def close(self) -> bool:
        """Leave the variables at the plan's values. Returns whether the objective is our own cost."""
        run = self._run
        if run.entries is not None and (lots := run.lots) is not None:
            # Only the model can tell whether the user's rows and objective can do without a changeover, or wait for it.
            for fewer in (
                lots_in(without_needless_lots(run.problem, run.entries)),
                with_later_changeovers(lots),
            ):
                if (
                    len(fewer) < len(lots)
                    and self.take_lots(run.score.solution[0], fewer, ties=True) is not None
                ):
                    break
        with self._variables:
            self._closed = True
            self._tell_of_refusal()
            if run.lots is None:
                return False
            statement, values = run.score.solution
            statement.translation.load(values)
            for block in () if statement.is_whole else line_blocks(self._model):
                fill_flow(block, euler_orders(values_of(block), block.arc_periods))
            return bool(statement.translation.minimises(*statement.our_cost))

    def _tell_of_refusal(self) -> None:
        value, violation = self._best_refused
        if violation and value < self._run.cost and self._run.status != "optimal":
            note = (
                f"The model allows a solution that is no plan of its problem, which was turned down: {violation} "
                "To allow more, change the problem, build its model, and hold that back with your own constraints."
            )
            self._run.notes[note] = None


def breaches(program: Program, values: Array) -> Array:
    """By how much each row is over its upper end, or negative under its lower. Solvers' noise counts as 0."""
    matrix = program.matrix
    activity, sizes = matrix @ values, np.where(program.integer, 0.0, np.asarray(program.sizes))
    off = activity - activity.clip(program.row_lower, program.row_upper)
    return np.where(
        abs(off)
        > ALLOWANCE * (abs(matrix) @ (abs(values) * ~program.integer + sizes))
        + ROUNDING * (abs(matrix) @ abs(values)),
        off,
        0.0,
    )
