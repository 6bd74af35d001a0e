"""SCIP, through PySCIPOpt. It searches on one thread, which is within any `threads`."""

from itertools import pairwise
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING

from lotsizing.solvers.catalogue import option_error, out_of_memory
from lotsizing.solvers.child import Send
from lotsizing.solvers.options import DUAL_TOLERANCE, PRIMAL_TOLERANCE, OptionKinds
from lotsizing.solvers.program import Answer, Limits, Program
from models.fields.numbers import Array


def option_kinds(solver: str) -> OptionKinds:
    return OptionKinds(
        targets="limits/(primal|dual|objectivestop)",
        differences="limits/absgap",
        safe={
            "numerics/epsilon": (0, 1e-9),
            "numerics/(sumepsilon|dualfeastol)": DUAL_TOLERANCE,
            "constraints/countsols/active": (0, 0),
            "numerics/feastol": PRIMAL_TOLERANCE,
            "numerics/(infinity|hugeval)": (1e15, np.inf),
        },
    )


def solve(send: Send, program: Program, limits: Limits, start: Array | None) -> Answer:
    model = pyscipopt.Model()
    model.hideOutput()
    x = _load(model, program)
    _set_options(model, limits)
    if start is not None:
        solution = model.createSol()
        for variable, value in zip(x, start.tolist(), strict=True):
            model.setSolVal(solution, variable, value)
        model.addSol(solution)

    def best_values() -> Array:
        best = model.getBestSol()
        return np.array([model.getSolVal(best, variable) for variable in x])

    model.attachEventHandlerCallback(
        lambda *_: send(Answer(values=best_values())), [SCIP_EVENTTYPE.BESTSOLFOUND]
    )
    model.attachEventHandlerCallback(
        lambda *_: send(Answer(bound=model.getDualbound())), [SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
    )
    model.optimizeNogil()
    status = model.getStatus()
    if status == "infeasible":
        return Answer("infeasible", np.inf)
    if status in ("unbounded", "inforunbd"):
        return Answer("unsettled")
    values = best_values() if model.getNSols() else None
    hindrance = out_of_memory("SCIP") if status == "memlimit" else None
    return Answer(
        "optimal" if status in ("optimal", "gaplimit") else "stopped", model.getDualbound(), values, hindrance
    )


def _load(model: Any, program: Program) -> list[Any]:
    def finite(side: float) -> float | None:
        return side if abs(side) < np.inf else None

    columns = zip(
        program.lower.tolist(), program.upper.tolist(), program.cost.tolist(), program.integer, strict=True
    )
    x = [
        model.addVar(lb=finite(lower), ub=finite(upper), obj=cost, vtype="I" if integer else "C")
        for lower, upper, cost, integer in columns
    ]
    model.addObjoffset(program.offset)
    terms = [pyscipopt.scip.Term(variable) for variable in x]
    used, values = program.columns.tolist(), program.values.tolist()
    sides = zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
    for (a, b), (lower, upper) in zip(pairwise(program.row_starts.tolist()), sides, strict=True):
        if finite(lower) is not None or finite(upper) is not None:
            body = pyscipopt.Expr(
                {terms[column]: value for column, value in zip(used[a:b], values[a:b], strict=True)}
            )
            model.addCons(pyscipopt.ExprCons(body, lhs=finite(lower), rhs=finite(upper)))
    return x


def _set_options(model: Any, limits: Limits) -> None:
    if not limits.presolve:
        model.setPresolve(SCIP_PARAMSETTING.OFF)
    if limits.proving:
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
    ours = {
        "limits/time": min(limits.seconds, 1e19),
        "limits/gap": limits.gap,
        "limits/nodes": limits.nodes,
        "numerics/feastol": 1e-9 if limits.strict else None,
        "lp/threads": min(limits.threads, 64),
        "randomization/randomseedshift": limits.seed,
    }
    for name, value in {**ours, **limits.options}.items():
        try:
            if value is not None:
                model.setParam(name, value)
        except (KeyError, TypeError, ValueError):
            raise option_error("scip", name, value) from None
