"""What a plan says of itself, and that it holds nothing needless."""

import pytest

import lotsizing
from lotsizing.plan import lots_of
from lotsizing.reporting.words import amount
from lotsizing.solving.needless_lots import without_needless_lots
from tests.support.data import TWO_DRINKS

DRINKS = lotsizing.from_dict(TWO_DRINKS)
DEAR = [(1, "tonic", 45), (2, "soda", 40)]
FREE = lotsizing.CapacitatedProblem(
    items=["a", "b", "c"],
    demand=[[8, 0], [0, 8], [0, 0]],
    holding_cost=[1, 1, 0],
    capacity=20,
    setup_time=[[0, 1, 1], [1, 0, 1], [1, 1, 0]],
    setup_cost=[[0] * 3] * 3,
    initial_setup="a",
)


def rows(lots):
    return [dict(zip(("period", "item", "quantity"), lot, strict=True)) for lot in lots]


@pytest.mark.parametrize(
    ("status", "bound", "said", "unsaid"),
    [
        ("optimal", 120, "No cheaper plan exists. That is proved.", "%"),
        ("optimal", 119.99, "No plan is cheaper by more than 0.01%. That is proved.", "119.99"),
        ("optimal", 1, "within the wide gap that was asked for", "%"),
        ("feasible", 118, "less than 118, so this one is within 1.70% of the best", "proved"),
        ("feasible", 90, "within 34% of the best", "proved"),
        ("feasible", 0.0238, "less than 0.0238. That is too far off", "%"),
        ("feasible", 0, "is not known", "%"),
    ],
)
def test_the_proof_is_worded_for_a_person(status, bound, said, unsaid, tmp_path):
    plan = lotsizing.read_plan(DRINKS, {"status": status, "cost": 120, "bound": bound, "lots": rows(DEAR)})
    assert said in repr(plan)
    assert unsaid not in repr(plan)
    plan.write(tmp_path / "report.html")
    shown = "<dt>Proven bound</dt>" in (tmp_path / "report.html").read_text("utf-8")
    assert shown == (bound == 120 or (status == "feasible" and bound > 0))


def test_small_amounts_have_no_exponent():
    assert [amount(value) for value in (2.24e-5, 0.0, -0.0, 1234.5)] == ["0.0000224", "0", "0", "1,234.5"]


def test_the_verdict_is_given_the_kept_periods_also_once_it_is_stored():
    plan = lotsizing.solve(lotsizing.keep(DRINKS, rows(DEAR), 1))
    stored = lotsizing.read_plan(DRINKS, plan.to_dict())
    for own in (plan, stored):
        assert "No cheaper plan exists, given the kept periods." in repr(own)
        assert (own.cost, own.explanation, own.to_dict()["version"]) == (90, None, 1)


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"demand": [[20, 0, 25], [5, 30, 10]]}, "demand, item 'soda', period 1: 5 units short"),
        ({"capacity": [40, 70, 70]}, "capacity, period 1: needs 45 units of time, but has 40"),
        ({"initial_stock": [-26, 0]}, "demand, item 'tonic', period 1: 1 units short"),
    ],
)
def test_a_kept_period_that_breaks_a_rule_names_it(change, rule):
    plan = lotsizing.solve(lotsizing.keep(DRINKS.replace(**change), rows(DEAR), 1), start=rows(DEAR))
    assert "No plan exists, given the kept periods." in repr(plan)
    assert rule in plan.explanation


def test_where_only_the_kept_periods_stand_in_the_way_it_says_so():
    problem = lotsizing.keep(DRINKS.replace(capacity=[70, 10, 70]), rows([(1, "tonic", 20)]), 1)
    assert "If the first periods were not kept, there would be a plan" in lotsizing.solve(problem).explanation


def test_all_periods_can_be_kept_from_a_start():
    assert lotsizing.solve(lotsizing.keep(DRINKS, rows(DEAR), 3), start=rows(DEAR)).cost == 120


@pytest.mark.parametrize(
    ("change", "lots", "left"),
    [
        ({}, [(1, "a", 8), (2, "b", 8), (2, "a", 0)], 2),
        ({}, [(1, "a", 8), (1, "c", 0), (1, "a", 0), (1, "b", 0), (2, "b", 8)], 2),
        ({}, [(1, "a", 3), (1, "c", 0), (1, "a", 5), (2, "b", 8)], 2),
        ({"min_lot": [0, 0, 4]}, [(1, "a", 8), (2, "b", 8), (2, "c", 4)], 2),
        ({"initial_setup": None}, [(1, "c", 0), (1, "a", 8), (2, "b", 8)], 2),
        ({"capacity": [20, 8]}, [(1, "a", 8), (1, "b", 0), (2, "b", 8)], 3),
        ({"max_lot": [5, 9, 9]}, [(1, "a", 3), (1, "c", 0), (1, "a", 5), (2, "b", 8)], 4),
        ({"setup_cost": [[0, 9, 1], [0, 0, 0], [0, 1, 0]]}, [(1, "a", 8), (2, "c", 0), (2, "b", 8)], 3),
    ],
)
def test_only_changeovers_that_serve_something_stay(change, lots, left):
    problem = FREE.replace(**change)
    assert len(without_needless_lots(problem, lots_of(problem, rows(lots)))) == left
    assert len(lotsizing.solve(problem, start=rows(lots)).lots) == left
