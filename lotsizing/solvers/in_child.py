"""One solve as the child process makes it: in good units, and with no claim that the user's options undo."""

import math
import time
from dataclasses import replace
from importlib import import_module

from lotsizing.solvers.child import Send
from lotsizing.solvers.options import NO_LIMIT
from lotsizing.solvers.penalties import pays_a_penalty, with_lower_penalties
from lotsizing.solvers.program import Answer, Limits, Money, Program
from lotsizing.solvers.scaling import scaled
from models.fields.numbers import Array
from preprocessing.tolerance import ALLOWANCE

MAX_SEED = 2_000_000_000
CUT_OFF = "No plan is better than the cut-off in solver_options. Loosen it, or leave it out."


def load_backend(send: Send, module: str) -> None:
    import_module(module)


def solve(
    send: Send, module: str, program: Program, limits: Limits, start: Array | None, deadline: float
) -> Answer:
    if (lowered := with_lower_penalties(program)) is None:
        return _solve(send, module, program, limits, start, deadline)
    first = _solve(send, module, lowered, limits, start, (time.time() + deadline) / 2)
    if first.status in ("infeasible", "unsettled") and lowered.least_objective > -math.inf:
        return first
    if (
        first.status == "optimal"
        and first.values is not None
        and not pays_a_penalty(program, lowered, first.values)
    ):
        return first
    send(replace(first, status="stopped"))
    return _solve(send, module, program, limits, start if first.values is None else first.values, deadline)


def _solve(
    send: Send, module: str, program: Program, limits: Limits, start: Array | None, deadline: float
) -> Answer:
    backend, units = import_module(module), scaled(program)
    kinds = backend.option_kinds(limits.solver)
    options = kinds.in_units(limits.options, Money(limits.money.unit * units.money, limits.money.offset))
    cutoff, unsafe = kinds.cutoff(options), kinds.unsafe(limits.options)
    note = (
        f"solver_options: with {' and '.join(unsafe)} so set, the solver proves nothing." if unsafe else None
    )
    sent = -math.inf

    def true(answer: Answer) -> Answer:
        """The answer in the program's units, and no more of it than holds for the program as it stands."""
        status, bound, hindrance = answer.status, answer.bound, answer.hindrance
        if status == "unsettled":
            return answer
        if bound >= cutoff and cutoff < math.inf:
            status, bound, hindrance = "stopped", cutoff, CUT_OFF
        if unsafe:
            status, bound, hindrance = (
                "stopped",
                -math.inf,
                hindrance or (note if bound == math.inf else None),
            )
        known = status == "infeasible" or abs(bound) < NO_LIMIT / 10
        values = None if answer.values is None else answer.values * units.columns
        return Answer(
            status, bound * units.money if known else -math.inf, values, hindrance, note or answer.note
        )

    def forward(answer: Answer) -> None:
        nonlocal sent
        if answer.values is not None:
            send(true(answer))
        elif answer.bound > sent and answer.bound - sent >= ALLOWANCE * abs(answer.bound):
            sent = answer.bound
            send(true(answer))

    seconds, seed = max(0.01, deadline - time.time()), limits.seed % MAX_SEED
    limits = replace(limits, seconds=seconds, seed=seed, options=options)
    return true(
        backend.solve(forward, units.program, limits, None if start is None else start / units.columns)
    )
