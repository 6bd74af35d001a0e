import numpy as np
import pyomo.environ as pyo
import pytest

import lotsizing
from lotsizing.generators import james, kovacs, with_shortcuts
from lotsizing.methods.capacitated.price_and_mip.master import Column, Master
from lotsizing.methods.capacitated.price_and_mip.seq_search import SeqSearch
from lotsizing.methods.capacitated.price_and_mip.walk_search import best_walk, price_of
from lotsizing.solvers.from_pyomo import Translation
from lotsizing.solvers.linear import HotLP
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.formulations import fs, prize_walk
from tests.support import random_problems
from tests.support.data import assert_settles


def lp_of(model):
    lp = HotLP(Translation(model).program)
    lp.solve(lambda: False)
    return lp


@pytest.mark.parametrize("method", ["fs", "fs-fp"])
def test_over_all_sequences_the_models_agree_with_fp(method):
    for seed in range(25):
        problem = random_problems.capacitated(seed)
        plan, optimum = lotsizing.solve(problem, method), lotsizing.solve(problem, "fp", gap=0).cost
        if not lotsizing.build_model(problem, method).is_restriction:
            assert_settles(plan, optimum)


def test_over_a_pool_fs_gives_a_plan_and_no_bound():
    plan = lotsizing.solve(james(10, 3), "fs")
    assert (plan.status, plan.bound) == ("feasible", None)


def test_the_reduced_cost_of_a_sequence_in_use_is_zero():
    master = Master(kovacs(4, 3), 3)
    master.add(
        [
            Column(t, walk)
            for t in range(3)
            for walk in [(0, 1, 2, 3, 0), (0, 3, 2, 1), (1, 2, 3, 0), (1, 3, 2, 0, 1)]
        ]
    )
    master.lp.solve(lambda: False)
    used = [column for column, weight in zip(master.columns, master.weights, strict=True) if weight > 1e-6]
    assert len(used) >= 3
    assert [price_of(master.prices(column.period), column.walk) for column in used] == pytest.approx(
        [0] * len(used), abs=1e-6
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_program_and_the_mip_of_appendix_c_find_the_same_walk_price(seed):
    random, problem = np.random.default_rng(seed), kovacs(5, 1)
    prices = prize_walk.WalkPrices(
        random.uniform(1, 9, (5, 5)), *random.uniform(0, 7, (3, 5)), np.ones(5, np.int64)
    )
    model = prize_walk.build(problem, prices)
    pyo.SolverFactory("highs").solve(model)
    assert price_of(prices, best_walk(prices)) == pytest.approx(pyo.value(model.objective))


@pytest.mark.parametrize("problem", [kovacs(4, 3, 300), with_shortcuts(james(4, 2, 0.6, 100), 100)])
def test_column_generation_bounds_the_lp_over_all_sequences(problem):
    master = Master(problem, problem.n_periods)
    search = SeqSearch(Run(problem, Settings(time_limit=600)), master, np.random.default_rng(0))
    whole = lp_of(fs.build(problem)).objective
    assert (
        0.97 * whole <= search.generate(range(problem.n_periods), np.inf, np.inf, exact=True) <= whole + 1e-6
    )


@pytest.mark.parametrize("evaluate", [False, True])
def test_price_and_mip_keeps_lot_limits_with_shortcuts_and_comes_near_the_optimum(evaluate):
    problem = with_shortcuts(james(4, 3, 0.6, 100), 100).replace(min_lot=20, max_lot=150)
    plan = lotsizing.solve(problem, "price-and-mip", time_limit=600, evaluate_neighbours=evaluate)
    optimum = lotsizing.solve(problem, "arc").cost
    assert plan.bound <= optimum * (1 + 1e-4)
    assert optimum * (1 - 1e-4) <= plan.cost <= 1.05 * optimum
