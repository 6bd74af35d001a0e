"""A plan in a planner's hands: edits, pins, frozen periods, scenarios, and watching a solve."""

import json

import numpy as np
import pytest

import lotsizing
from lotsizing.reporting.attention import findings
from tests.support import random_problems
from tests.support.data import TWO_DRINKS

DRINKS = lotsizing.from_dict(TWO_DRINKS)
PLANNED = [
    dict(zip(("period", "item", "quantity"), row, strict=True))
    for row in ((1, "tonic", 20), (2, "tonic", 25), (2, "soda", 30), (3, "soda", 10))
]
MACHINE = {name: TWO_DRINKS[name] for name in ("capacity", "setup_time", "setup_cost", "initial_setup")}
TWO_LINES = DRINKS.replace(
    **dict.fromkeys(MACHINE),
    lines=[{"name": "A", **MACHINE}, {"name": "B", **MACHINE, "unit_time": [1, None]}],
)


def rows(edited):
    return edited.lots[["period", "item", "quantity", "pinned"]].to_numpy().tolist()


def test_an_edit_is_priced_at_once_and_leaves_the_plan_before_it_as_it_was():
    before = lotsizing.edit(DRINKS, PLANNED)
    after = before.move(3, period=2)
    assert rows(after)[1:] == [[2, "tonic", 25, False], [2, "soda", 30, True], [2, "soda", 10, True]]
    assert (before.verdict.cost, after.verdict.cost, after.touched) == (65, 95, 3)
    assert after.stock.loc["soda"].tolist() == [0, 10, 0]
    assert after.load.idle.tolist() == [50, 1, 70]


def test_a_plan_that_breaks_rules_has_tables_and_places_but_is_no_plan():
    edited = (
        lotsizing.edit(DRINKS.replace(setup_time=[[0, 4], [None, 0]]), PLANNED).move(1, place=1).resize(0, 80)
    )
    assert [(text.split(",")[0], *place) for text, place in edited.verdict.places.items()] == [
        ("setup_time", 1, 0, None),
        ("capacity", 0, None, None),
    ]
    assert edited.load.overtime.tolist() == [10, 0, 0]
    with pytest.raises(lotsizing.InputError, match="breaks 2 rules"):
        edited.plan  # noqa: B018


def test_only_the_overtime_that_is_on_offer_is_listed_as_that():
    edited = lotsizing.edit(DRINKS.replace(overtime_limit=4, overtime_cost=50), PLANNED).resize(0, 77)
    assert edited.verdict.violations[0].endswith("needs 77 units of time, but has 74 with all its overtime.")
    assert [own.title for own in findings(edited.as_it_stands)] == ["4 of overtime"]


def test_a_lot_that_waits_for_its_component_is_listed():
    problem = DRINKS.replace(components=[{"item": "soda", "component": "tonic", "quantity": 0.1}])
    edited = lotsizing.edit(problem, PLANNED).resize(1, 29)
    assert [own.text for own in findings(edited.as_it_stands)[0].entries] == [
        "soda, Period 2: waits for tonic"
    ]


def test_a_bound_outlives_an_edit_and_the_word_optimal_does_not():
    edited = lotsizing.edit(DRINKS, lotsizing.solve(DRINKS, gap=0))
    assert edited.pin([0]).plan.status == "optimal"
    worse = edited.resize(0, 30).plan
    assert (worse.status, worse.cost, worse.bound) == ("feasible", 95, 65)
    roomier = edited.under(lotsizing.what_if(DRINKS, capacity={(None, 1): 99})).plan
    assert (roomier.status, roomier.cost, roomier.bound) == ("feasible", 65, None)


def test_a_solve_keeps_a_pin_from_rising_too_and_its_bound_is_not_taken_for_the_whole_problems():
    edited = lotsizing.edit(DRINKS, PLANNED).resize(1, 5)
    found = edited.solve(gap=0)
    assert (found.cost, found.status, found.condition, found.problem) == (
        85,
        "optimal",
        "given the pinned lots",
        DRINKS,
    )
    after = edited.taking(found)
    assert rows(after)[:2] == [[1, "tonic", 40, False], [2, "tonic", 5, True]]
    assert (after.plan.bound, after.bound, after.pin([1], False).plan.bound) == (85, None, None)


