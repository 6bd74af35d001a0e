"""The arc model, built in a child process that stays for later solves.

Pyomo takes a second to load, and holds the GIL while it builds. There, the search waits for neither, and a
build that is no longer wanted can be killed.
"""

import gc
import os
import threading
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.solvers.child import Child, Send
from lotsizing.solvers.program import Program
from models.constraints.unordered import unordered_periods
from models.errors import SolverError
from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem

TAUGHT = (
    *("backlog", "batch_size", "cold_starts", "fixed_lots", "lost_sales", "lot_limits", "overtime"),
    *("period_lengths", "receipts", "safety_stock", "scrap", "spanning_changeovers", "storage_limit"),
    *("whole_units", "zero_switch"),
)
"""The rules that the search knows, and that its arc models have. Any other comes to both as added rows."""
IN_FRACTIONS = tuple(rule for rule in TAUGHT if rule != "whole_units")
"""What its models have at first. The run rounds their lots, which is far quicker than branching on them."""
LAST_MOMENT = 0.1
"""Seconds that a build gets once the solve is stopped. If it ends in these, the next solve need not load Pyomo."""
MOST_ENTRIES_KEPT = 500_000
"""After a larger model the child ends, to give its memory back."""
POLL_SECONDS = 0.02


def untaught_rules(problem: CapacitatedProblem) -> list[str]:
    return [rule.name for rule in problem.rules if rule.name not in TAUGHT]


def has_side_rows(problem: CapacitatedProblem) -> bool:
    """Whether the search has rows beside its network, even without a user's model."""
    return problem.storage_limit is not None or bool(untaught_rules(problem))


class RuleRows(NamedTuple):
    program: Program
    terms: Array
    lower: Array
    upper: Array
    """The columns' bounds before the rules came."""


class _Builder:
    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._child: Child | None = None
        self._loaded = self._ever_loaded = False
        self._lock = threading.Lock()

    def start(self) -> bool:
        """Have a child load Pyomo while this process does something else. Returns whether it has."""
        if not self._loaded and self._lock.acquire(blocking=False):
            try:
                self._load(stopped=lambda: True)
            finally:
                self._lock.release()
        return self._loaded

    def await_first_load(self, stopped: Callable[[], bool] = lambda: False) -> None:
        """That one is part of starting the program. Loading again after a kill is not."""
        while not (self._ever_loaded or self.start() or stopped()):
            time.sleep(POLL_SECONDS)

    def build(
        self, problem: CapacitatedProblem, arcs: Array, stopped: Callable[[], bool], **options: Any
    ) -> ArcProgram | None:
        """None if `stopped` comes first. `arcs` and `options` are those of the formulation."""
        program: ArcProgram | None = self._ask(stopped, _translate, problem, arcs, options)
        return program

    def rule_rows(self, problem: CapacitatedProblem, stopped: Callable[[], bool]) -> RuleRows | None:
        """Those of the rules that are not TAUGHT."""
        rows: RuleRows | None = self._ask(stopped, _translate_rules, problem)
        return rows

    def _ask(self, stopped: Callable[[], bool], *call: Any) -> Any:
        while not self._lock.acquire(timeout=POLL_SECONDS):
            if stopped():
                return None
        try:
            return self._build(stopped, call)
        finally:
            self._lock.release()

    def _load(self, stopped: Callable[[], bool]) -> Child:
        if self._child is None or not self._child.alive:
            self._child, self._loaded = Child(), False
            self._child.call(_load_pyomo)
        child = self._child
        self._loaded = self._loaded or bool(self._answer(child, stopped, patience=0.0))
        self._ever_loaded |= self._loaded
        return child

    def _build(self, stopped: Callable[[], bool], call: tuple[Any, ...]) -> Any:
        child = self._load(stopped)
        if not self._loaded or stopped():
            return None
        child.call(*call)
        program = self._answer(child, stopped, LAST_MOMENT)
        if program is None or len(program.program.values) > MOST_ENTRIES_KEPT:
            self._end(child)
        return None if stopped() else program

    def _answer(self, child: Child, stopped: Callable[[], bool], patience: float) -> Any:
        kind, content = child.receive(0.0)
        while kind == "quiet" and not stopped():
            kind, content = child.receive(POLL_SECONDS)
        if kind == "quiet":
            kind, content = child.receive(patience)
        if kind in ("quiet", "returned"):
            return content
        self._end(child)
        if kind == "raised":
            raise content
        raise SolverError(f"Building the model crashed or ran out of memory (exit code {content}).")

    def _end(self, child: Child) -> None:
        self._child, self._loaded = None, False
        child.kill()


BUILDER = _Builder()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=BUILDER.forget)


def _load_pyomo(send: Send) -> bool:
    gc.disable()  # all that loading makes is here to stay
    import_module("lotsizing.solvers.from_pyomo")
    import_module("models.formulations.arc")
    gc.freeze()
    gc.enable()
    return True


def _translate(send: Send, problem: CapacitatedProblem, arcs: Array, options: dict[str, Any]) -> ArcProgram:
    from lotsizing.solvers.from_pyomo import Translation
    from models.constraints.frame import line_blocks
    from models.constraints.variable_sizes import natural_sizes
    from models.formulations import arc

    options.setdefault("rules", IN_FRACTIONS)
    model = arc.build(problem, arcs=arcs, **options)
    unordered = np.array(
        [unordered_periods(problem, line, options.get("prune", True)) for line in problem.lines]
    )
    translation = Translation(model, natural_sizes(model, problem))
    return ArcProgram(problem, model, line_blocks(model), translation, unordered)


def _translate_rules(send: Send, problem: CapacitatedProblem) -> RuleRows:
    from lotsizing.methods.capacitated.terms import terms_of
    from lotsizing.solvers.from_pyomo import Columns, Translation
    from models.constraints.frame import line_blocks
    from models.constraints.skeleton import skeleton
    from models.constraints.variable_sizes import natural_sizes

    model, add_rules = skeleton(problem, untaught_rules(problem))
    before, parts = Columns.of_model(model), list(model.component_objects())
    add_rules()
    translation = Translation(model, natural_sizes(model, problem))
    terms = terms_of(problem, model, line_blocks(model), translation, parts)
    return RuleRows(translation.program, terms, *translation.bounds_with(before))
