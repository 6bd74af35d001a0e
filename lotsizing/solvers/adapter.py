"""Solving a program in a child process, so that the time limit and Ctrl-C hold on every solver."""

import math
import os
import queue
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lotsizing.solvers import in_child
from lotsizing.solvers.catalogue import backend_for, confirming_solver
from lotsizing.solvers.child import Child
from lotsizing.solvers.program import Answer, Limits, Program
from models.errors import SolverError
from models.fields.numbers import Array

OVERRUN = 0.25
"""Seconds that a solver gets past its limit to answer in, before it is killed."""
NODE_ENTRIES_PER_SECOND = 500_000
_idle: queue.SimpleQueue[Child] = queue.SimpleQueue()


def _forget_children() -> None:
    global _idle
    _idle = queue.SimpleQueue()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_children)


def start_child(solver: str) -> None:
    """Have a child load the solver while the model is being built."""
    if _idle.empty():
        child = Child()
        child.call(in_child.load_backend, backend_for(solver))
        _idle.put(child)


def solve_program(
    program: Program,
    limits: Limits,
    stopped: Callable[[], bool],
    report: Callable[[Answer], None] = lambda answer: None,
    start: Array | None = None,
) -> Answer:
    """The solver's last word, or the best that it had reported when it was stopped.

    `report` gets better solutions and bounds on the way. `start` holds a value for every column.
    """
    if limits.spend is not None and limits.seconds > 0:
        # Reports would come at moments that differ from run to run, so only the last word counts.
        nodes = max(1, int(min(1e9, limits.seconds * NODE_ENTRIES_PER_SECOND / (len(program.values) + 1000))))
        answer = solve_program(
            program, replace(limits, spend=None, seconds=math.inf, nodes=nodes), stopped, start=start
        )
        limits.spend(
            limits.seconds
            if answer.status == "stopped"
            else min(limits.seconds / 2, 0.01 + 1e-5 * len(program.values))
        )
        return answer
    deadline = time.monotonic() + limits.seconds
    answer = _solve_once(program, limits, stopped, report, start)
    if answer.status not in ("infeasible", "unsettled"):
        return answer
    # Presolve has been known to call a feasible model infeasible, and the user's options can.
    memory = {name: value for name, value in limits.options.items() if "mem" in str(name).lower()}
    solver = confirming_solver(limits.solver)
    again = replace(limits, solver=solver, options=memory if solver == limits.solver else {}, presolve=False)
    if answer.status == "infeasible" or program.least_objective > -math.inf:
        answer = _solve_once(
            program, replace(again, seconds=deadline - time.monotonic()), stopped, report, start
        )
    if answer.status == "unsettled":
        answer = _infeasible_or_unbounded(
            program, replace(again, seconds=deadline - time.monotonic()), stopped
        )
    return answer


def _infeasible_or_unbounded(program: Program, limits: Limits, stopped: Callable[[], bool]) -> Answer:
    """Without its objective, a program cannot be unbounded."""
    aimless = replace(program, cost=np.zeros(len(program.cost)))
    answer = _solve_once(aimless, limits, stopped, lambda answer: None, None)
    if answer.status in ("infeasible", "unsettled"):
        return Answer("infeasible", math.inf)
    if answer.values is not None and program.least_objective == -math.inf:
        raise SolverError("The model is unbounded. Check the objective, and the bounds of your variables.")
    return Answer(values=answer.values, hindrance=answer.hindrance)


def _solve_once(
    program: Program,
    limits: Limits,
    stopped: Callable[[], bool],
    report: Callable[[Answer], None],
    start: Array | None,
) -> Answer:
    if limits.seconds <= 0 or stopped():
        return Answer()
    deadline = time.monotonic() + limits.seconds
    child = _take_child()
    child.call(
        in_child.solve, backend_for(limits.solver), program, limits, start, time.time() + limits.seconds
    )
    best, unreported, finished = Answer(), False, False
    try:
        while time.monotonic() < deadline + OVERRUN and not (stopped() and time.monotonic() < deadline):
            kind, content = child.receive(timeout=0 if unreported else 0.02)
            if kind == "sent":
                values = best.values if content.values is None else content.values
                best, unreported = Answer("stopped", max(best.bound, content.bound), values), True
            elif kind == "quiet" and unreported:
                report(best)
                unreported = False
            elif kind == "returned" and content is not None:
                finished = True
                return _with_best(content, best)
            elif kind == "raised":
                raise content
            elif kind == "died":
                raise SolverError(
                    f"The solver {limits.solver!r} crashed or ran out of memory (exit code {content})."
                )
        return best
    finally:
        _idle.put(child) if finished else child.kill()


def _with_best(answer: Answer, best: Answer) -> Answer:
    if answer.status != "stopped":
        return answer
    values = best.values if answer.values is None else answer.values
    return replace(answer, bound=max(answer.bound, best.bound), values=values)


def _take_child() -> Child:
    try:
        while not (child := _idle.get_nowait()).alive:
            pass
        return child
    except queue.Empty:
        return Child()
