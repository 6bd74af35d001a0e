"""HiGHS, through highspy."""

from typing import Any

import highspy
import numpy as np

from lotsizing.solvers.catalogue import option_error, out_of_memory
from lotsizing.solvers.child import Send
from lotsizing.solvers.options import DUAL_TOLERANCE, PRIMAL_TOLERANCE, OptionKinds
from lotsizing.solvers.program import Answer, Limits, Program
from models.errors import SolverError
from models.fields.numbers import Array

Status = highspy.HighsModelStatus
PROVING = {
    "mip_heuristic_effort": 0.0,
    **{
        f"mip_heuristic_run_{name}": False
        for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
    },
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
PROBING_RULE = 1 << 15
AT_A_LIMIT = (Status.kTimeLimit, Status.kSolutionLimit, Status.kIterationLimit, Status.kObjectiveTarget)


def option_kinds(solver: str) -> OptionKinds:
    return OptionKinds(
        cutoffs="objectivebound",
        targets="objectivetarget",
        differences="mipabsgap",
        safe={
            "(dual.*|.*optimality|kkt)tolerance": DUAL_TOLERANCE,
            "(primal.*|mipfeasibility)tolerance": PRIMAL_TOLERANCE,
            "smallmatrixvalue": (0, 1e-9),
            "user(objective|cost|bound)scale": (0, 0),
        },
    )


def load(program: Program) -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    status = highs.passModel(
        *(len(program.cost), len(program.row_lower), len(program.values)),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), program.offset),
        *(program.cost, program.lower, program.upper, program.row_lower, program.row_upper),
        *(program.row_starts.astype(np.int32), program.columns.astype(np.int32), program.values),
        program.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model: its numbers span too wide a range. Use other units.")
    return highs


def solve(send: Send, program: Program, limits: Limits, start: Array | None) -> Answer:
    highspy.Highs.resetGlobalScheduler(True)  # it would hold on to the last solve's thread count
    highs = load(program)
    for name, value in PROVING.items() if limits.proving else ():
        highs.setOptionValue(name, value)  # an older HiGHS lacks some, and is only slower for it
    for name, value in _options(limits).items():
        if not _is_set(highs, name, value):
            raise option_error("highs", name, value)
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    highs.cbMipImprovingSolution += lambda event: send(Answer(values=np.array(event.data_out.mip_solution)))
    highs.cbMipInterrupt += lambda event: send(Answer(bound=event.data_out.mip_dual_bound))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (Status.kInfeasible, Status.kObjectiveBound):
        return Answer("infeasible", np.inf)
    if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
        return Answer("unsettled")
    feasible = info.primal_solution_status == int(highspy.kSolutionStatusFeasible)
    values = np.array(highs.getSolution().col_value) if feasible or status == Status.kOptimal else None
    # Under some options HiGHS solves only the LP, and has no bound of the MIP.
    branched = program.integer.any() and info.mip_node_count >= 0
    if status == Status.kOptimal:
        return Answer("optimal", info.mip_dual_bound if branched else info.objective_function_value, values)
    hindrance = out_of_memory("HiGHS") if status == Status.kMemoryLimit else None
    return Answer(
        "stopped", info.mip_dual_bound if status in AT_A_LIMIT and branched else -np.inf, values, hindrance
    )


def _is_set(highs: Any, name: str, value: Any) -> bool:
    try:
        return bool(highs.setOptionValue(name, value) != highspy.HighsStatus.kError)
    except TypeError:
        return False


def _options(limits: Limits) -> dict[str, Any]:
    options = {
        "time_limit": float(limits.seconds),
        "mip_rel_gap": float(limits.gap),
        "mip_abs_gap": 0.0,
        "threads": limits.threads,
        "random_seed": limits.seed,
        "presolve": "choose" if limits.presolve else "off",
        "presolve_rule_off": None if limits.probing else PROBING_RULE,
        "mip_max_nodes": limits.nodes,
        "mip_feasibility_tolerance": 1e-9 if limits.strict else None,
    }
    return {**{name: value for name, value in options.items() if value is not None}, **limits.options}
