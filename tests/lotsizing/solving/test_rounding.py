"""Amounts that are equal within rounding count as equal, with every method."""

import json

import pytest

import lotsizing
from tests.support.campaign import solve
from tests.support.data import ROOT, assert_settles
from tests.test_properties import assert_all_methods_agree

CASES = ROOT.parent / "shared" / "cases" / "small-proofs.jsonl"
LINE = lotsizing.CapacitatedProblem(
    items=["jam", "gel"],
    demand=[[5, 5, 5], [0, 0, 0]],
    holding_cost=[2, 0],
    capacity=100,
    setup_time=[[0, 2], [2, 0]],
    setup_cost=[[0, 70], [70, 0]],
    initial_setup="jam",
)


def gel(*demand, **fields):
    return LINE.replace(demand=[[5, 5, 5], list(demand)], **fields)


def lots(*rows):
    return [dict(zip(("period", "item", "quantity"), row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (gel(0.1, 0.2, 0, initial_stock=[0, 0.3]), 0),
        (gel(0.1, 0.2, 0, initial_stock=[0, 0.3], unit_time=[1, None]), 0),
        (gel(0.1, 0.2, 0, initial_stock=[0, 0.7], safety_stock=[0, 0.4], safety_cost=[0, 1e4]), 0),
        (gel(0, 100 / 3, 0, initial_stock=[0, 33.33333]), 0),
        (gel(0.1 + 0.2 - 0.3, 0, 8), 70),
        (gel(0, 0, 8, initial_stock=[0, 0.3 - 0.1 - 0.2]), 70),
        (gel(0, 0, 0.1, capacity=[5, 5, 7.1]), 70),
        (gel(0, 0, 0.3, min_lot=[0, 0.1 + 0.2], max_lot=[None, 0.3], lot_multiple=[0, 0.1]), 70),
        (
            LINE.replace(
                demand=[[5, 5, 150], [0, 0, 0]], unit_time=[0.6666667, 1], capacity=[3.333334, 3.333334, 100]
            ),
            0,
        ),
        (LINE.replace(demand=[[0, 0, 150], [0, 0, 0]], unit_time=[0.6666667, 1], capacity=[0, 0, 100]), 0),
        (
            LINE.replace(
                demand=[[4e9] * 3, [0] * 3],
                unit_time=[1e-8, 1],
                holding_cost=0,
                safety_stock=[0, 1],
                safety_cost=[0, 99],
            ),
            140,
        ),
        (gel(0, 0, 30, max_lot=[None, 10]), 70 * 5),
    ],
    ids=[
        "stock covers a sum",
        "and no line makes the item",
        "and the safety stock too",
        "stock with seven digits",
        "an order that is a residue",
        "a stock that is a residue",
        "a full period",
        "lot limits that are sums",
        "a rounded rate",
        "a rounded rate, and no other way",
        "a small item beside a huge one",
        "three runs in a period",
    ],
)
def test_every_method_proves_the_optimum(problem, optimum):
    assert_all_methods_agree(problem, optimum)


@pytest.mark.parametrize(
    "fields",
    [
        {"capacity": 1e15, "min_lot": [0, 9], "max_lot": 1e15},
        {"max_lot": 1e12},
        {"overtime_limit": 1e15, "overtime_cost": 1e15},
        {"lot_multiple": 1e-9},
        {"lot_multiple": [0.3333333, 0]},
        {"min_lot": [0, 1e9], "unit_time": [1, 1e-8]},
    ],
)
def test_extremes_that_people_type_for_no_limit_change_nothing(fields):
    assert_all_methods_agree(gel(0, 0, 8, **fields), 70)


@pytest.mark.parametrize(
    "rule", [{"backlog_cost": 1e6, "final_backlog": True}, {"overtime_limit": 9, "overtime_cost": 500}]
)
def test_a_rounded_rate_pays_for_no_trace_of_lateness_or_overtime(rule):
    plan = solve(LINE.replace(demand=[[15_000] * 3, [0] * 3], unit_time=0.006666667, **rule))
    assert (plan.status, plan.cost, plan.lots.quantity.tolist()) == ("optimal", 0, [15_000] * 3)


def test_methods_agree_where_a_small_item_is_lost_in_a_full_store():
    problem = LINE.replace(
        demand=[[2e9, 0, 3e9], [0, 3, 1]],
        unit_time=[1e-8, 9],
        holding_cost=0,
        storage_limit=3e9,
        capacity=[70, 70, 0],
    )
    assert_all_methods_agree(problem, 70)


def test_a_huge_penalty_leaves_the_bound_true():
    problem = lotsizing.CapacitatedProblem(
        demand=[[17.7, 6.85, 0], [2.68, 6.65, 23.8], [0, 3.1, 23.07]],
        holding_cost=[0, 0.1, 0.1],
        backlog_cost=[1e9, 1e6, 1e9],
        unit_time=[1, 1 / 3, 0.7],
        capacity=1e9,
        setup_time=[[0, 4, 1.1], [0.5, 0, 1.1], [1.1, 2.2, 0]],
        setup_cost=[[0, 0, 25], [200, 0, 70.7], [0, 200, 0]],
        initial_setup="p1",
    )
    assert_settles(
        solve(problem, "arc", gap=1e-6), solve(problem.replace(backlog_cost=None), "arc", gap=0).cost
    )


def test_a_huge_penalty_that_must_be_paid_is_paid_where_it_is_least():
    problem = gel(100, 0, 0, backlog_cost=[1e10, 1e11], capacity=[102, 100, 100])
    assert_all_methods_agree(problem, 5e10 + 140)


def test_no_method_makes_a_surplus_just_because_it_is_free():
    for method in ("auto", "arc", "fp", "fs"):
        plan = solve(gel(0, 0, 8, min_lot=[0, 9], capacity=1000), method)
        assert plan.lots.query("item == 'gel'").quantity.sum() == 9


def test_a_rounded_rate_does_not_cost_two_changeovers():
    """By the numbers as given, a trace of jam would have to be made in period 1."""
    problem = LINE.replace(
        demand=[[0, 0, 150], [8, 8, 0]], unit_time=[0.6666667, 1], capacity=[9, 8, 100], holding_cost=[2, 99]
    ).replace(initial_setup="gel", setup_time=[[0, 0], [0, 0]])
    plan = solve(problem)
    assert_settles(plan, 70)
    assert plan.lots.quantity.tolist() == [8, 8, 150]


@pytest.mark.parametrize("method", ["auto", "arc"])
def test_a_plan_that_takes_the_allowance_twice_refutes_no_bound(method):
    problem = LINE.replace(
        demand=[[0, 0, 0, 0], [11, 5.5, 3.3, 5.5]],
        holding_cost=[0.0018, 0.8182],
        unit_time=[0.0015, 1.6364],
        capacity=[17.3004, 8.3002, 9.20012, 8.3002],
        setup_time=[[0, 1.1], [1.9, 0]],
        setup_cost=[[0, 47.9], [2.5, 0]],
        initial_setup="gel",
        min_lot=[2469.4, 25.3],
        max_lot=[2469.4, 25.3],
        overtime_limit=0.7,
        overtime_cost=1.9,
        storage_limit=0,
    )
    plan = lotsizing.solve(problem, method)
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(3 * 0.7 * 1.9))


