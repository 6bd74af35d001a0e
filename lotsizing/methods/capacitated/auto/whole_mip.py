"""Closing the gap: the whole problem as one MIP."""

import numpy as np

from lotsizing.methods.capacitated.arc_mip import ArcMip
from lotsizing.methods.capacitated.auto import lp_bound
from lotsizing.methods.capacitated.auto.size import slots
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.mip import solver_source
from lotsizing.solving.run import Run
from models.constraints.unordered import unordered_periods
from preprocessing.tolerance import SOLVER

ALWAYS_SLOTS, SLOTS_IN_A_SECOND, GROWTH_WITH_TIME = 64, 40, 0.3
"""What a MIP is likely to settle: 64 slots, or 40 × seconds^0.3. More would take a core from the search in vain."""
UNORDERED_SLOT = 0.2
"""What a slot counts where the model needs no changeovers."""
MOST_ARCS = 60_000
"""A larger model takes longer to build than it could gain."""


def is_promising(run: Run, goal: Goal) -> bool:
    problem = goal.problem
    unordered = sum(
        line.runs.sum() * unordered_periods(problem, line, goal.prune).sum() for line in problem.lines
    )
    size = slots(problem) - (1 - UNORDERED_SLOT) * unordered
    most = max(ALWAYS_SLOTS, SLOTS_IN_A_SECOND * max(0.0, run.remaining) ** GROWTH_WITH_TIME)
    return goal.own_mip is not None or bool(size <= most)


def solve(run: Run, goal: Goal, relaxation: Relaxation | None) -> None:
    """Leaves out the changeovers whose reduced cost rules them out of any better plan."""
    if run.stopped():
        return
    if goal.own_mip is not None:
        goal.own_mip()
        return
    problem = goal.problem
    arcs, cuts = np.array([line.allowed for line in problem.lines])[:, None], None
    sources = [solver_source(run)]
    if relaxation is not None and relaxation.bound > -np.inf and run.trusts(lp_bound.SOURCE):
        arcs = relaxation.reduced_costs <= run.cost + SOLVER * run.score.size - relaxation.bound
        cuts, sources = relaxation.cuts, [*sources, lp_bound.SOURCE]
    arcs = np.broadcast_to(arcs, (len(arcs), problem.n_periods, *arcs.shape[2:]))
    for whole in dict.fromkeys((False, problem.whole_units)):
        if arcs.sum() <= MOST_ARCS and (mip := ArcMip.build(run, goal, arcs, cuts, whole=whole)):
            # The MIP holds the best plan and all that are no dearer, so its bound is the whole problem's.
            mip.solve(lambda bound: run.prove(bound, *sources), threads=1)
