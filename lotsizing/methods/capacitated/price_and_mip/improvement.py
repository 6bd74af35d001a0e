"""Fix-Price-Optimize (section 3.3): some products are freed in some periods, priced, and solved as a MIP."""

import math
from functools import partial
from itertools import starmap

import numpy as np

from lotsizing.methods.capacitated.price_and_mip.master import Column
from lotsizing.methods.capacitated.price_and_mip.neighbours import Neighbours, structures
from lotsizing.methods.capacitated.price_and_mip.seq_search import SeqSearch
from lotsizing.solving.run import Run
from models.fields.numbers import Array
from preprocessing.tolerance import SOLVER, fits

PATIENCE = 10
"""Neighbours without improvement, in each structure, before the search ends."""
VISITS = 2
"""Where time is short, a structure hands over sooner: so soon that each can have this many more turns."""
NEIGHBOUR_SHARE, LEAST_SECONDS, MOST_SECONDS = 0.02, 1.0, 72.0
"""For a neighbour's pricing, and again for its MIP, as a share of the time limit."""


def fix_price_optimize(run: Run, whole: SeqSearch, evaluate_neighbours: bool) -> None:
    """After an improvement the search goes back to the first structure.

    A neighbour that comes again, as those of a small problem do, dives at random: the same dive would end the same.
    """
    items, periods = whole.master.problem.demand.shape
    sizes, began, tried = structures(items, periods), run.seconds, 0
    failures = np.zeros(len(sizes), dtype=int)
    failed: set[bytes] = set()
    estimate = partial(_estimate, whole) if evaluate_neighbours else None
    while failures.min() < PATIENCE and not run.stopped():
        level = int(failures.argmin())
        neighbours = Neighbours(whole.random, items, periods, sizes[level])
        for count in range(1, PATIENCE - failures[level] + 1):
            free = neighbours.choose(estimate)
            improved, tried = _solve_neighbour(run, whole, free, free.tobytes() in failed), tried + 1
            failures[level] += 1
            failed.add(free.tobytes())
            if improved:
                failures[:], failed = 0, set()
            time_for_turns = count * len(sizes) * VISITS * (run.seconds - began) / tried
            if improved or run.stopped() or time_for_turns > run.remaining:
                break


def _release(whole: SeqSearch, free: Array) -> list[int]:
    """Returns the periods in which anything is free."""
    master = whole.master
    master.restore()
    master.add(list(starmap(Column, whole.incumbent.items())))
    master.fix_to(whole.incumbent, free)
    return list(np.flatnonzero(free.any(axis=1)).tolist())


def _estimate(whole: SeqSearch, free: Array) -> float:
    whole.generate(_release(whole, free), math.inf, rounds=1)
    return whole.master.lp.objective


def _solve_neighbour(run: Run, whole: SeqSearch, free: Array, at_random: bool) -> bool:
    """Whether that improved the plan."""
    seconds, known = (
        min(max(LEAST_SECONDS, NEIGHBOUR_SHARE * run.settings.time_limit), MOST_SECONDS),
        run.cost,
    )
    whole.search(_release(whole, free), run.seconds + seconds, at_random)
    whole.master.add(list(starmap(Column, whole.incumbent.items())))
    found = whole.master.solve_mip(run, seconds, whole.incumbent)
    if found and run.cost < known:
        whole.incumbent = found
    return not fits(known, run.cost, SOLVER)
