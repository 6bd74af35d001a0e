"""Each rule of real plants by itself, on problems small enough to work out by hand."""

import re

import pytest

import lotsizing
from lotsizing.methods.registry import METHODS
from tests.support.data import TWO_DRINKS, assert_settles

DRINKS = lotsizing.from_dict(TWO_DRINKS)
FILM = lotsizing.CapacitatedProblem(
    items=["resin", "film"],
    demand=[[20, 0, 0, 0, 0, 10], [0, 0, 0, 0, 25, 0]],
    holding_cost=1,
    capacity=24,
    setup_time=[[0, 40], [12, 0]],
    setup_cost=50,
    initial_setup="resin",
)
SODA_FROM_TONIC = {"item": "soda", "component": "tonic", "quantity": 0.5}
RULES = {
    "lost sales": ({"lost_sale_cost": {"tonic": 0.5}}, 40 + 12.5),
    "floor": ({"min_stock": {"soda": [0, 0, 4]}}, 65 + 12),
    "ceiling": ({"max_stock": [20, None]}, 130),
    "safety stock by period": ({"safety_stock": {"soda": [0, 0, 4]}, "safety_cost": 2}, 65 + 8),
    "receipts": ({"receipts": {"tonic": [0, 0, 20]}}, 40 + 5),
    "shelf life": ({"shelf_life": [0, None]}, 130),
    "scrap": ({"initial_stock": [60, 0], "scrap_cost": [2, None]}, 40 + 2 * 25 + 2 * 15),
    "batches": ({"batch_size": [0, 20]}, 65 + 30),
    "a paid first setup": ({"cold_starts": [1], "startup_cost": 7}, 65 + 7),
    "no carry-over": ({"cold_starts": [1, 2, 3], "startup_cost": [5, 6]}, 5 + 6 + 5 + 30),
    "components": ({"components": [SODA_FROM_TONIC], "capacity": 80}, 65 + 5),
    "lead time": ({"components": [SODA_FROM_TONIC | {"lead_time": 1}]}, 65),
    "one item never late": ({"backlog_cost": [0.1, None], "final_backlog": True}, 40 + 2.5),
}


def lots(*rows):
    return [{"period": period, "item": item, "quantity": quantity} for period, item, quantity in rows]


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_has_its_optimum_is_version_2_and_is_refused_by_the_papers_methods(rule):
    change, optimum = RULES[rule]
    problem = DRINKS.replace(**change)
    assert_settles(lotsizing.solve(problem), optimum)
    assert problem.to_dict()["version"] == 2
    assert [name for name, method in METHODS.items() if method.why_not(problem) is None] == ["auto", "arc"]


def test_setups_by_the_item_changed_to_are_their_matrix():
    assert DRINKS.replace(setup_time=[6, 4], setup_cost={"tonic": 90, "soda": 40}) == DRINKS
    assert DRINKS.replace(setup_time=[None, 4]).to_dict()["setup_time"] == [[0, 4], [None, 0]]
    assert DRINKS.replace(setup_cost=3).to_dict()["setup_cost"] == [[0, 3], [3, 0]]


def test_a_long_changeover_is_named_and_then_runs_over_the_ends_of_periods():
    why = lotsizing.solve(FILM).explanation
    assert "from resin to film takes 40, and fits in no period" in why
    assert "changeovers_span_periods allows that" in why
    plan = lotsizing.solve(problem := FILM.replace(changeovers_span_periods=True))
    assert_settles(plan, 84)
    assert plan.changeovers[["period", "start", "end"]].to_numpy().tolist() == [[4, -17, 23]]
    assert plan.load.changeovers.tolist() == [0, 0, 17, 23, 0, 0]
    assert lotsizing.roll(problem, plan, 3).to_dict()["idle_before"] == 17


