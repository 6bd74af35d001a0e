"""`sabsp`: the branch and bound of Jordan and Drexl."""

import math

import numpy as np

from lotsizing.methods.batch.blocks import timetable
from lotsizing.methods.batch.branching import Tree, explore, new_tree
from lotsizing.methods.batch.conversion import BatchView
from lotsizing.methods.batch.jobs import Jobs, jobs_of
from lotsizing.methods.batch.ties import tie_orders
from lotsizing.solving.run import Run
from models.problems.batch import BatchProblem

NODES_PER_SLICE = 20_000


def solve(run: Run, regenerative: bool = False, merged: bool = False) -> None:
    """`regenerative` and `merged` narrow the search as the paper does. Then it proves nothing."""
    view = BatchView.of(run, merged)
    jobs = jobs_of(view.problem)
    if not len(jobs.family):
        view.offer([])
        return
    best, orders = math.inf, tie_orders(jobs)
    following: Jobs | None = next(orders)
    while following is not None and not run.stopped():
        jobs, following = following, next(orders, None)
        # Until the last order of the tied jobs, those still to come have no bound.
        best = _search(run, view, jobs, regenerative, best, proves=not (regenerative or merged or following))


def _search(run: Run, view: BatchView, jobs: Jobs, regenerative: bool, best: float, proves: bool) -> float:
    """Look for schedules that cost less than `best`. Returns the best cost then."""
    tree, exhausted = new_tree(jobs, regenerative), False
    tree.state["best"] = best
    nodes = max(100, NODES_PER_SLICE * 100 // max(100, len(jobs.first) ** 2))
    while not exhausted and not run.stopped():
        exhausted = explore(jobs, tree, nodes)
        run.spend(0.01)
        if tree.state["best"][0] < best:
            best = float(tree.state["best"][0])
            view.offer(timetable(jobs, tree.best_sequence) or [])
        if proves:
            run.prove(_least_open_bound(tree), "the branch and bound")
    return best


def _least_open_bound(tree: Tree) -> float:
    depth = tree.state["depth"][0] + 1
    is_open = np.arange(tree.children.shape[1]) < tree.open_children[:depth, None]
    return float(tree.children["bound"][:depth][is_open].min(initial=tree.state["best"][0]))


def warm_up() -> None:
    job = {"family": "a", "duration": 1, "deadline": 1, "weight": 1}
    jobs = jobs_of(
        BatchProblem(families=["a"], jobs=[job], setup_time=[[0]], setup_cost=[[0]], idle="keeps_setup")
    )
    tree = new_tree(jobs, regenerative=False)
    explore(jobs, tree, 10)
    timetable(jobs, tree.best_sequence)
