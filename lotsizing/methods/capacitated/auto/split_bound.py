"""Raising the LP's bound: a MIP for each few periods, with what joins them priced.

It pays where few items share a full line, whose hours the LP splits too freely. It gives up where it does not.
"""

import math
from typing import TypeGuard

from lotsizing.methods.capacitated.auto import lp_bound
from lotsizing.methods.capacitated.auto.size import slots
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.bounds.time_split import Span, split_in_time
from lotsizing.methods.mip import solver_source
from lotsizing.solvers.adapter import solve_program
from lotsizing.solving.run import Run

SLOTS_PER_SPAN, MOST_SLOTS_PER_PERIOD = (36, 72), 24
"""For the first pass, and for a second. Longer spans bound more, if they are solved in their time."""
FEWEST_PERIODS, MORE_TIME = 3, 2.0
"""The second pass needs that many times as long as the first."""
LEAST_GAP, LEAST_SECONDS = 0.005, 0.15
"""With a smaller gap, or less time for each span, it does not begin."""
TRIED_SHARE, ENOUGH_OF_GAP = 0.12, 0.04
"""Once it has had that share of its time, it goes on only if all spans would close this much of the gap."""
PRECISION = 0.01
"""As a share of the gap."""
GOLDEN = (math.sqrt(5) - 1) / 2
"""It orders the spans so that the first few are a fair sample of all."""


def is_promising(relaxation: Relaxation | None) -> TypeGuard[Relaxation]:
    return (
        relaxation is not None
        and slots(relaxation.problem) <= MOST_SLOTS_PER_PERIOD * relaxation.problem.n_periods
    )


def raise_bound(run: Run, relaxation: Relaxation, until: float) -> None:
    periods, known = relaxation.problem.n_periods, run.cost
    width, is_open = (
        slots(relaxation.problem) / periods,
        LEAST_GAP * abs(known) < known - relaxation.bound < math.inf,
    )
    if run.stopped() or not is_open or not run.trusts(lp_bound.SOURCE):
        return
    parts = relaxation.as_mip(known)
    for size in SLOTS_PER_SPAN:
        length, began = max(FEWEST_PERIODS, round(size / width)), run.seconds
        gained = length < periods and _one_pass(run, split_in_time(*parts, length), known, until)
        if not gained or until - run.seconds < MORE_TIME * (run.seconds - began):
            return


def _one_pass(run: Run, spans: list[Span], known: float, until: float) -> bool:
    """Returns whether it raised the bound. The spans hold every plan that costs no more than `known`."""
    gap = min(run.cost - run.bound, lp_bound.WIDEST_GAP * abs(run.bound)) or run.cost - run.bound
    needed, tried_at = (
        run.bound - sum(span.value for span in spans),
        run.seconds + TRIED_SHARE * (until - run.seconds),
    )
    order = sorted(range(len(spans)), key=lambda k: (k + 1) * GOLDEN % 1)
    bound = gain = 0.0
    for done, span in enumerate((spans[k] for k in order), start=1):
        if (seconds := (until - run.seconds) / (len(spans) - done + 1)) < LEAST_SECONDS or run.stopped():
            return False
        precision = PRECISION * gap / len(spans) / max(abs(span.value), gap)
        limits = run.limits(seconds=seconds, gap=precision, threads=1, options={}, proving=True)
        own = max(span.floor, solve_program(span.program, limits, run.stopped).bound)
        bound, gain = bound + own, gain + own - span.value
        is_tried = run.seconds >= tried_at and done < len(spans)
        if not math.isfinite(own) or (is_tried and gain * len(spans) / done < needed + ENOUGH_OF_GAP * gap):
            return False
    run.prove(min(bound, known), solver_source(run), lp_bound.SOURCE)
    return gain > needed
