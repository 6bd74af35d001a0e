"""What must hold for every method. CAMPAIGN=20 runs twenty times as many cases."""

import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotsizing
from lotsizing.generators import james, pigment
from lotsizing.methods.table import METHODS
from tests.support import random_problems
from tests.support.data import TWO_DRINKS, assert_settles

seeded = settings(
    max_examples=12 * int(os.environ.get("CAMPAIGN", "1")), derandomize=True, deadline=None, database=None
)
seeds, factors = st.integers(0, 10**6), st.sampled_from([1e-6, 1e-3, 1.0, 3600.0, 1e6, 1e9])
capacitated = st.builds(
    random_problems.capacitated,
    seeds,
    st.sampled_from([(), random_problems.ONE_LINE_RULES, random_problems.PLANT_RULES]),
)
problems = capacitated | st.builds(random_problems.discrete, seeds)
INEXACT = ("price-and-mip", "gabsp", "fs", "fs-fp")
DRINKS = lotsizing.from_dict(TWO_DRINKS)


def assert_all_methods_agree(problem, optimum):
    for name in (name for name, method in METHODS.items() if method.why_not(problem) is None):
        plan = lotsizing.solve(problem, name, **({"work_limit": 0.3} if name == "price-and-mip" else {}))
        if name not in INEXACT or plan.status in ("optimal", "infeasible"):
            assert_settles(plan, optimum)
        if plan.cost is not None:
            assert lotsizing.check(problem, plan).violations == []
            assert (plan.bound or 0) <= optimum * (1 + 1e-5) + 1e-9 <= plan.cost * (1 + 1e-4) + 1e-6


@seeded
@given(problems)
def test_bounds_lie_below_the_optimum_and_plans_above_it(problem):
    assert_all_methods_agree(problem, lotsizing.solve(problem, gap=0).cost)


@seeded
@given(problems, st.randoms(use_true_random=False))
def test_renaming_and_reordering_items_changes_nothing(problem, random):
    order = random.sample(range(problem.n_items), problem.n_items)

    def shuffled(fields):
        changed = {}
        for name, value in fields.items():
            if name in ("setup_time", "setup_cost"):
                value = [[value[i][j] for j in order] for i in order]
            elif name == "lines":
                value = [shuffled(line) for line in value]
            elif isinstance(value, list) and name not in ("capacity", "overtime_limit"):
                value = [value[i] for i in order]
            changed[name] = f"new {value}" if name == "initial_setup" else value
        return changed

    fields = shuffled(problem.to_dict())
    renamed = lotsizing.from_dict({**fields, "items": [f"new {name}" for name in fields["items"]]})
    assert_settles(lotsizing.solve(renamed), lotsizing.solve(problem, gap=0).cost)


def scaled(fields, amount, time, money):
    by_name = dict.fromkeys(
        ("demand", "initial_stock", "safety_stock", "min_lot", "max_lot", "lot_multiple", "storage_limit"),
        amount,
    )
    by_name |= dict.fromkeys(("holding_cost", "backlog_cost", "safety_cost", "unit_cost"), money / amount)
    by_name |= dict.fromkeys(("capacity", "setup_time", "overtime_limit"), time)
    by_name |= {
        "unit_time": time / amount,
        "setup_cost": money,
        "startup_cost": money,
        "overtime_cost": money / time,
    }
    changed = {
        name: np.nan_to_num(np.array(value, dtype=float) * by_name[name], nan=np.inf).tolist()
        for name, value in fields.items()
        if name in by_name
    }
    lines = (
        {"lines": [scaled(line, amount, time, money) for line in fields["lines"]]}
        if "lines" in fields
        else {}
    )
    return {**fields, **changed, **lines}


@seeded
@given(problems, factors, factors, factors)
def test_the_optimum_scales_with_costs_and_not_with_units(problem, amount, time, money):
    amount, time = (amount, time) if problem.kind == "capacitated" else (1, 1)
    if max(money / amount, time / amount, money / time) > 1e13:
        amount = time = 1
    optimum, changed = (
        lotsizing.solve(problem, gap=0).cost,
        lotsizing.from_dict(scaled(problem.to_dict(), amount, time, money)),
    )
    for name in (
        name for name, method in METHODS.items() if name not in INEXACT and method.why_not(changed) is None
    ):
        plan = lotsizing.solve(changed, name)
        assert plan.status == ("infeasible" if optimum is None else "optimal")
        assert optimum is None or plan.cost / money == pytest.approx(optimum, rel=2e-4, abs=1e-5)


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
