"""What must hold for every method, on data as people have it. `tests.support.campaign` runs more cases."""

from itertools import combinations

import numpy as np
import pytest

import lotsizing
from lotsizing.generators import james, pigment
from lotsizing.methods.registry import METHODS
from tests.support import everyday_problems as everyday
from tests.support import random_problems
from tests.support.batch_brute_force import item_optimum
from tests.support.brute_force import discrete_optimum
from tests.support.campaign import for_seeds, solve
from tests.support.data import TWO_DRINKS, assert_settles
from tests.support.slot_model import assert_agrees_with_slots

INEXACT = ("price-and-mip", "gabsp")
DRINKS = lotsizing.from_dict(TWO_DRINKS)


def methods_for(problem):
    return [name for name, method in METHODS.items() if method.why_not(problem) is None]


def optimum_of(problem):
    plan = solve(problem, gap=0)
    assert plan.status in ("optimal", "infeasible")
    return plan.cost


def assert_all_methods_agree(problem, optimum, money=1.0):
    for name in methods_for(problem):
        plan = solve(problem, name, **({"work_limit": 0.1} if name == "price-and-mip" else {}))
        if name not in INEXACT or plan.status in ("optimal", "infeasible"):
            assert_settles(plan, optimum, money)
        if plan.cost is not None:
            assert lotsizing.check(problem, plan).violations == []
            assert (
                (plan.bound or 0) / money
                <= optimum * (1 + 1e-5) + 1e-9
                <= plan.cost / money * (1 + 1e-4) + 1e-6
            )
            assert_reads_well(problem, plan, money)


def assert_reads_well(problem, plan, money):
    """No cost is noise, and the plan would be broken or dearer without any one of its lots of zero."""
    assert [cost for cost in plan.costs.values() if 0 < cost / money < 1e-5] == []
    lots, frozen = plan.to_dict()["lots"], getattr(problem, "frozen_periods", 0)
    empty = [k for k, lot in enumerate(lots) if lot.get("quantity") == 0 and lot["period"] > frozen]
    for dropped in (*combinations(empty, 1), *((k, k + 1) for k in empty if k + 1 in empty)):
        without = lotsizing.check(problem, [lot for k, lot in enumerate(lots) if k not in dropped])
        assert not without.valid or without.cost > plan.cost


def any_kind(seed):
    return everyday.discrete(seed) if seed % 5 == 4 else everyday.capacitated(seed)


@for_seeds(16)
def test_every_method_agrees_with_the_slot_model(seed):
    problem = everyday.capacitated(seed, released=False)
    plan = solve(problem, gap=0)
    assert_agrees_with_slots(problem, plan)
    assert_all_methods_agree(problem, plan.cost)


@for_seeds(16)
def test_every_method_agrees_with_brute_force_on_discrete_problems(seed):
    problem = everyday.discrete(seed)
    assert_all_methods_agree(problem, discrete_optimum(problem))


@for_seeds(30)
def test_every_method_agrees_with_brute_force_on_batch_problems(seed):
    problem = everyday.batch(seed)
    assert_all_methods_agree(problem, item_optimum(problem))


@for_seeds(4)
def test_fs_has_all_the_sequences_that_maximum_lots_need(seed):
    random, problem = np.random.default_rng(seed), random_problems.capacitated(seed, (), size=(4, 2))
    problem = problem.replace(
        max_lot=random.integers(12, 30, 4), min_lot=random.integers(0, 8, 4) * (seed % 2)
    )
    assert_settles(solve(problem, "fs"), optimum_of(problem))


@for_seeds(12)
def test_renaming_and_reordering_items_changes_nothing(seed):
    problem = any_kind(seed)
    changed = everyday.reordered(problem, np.random.default_rng(seed).permutation(problem.n_items))
    assert_settles(solve(changed), optimum_of(problem))


@for_seeds(20)
def test_other_units_change_nothing_even_with_items_a_billion_times_apart(seed):
    problem, random = any_kind(seed), np.random.default_rng(seed)
    amounts, time = (
        random.choice([1e-3, 1, 1, 1e6, 1e9], problem.n_items),
        random.choice([1 / 24, 1, 60, 3600]),
    )
    if problem.kind == "discrete":
        amounts, time = np.ones(problem.n_items), 1
    elif problem.storage_limit is not None:
        amounts[:] = amounts[0]
    money = random.choice([1e-6, 1e-3, 1, 1e3] if problem.kind == "discrete" else [1e-3, 1, 1e3, 1e9])
    assert_all_methods_agree(everyday.in_units(problem, amounts, time, money), optimum_of(problem), money)


@for_seeds(12)
def test_a_model_in_other_units_has_the_same_optimum(seed):
    problem, random = everyday.capacitated(seed), np.random.default_rng(seed)
    amounts = random.choice([1e-3, 1, 1e9], 1 if problem.storage_limit else problem.n_items)
    changed = everyday.in_units(problem, np.resize(amounts, problem.n_items), 1, 1)
    method = random.choice([name for name in methods_for(changed) if name in ("arc", "fp", "item-related")])
    plan = solve(lotsizing.build_model(changed, method))
    assert_settles(plan, optimum_of(problem))
    assert plan.objective == plan.cost


