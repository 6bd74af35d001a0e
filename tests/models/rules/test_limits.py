import json
import re

import numpy as np
import pytest

import lotsizing
from lotsizing.methods.registry import METHODS
from tests.support import random_problems
from tests.support.campaign import for_seeds, solve
from tests.support.data import TWO_DRINKS, assert_settles
from tests.support.slot_model import assert_agrees_with_slots

DRINKS = lotsizing.from_dict(TWO_DRINKS)
LOTS = [
    {"period": period, "item": item, "quantity": quantity}
    for period, item, quantity in [(1, "tonic", 20), (2, "tonic", 25), (2, "soda", 30), (3, "soda", 10)]
]


def limited(problem=DRINKS, **limit):
    return problem.replace(limits=[{"name": "L", **limit}])


@pytest.mark.parametrize(
    ("limit", "used"),
    [
        ({"of": "made", "items": {"tonic": 0.5, "soda": 2}}, [10, 72.5, 20]),
        ({"of": "stock"}, [0, 25, 0]),
        ({"of": "hours", "items": ["soda"]}, [0, 15, 5]),
        ({"of": "changeovers"}, [0, 1, 0]),
        ({"of": "changeovers", "items": ["tonic"]}, [0, 0, 0]),
        ({"of": "changeover_hours"}, [0, 4, 0]),
        ({"of": "running"}, [1, 2, 1]),
        ({"of": "made", "periods": [1, 3], "total": True}, [20, 10, 30]),
    ],
)
def test_the_checker_and_the_table_count_each_kind(limit, used):
    problem = limited(DRINKS.replace(unit_time=[1, 0.5]), **limit, at_most=0, cost=2)
    plan = lotsizing.read_plan(problem, LOTS)
    assert plan.limits.used.tolist() == used
    assert (
        plan.cost
        == 65 + 2 * plan.limits.beyond.sum()
        == 65 + 2 * sum(used[-1:] if "total" in limit else used)
    )


def test_a_broken_limit_is_named_with_its_period_and_amount():
    assert lotsizing.check(limited(of="made", at_least=[20, 50, 12], at_most=54), LOTS).violations == [
        "limit 'L', period 2: made comes to 55, which is 1 over the at_most of 54.",
        "limit 'L', period 3: made comes to 10, which is 2 under the at_least of 12.",
    ]


@for_seeds(20)
def test_every_method_that_takes_limits_agrees_with_the_slot_model(seed):
    rules = random_problems.PLANT_RULES if seed % 2 else ("initial_stock", "backlog_cost")
    problem = random_problems.with_limits(seed, rules)
    plan = solve(problem, gap=0)
    assert_agrees_with_slots(problem, plan)
    for name in (name for name, method in METHODS.items() if method.why_not(problem) is None):
        assert_settles(solve(problem, name), plan.cost)
    assert_settles(solve(lotsizing.build_model(problem, "arc")), plan.cost)


@for_seeds(12)
def test_keeping_or_rolling_an_optimal_plans_first_period_keeps_its_cost(seed):
    rules = [rule for rule in random_problems.PLANT_RULES if rule != "zero_switch"]
    problem = random_problems.with_limits(seed, rules, size=(2, 3), hard=True, count=1)
    plan = solve(problem, gap=0)
    assert plan.status in ("optimal", "infeasible")
    if plan.cost is not None:
        assert_settles(solve(lotsizing.keep(problem, plan, 1)), plan.cost)
        later = lotsizing.roll(problem, plan, 1)
        rest = [lot | {"period": lot["period"] - 1} for lot in plan.to_dict()["lots"] if lot["period"] > 1]
        verdict = lotsizing.check(later, rest)
        assert verdict.violations == []
        assert_settles(solve(later), verdict.cost)


def test_rolling_leaves_what_is_left_of_a_total_and_drops_what_is_past():
    limits = [
        {"name": "budget", "of": "made", "total": True, "at_most": 100, "at_least": 15},
        {"name": "past", "of": "stock", "periods": [1], "at_most": 5},
        {"name": "each", "of": "hours", "periods": [1, 3], "at_most": [30, 40]},
    ]
    assert lotsizing.roll(DRINKS.replace(limits=limits), LOTS, 1).to_dict()["limits"] == [
        {"name": "budget", "of": "made", "total": True, "at_most": 80, "at_least": 0},
        {"name": "each", "of": "hours", "periods": [2], "at_most": 40},
    ]


@pytest.mark.parametrize("method", ["auto", "arc", "fp", "fs"])
@pytest.mark.parametrize(
    ("limit", "optimum"),
    [
        ({"of": "stock", "items": ["soda"], "periods": [3], "at_least": 50}, 65 + 150),
        ({"of": "made", "items": ["soda"], "periods": [3], "at_least": 60}, 65 + 150),
        ({"of": "hours", "periods": [1], "at_least": 70}, 40 + 50 + 50 + 25),
    ],
)
def test_at_least_makes_a_surplus_worth_while(method, limit, optimum):
    assert_settles(lotsizing.solve(limited(**limit), method), optimum)


@pytest.mark.parametrize("unit", [1e-4, 1e9])
def test_units_do_not_matter(unit):
    problem = DRINKS.replace(
        demand=DRINKS.demand * [[unit], [1]], unit_time=[1 / unit, 1], holding_cost=[1 / unit, 3]
    )
    weights = {"tonic": 1 / unit, "soda": 1}
    assert_settles(lotsizing.solve(limited(problem, of="made", items=weights, at_most=45.5)), 65 + 9.5)


def test_a_method_that_cannot_honour_limits_names_one_that_can():
    with pytest.raises(lotsizing.UnsupportedError, match=r"limits.*auto"):
        lotsizing.solve(limited(of="made", at_most=60), "price-and-mip")
    with pytest.raises(lotsizing.UnsupportedError, match="limits on changeovers"):
        lotsizing.solve(limited(of="changeovers", at_most=1), "fs")


def test_a_problem_with_limits_is_version_2_and_one_without_stays_1():
    problem = limited(of="made", items={"soda": 0.5}, at_most=np.array([1.5, 2, 30]))
    stored = json.loads(json.dumps(problem.to_dict()))
    assert (stored["version"], problem.replace(limits=[]).to_dict()["version"]) == (2, 1)
    assert lotsizing.from_dict(stored) == problem


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ({"of": "mad", "at_most": 1}, "'made'"),
        ({"at_most": 1}, "of: is missing"),
        ({"of": "made"}, "has no level"),
        ({"of": "made", "atmost": 1}, "'at_most'"),
        ({"of": "made", "at_most": [1, 2]}, "has 2 entries, but the limit has 3 periods"),
        ({"of": "made", "at_most": [1, 2, 3], "total": True}, "a total has one level"),
        ({"of": "made", "at_most": 1, "at_least": 2}, "is above at_most"),
        ({"of": "running", "at_least": 1}, "goes with made, stock and hours"),
        ({"of": "made", "at_most": 1, "items": ["sodas"]}, "'soda'"),
        ({"of": "made", "at_most": 1, "items": {"soda": -1}}, "items, 'soda'"),
        ({"of": "made", "at_most": 1, "periods": [0]}, "there is no period 0"),
        ({"of": "made", "at_most": 1, "lines": ["A"]}, "the problem has no lines"),
        ({"of": "made", "at_most": float("nan")}, "at_most"),
    ],
)
def test_a_mistake_in_a_limit_is_named(limit, message):
    with pytest.raises(lotsizing.InputError, match="limits.*" + re.escape(message)):
        limited(**limit)