def test_overtime_is_no_idle_time():
    problem = FILM.replace(
        changeovers_span_periods=True, overtime_limit=[9, 0, 0, 0, 0, 0], overtime_cost=1, setup_time=25
    )
    plan = lots((1, "resin", 30), (2, "film", 0), (4, "film", 1), (5, "film", 24))
    assert lotsizing.check(problem, plan).violations == [
        "capacity, period 2: needs 25 units of time, but has 24."
    ]


def test_a_cold_start_ends_a_run_and_the_next_has_its_minimum():
    problem = DRINKS.replace(cold_starts=[3], min_lot=[0, 20], startup_cost=[1, 2])
    plan = lots((1, "tonic", 45), (2, "soda", 30), (3, "soda", 10))
    assert lotsizing.check(problem, plan).violations == [
        "min_lot, item 'soda', period 3: a run of 10 is under the minimum of 20."
    ]
    assert lotsizing.check(problem, plan).costs["start-ups"] == 2
    idle = lotsizing.roll(
        DRINKS.replace(cold_starts=[2], demand=[[20, 0, 25], [0, 0, 10]]), lots((1, "tonic", 20)), 2
    )
    assert idle.to_dict()["cold_starts"] == [1]


def test_a_typed_plan_loses_and_scraps_only_what_it_must():
    problem = DRINKS.replace(lost_sale_cost=9, backlog_cost=[None, 1], shelf_life=1, scrap_cost=2)
    plan = lotsizing.read_plan(problem, lots((1, "tonic", 30), (3, "soda", 25)))
    assert plan.lost.to_numpy().tolist() == [[2, "soda", 5], [3, "tonic", 25], [3, "soda", 10]]
    assert plan.scrapped.to_numpy().tolist() == [[2, "tonic", 10]]
    assert plan.to_dict()["version"] == 2
    said = lotsizing.check(problem, {"lots": plan.to_dict()["lots"], "scrapped": []})
    assert said.violations[0].startswith("shelf_life, item 'tonic', period 2: 10 units on hand are too old")


@pytest.mark.parametrize(
    ("change", "lists", "message"),
    [
        ({}, {"lost": lots((1, "tonic", 1))}, "needs a lost_sale_cost"),
        ({}, {"scrapped": lots((1, "tonic", 1))}, "needs a scrap_cost"),
        ({"lost_sale_cost": 1}, {"lost": lots((2, "tonic", 1))}, "1 units are given up, but 0 are due"),
        ({"scrap_cost": 1, "backlog_cost": 1}, {"scrapped": lots((1, "soda", 1))}, "but 0 are left"),
        ({"batch_size": 20}, {}, "a lot of 45 is no whole number of batches of 20"),
        ({"min_stock": [0, 1]}, {}, "min_stock, item 'soda', period 1: 0 units on hand, which is under 1"),
        ({"components": [SODA_FROM_TONIC]}, {}, "components, item 'tonic', period 3: 20 units short"),
        (
            {"components": [SODA_FROM_TONIC | {"lead_time": 2}]},
            {},
            "15 units are drawn before it, but the opening",
        ),
    ],
)
def test_the_checker_names_what_is_broken(change, lists, message):
    plan = {"lots": lots((1, "tonic", 45), (2, "soda", 30), (3, "soda", 10)), **lists}
    assert message in str(lotsizing.check(DRINKS.replace(**change), plan))


def test_only_lots_that_need_a_component_of_their_own_period_are_marked():
    problem = DRINKS.replace(components=[SODA_FROM_TONIC], capacity=90)
    plan = lotsizing.read_plan(
        problem, lots((1, "tonic", 20), (2, "tonic", 45), (2, "soda", 30), (3, "soda", 10))
    )
    assert plan.lots.waits_for.tolist() == ["", "", "tonic", ""]
    assert lotsizing.check(problem, plan.lots).cost == plan.cost