def test_a_whole_order_is_never_rounding():
    problem = gel(2e9, 0, 500, initial_stock=[0, 2e9], capacity=600)
    assert solve(problem).lots.query("item == 'gel'").quantity.tolist() == [500]


def test_a_small_store_holds_for_a_small_item_beside_a_huge_one():
    problem = LINE.replace(
        demand=[[3e9, 3e9, 3e9], [4, 4, 4]], unit_time=[1e-8, 1], holding_cost=[1, 0], storage_limit=4
    )
    for method in ("auto", "arc"):
        assert_settles(solve(problem, method), 140)


def test_a_capacity_that_stands_for_no_limit_lets_nothing_through_without_a_setup():
    model = lotsizing.build_model(gel(0, 0, 8, capacity=1e9), "sequence-related")
    assert_settles(solve(model), 70)


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"min_lot": [0, 100 / 3]},
        {"lot_multiple": [0, 100 / 9]},
        {"backlog_cost": 50},
        {"max_lot": [None, 100 / 3]},
    ],
)
@pytest.mark.parametrize("typed", [33.33333, 33.33334])
def test_a_frozen_lot_that_the_checker_accepts_leaves_nothing_to_make(rules, typed):
    problem = gel(0, 0, 100 / 3, **rules)
    plan = solve(lotsizing.keep(problem, lots((1, "jam", 5), (1, "gel", typed)), 1))
    assert_settles(plan, 140)
    assert (plan.cost, plan.lots.query("item == 'gel'").quantity.tolist()) == (140, [typed])


