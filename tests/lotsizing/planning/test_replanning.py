"""When reality departs from the plan: actuals, a count, last week's plan, an edit, another scenario."""

import csv

import pytest

import lotsizing
from tests.support.data import TWO_DRINKS

WEEKS = lotsizing.from_dict(TWO_DRINKS | {"period_labels": ["W1", "W2", "W3"]})
pytestmark = pytest.mark.filterwarnings("ignore::lotsizing.InputNote")


def lots(*rows):
    return [dict(zip(("period", "item", "quantity"), row, strict=True)) for row in rows]


PLANNED = lots((1, "tonic", 20), (2, "tonic", 25), (2, "soda", 30), (3, "soda", 10))


def amounts(table):
    return list(zip(table.label, table["item"], table.quantity, strict=True))


def edited(path, row, **cells):
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    rows[row] |= cells
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(
            file, [name for name in rows[0] if rows[row][name] is not None], extrasaction="ignore"
        )
        writer.writeheader()
        writer.writerows(rows)
    return path


def test_actuals_that_fall_short_leave_the_rest_owed_and_the_broken_rule_is_named():
    with pytest.raises(lotsizing.InputError, match="If that is what ran, give it as the actuals"):
        lotsizing.roll(WEEKS, lots((1, "tonic", 10)), 1)
    with pytest.warns(
        lotsizing.InputNote, match="Taken as it ran: demand, item 'tonic', period W1: 10 units short"
    ):
        later = lotsizing.roll(WEEKS, PLANNED, 1, actuals=lots((1, "tonic", 10), (1, "soda", 4)))
    assert (later.initial_stock.tolist(), later.lines[0].initial_setup) == ([-10, 4], "soda")
    assert lotsizing.solve(later).status == "optimal"


@pytest.mark.parametrize(
    "rules",
    [
        {"capacity": 5},
        {"batch_size": 5, "max_lot": 30},
        {"lot_multiple": 7, "min_lot": 14},
        {"unit_time": [1, None]},
        {"setup_time": [[0, None], [1, 0]], "changeovers_span_periods": True},
        {"shelf_life": 0, "storage_limit": 1},
        {"limits": [{"name": "mix", "of": "hours", "total": True, "at_most": 9}]},
        {"fixed_lots": lots((1, "soda", 99)), "frozen_periods": 1, "lost_sale_cost": 3},
        {"components": [{"item": "soda", "component": "tonic", "quantity": 9}], "whole_units": True},
    ],
)
def test_actuals_may_break_any_rule(rules):
    later = lotsizing.roll(WEEKS.replace(**rules), [], 1, actuals=lots((1, "tonic", 21), (1, "soda", 33.5)))
    assert later.initial_stock[1] == 33.5


def test_a_count_takes_the_place_of_the_stock_and_what_is_owed_stays(tmp_path):
    (tmp_path / "ran.csv").write_text("item;quantity\ntonic;12\n")
    (tmp_path / "count.csv").write_text("Item,Counted\ntonic,1\nsoda,4\nsoda,2\n")
    later = lotsizing.roll(WEEKS, PLANNED, 1, tmp_path / "ran.csv", tmp_path / "count.csv")
    assert later.initial_stock.tolist() == [-7, 6]
    with pytest.raises(lotsizing.InputError, match="stock: unknown item 'sodas'"):
        lotsizing.roll(WEEKS, PLANNED, 1, stock={"sodas": 1})
    (tmp_path / "count.csv").write_text("item,quantity\ntonic,1\nwhisky,4\n")
    with pytest.raises(lotsizing.InputError, match=r"unknown item 'whisky'. Choose from: tonic, soda"):
        lotsizing.roll(WEEKS, PLANNED, 1, stock=tmp_path / "count.csv")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("problem", [WEEKS, lotsizing.from_dict(TWO_DRINKS)])
def test_last_weeks_plan_is_matched_by_label_and_its_past_is_dropped(tmp_path, problem, suffix):
    plan = lotsizing.solve(problem)
    later = lotsizing.roll(problem, plan, 1)
    kept = lotsizing.keep(later, plan.write(tmp_path / f"old.{suffix}"), 2)
    assert [(lot.period, lot.item, lot.quantity) for lot in kept.fixed_lots] == [
        (1, "tonic", 25),
        (1, "soda", 30),
        (2, "soda", 10),
    ]


def test_a_start_that_no_longer_fits_is_repaired_and_the_changes_are_listed():
    old = [
        *lotsizing.read_plan(WEEKS, PLANNED).to_dict()["lots"],
        {"period": 3, "label": "W3", "item": "gin", "quantity": 1},
    ]
    later = lotsizing.roll(WEEKS, PLANNED, 1).replace(demand=[[0, 25], [30, 15]])
    with pytest.warns(lotsizing.InputNote, match="no such item: gin"):
        plan = lotsizing.solve(later, start=old)
    assert plan.changes.to_dict("records") == [
        {"period": 2, "label": "W3", "item": "soda", "old": 10, "new": 15, "difference": 5}
    ]
    assert "W3, soda: 10 → 15" in str(plan)
    assert (plan.to_dict()["version"], plan.objective) == (1, plan.cost)


