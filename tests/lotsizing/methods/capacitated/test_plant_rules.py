import os

import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.generators import drinks
from lotsizing.methods.registry import METHODS
from lotsizing.solving.clean_lots import cleaned
from tests.lotsizing.methods.capacitated.test_search import annealed
from tests.support import random_problems
from tests.support.data import DATA, TWO_DRINKS, assert_settles, needs_data, reference
from tests.support.slot_model import assert_agrees_with_slots

CAMPAIGN = int(os.environ.get("CAMPAIGN", "1"))
DRINKS = lotsizing.from_dict(TWO_DRINKS)
MACHINE = {name: TWO_DRINKS[name] for name in ("capacity", "setup_time", "setup_cost", "initial_setup")}
TWO_LINES = [
    {"name": "A", **MACHINE},
    {"name": "B", **MACHINE, "initial_setup": None, "unit_time": [None, 1], "unit_cost": [0, 0.5]},
]
RULES = {
    "lines": ({**dict.fromkeys(MACHINE), "lines": TWO_LINES}, 20),
    "final_backlog": ({"backlog_cost": [9, 0.25], "final_backlog": True}, 17.5),
    "negative stock": ({"initial_stock": [0, -5]}, 40 + 50),
    "safety_stock": ({"safety_stock": [0, 4], "safety_cost": [0, 10]}, 50 + 40 + 36),
    "storage_limit": ({"storage_limit": 20}, 130),
    "lot_multiple": ({"lot_multiple": [0, 15]}, 65 + 15),
    "overtime": ({"capacity": [20, 50, 70], "overtime_limit": [0, 10, 0], "overtime_cost": 2}, 65 + 18),
    "forbidden": (
        {"initial_setup": "soda", "demand": [[0, 0, 25], [0, 30, 10]], "setup_time": [[0, 4], [None, 0]]},
        None,
    ),
    "released order": ({"fixed_lots": [{"period": 1, "item": "tonic", "quantity": 30}]}, 65 + 10),
    "run in progress": ({"min_lot": [60, 0], "run_owed": 50}, 65 + 10),
}


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_changes_the_optimum_and_the_papers_methods_refuse_it(rule):
    change, optimum = RULES[rule]
    problem = DRINKS.replace(**change)
    for method in ("auto", "arc"):
        assert_settles(lotsizing.solve(problem, method), optimum)
    assert [name for name, method in METHODS.items() if method.why_not(problem) is None] == ["auto", "arc"]


def test_a_shutdown_moves_production_earlier():
    assert_settles(lotsizing.solve(DRINKS.replace(capacity=[70, 70, 0])), 65 + 30)


@pytest.mark.parametrize("seed", range(50 * CAMPAIGN))
def test_any_mix_of_rules_agrees_with_the_slot_model(seed):
    problem = random_problems.capacitated(1000 + seed, random_problems.PLANT_RULES)
    plan = lotsizing.solve(problem)
    assert_agrees_with_slots(problem, plan)
    assert_settles(lotsizing.solve(problem, "arc"), plan.cost)


def test_the_search_alone_keeps_multiples_storage_and_released_orders_on_a_larger_plant():
    base = drinks(24, 8, load=0.7, lines=3, seed=4)
    lines = [
        {**line.given(), "lot_multiple": 40, "overtime_limit": 10, "overtime_cost": 50} for line in base.lines
    ]
    order = {"period": 3, "line": "L1", "item": base.items[np.argmax(base.lines[0].runs)], "quantity": 400}
    problem = base.replace(
        lines=lines,
        fixed_lots=[order],
        storage_limit=0.6 * base.demand.sum(axis=0).mean(),
        safety_stock=20,
        safety_cost=0.3,
    )
    annealer = annealed(problem, slices=150)
    assert check_lots(problem, cleaned(problem, annealer.best_entries())).violations == []


@needs_data
@pytest.mark.parametrize("name", ["P1", "P2", "P5", "P8"])
def test_the_search_beats_the_best_published_plans(name):
    problem = lotsizing.read(DATA / "plant" / f"{name}.json")
    verdict = check_lots(
        problem, cleaned(problem, annealed(problem, slices=200, work=700_000).best_entries())
    )
    assert verdict.valid
    assert verdict.cost < reference()[f"plant/{name}.json"][0]


def test_keeping_or_rolling_an_optimal_plan_leaves_its_cost_optimal():
    rules = [rule for rule in random_problems.PLANT_RULES if rule != "zero_switch"]
    for seed in range(40 * CAMPAIGN):
        problem = random_problems.capacitated(seed, rules)
        plan = lotsizing.solve(problem, "arc", gap=0)
        for periods in range(1, problem.n_periods + 1) if plan.cost is not None else ():
            again = lotsizing.solve(lotsizing.keep(problem, plan, periods))
            assert_settles(again, plan.cost)
            kept, before = (
                [lot for lot in own.to_dict()["lots"] if lot["period"] <= periods] for own in (again, plan)
            )
            assert kept == before


def test_rolling_carries_stock_backlog_the_setup_and_the_run_in_progress():
    problem = DRINKS.replace(backlog_cost=5, min_lot=[0, 35], max_lot=[99, 60])
    lots = [{"period": 1, "item": "tonic", "quantity": 45}, {"period": 2, "item": "soda", "quantity": 20}]
    rolled = lotsizing.roll(problem, lots, 2)
    assert (rolled.period_labels, rolled.initial_stock.tolist()) == (("3",), [25, -10])
    assert (rolled.lines[0].initial_setup, rolled.lines[0].run_made, rolled.lines[0].run_owed) == (
        "soda",
        20,
        15,
    )


def test_frozen_periods_that_break_a_rule_leave_no_plan():
    frozen = lotsizing.keep(DRINKS, [{"period": 1, "item": "tonic", "quantity": 10}], 1)
    plan = lotsizing.solve(frozen)
    assert plan.status == "infeasible"
    assert "item 'tonic', period 1: 10 units short" in plan.explanation


def test_load_and_the_comparison_of_two_plans():
    ours = lotsizing.solve(DRINKS)
    assert ours.load[["production", "changeovers", "idle"]].to_numpy().sum(axis=0).tolist() == [85, 4, 121]
    theirs = [
        dict(zip(("period", "item", "quantity"), lot, strict=True))
        for lot in [(1, "tonic", 45), (2, "soda", 40)]
    ]
    assert lotsizing.compare(DRINKS, theirs, ours).saving[["changeovers", "holding", "total"]].tolist() == [
        0,
        55,
        55,
    ]
