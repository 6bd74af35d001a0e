"""`price-and-mip`: Relax-Price-Fix builds a plan, and Fix-Price-Optimize improves it (Guimarães et al., 3.2, 3.3).

Two things are ours. A plan that sets up for everything comes first, so that there is one whatever happens.
And SeqSearch is run once over all periods with exact pricing, for the lower bound of the paper's footnote 1.
"""

import math
from functools import partial
from itertools import starmap

import numpy as np

from lotsizing.methods.capacitated.price_and_mip.master import Column, Master, Schedule
from lotsizing.methods.capacitated.price_and_mip.neighbours import Neighbours, structures
from lotsizing.methods.capacitated.price_and_mip.seq_search import SeqSearch
from lotsizing.methods.capacitated.price_and_mip.walk_search import anneal_walk, best_walk
from lotsizing.methods.timed_build import built_in_time
from lotsizing.solvers.adapter import start_child
from lotsizing.solving.run import Run
from models.fields.numbers import Array
from models.formulations.prize_walk import WalkPrices
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import SOLVER, fits
from preprocessing.walks import cheap_walk

WINDOW, OVERLAP = 2, 1
"""The paper's σ and β."""
PATIENCE = 10
"""Neighbours without improvement before the next structure."""
CONSTRUCTION_SHARE, BOUND_SHARE = 0.35, 0.15


def solve(run: Run, evaluate_neighbours: bool = True, improve: bool = True) -> None:
    """`evaluate_neighbours` is P&MIP-eval, as opposed to P&MIP-rnd. Without `improve`, it is Relax-Price-Fix alone."""
    problem = run.problem
    assert isinstance(problem, CapacitatedProblem)
    start_child(run.settings.solver)
    random = np.random.default_rng(run.settings.seed)
    master = built_in_time(lambda: Master(problem, problem.n_periods), run.stopped)
    if master is None:
        return
    whole = SeqSearch(run, master, random)
    master.add(_first_columns(problem))
    whole.incumbent = master.solve_mip(run, 0.05 * run.remaining + 1) or {}
    known = run.cost
    built = _relax_price_fix(
        run, whole, until=run.seconds + (CONSTRUCTION_SHARE if improve else 0.95) * run.remaining
    )
    if built is not None and run.cost < known:
        whole.incumbent = built
    if improve:
        master.restore()
        run.prove(
            whole.generate(
                range(problem.n_periods), run.seconds + BOUND_SHARE * run.remaining, math.inf, exact=True
            ),
            "column generation",
        )
        if not whole.incumbent:
            whole.search(range(problem.n_periods), run.seconds + 0.3 * run.remaining)
            whole.incumbent = master.solve_mip(run, 0.5 * run.remaining) or {}
        _fix_price_optimize(run, whole, evaluate_neighbours)


def warm_up() -> None:
    prices = WalkPrices(np.ones((2, 2)), np.ones(2), np.ones(2), np.ones(2), np.ones(2, np.int64))
    anneal_walk(prices, best_walk(prices), 1.0, 0)


def _first_columns(problem: CapacitatedProblem) -> list[Column]:
    """In each period: a round of all items, or staying put."""
    line = problem.lines[0]
    home = 0 if line.initial_setup is None else problem.items.index(line.initial_setup)
    tour = cheap_walk(line.setup_cost, home, home, list(range(problem.n_items)))
    return [Column(t, walk) for t in range(problem.n_periods) for walk in (tour, (home,))]


def _relax_price_fix(run: Run, whole: SeqSearch, until: float) -> Schedule | None:
    """A window of FS rolls over the horizon, with fixed setups behind it and relaxed FP ahead.

    The paper ends at an infeasible window. We free the period before it, and try again.
    """
    problem, last = whole.master.problem, whole.master.periods
    fixed: Schedule = {}
    pool: list[Column] = []
    first, end = _first_columns(problem), min(WINDOW, last)
    while not run.stopped():
        window, share = range(len(fixed), end), max(0.3, (until - run.seconds) / (last + 1 - end))
        master = whole.master if end == last else built_in_time(partial(Master, problem, end), run.stopped)
        if master is None:
            return None
        master.restore()
        master.add(
            [*starmap(Column, fixed.items()), *(column for column in pool + first if column.period in window)]
        )
        master.fix_to(fixed)
        search = SeqSearch(run, master, whole.random)
        search.incumbent = fixed
        dived = search.search(window, run.seconds + 0.7 * share)
        chosen = master.solve_mip(run, max(0.3 * share, 0.3) if dived else share + 1, dived) or dived
        if chosen is None and fixed:
            fixed.popitem()
        elif chosen is None or end == last:
            return chosen
        else:
            fixed, pool = {t: chosen[t] for t in range(end - OVERLAP)}, master.columns
            end = min(last, end + WINDOW - OVERLAP)
    return None


def _fix_price_optimize(run: Run, whole: SeqSearch, evaluate_neighbours: bool) -> None:
    """After an improvement the search goes back to the first structure."""
    master, (items, periods) = whole.master, whole.master.problem.demand.shape

    def release(free: Array) -> list[int]:
        master.restore()
        master.add(list(starmap(Column, whole.incumbent.items())))
        master.fix_to(whole.incumbent, free)
        return list(np.flatnonzero(free.any(axis=1)).tolist())

    def estimate(free: Array) -> float:
        whole.generate(release(free), math.inf, rounds=1)
        return master.lp.objective

    level, sizes = 0, structures(items, periods)
    while level < len(sizes) and whole.incumbent and not run.stopped():
        neighbours, known = Neighbours(whole.random, items, periods, sizes[level]), run.cost
        for _ in range(PATIENCE):
            if run.stopped() or not fits(known, run.cost, SOLVER):
                break
            seconds = max(1.0, 0.02 * min(run.settings.time_limit, 3600))
            whole.search(
                release(neighbours.choose(estimate if evaluate_neighbours else None)), run.seconds + seconds
            )
            master.add(list(starmap(Column, whole.incumbent.items())))
            found = master.solve_mip(run, seconds, whole.incumbent)
            whole.incumbent = found if found and run.cost < known else whole.incumbent
        level = level + 1 if fits(known, run.cost, SOLVER) else 0
