"""The LP's cuts on runs, and the forest bound."""

from itertools import permutations

import numpy as np
import pytest
from scipy import optimize, sparse

import lotsizing
from lotsizing.methods.capacitated.bounds.first_order import Factored, FirstOrderLP
from lotsizing.methods.capacitated.bounds.forest import forest_bound
from tests.support import random_problems
from tests.support.auto_parts import relaxed
from tests.support.campaign import CAMPAIGN

RULES = (
    "initial_stock",
    "backlog_cost",
    "final_backlog",
    "owed",
    "safety_stock",
    "lines",
    "overtime",
    "shutdown",
)


def with_runs(seed):
    """Two items over five periods, with limits on runs that differ by line. Odd seeds have decimals."""
    random, problem = np.random.default_rng([seed, 7]), random_problems.capacitated(seed, RULES, size=(2, 5))
    unit, used, lines = 1.1 if seed % 2 else 1.0, random.random(3) < (0.7, 0.5, 0.3), []
    for line in problem.lines:
        least = random.integers(5, 45, 2) * unit * used[0]
        sizes = {
            "min_lot": least,
            "max_lot": least + random.integers(16, 30, 2) * unit if used[1] else None,
            "lot_multiple": random.choice([7, 14], 2) * unit * used[2],
        }
        lines.append(line.given() | sizes)
    problem = problem.replace(initial_stock=problem.initial_stock + problem.demand[:, 0])
    return problem.replace(lines=lines) if problem.has_named_lines else problem.replace(**sizes)


def test_the_lp_never_passes_the_optimum_under_limits_on_runs():
    shares = []
    for seed in range(24 * CAMPAIGN):
        plan = lotsizing.solve(problem := with_runs(seed), "arc", gap=0, time_limit=2)
        if plan.cost:
            bound = relaxed(problem, rounds=6).bound
            assert bound <= plan.cost * (1 + 1e-6), seed
            shares.append(bound / plan.cost)
    assert np.median(shares) > 0.85


def two_items(periods, **fields):
    return lotsizing.CapacitatedProblem(
        **{
            "demand": np.full((2, periods), 10),
            "holding_cost": 1,
            "capacity": 100,
            "setup_time": np.zeros((2, 2)),
        }
        | {"setup_cost": [[0, 5], [5, 0]], "initial_setup": "p1"}
        | fields
    )


@pytest.mark.parametrize(
    "fields",
    [{"min_lot": 35}, {"lot_multiple": 35}, {"max_lot": 25, "holding_cost": 0}],
    ids=["minimum", "batches", "maximum"],
)
def test_the_lp_sees_what_whole_runs_cost(fields):
    problem = two_items(8, **fields)
    free = lotsizing.solve(two_items(8, holding_cost=problem.holding_cost), "arc", gap=0).cost
    optimum = lotsizing.solve(problem, "arc", gap=0).cost
    assert free + 0.7 * (optimum - free) < relaxed(problem, rounds=12).bound <= optimum


def test_a_factored_lp_has_the_optimum_of_its_plain_matrix():
    random = np.random.default_rng(0)
    parts = [random.random(shape) * (random.random(shape) < 0.5) for shape in ((9, 12), (9, 3), (3, 12))]
    cost, plain = random.uniform(1, 2, 12), parts[0] + parts[1] @ parts[2]
    columns = (np.zeros(12), np.full(12, 5.0), np.zeros(12), random.uniform(0.5, 2, 12))
    rows = (np.ones(9), np.full(9, np.inf), np.zeros(9))
    lp = FirstOrderLP(Factored(*map(sparse.csr_matrix, parts)), cost, columns, rows, 1.0)
    lp.advance(100)
    assert cost @ lp.values == pytest.approx(optimize.linprog(cost, -plain, -np.ones(9), bounds=(0, 5)).fun)


def test_the_forest_never_passes_the_optimum():
    reached = 0
    for seed in range(40 * CAMPAIGN):
        problem = random_problems.capacitated(
            seed, ("lines", "final_backlog", "forbidden", "initial_stock"), (4, 2)
        )
        problem = problem.replace(holding_cost=problem.holding_cost * (seed % 3 == 0))
        if optimum := lotsizing.solve(problem, "arc", gap=0).cost:
            assert forest_bound(problem) <= optimum * (1 + 1e-9), seed
            reached += forest_bound(problem) > 0.999 * optimum
    assert reached >= 3


@pytest.mark.parametrize("start", [None, "p1"])
def test_the_forest_counts_each_family_and_item_once(start):
    family = np.array([0, 0, 1, 1, 1, 2])
    cost = np.where(family[:, None] == family, 3, 10) * (1 - np.eye(6))
    problem = lotsizing.CapacitatedProblem(
        demand=np.ones((6, 2)),
        holding_cost=0,
        capacity=100,
        setup_time=0 * cost,
        setup_cost=cost,
        initial_setup=start,
    )
    best = min(cost[order[:-1], order[1:]].sum() for order in permutations(range(6)))
    assert forest_bound(problem) == pytest.approx(best)