@pytest.mark.parametrize(
    "edit", [lambda own: own.resize(1, 0), lambda own: own.remove(1), lambda own: own.move(1, 1)]
)
def test_an_item_stays_out_of_the_place_that_it_was_taken_from_until_it_is_allowed(edit):
    edited = edit(lotsizing.edit(DRINKS, PLANNED))
    for _ in range(2):
        edited = edited.taking(edited.solve(gap=0))
        assert (edited.kept_out, edited.verdict.cost) == ([("tonic", 2, None)], 90)
    freed = edited.allow(edited.kept_out).pin([0], False)
    assert (freed.solve(gap=0).cost, freed.plan.bound) == (65, None)


def test_a_lot_that_passes_through_a_period_leaves_no_pin_there():
    there = lotsizing.edit(DRINKS, PLANNED).move(3, period=2)
    there = lotsizing.edit(DRINKS).restored(there.to_dict())
    beyond = there.move(3, period=1)
    assert [row for row in rows(beyond) if row[1] == "soda"] == [
        [1, "soda", 10, True],
        [2, "soda", 30, False],
    ]
    assert beyond.kept_out == [("soda", 3, None)]


def test_frozen_periods_keep_their_order_and_pins_that_cannot_hold_are_named():
    edited = lotsizing.edit(DRINKS, PLANNED).add("soda", 1, period=1, place=0).freeze(1)
    found = edited.solve()
    assert (found.lots["item"].tolist()[:2], found.condition) == (["soda", "tonic"], "given the kept periods")
    none = lotsizing.edit(DRINKS, PLANNED).resize(0, 5).solve()
    assert (none.status, none.condition) == ("infeasible", "given the pinned lots")
    assert "pinned lots, Period 1" in none.explanation


def test_an_edit_keeps_what_was_given_up_of_other_items():
    problem = DRINKS.replace(lost_sale_cost=[1, 1], backlog_cost=[50, 50], final_backlog=True)
    lost = [{"period": t, "item": "soda", "quantity": q} for t, q in ((2, 30), (3, 10))]
    edited = lotsizing.edit(problem, {"lots": PLANNED[:2], "lost": lost})
    assert (edited.verdict.cost, edited.move(1, period=3).verdict.cost) == (65, 40)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda own: own.move(2, line="B"), "Line B does not make soda"),
        (lambda own: own.move(2, line="C"), "unknown line 'C'"),
        (lambda own: own.move(2, period=4), "from 1 to 3, not 4"),
        (lambda own: own.move(-1), "a row from 0 to 3"),
        (lambda own: own.move(0, place=-1), "place: must be"),
        (lambda own: own.resize(0, float("nan")), "quantity: must be a number"),
        (lambda own: own.resize(0, 1e30), "quantity: must be a number"),
        (lambda own: own.add("gin", 1, 1, "A"), "unknown item 'gin'"),
        (lambda own: own.freeze(9), "from 1 to 3"),
        (lambda own: own.under(DRINKS), "other items, lines or periods"),
    ],
)
def test_what_cannot_be_meant_is_refused(edit, message):
    with pytest.raises(lotsizing.InputError, match=message):
        edit(lotsizing.edit(TWO_LINES, [lot | {"line": "A"} for lot in PLANNED]))


def edited_at_random(edited, random):
    problem, row = edited.problem, int(random.integers(len(edited.numbered_lots)))
    lot, period = edited.numbered_lots[row], int(random.integers(problem.n_periods)) + 1
    able = [line.name for line in problem.lines if line.runs[lot.item]]
    edits = (
        lambda: edited.move(row, period, able[random.integers(len(able))]),
        lambda: edited.resize(row, round(lot.quantity * random.uniform(0.7, 1.5), 1)),
        lambda: edited.split(row),
        lambda: edited.pin([row]),
        lambda: edited.remove(row) if edited.numbered_lots[1:] else edited,
    )
    return edits[random.integers(len(edits))]()


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 9, 11, 12, 13])
def test_a_solve_round_random_edits_agrees_with_the_model_that_has_them_as_rows(seed):
    random, problem = np.random.default_rng(seed), random_problems.real_plant(seed, size=(3, 3))
    problem = problem.without("zero_switch")
    edited = lotsizing.edit(problem, lotsizing.solve(problem, "arc"))
    if not edited.numbered_lots:
        line = problem.lines[0]
        edited = edited.add(problem.items[line.runs.argmax()], 7.5, 1, line.name)
    for _ in range(2):
        edited = edited_at_random(edited, random)
    again = lotsizing.edit(problem).restored(json.loads(json.dumps(edited.to_dict())))
    assert (rows(again), again.verdict, again.kept_out) == (rows(edited), edited.verdict, edited.kept_out)
    pinned = edited.lots[edited.lots.pinned].assign(line=lambda own: own.get("line", ""))
    amounts = pinned.groupby(["line", "item", "period"]).quantity.sum().to_dict()
    amounts |= {(line, item, t): 0 for item, t, line in edited.kept_out}
    exact = [
        {"name": f"{line} {item} {t}", "of": "made", "items": [item], "lines": [line] if line else None}
        | {"periods": [t], "at_most": amount, "at_least": amount}
        for (line, item, t), amount in amounts.items()
    ]
    expected = lotsizing.solve(problem.replace(limits=[*problem.limits, *exact]), "arc", gap=0)
    found, cost = edited.solve(gap=0, time_limit=20), expected.cost
    assert (found.status, found.cost) == (
        expected.status,
        cost and pytest.approx(cost, rel=1e-5, abs=1e-5),
    )
    assert found.cost is None or lotsizing.check(problem, found).valid


