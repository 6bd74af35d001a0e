"""Gurobi, through gurobipy."""

from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from lotsizing.solvers.catalogue import licence_error, option_error, out_of_memory
from lotsizing.solvers.child import Send
from lotsizing.solvers.options import DUAL_TOLERANCE, PRIMAL_TOLERANCE, OptionKinds
from lotsizing.solvers.program import Answer, Limits, Program
from models.errors import SolverError
from models.fields.numbers import Array


def option_kinds(solver: str) -> OptionKinds:
    return OptionKinds(
        cutoffs="cutoff",
        targets="best(obj|bd)stop",
        differences="(mip|pool)gapabs",
        safe={"optimalitytol": DUAL_TOLERANCE, "feasibilitytol": PRIMAL_TOLERANCE, "objscale": (-1, 1)},
    )


def solve(send: Send, program: Program, limits: Limits, start: Array | None) -> Answer:
    try:
        with gurobipy.Env(params={"OutputFlag": 0}) as environment, gurobipy.Model(env=environment) as model:
            return _solve(send, model, program, limits, start)
    except gurobipy.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise licence_error("Gurobi") from None
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            return Answer(hindrance=out_of_memory("Gurobi"))
        raise SolverError(f"Gurobi failed: {error}") from None


def _solve(send: Send, model: Any, program: Program, limits: Limits, start: Array | None) -> Answer:
    kinds = np.where(program.integer, GRB.INTEGER, GRB.CONTINUOUS)
    x = model.addMVar(len(program.cost), lb=program.lower, ub=program.upper, obj=program.cost, vtype=kinds)
    model.ObjCon = program.offset
    matrix, equal = program.matrix, program.row_lower == program.row_upper
    for sense, side in (("=", program.row_lower), (">", program.row_lower), ("<", program.row_upper)):
        rows = equal if sense == "=" else ~equal & np.isfinite(side)
        model.addMConstr(matrix[rows], x, sense, side[rows])
    _set_options(model, limits)
    if start is not None:
        x.Start = start

    def report(model: Any, where: int) -> None:
        if where == GRB.Callback.MIPSOL:
            send(Answer(values=model.cbGetSolution(x)))
        elif where == GRB.Callback.MIP:
            send(Answer(bound=model.cbGet(GRB.Callback.MIP_OBJBND)))

    model.optimize(report)
    if model.Status in (GRB.INFEASIBLE, GRB.CUTOFF):
        return Answer("infeasible", np.inf)
    if model.Status in (GRB.UNBOUNDED, GRB.INF_OR_UNBD):
        return Answer("unsettled")
    optimal = model.Status == GRB.OPTIMAL
    bound = getattr(model, "ObjBound", -np.inf) if model.IsMIP else model.ObjVal if optimal else -np.inf
    hindrance = out_of_memory("Gurobi") if model.Status == GRB.MEM_LIMIT else None
    return Answer("optimal" if optimal else "stopped", bound, x.X if model.SolCount else None, hindrance)


def _set_options(model: Any, limits: Limits) -> None:
    ours = {
        "TimeLimit": limits.seconds,
        "MIPGap": limits.gap,
        "MIPGapAbs": 0,
        "Threads": limits.threads,
        "Seed": limits.seed,
        "Presolve": -1 if limits.presolve else 0,
        "Heuristics": 0 if limits.proving else None,
        "NodeLimit": limits.nodes,
        "IntFeasTol": 1e-9 if limits.strict else None,
    }
    for name, value in {**ours, **limits.options}.items():
        try:
            if value is not None:
                setattr(model.Params, name, value)
        except (AttributeError, TypeError, ValueError, gurobipy.GurobiError):
            raise option_error("gurobi", name, value) from None
