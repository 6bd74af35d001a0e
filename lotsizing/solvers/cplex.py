"""CPLEX, through its Python package."""

from functools import reduce
from itertools import pairwise
from typing import Any

import cplex
import numpy as np

from lotsizing.solvers.catalogue import licence_error, option_error, out_of_memory
from lotsizing.solvers.child import Send
from lotsizing.solvers.options import DUAL_TOLERANCE, PRIMAL_TOLERANCE, OptionKinds
from lotsizing.solvers.program import Answer, Limits, Program
from models.errors import SolverError
from models.fields.numbers import Array

SIZE_LIMIT_ERROR, MEMORY_ERROR = 1016, 1001
OPTIMAL, INFEASIBLE, UNSETTLED, MEMORY_LIMIT = (1, 101, 102), (3, 103), (2, 4, 118, 119), (111, 112, 116, 117)


def option_kinds(solver: str) -> OptionKinds:
    return OptionKinds(
        cutoffs=r"mip\.tolerances\.uppercutoff",
        targets=r"mip\.tolerances\.lowercutoff|.*\.limits\.(lower|upper)obj(stop)?",
        differences=r"mip\.tolerances\.(absmipgap|objdifference)|mip\.pool\.absgap",
        safe={
            r"mip\.tolerances\.(rel)?objdifference": (-np.inf, 0),
            r"simplex\.tolerances\.optimality": DUAL_TOLERANCE,
            r"simplex\.tolerances\.feasibility": PRIMAL_TOLERANCE,
            r"simplex\.limits\.(lower|upper)obj": (np.inf, -np.inf),
        },
    )


def solve(send: Send, program: Program, limits: Limits, start: Array | None) -> Answer:
    try:
        with cplex.Cplex() as model:
            _load(model, program)
            _set_options(model, limits)
            return _solve(send, model, bool(program.integer.any()), start)
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] == SIZE_LIMIT_ERROR:
            raise licence_error("CPLEX") from None
        if error.args[2] == MEMORY_ERROR:
            return Answer(hindrance=out_of_memory("CPLEX"))
        raise SolverError(f"CPLEX failed: {error}") from None


def _load(model: Any, program: Program) -> None:
    for silence in (
        model.set_log_stream,
        model.set_results_stream,
        model.set_warning_stream,
        model.set_error_stream,
    ):
        silence(None)
    lower, upper = (
        np.clip(side, -cplex.infinity, cplex.infinity).tolist() for side in (program.lower, program.upper)
    )
    kinds = "".join(np.where(program.integer, "I", "C")) if program.integer.any() else ""
    model.variables.add(obj=program.cost.tolist(), lb=lower, ub=upper, types=kinds)
    model.objective.set_offset(program.offset)
    columns, values = program.columns.tolist(), program.values.tolist()
    rows = [[columns[a:b], values[a:b]] for a, b in pairwise(program.row_starts.tolist())]
    equal = program.row_lower == program.row_upper
    for sense, side in (("E", program.row_lower), ("G", program.row_lower), ("L", program.row_upper)):
        chosen = np.flatnonzero(equal if sense == "E" else ~equal & np.isfinite(side))
        model.linear_constraints.add(
            [rows[row] for row in chosen], sense * len(chosen), side[chosen].tolist()
        )


def _set_options(model: Any, limits: Limits) -> None:
    ours = {
        "timelimit": min(limits.seconds, 1e70),
        "mip.tolerances.mipgap": limits.gap,
        "mip.tolerances.absmipgap": 0,
        "threads": limits.threads,
        "randomseed": limits.seed,
        "preprocessing.presolve": int(limits.presolve),
        "mip.strategy.heuristicfreq": -1 if limits.proving else None,
        "mip.limits.nodes": limits.nodes,
        "mip.tolerances.integrality": 0 if limits.strict else None,
    }
    for name, value in {**ours, **limits.options}.items():
        try:
            if value is not None:
                reduce(getattr, name.split("."), model.parameters).set(value)
        except (AttributeError, TypeError, ValueError, cplex.exceptions.CplexError):
            raise option_error("cplex", name, value) from None


def _solve(send: Send, model: Any, is_mip: bool, start: Array | None) -> Answer:
    class Report(cplex.callbacks.MIPInfoCallback):
        best = np.inf

        def __call__(self) -> None:
            if self.has_incumbent() and self.get_incumbent_objective_value() < self.best:
                self.best = self.get_incumbent_objective_value()
                send(Answer(values=np.array(self.get_incumbent_values())))
            send(Answer(bound=self.get_best_objective_value()))

    if is_mip:
        model.register_callback(Report)
        if start is not None:
            model.MIP_starts.add(
                [list(range(len(start))), start.tolist()], model.MIP_starts.effort_level.auto
            )
    model.solve()
    solution = model.solution
    status = solution.get_status()
    if status in INFEASIBLE:
        return Answer("infeasible", np.inf)
    if status in UNSETTLED:
        return Answer("unsettled")
    values = np.array(solution.get_values()) if solution.is_primal_feasible() else None
    if is_mip:
        hindrance = out_of_memory("CPLEX") if status in MEMORY_LIMIT else None
        return Answer(
            "optimal" if status in OPTIMAL else "stopped",
            solution.MIP.get_best_objective(),
            values,
            hindrance,
        )
    return Answer("optimal", solution.get_objective_value(), values) if status in OPTIMAL else Answer()
