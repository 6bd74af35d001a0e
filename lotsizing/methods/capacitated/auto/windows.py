"""Improving the best plan: a MIP over a few periods at a time, with the changeovers that the LP finds cheap."""

import numpy as np

from lotsizing.methods.capacitated.arc_mip import ArcMip
from lotsizing.methods.capacitated.auto.size import slots
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.setups import setups_of
from lotsizing.solving.run import Run
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import SOLVER

FEWEST_PERIODS, SLOTS, ARCS_PER_SLOT = 3, 48, 4
"""More of any finds more in each window, and leaves time for fewer windows."""
MOST_SLOTS_PER_PERIOD = 40
"""A wider window is not solved in the seconds that it gets."""
MOST_FRUITLESS_SECONDS = 4.0
"""After so long without a better plan, the search gets the time."""
TIRING = 0.7
"""What is left of a window's promise after each try."""
SECONDS_TO_BEGIN, SECONDS_TO_GO_ON, LEAST_SECONDS_EACH = 4.0, 0.5, 1.5


def _length(problem: CapacitatedProblem) -> int:
    return max(FEWEST_PERIODS, SLOTS * problem.n_periods // slots(problem))


def are_quick(problem: CapacitatedProblem) -> bool:
    """With so few items, a window is solved in a moment, and is long enough to rearrange whole campaigns."""
    return 2 * FEWEST_PERIODS <= _length(problem) < problem.n_periods


def improve(run: Run, goal: Goal, relaxation: Relaxation | None) -> None:
    """The windows overlap by half. First come those where the plan is furthest from the LP, and again after a gain."""
    problem = goal.problem
    if relaxation is None or run.lots is None or slots(problem) > MOST_SLOTS_PER_PERIOD * problem.n_periods:
        return
    if run.stopped() or run.remaining < (SECONDS_TO_GO_ON if are_quick(problem) else SECONDS_TO_BEGIN):
        return
    cheap = np.sort(relaxation.reduced_costs[relaxation.possible])[: ARCS_PER_SLOT * slots(problem)]
    arcs = relaxation.reduced_costs <= (cheap[-1] if len(cheap) else 0)
    mip = ArcMip.build(run, goal, arcs, relaxation.binding_cuts())
    length, gained_at = _length(problem), run.seconds
    starts = np.arange(0, max(1, problem.n_periods - length // 2), length // 2)
    apart = abs(setups_of(problem, run.lots).on - relaxation.guide.on).sum(axis=(0, 1))
    promise = np.array([apart[start : start + length].sum() for start in starts])
    is_open = np.ones(len(starts), dtype=bool)
    while mip and is_open.any() and run.seconds < gained_at + MOST_FRUITLESS_SECONDS:
        if run.stopped() or run.remaining < SECONDS_TO_GO_ON:
            return
        k, before = np.where(is_open, promise, -1.0).argmax(), run.cost
        seconds = max(min(LEAST_SECONDS_EACH, run.remaining / 3), run.remaining / len(starts))
        mip.solve_window(slice(starts[k], starts[k] + length), seconds)
        if run.cost < before - SOLVER * run.score.size:
            is_open[:], gained_at = True, run.seconds
        is_open[k], promise[k] = False, promise[k] * TIRING
