"""Relax-Price-Fix (section 3.2): a window of FS rolls over the horizon, with fixed setups behind it and FP ahead."""

from functools import partial
from itertools import starmap

from lotsizing.methods.capacitated.price_and_mip.master import Column, Master, Schedule
from lotsizing.methods.capacitated.price_and_mip.seq_search import SeqSearch
from lotsizing.methods.timed_build import built_in_time
from lotsizing.solving.run import Run
from models.problems.capacitated import CapacitatedProblem
from preprocessing.walks import cheap_walk

WINDOW, OVERLAP = 2, 1
"""The paper's σ and β."""
SEARCH_SHARE, LEAST_SECONDS = 0.7, 0.3
"""Of a window's time, what SeqSearch may have before the MIP; and the least that either gets."""


def first_columns(problem: CapacitatedProblem) -> list[Column]:
    """In each period: a round of all items, or staying put."""
    home = problem.starts[0] or 0
    tour = cheap_walk(problem.lines[0].setup_cost, home, home, list(range(problem.n_items)))
    return [Column(t, walk) for t in range(problem.n_periods) for walk in (tour, (home,))]


def relax_price_fix(run: Run, whole: SeqSearch, until: float) -> Schedule | None:
    """The paper ends at an infeasible window. We free the period before it, and try again."""
    problem, last = whole.master.problem, whole.master.periods
    fixed: Schedule = {}
    pool: list[Column] = []
    first, end = first_columns(problem), min(WINDOW, last)
    while not run.stopped():
        master = whole.master if end == last else built_in_time(partial(Master, problem, end), run.stopped)
        if master is None:
            return None
        search = SeqSearch(run, master, whole.random)
        seconds = max(LEAST_SECONDS, (until - run.seconds) / (last + 1 - end))
        chosen = _solve_window(search, fixed, pool + first, seconds)
        if chosen is None and fixed:
            fixed.popitem()
        elif chosen is None or end == last:
            return chosen
        else:
            fixed, pool = {t: chosen[t] for t in range(end - OVERLAP)}, master.columns
            end = min(last, end + WINDOW - OVERLAP)
    return None


def _solve_window(search: SeqSearch, fixed: Schedule, pool: list[Column], seconds: float) -> Schedule | None:
    run, master = search.run, search.master
    window, search.incumbent = range(len(fixed), master.periods), fixed
    master.restore()
    master.add([*starmap(Column, fixed.items()), *(column for column in pool if column.period in window)])
    master.fix_to(fixed)
    dived = search.search(window, run.seconds + SEARCH_SHARE * seconds)
    seconds = max((1 - SEARCH_SHARE) * seconds, LEAST_SECONDS) if dived else seconds + 1
    return master.solve_mip(run, seconds, dived) or dived
