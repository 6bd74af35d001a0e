"""Any other solver that Pyomo knows. It reports only when it ends, and takes no start."""

from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lotsizing.process import Send
from lotsizing.solvers.program import Answer, Limits, Program
from models.errors import SolverError
from models.numbers import Array

OPTION_NAMES = {
    "cbc": {"seconds": "sec", "gap": "ratio", "threads": "threads", "seed": "randomCbcSeed"},
    "glpk": {"seconds": "tmlim", "gap": "mipgap", "seed": "seed"},
    "xpress": {"seconds": "maxtime", "gap": "miprelstop", "threads": "threads", "seed": "randomseed"},
}
TIME_TO_ANSWER = 0.85
"""The share of the time limit that the solver is told of: its files take the rest to write and read."""


def solve(send: Send, program: Program, limits: Limits, start: Array | None) -> Answer:
    name = limits.solver
    model = _as_model(program)
    settings = {"seconds": max(1, ceil(min(limits.seconds, 1e6) * TIME_TO_ANSWER) - 1), "gap": limits.gap}
    settings |= {"threads": limits.threads, "seed": limits.seed + 1}
    names = OPTION_NAMES.get(name.removeprefix("appsi_").partition("_")[0], {})
    options = {option: settings[ours] for ours, option in names.items()} | limits.options
    try:
        results = pyo.SolverFactory(name).solve(model, load_solutions=False, options=options)
    except Exception as error:
        raise SolverError(f"The solver {name!r} failed: {error}") from None
    ending = results.solver.termination_condition
    if ending == pyo.TerminationCondition.infeasible:
        return Answer("infeasible", np.inf)
    values = None
    if len(results.solution) and results.solution(0).variable:
        model.solutions.load_from(results)
        values = np.array([variable.value or 0.0 for variable in model.x.values()]).clip(
            program.lower, program.upper
        )
    if ending != pyo.TerminationCondition.optimal or values is None or not names:
        return Answer(values=values)  # we do not know what this solver's gap is, so its word proves nothing
    return Answer(
        "optimal", (program.cost @ values + program.offset) * (1 - limits.gap * program.integer.any()), values
    )


def _as_model(program: Program) -> Any:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(program.cost)),
        domain=lambda _, k: pyo.Integers if program.integer[k] else pyo.Reals,
        bounds=lambda _, k: (float(program.lower[k]), float(program.upper[k])),
    )
    model.objective = pyo.Objective(
        expr=pyo.quicksum(c * model.x[k] for k, c in enumerate(program.cost.tolist()))
    )
    model.rows = pyo.ConstraintList()
    for row, (a, b) in enumerate(pairwise(program.row_starts.tolist())):
        terms = zip(program.values[a:b].tolist(), program.columns[a:b].tolist(), strict=True)
        body = pyo.quicksum(value * model.x[column] for value, column in terms) + 0 * model.x[0]
        model.rows.add((float(program.row_lower[row]), body, float(program.row_upper[row])))
    return model
