"""The problem that the checker's allowance makes of one whose numbers a person has rounded."""

from typing import Any

import numpy as np

from lotsizing.timeline import stock_levels, timeline
from models.capacitated import CapacitatedProblem
from models.limits import smallest_amounts
from models.line import Line
from models.lots import Lot
from models.problem import Problem
from preprocessing.tolerance import ALLOWANCE, NOISE, excess, fits, may_be_rounded

EASE = 0.9 * ALLOWANCE
"""The rest is left for the noise of the solve."""
LINE_NUMBERS = (
    *("capacity", "overtime_limit", "unit_time", "setup_time"),
    *("min_lot", "max_lot", "lot_multiple", "run_made", "run_owed"),
)


def eased(problem: Problem, regardless: bool = False) -> CapacitatedProblem | None:
    """With a trace more time, room and stock. None if that cannot matter, unless `regardless`."""
    if not isinstance(problem, CapacitatedProblem):
        return None
    by_item = np.column_stack([problem.demand, problem.initial_stock, *problem.released()])
    rounded = np.array([regardless or may_be_rounded(row) for row in by_item])
    others = [
        problem.storage_limit or 0.0,
        *(getattr(line, name) for line in problem.lines for name in LINE_NUMBERS),
    ]
    # In a store of billions, all of a small item's stock is within the allowance.
    smallest = smallest_amounts(problem)
    lost_in_store = ((smallest > 0) & (smallest < ALLOWANCE * (problem.storage_limit or 0.0))).any()
    if not (rounded.any() or lost_in_store or any(map(may_be_rounded, others))):
        return None
    frozen = problem.released()[:, :, : problem.frozen_periods].sum(axis=(0, 2))
    # Under the zero-switch rule, more stock is no help: it bars setups.
    extra = EASE * (np.maximum(0.0, problem.initial_stock) + frozen) * rounded * (not problem.zero_switch)
    room = None if problem.storage_limit is None else problem.storage_limit * (1 + EASE) + 2 * extra.sum()
    changes: dict[str, Any] = {"initial_stock": problem.initial_stock + extra, "storage_limit": room}
    return problem.model_copy(update=changes | {"lines": tuple(map(_eased_line, problem.lines))})


def _eased_line(line: Line) -> Line:
    wider: dict[str, Any] = {"capacity": 1 + EASE, "overtime_limit": 1 + EASE, "max_lot": 1 + EASE}
    wider |= {"min_lot": 1 - EASE, "run_owed": 1 - EASE}
    wider["lot_multiple"] = 1 + EASE / 2 * np.array([may_be_rounded(size) for size in line.lot_multiple])
    return line.model_copy(update={name: getattr(line, name) * factor for name, factor in wider.items()})


def worth_of_allowance(problem: Problem, lots: list[Lot]) -> float:
    """About what this plan saves by making its amounts and times a trace larger or smaller, at the rates it pays."""
    if not isinstance(problem, CapacitatedProblem):
        return 0.0
    stock = stock_levels(problem, lots)
    late = 0.0 if problem.backlog_cost is None else problem.backlog_cost * (stock < 0).sum(axis=1)
    unsafe = problem.safety_cost * excess(problem.safety_stock[:, None], stock.clip(0), NOISE).astype(
        bool
    ).sum(axis=1)
    making = np.max([line.unit_cost for line in problem.lines], axis=0)
    amounts = problem.demand.sum(axis=1) + np.abs(problem.initial_stock) + problem.safety_stock
    used = {(step.lot.line, step.lot.period): step.end for step in timeline(problem, lots)}
    overtime = sum(
        hours * problem.lines[line].overtime_cost[t]
        for (line, t), hours in used.items()
        if not fits(hours, problem.lines[line].capacity[t], NOISE)
    )
    return (
        2
        * ALLOWANCE
        * float((problem.holding_cost * problem.n_periods + late + unsafe + making) @ amounts + overtime)
    )
