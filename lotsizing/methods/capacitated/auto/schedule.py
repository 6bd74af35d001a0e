"""Who runs when. One core bounds and then joins the search; the others search throughout."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lotsizing.checking.losses import completed
from lotsizing.methods.capacitated.auto import split_bound, whole_mip, windows
from lotsizing.methods.capacitated.auto.lot_sizes import LotSizer
from lotsizing.methods.capacitated.auto.lp_bound import raise_bound
from lotsizing.methods.capacitated.auto.pool import Pool
from lotsizing.methods.capacitated.auto.priced_bound import PricedBound
from lotsizing.methods.capacitated.auto.searching import Search
from lotsizing.methods.capacitated.auto.size import slots
from lotsizing.methods.capacitated.bounds.forest import forest_bound
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.bounds.wagner_whitin import wagner_whitin_bound
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.solvers.adapter import start_child
from lotsizing.solving.run import Run
from models.problems.plan import loss_kinds

# Shares of the time limit
EXPLORE_UNTIL = 0.85
"""Then all cores refine the best plan. Sooner gives up variety; later leaves the plan rough."""
QUICK_WINDOWS_FROM = 0.7
"""Where windows are quick, the core that bounds turns to them then."""
DOUBT_FROM = 0.4
"""Added rows that have left no plan by then may leave none at all, which only a MIP can show."""
BOUND_UNTIL, BOUND_UNTIL_ALONE = 0.9, 0.4
"""With a core of its own, and on the search's only core."""
GUIDE_UNTIL, EARLY_BOUND_UNTIL, PRICES_UNTIL = 0.12, 0.25, 0.6
"""For the stages of the Lagrangian bound. The searches wait for the first, and the last is for when no LP is solved."""
SPLIT_FROM, SPLIT_UNTIL = 0.12, 0.97
"""For the bound by spans of periods. It needs a fair plan to measure its gain by."""
FIRST_PLAN_SHARE, MIP_START_SHARE = 0.15, 0.2
"""The most that is spent on a plan before the LP, on one core, and on a good start before the MIP."""

FIRST_PLAN_SLOTS_PER_SECOND, MIP_START_SLOTS_PER_SECOND = 200, 60
"""A small problem needs less than those shares."""
MIP_START_ROUNDS, MIP_START_SECONDS = 3, 1.0
"""Beside a search, the MIP waits for this many of its rounds, or this long. A good start rules out changeovers."""

Bounding = Callable[[float], Relaxation | None]


def solve(run: Run, goal: Goal) -> None:
    if goal.is_bounded and goal.added.cannot_hold:
        run.prove(np.inf, "the bounds of the added rows")
    elif goal.is_bounded:
        added = goal.added.program.least_objective
        run.prove(wagner_whitin_bound(goal.problem) + added, "the bound of each item alone")
        run.prove(forest_bound(goal.problem) + added, "the forest bound")
    if run.stopped():
        return
    guides: dict[str, Guide] = {}
    prices, sizer, layouts = PricedBound(run, goal, guides), LotSizer(run, goal), list[Layout]()
    first_steps: list[Callable[[], None]] = [
        lambda: layouts.append(Layout(goal.problem, goal.added, goal.prune)),
        partial(prices.stage, until=run.seconds + GUIDE_UNTIL * run.settings.time_limit),
    ]
    for steps in [first_steps] if run.settings.threads > 1 else [[step] for step in first_steps]:
        run.in_parallel(steps)
    seeds = np.random.SeedSequence(run.settings.seed).generate_state(run.settings.threads).tolist()
    pool = Pool(len(goal.problem.lines), goal.problem.n_periods)
    searches = [Search(run, layouts[0], seed, sizer, guides, pool) for seed in seeds]
    bound = partial(_raise_bound, run, goal, prices, guides)
    if len(searches) == 1:
        _all_in_turn(run, goal, searches[0], bound)
    else:
        prover = partial(_prove_then_search, run, goal, searches.pop(1), searches[0], sizer, bound)
        run.in_parallel([*(partial(_search, run, search) for search in searches), prover])
    if run.lots is None:
        # Where all orders may be late or lost, making nothing is a plan.
        sizer.offer(completed(goal.problem, [], loss_kinds(goal.problem)))


def _raise_bound(
    run: Run, goal: Goal, prices: PricedBound, guides: dict[str, Guide], until: float
) -> Relaxation | None:
    """By the LP, for as long as it gains on the Lagrangian bound. If it has not passed that, by more of that."""
    limit = run.settings.time_limit
    prices.stage(min(until, run.seconds + EARLY_BOUND_UNTIL * limit))
    relaxation = raise_bound(run, goal, until, guides)
    if relaxation is None or relaxation.bound < run.bound:
        prices.stage(PRICES_UNTIL * until)
    return relaxation


def _search(run: Run, search: Search) -> None:
    search.explore(until=EXPLORE_UNTIL * run.settings.time_limit)
    search.refine()


def _prove_then_search(
    run: Run, goal: Goal, search: Search, leader: Search, sizer: LotSizer, bound: Bounding
) -> None:
    limit, is_quick = run.settings.time_limit, windows.are_quick(goal.problem)
    split_until, explore_until = [QUICK_WINDOWS_FROM] * 2 if is_quick else [SPLIT_UNTIL, EXPLORE_UNTIL]
    if is_quick or whole_mip.is_promising(run, goal):
        start_child(run.settings.solver)
    relaxation = bound(BOUND_UNTIL * limit)
    if whole_mip.is_promising(run, goal):
        latest = min(MIP_START_SECONDS, MIP_START_SHARE * limit)
        run.wait(lambda: sizer.rounds_done >= MIP_START_ROUNDS or run.seconds > latest)
        whole_mip.solve(run, goal, relaxation)
    if split_bound.is_promising(relaxation):
        search.explore(until=SPLIT_FROM * limit)
        split_bound.raise_bound(run, relaxation, split_until * limit)
    search.follow(leader)
    search.explore(until=(DOUBT_FROM if goal.added and run.lots is None else explore_until) * limit)
    if run.lots is None:
        whole_mip.solve(run, goal, relaxation)
    search.explore(until=explore_until * limit)
    windows.improve(run, goal, relaxation)
    search.refine()


def _all_in_turn(run: Run, goal: Goal, search: Search, bound: Bounding) -> None:
    limit, size = run.settings.time_limit, slots(goal.problem)
    search.explore(until=min(FIRST_PLAN_SHARE * limit, size / FIRST_PLAN_SLOTS_PER_SECOND))
    relaxation = bound(BOUND_UNTIL_ALONE * limit)
    if whole_mip.is_promising(run, goal):
        search.explore(
            until=run.seconds + min(MIP_START_SHARE * run.remaining, size / MIP_START_SLOTS_PER_SECOND)
        )
        whole_mip.solve(run, goal, relaxation)
    _search(run, search)