@for_seeds(12)
def test_an_unused_item_changes_nothing(seed):
    problem = any_kind(seed)
    stock = np.random.default_rng(seed).choice([0, 3, 3e9]) if problem.kind == "capacitated" else 0
    if getattr(problem, "storage_limit", None) is not None and problem.n_periods > 1:
        stock = 0
    optimum, plan = optimum_of(problem), solve(everyday.with_unused_item(problem, stock))
    # A line that fits nothing else may find in the new item a place to wait, or a way round.
    if optimum is not None or "unused" not in set(plan.lots["item"]):
        assert_settles(plan, optimum)


@for_seeds(12)
def test_a_huge_limit_is_the_same_as_none(seed):
    problem, random = everyday.capacitated(seed), np.random.default_rng(seed)
    huge, fields = random.choice([1e6, 1e9, 1e12, 1e15]), problem.to_dict()
    fields["storage_limit"] = problem.storage_limit or (huge if seed % 2 else None)
    for line in everyday.lines_of(fields):
        line.setdefault("max_lot", huge)
    assert_all_methods_agree(lotsizing.from_dict(fields), optimum_of(problem))


@for_seeds(12)
def test_a_huge_penalty_is_the_same_as_a_rule(seed):
    problem = everyday.capacitated(seed).replace(backlog_cost=None, final_backlog=None)
    if (optimum := optimum_of(problem)) is not None:
        assert_all_methods_agree(problem.replace(backlog_cost=10.0 ** (7 + seed % 5)), optimum)


@for_seeds(12)
def test_a_looser_problem_is_never_dearer(seed):
    problem = everyday.capacitated(seed)
    optimum, loose = optimum_of(problem), optimum_of(everyday.looser(problem, np.random.default_rng(seed)))
    assert optimum is None or loose <= optimum * (1 + 1e-6) + 1e-9


@for_seeds(20)
def test_freezing_an_optimal_plans_first_periods_keeps_its_cost(seed):
    """Also where the lots have passed through a file with seven digits, and where an item is huge."""
    problem, random = everyday.capacitated(seed).replace(zero_switch=None), np.random.default_rng(seed)
    amounts = random.choice([1, 1 / 3, 1e9 / 7], 1 if problem.storage_limit else problem.n_items)
    problem = everyday.in_units(problem, np.resize(amounts, problem.n_items), 1, 1)
    plan, digits = solve(problem, gap=0), random.choice([7, 17])
    assert plan.status in ("optimal", "infeasible")
    lots = [lot | {"quantity": float(f"{lot['quantity']:.{digits}g}")} for lot in plan.to_dict()["lots"]]
    for periods in range(1, problem.n_periods + 1) if plan.cost is not None else ():
        again = solve(lotsizing.keep(problem, lots, periods), start=lots if seed % 3 == 0 else None)
        assert again.status == "optimal"
        assert again.cost == pytest.approx(plan.cost, rel=2e-4, abs=2e-3)
        assert [lot for lot in again.to_dict()["lots"] if lot["period"] <= periods] == [
            lot for lot in lots if lot["period"] <= periods
        ]


ONE = {"demand": [[3]], "holding_cost": 1, "setup_time": [[0]], "setup_cost": [[0]]}
IDLE = {"idle": "loses_setup", "startup_time": 0, "startup_cost": 4}


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (lotsizing.CapacitatedProblem(**ONE, capacity=3), 0),
        (lotsizing.DiscreteProblem(**{**ONE, "demand": [[1]]}, **IDLE), 4),
        (lotsizing.DiscreteProblem(**{**ONE, "demand": [[0, 0]]}, **IDLE), 0),
        (lotsizing.DiscreteProblem(**{**ONE, "demand": [[0, 0, 3]]}, **IDLE), 7),
        (DRINKS.replace(demand=[[0, 0, 0], [0, 0, 0]]), 0),
        (DRINKS.replace(demand=[[0, 0, 0], [0, 30, 10]]), 40),
        (DRINKS.replace(setup_cost=[[0, 0], [0, 0]], setup_time=[[0, 0], [0, 0]]), 0),
        (DRINKS.replace(holding_cost=0), 40),
        (DRINKS.replace(capacity=[0, 90, 70], demand=[[0, 20, 25], [0, 30, 10]]), 65),
        (DRINKS.replace(capacity=[30, 49, 10]), 75),
    ],
    ids=[
        "one of each",
        "one unit",
        "no units",
        "full",
        "no demand",
        "not ordered",
        "free setups",
        "free stock",
        "shut",
        "100 %",
    ],
)
def test_edge_cases(problem, optimum):
    assert_all_methods_agree(problem, optimum)


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (james(15, 10, 0.8, 100), "auto"),
        (pigment(20, 300, 1.0), "auto"),
        (james(6, 5, 0.8, 100), "price-and-mip"),
        (james(5, 4, 0.8, 100), "arc"),
    ],
)
def test_with_a_seed_and_a_limit_on_work_the_result_repeats(problem, method):
    one, other = (lotsizing.solve(problem, method, seed=7, work_limit=1) for _ in range(2))
    assert one.cost is not None
    assert (one.cost, one.bound, one.to_dict()["lots"]) == (other.cost, other.bound, other.to_dict()["lots"])
