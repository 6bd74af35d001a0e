"""Improving the best plan: a MIP over a few periods at a time, with the changeovers that the LP finds cheap."""

import numpy as np

from lotsizing.methods.capacitated.arc_mip import ArcMip
from lotsizing.methods.capacitated.auto.size import slots
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.solving.run import Run

PERIODS, ARCS_PER_SLOT = 3, 4
"""More of either finds more in each window, and leaves time for fewer windows."""
MOST_SLOTS_PER_PERIOD = 40
"""A wider window is not solved in the seconds that it gets."""
MOST_FRUITLESS = 3
"""After this many windows in a row without a better plan, the search gets the time."""
SECONDS_TO_BEGIN, SECONDS_TO_GO_ON, LEAST_SECONDS_EACH = 4.0, 0.5, 1.5


def improve(run: Run, goal: Goal, relaxation: Relaxation | None) -> None:
    if relaxation is None or run.lots is None or run.stopped() or run.remaining < SECONDS_TO_BEGIN:
        return
    problem = relaxation.problem
    if slots(problem) > MOST_SLOTS_PER_PERIOD * problem.n_periods:
        return
    cheap = np.sort(relaxation.reduced_costs[relaxation.possible])[: ARCS_PER_SLOT * slots(problem)]
    arcs = relaxation.reduced_costs <= (cheap[-1] if len(cheap) else 0)
    mip = ArcMip.build(run, goal, arcs, relaxation.binding_cuts())
    fruitless = 0
    for start in np.random.default_rng(run.settings.seed).permutation(problem.n_periods).tolist():
        if mip is not None and run.remaining > SECONDS_TO_GO_ON and fruitless < MOST_FRUITLESS:
            before, seconds = run.cost, max(LEAST_SECONDS_EACH, run.remaining / problem.n_periods)
            mip.solve_window(slice(start, start + PERIODS), seconds)
            fruitless = 0 if run.cost < before else fruitless + 1
