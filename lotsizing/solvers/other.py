"""Any other solver that Pyomo knows. It reports only when it ends, and takes no start."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo

from lotsizing.solvers.catalogue import solver_behind
from lotsizing.solvers.child import Send
from lotsizing.solvers.options import OptionKinds
from lotsizing.solvers.program import Answer, Limits, Program
from models.errors import SolverError
from models.fields.numbers import Array

Ending = pyo.TerminationCondition
TIME_TO_ANSWER = 0.85
"""The share of the time limit that the solver is told of: its files take the rest to write and read."""


@dataclass(frozen=True)
class Dialect:
    names: dict[str, str] = field(default_factory=dict)
    """Its names for our settings."""
    no_presolve: dict[str, Any] = field(default_factory=dict)
    kinds: OptionKinds = field(default_factory=OptionKinds)


DIALECTS = {
    "cbc": Dialect(
        {"seconds": "sec", "gap": "ratio", "threads": "threads", "seed": "randomCbcSeed"},
        {"presolve": "off", "preprocess": "off"},
        # CBC takes any unambiguous start of a name.
        OptionKinds(cutoffs="cuto(ff?)?", differences="allow[a-z]*|inc[a-z]*"),
    ),
    "glpk": Dialect({"seconds": "tmlim", "gap": "mipgap", "seed": "seed"}),
    "xpress": Dialect(
        {"seconds": "maxtime", "gap": "miprelstop", "threads": "threads", "seed": "randomseed"},
        {"presolve": 0},
        OptionKinds(cutoffs="mipabscutoff", differences="mipabsstop|mipaddcutoff"),
    ),
}


def option_kinds(solver: str) -> OptionKinds:
    return DIALECTS.get(solver_behind(solver), Dialect()).kinds


def solve(send: Send, program: Program, limits: Limits, start: Array | None) -> Answer:
    dialect, model = DIALECTS.get(solver_behind(limits.solver), Dialect()), _as_model(program)
    results = _run(model, limits, dialect)
    ending = results.solver.termination_condition
    if ending in (Ending.unbounded, Ending.infeasibleOrUnbounded):
        return Answer("unsettled")
    if ending == Ending.infeasible:
        return Answer("infeasible", np.inf)
    values = None
    if len(results.solution) and results.solution(0).variable:
        model.solutions.load_from(results)
        values = np.array([variable.value or 0.0 for variable in model.x.values()]).clip(
            program.lower, program.upper
        )
    if values is None or not dialect.names:
        return Answer(values=values)  # we do not know what this solver's gap is, so its word proves nothing
    if set(limits.options) - {dialect.names[name] for name in dialect.names if name != "gap"}:
        # Any of the user's options may have changed what "optimal" stands for.
        note = f"solver_options: we cannot tell what {limits.solver} proves under them, so it gives no bound."
        return Answer(values=values, note=note)
    if ending != Ending.optimal:
        return Answer(values=values)
    value = float(program.cost @ values + program.offset)
    return Answer("optimal", value - abs(value) * limits.gap * program.integer.any(), values)


def _run(model: Any, limits: Limits, dialect: Dialect) -> Any:
    settings = {
        "seconds": max(1, math.ceil(min(limits.seconds, 1e6) * TIME_TO_ANSWER) - 1),
        "gap": limits.gap,
    }
    settings |= {"threads": limits.threads, "seed": limits.seed + 1}
    options = {option: settings[ours] for ours, option in dialect.names.items()} | limits.options
    try:
        return pyo.SolverFactory(limits.solver).solve(
            model, load_solutions=False, options=options if limits.presolve else options | dialect.no_presolve
        )
    except Exception as error:
        advice = " Check solver_options." if limits.options else ""
        raise SolverError(f"The solver {limits.solver!r} failed: {error}.{advice}") from None


def _as_model(program: Program) -> Any:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(program.cost)),
        domain=lambda _, k: pyo.Integers if program.integer[k] else pyo.Reals,
        bounds=lambda _, k: (float(program.lower[k]), float(program.upper[k])),
    )
    # A variable, since solvers leave a constant out of their gap, and refuse a row that has none.
    model.one = pyo.Var(bounds=(1, 1))
    terms = (cost * model.x[k] for k, cost in enumerate(program.cost.tolist()))
    model.objective = pyo.Objective(expr=pyo.quicksum(terms) + program.offset * model.one)
    model.rows = pyo.ConstraintList()
    for row, (a, b) in enumerate(pairwise(program.row_starts.tolist())):
        entries = zip(program.values[a:b].tolist(), program.columns[a:b].tolist(), strict=True)
        body = pyo.quicksum(value * model.x[column] for value, column in entries)
        lower, upper = float(program.row_lower[row]), float(program.row_upper[row])
        model.rows.add(
            (lower, body, upper) if program.values[a:b].any() else (lower + 1, model.one, upper + 1)
        )
    return model