def test_rolling_carries_the_age_of_stock_and_the_components_that_are_drawn():
    problem = DRINKS.replace(
        components=[SODA_FROM_TONIC | {"lead_time": 1}], shelf_life=[2, None], initial_stock=[38, 0]
    )
    plan = lots((1, "tonic", 27), (2, "soda", 30), (3, "soda", 10))
    later = lotsizing.roll(problem, plan, 1).to_dict()
    assert (later["initial_stock"], later["expiring_stock"]) == ([45, 0], [[18, 0], [0, 0]])
    assert [(limit["name"], limit["at_least"], limit["at_most"]) for limit in later["limits"]] == [
        ("components drawn for soda", 30, 30)
    ]
    more = lots((1, "tonic", 27), (2, "soda", 40))
    assert "drew components for 30" in str(lotsizing.check(lotsizing.keep(problem, plan, 1), more))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"shelf_life": 2, "initial_stock": [40, 0]},
            "20 units of resin are past their shelf_life.*A scrap_cost allows",
        ),
        (
            {"max_stock": 5, "receipts": {"film": {"2": 9}}},
            "9 units of film are on hand at the end of period 2",
        ),
        (
            {"unit_time": [None, 1], "initial_setup": None, "initial_stock": [35, 0]}
            | {"components": [{"item": "film", "component": "resin", "quantity": 0.5}]},
            "resin runs out in period 6.* 7.5 units short",
        ),
        (
            {"components": [{"item": "film", "component": "resin", "quantity": 2, "lead_time": 5}]},
            "50 units of resin must be drawn before period 1, for film. Its initial_stock is 50 units short",
        ),
        ({"min_stock": [0, 2], "shelf_life": 0, "scrap_cost": 1}, "enough to drop the shelf_life of film"),
        ({"cold_starts": [1], "startup_time": 10}, "Without cold_starts there would be a plan"),
    ],
)
def test_the_explanation_names_the_cause(change, message):
    assert re.search(message, lotsizing.solve(FILM.replace(setup_time=2, **change)).explanation, re.DOTALL)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"components": [SODA_FROM_TONIC, {"item": "tonic", "component": "soda", "quantity": 1}]},
            "is made from .* a circle",
        ),
        ({"components": [SODA_FROM_TONIC | {"component": "soda"}]}, "'soda' is made from 'soda'"),
        (
            {"components": [SODA_FROM_TONIC | {"component": "tonik"}]},
            "entry 1, component: unknown item.*'tonic'",
        ),
        ({"components": [SODA_FROM_TONIC | {"lead_time": 0.5}]}, "entry 1, lead_time"),
        (
            {"components": [SODA_FROM_TONIC], "backlog_cost": 1},
            "'tonic': it is a component of 'soda'.*never late",
        ),
        (
            {"min_stock": [[0, 9, 0], 0], "max_stock": 5},
            "min_stock, item 'tonic', period 2: 9 is above its max_stock",
        ),
        ({"cold_starts": [4]}, "cold_starts: there is no period 4"),
        ({"receipts": {"soda": {"7": 1}}}, "receipts, item 'soda': unknown period '7'"),
        ({"shelf_life": 1.5}, "shelf_life, item 'tonic': must be a whole number"),
        ({"expiring_stock": {"soda": [1, 0, 0]}}, "needs a shelf_life"),
        ({"frozen_lost": {"soda": [0, 1, 0]}, "frozen_periods": 1}, "after the 1 frozen_periods"),
        ({"batch_size": 4, "run_made": 5}, "run_made: 5 is no whole number of batches"),
        ({"cold_starts": [1], "run_made": 5}, "the cold start in period 1 ends that run"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(lotsizing.InputError, match=message):
        DRINKS.replace(**change)


@pytest.mark.parametrize("method", ["auto", "arc"])
def test_a_component_whose_stock_goes_to_its_parent_is_made_again_for_its_own_orders(method):
    problem = lotsizing.CapacitatedProblem(
        **{"demand": [[0, 10, 0], [0, 0, 10]], "initial_stock": [0, 10], "holding_cost": [1, 5]},
        **{"capacity": 50, "setup_time": 0, "setup_cost": 0},
        components=[{"item": "p1", "component": "p2", "quantity": 1, "lead_time": 1}],
    )
    assert_settles(lotsizing.solve(problem, method), 0)
