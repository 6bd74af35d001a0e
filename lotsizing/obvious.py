"""Reasons for there being no plan that need no solver. Each is a proof, in the planner's words."""

from collections.abc import Iterable

import numpy as np

from models.batch import BatchProblem
from models.capacitated import CapacitatedProblem
from models.discrete import DiscreteProblem
from models.limits import net_demand, opening_left
from models.numbers import Array
from models.problem import Problem
from preprocessing.deadlines import first_overload
from preprocessing.tolerance import ALLOWANCE, cleared, fits

MARGIN = 10 * ALLOWANCE
"""Past the checker's tolerance, so that what is called impossible here is."""
MOST_NAMED = 6


def obvious_fault(problem: Problem) -> str | None:
    if isinstance(problem, DiscreteProblem):
        return _too_many_units(problem)
    if isinstance(problem, BatchProblem):
        return _too_much_work(problem)
    return _no_line(problem) or _too_few_hours(problem) or _no_room(problem)


def listing(names: Iterable[str]) -> str:
    named = list(names)
    return ", ".join(named[:MOST_NAMED]) + (
        f" and {len(named) - MOST_NAMED} more" if len(named) > MOST_NAMED else ""
    )


def _due_by(problem: CapacitatedProblem) -> Array:
    """By item and period, what must have been made by its end."""
    due = cleared(net_demand(problem).cumsum(axis=1), problem.demand.cumsum(axis=1), ALLOWANCE)
    if problem.backlog_cost is not None:
        due[:, : None if problem.final_backlog else -1] = 0
    return np.asarray(np.maximum(due, problem.released().sum(axis=0).cumsum(axis=1)))


def _no_line(problem: CapacitatedProblem) -> str | None:
    stranded = (_due_by(problem) > 0) & ~np.any([line.runs for line in problem.lines], axis=0)[:, None]
    if not stranded.any():
        return None
    names = listing(problem.items[i] for i in np.flatnonzero(stranded.any(axis=1)))
    period = problem.label(int(stranded.any(axis=0).argmax()))
    return f"The first period that cannot be met is {period}: no line has a unit_time for {names}."


def _too_few_hours(problem: CapacitatedProblem) -> str | None:
    """For each set of lines, the work that only they can do, at its quickest, against their time so far."""
    due, able = _due_by(problem), np.array([line.runs for line in problem.lines])
    unit_time = np.min([line.unit_time for line in problem.lines], axis=0)
    entry = np.min(
        [np.where(line.allowed, line.setup_time, np.inf).min(axis=0) for line in problem.lines], axis=0
    )
    entry = np.where(
        np.isfinite(entry) & ~np.isin(problem.items, [line.initial_setup or "" for line in problem.lines]),
        entry,
        0.0,
    )
    faults = []
    for lines in np.unique(np.column_stack([able, np.ones(len(able), dtype=bool)]), axis=1).T[:200]:
        items = np.flatnonzero(able.any(axis=0) & ~able[~lines].any(axis=0))
        own = [line for line, used in zip(problem.lines, lines, strict=True) if used]
        setups = np.sort(entry[items, None] * (due[items] > 0), axis=0)
        free_starts = sum(line.initial_setup is None for line in own)
        work = unit_time[items, None] * due[items]
        needed = work.sum(axis=0) + setups[: max(0, len(items) - free_starts)].sum(axis=0)
        offered = np.sum([line.hours for line in own] or [0 * needed], axis=0).cumsum()
        for t in np.flatnonzero(~fits(needed, offered, MARGIN))[:1].tolist():
            names = listing(
                problem.items[items[k]] for k in np.argsort(-work[:, t], kind="stable") if due[items[k], t]
            )
            where = f" on {listing(line.name or '' for line in own)}" if problem.has_named_lines else ""
            by = f"By the end of period {problem.label(t)}"
            need = f"{by}, the orders for {names} need at least {needed[t]:.6g} hours{where}"
            missing = f"{needed[t] - offered[t]:.6g} hours are missing"
            faults.append((t, f"{need}, but the capacity so far is {offered[t]:.6g}: {missing}."))
    return min(faults)[1] if faults else None


def _no_room(problem: CapacitatedProblem) -> str | None:
    left = opening_left(problem)[:, 0]
    surely = np.maximum(0.0, left - ALLOWANCE * problem.demand[:, 0]).sum()
    if problem.storage_limit is None or fits(surely, problem.storage_limit, MARGIN):
        return None
    names = listing(problem.items[i] for i in np.argsort(-left, kind="stable") if left[i])
    return (
        f"At the end of period {problem.label(0)}, {left.sum():.6g} units of opening stock are left ({names}), "
        f"but the storage_limit is {problem.storage_limit:.6g}."
    )


def _too_many_units(problem: DiscreteProblem) -> str | None:
    t = first_overload(problem.demand)
    if t is None:
        return None
    due = problem.demand[:, : t + 1].sum(axis=1, dtype=float)
    names = listing(problem.items[i] for i in np.flatnonzero(due))
    return (
        f"By the end of period {problem.label(t)}, {due.sum():.0f} units are due ({names}), "
        f"but the line makes one a period: {due.sum() - t - 1:.0f} periods are missing."
    )


def _too_much_work(problem: BatchProblem) -> str | None:
    work = 0.0
    for job in sorted(problem.jobs, key=lambda job: job.deadline):
        work += job.duration
        if not fits(work, job.deadline, MARGIN):
            return f"The jobs up to {job.name} take {work:.6g} without setups, but it is due at {job.deadline:.6g}."
    return None