SHIFTS = [[f"2027-01-{day:02}T06:00", f"2027-01-{day:02}T14:00"] for day in (4, 5, 11)]
TIMED = lotsizing.CapacitatedProblem(
    demand=[[4, 2]],
    holding_cost=1,
    setup_time=0,
    setup_cost=0,
    calendar=["2027-01-04", "2027-01-11", "2027-01-18"],
    shifts=SHIFTS,
)


@pytest.mark.parametrize(
    ("hours", "shifts"),
    [
        (0, SHIFTS[2:]),
        (9.5, [SHIFTS[0], ["2027-01-05T06:00", "2027-01-05T07:30"], SHIFTS[2]]),
        (16, SHIFTS),
        (20, [SHIFTS[0], ["2027-01-05T06:00", "2027-01-05T18:00"], SHIFTS[2]]),
        (168, [["2027-01-04T00:00", "2027-01-11T00:00"], SHIFTS[2]]),
    ],
)
def test_hours_come_off_the_end_of_a_period_or_follow_its_last_shift(hours, shifts):
    changed = lotsizing.what_if(TIMED, {("p1", 2): 3}, {(None, 1): hours})
    assert (changed.to_dict()["shifts"], changed.lines[0].capacity.tolist()) == (shifts, [hours, 8])
    assert changed.demand.tolist() == [[4, 3]]


@pytest.mark.parametrize(("demand", "orders"), [(9, [1, 3]), (3.5, [0.5, 3]), (2, [2]), (0, [])])
def test_less_demand_comes_off_the_orders_that_are_due_last(demand, orders):
    dated = [
        {"item": "p1", "period": 1, "quantity": quantity, "columns": {"due": f"2027-01-0{day}"}}
        for quantity, day in ((1, 8), (3, 5))
    ]
    changed = lotsizing.what_if(TIMED.replace(details={"orders": dated}), {("p1", 1): demand})
    assert [order.quantity for order in changed.details.orders] == orders


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": {(None, 1): 169}}, "room for 168 hours"),
        ({"capacity": {("A", 1): 1}}, "has no name"),
        ({"demand": {("p1", 1): -1}}, "demand, p1, Period 1: must be a number"),
        ({"demand": {"p1": 1}}, r"by \(item, period\)"),
    ],
)
def test_a_change_that_cannot_be_made_is_named(changes, message):
    with pytest.raises(lotsizing.InputError, match=message):
        lotsizing.what_if(TIMED, **changes)


def test_a_watch_sees_the_solve_and_ends_it_with_the_best_plan():
    seen, problem = [], lotsizing.generators.drinks()
    plan = lotsizing.solve(problem, time_limit=600, watch=lambda now: seen.append(now) or now.gap is not None)
    assert plan.status == "feasible"
    assert seen[-1].bound <= plan.bound <= plan.cost <= seen[-1].cost * (1 + 1e-9)
    assert plan.seconds_left > 0


def test_one_table_is_saved_by_itself(tmp_path):
    plan = lotsizing.read_plan(DRINKS, PLANNED)
    assert plan.write(tmp_path / "runs.csv", "run_list").read_text("utf-8-sig").startswith("week,lot,")
    assert [path.name for path in tmp_path.iterdir()] == ["runs.csv"]
    with pytest.raises(lotsizing.InputError, match="Did you mean 'run_list'"):
        plan.write(tmp_path / "runs.xlsx", "runlist")