@pytest.mark.parametrize("method", ["auto", "arc"])
def test_a_change_cost_holds_the_plan_and_counts_in_the_objective_alone(tmp_path, method):
    dear = lots((1, "tonic", 45), (2, "soda", 40))
    free, steady = (lotsizing.solve(WEEKS, method, start=dear, change_cost=cost) for cost in (0.1, 5))
    assert (free.cost, free.objective, free.status) == (65, 72, "optimal")
    assert free.bound == pytest.approx(72, rel=1e-4)
    assert (steady.cost, steady.objective, len(steady.changes)) == (120, 120, 0)
    assert lotsizing.read_plan(WEEKS, free.write(tmp_path / "plan.json")).changes.equals(free.changes)


def test_a_change_cost_needs_a_start_and_a_method_that_models_it():
    with pytest.raises(lotsizing.InputError, match="the earlier plan as start"):
        lotsizing.solve(WEEKS, change_cost=1)
    with pytest.raises(lotsizing.UnsupportedError, match="Use 'auto' or 'arc'"):
        lotsizing.solve(WEEKS, "fp", start=PLANNED, change_cost=1)


def test_a_week_that_is_now_days_gets_its_lots_by_the_clock():
    shifts = [[f"2027-01-{day:02}T06:00", f"2027-01-{day:02}T14:00"] for day in (4, 11, 12)]
    calendar = ["2027-01-04", "2027-01-11", "2027-01-18"]
    problem = lotsizing.CapacitatedProblem(
        demand=[[4, 12]], holding_cost=1, setup_time=0, setup_cost=0, calendar=calendar, shifts=shifts
    )
    plan = lotsizing.solve(problem)
    kept = lotsizing.keep(lotsizing.in_days(lotsizing.roll(problem, plan, 1), 1), plan, 7)
    assert [(lot.label, lot.quantity) for lot in kept.fixed_lots] == [("2027-01-11", 8), ("2027-01-12", 4)]


@pytest.mark.parametrize(
    "cells", [{"period": "2"}, {"label": "W2"}, {"period": "W2"}, {"period": "2", "label": "W2"}]
)
def test_one_cell_moves_a_lot_in_this_weeks_plan_and_in_last_weeks(tmp_path, cells):
    path = edited(lotsizing.read_plan(WEEKS, PLANNED).write(tmp_path / "plan.csv"), 3, **cells)
    assert amounts(lotsizing.read_plan(WEEKS, path).lots)[-1] == ("W2", "soda", 10)
    kept = lotsizing.keep(lotsizing.roll(WEEKS, PLANNED, 1), path, 2)
    assert [lot.label for lot in kept.fixed_lots] == ["W2"] * 3


def test_two_edits_that_disagree_are_refused_and_in_an_older_file_the_number_wins(tmp_path):
    path = edited(lotsizing.read_plan(WEEKS, PLANNED).write(tmp_path / "plan.csv"), 3, period="2", label="W1")
    with pytest.raises(lotsizing.InputError, match="both it and period are changed"):
        lotsizing.check(WEEKS, path)
    with pytest.warns(lotsizing.InputNote, match="period 2, which wins"):
        assert amounts(lotsizing.read_plan(WEEKS, edited(path, 3, planned_in=None)).lots)[-1] == (
            "W2",
            "soda",
            10,
        )


def test_two_scenarios_are_compared_by_every_cause_of_either():
    other = WEEKS.replace(lost_sale_cost=2)
    table = lotsizing.compare(WEEKS, PLANNED, PLANNED[:3], new_problem=other)
    assert table.loc[["lost sales", "total"]].to_numpy().tolist() == [[0, 20, -20], [65, 85, -20]]


NEXT_WEEKS = WEEKS.replace(period_labels=["W2", "W3", "W4"])


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_last_weeks_plan_is_not_taken_for_this_weeks(tmp_path, suffix):
    path = lotsizing.read_plan(WEEKS, PLANNED).write(tmp_path / f"old.{suffix}")
    for use in (lotsizing.check, lambda problem, old: lotsizing.roll(problem, PLANNED, 1, actuals=old)):
        with pytest.raises(lotsizing.InputError, match="for W1 to W3, but the problem is for W2 to W4"):
            use(NEXT_WEEKS, path)
    with pytest.warns(lotsizing.InputNote, match="matched by number"):
        assert lotsizing.check(WEEKS.replace(period_labels=["a", "b", "c"]), path).valid


def test_a_lot_that_was_moved_by_hand_keeps_its_place_in_next_weeks_start(tmp_path):
    path = edited(lotsizing.read_plan(WEEKS, PLANNED).write(tmp_path / "plan.csv"), 3, label="W2")
    kept = lotsizing.keep(lotsizing.roll(WEEKS, PLANNED, 1), path, 1)
    assert [(lot.item, lot.quantity) for lot in kept.fixed_lots] == [
        ("tonic", 25),
        ("soda", 30),
        ("soda", 10),
    ]
