"""The guides that a search starts from."""

import numpy as np

import lotsizing
from lotsizing.generators import james, varied
from lotsizing.methods.capacitated.auto import lp_bound
from lotsizing.methods.capacitated.auto.lot_sizes import LotSizer
from lotsizing.methods.capacitated.auto.pool import Pool
from lotsizing.methods.capacitated.auto.searching import Search
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from tests.support.auto_parts import annealed


def search_of(problem, seconds, guides=None):
    run = Run(problem, Settings(work_limit=seconds, time_limit=seconds, threads=1))
    goal, pool = Goal.of(run), Pool(len(problem.lines), problem.n_periods)
    layout = Layout(problem, goal.added)
    return run, Search(run, layout, 0, LotSizer(run, goal), guides or {}, pool)


def test_the_lps_guides_are_tried_before_older_ones():
    guides = dict.fromkeys(["mean", *reversed(lp_bound.LP_GUIDES)])
    run, search = search_of(james(4, 4, 0.6, 100), 1, guides)
    assert run.offer(annealed(run.problem, slices=5).best_entries())
    assert [style.guide for style in search._race._entrants(has_families=False)] == [
        *lp_bound.LP_GUIDES,
        "mean",
    ]


def test_an_lp_that_runs_out_of_time_still_leaves_its_guide():
    run, guides = search_of(varied(1), 60)[0], {}
    relaxation = lp_bound.Relaxation.of(Goal.of(run), lambda: False)
    relaxation.grow = relaxation.price = lambda: run.spend(60)
    lp_bound._run_rounds(run, relaxation, 30, guides, 0)
    assert lp_bound.GUIDE in guides


def test_a_guide_gives_each_lot_its_components_on_a_line_that_makes_them():
    line = {"capacity": 99, "setup_time": np.zeros((3, 3)), "setup_cost": 1 - np.eye(3)}
    problem = lotsizing.CapacitatedProblem(
        items=["tablet", "blend", "powder"],
        demand=[[0, 0, 0, 5], [0] * 4, [0] * 4],
        holding_cost=1,
        lines=[
            line | {"name": "press", "unit_time": [1, None, None]},
            line | {"name": "mixer", "unit_time": [None, 1, 1]},
        ],
        components=[
            {"item": "blend", "component": "powder", "quantity": 1},
            {"item": "tablet", "component": "blend", "quantity": 1, "lead_time": 1},
        ],
    )
    on = np.zeros((2, 3, 4))
    on[0, 0, 3] = 1
    lots = Guide(on, np.zeros((2, 3, 5))).lots(problem, np.random.default_rng(0))
    assert {(lot.line, lot.item, lot.period) for lot in lots} == {(0, 0, 3), (1, 1, 2), (1, 2, 2)}