def test_rolling_leaves_no_residue_in_the_stock():
    plan = lots((1, "gel", 0.1), (1, "jam", 10), (2, "gel", 0.2))
    assert lotsizing.roll(gel(0, 0.3, 0), plan, 2).initial_stock.tolist() == [0, 0]


def test_rounded_lots_cost_no_noise_but_real_money_is_charged():
    problem = LINE.replace(demand=[[100 / 3, 0, 0], [0, 0, 0]])
    assert lotsizing.check(problem, lots((1, "jam", 33.33334))).cost == 0
    huge = LINE.replace(demand=[[2e9, 0, 0], [0, 0, 0]], unit_time=[1e-8, 1])
    assert lotsizing.check(huge, lots((1, "jam", 2e9 + 1))).cost == 6


def test_a_stored_plan_keeps_its_proof_if_its_cost_had_noise():
    stored = {"status": "optimal", "cost": 4e-5, "bound": 4e-5, "lots": lots((1, "jam", 33.33334))}
    assert lotsizing.read_plan(LINE.replace(demand=[[100 / 3, 0, 0], [0, 0, 0]]), stored).status == "optimal"


def test_a_cost_of_zero_has_no_gap_in_any_units():
    problem = LINE.replace(
        demand=[[7e7, 0, 0], [0, 3e7, 1.9e8]],
        unit_time=[1e-7, 3e-7],
        holding_cost=7e-4,
        setup_cost=[[0, 0], [2e5, 0]],
    )
    plan = solve(problem)
    assert (plan.status, plan.cost, plan.bound, plan.gap) == ("optimal", 0, 0, 0)


def jobs(*rows, **fields):
    listed = [dict(zip(("family", "duration", "deadline", "weight"), row, strict=True)) for row in rows]
    setups = {"setup_time": [[0, 0], [0, 0]], "setup_cost": [[0, 5], [5, 0]], "idle": "keeps_setup"}
    return lotsizing.BatchProblem(families=["a", "b"], jobs=listed, **setups, **fields)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (jobs(("a", 0.1, 0.1, 1), ("a", 0.2, 0.3, 1)), 0),
        (jobs(("a", 1, 9, 7), ("a", 3, 9, 1)), 1),
        (jobs(("a", 1e9, 1e9, 0), ("b", 1, 1e9 + 2, 3), ("a", 1, 1e9 + 2, 2)), 5 + 2),
        (jobs(("a", 1e9, 1e9, 0), ("b", 1, 1e9 + 1, 3), ("a", 0.5, 1e9 + 1, 2)), None),
    ],
    ids=["a sum meets its deadline", "a tie", "short jobs beside a long one", "which may not overlap"],
)
def test_batch_proofs_hold(problem, optimum):
    assert_settles(solve(problem, "sabsp"), optimum)


@pytest.mark.skipif(not CASES.is_file(), reason="the cases are not in ../shared/cases")
def test_the_shared_cases_are_proved():
    for case in map(json.loads, CASES.read_text().splitlines()):
        assert_settles(solve(lotsizing.from_dict(case["problem"]), case["method"]), case["optimum"])
