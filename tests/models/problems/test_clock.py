"""Shifts give a line its capacity, and its lots their dates and times."""

import pandas as pd
import pytest

import lotsizing

WEEKS = ["2027-01-04T00:00", "2027-01-11T00:00", "2027-01-18T00:00"]
SHIFTS = [[f"2027-01-{day:02}T06:00", f"2027-01-{day:02}T14:00"] for day in (4, 5, 11, 12)]
SHOP = {
    "items": ["red", "blue"],
    "demand": [[80, 20], [50, 60]],
    "holding_cost": 1,
    "unit_time": 0.1,
    "setup_time": 2,
    "setup_cost": 10,
    "initial_setup": "red",
    "calendar": WEEKS,
    "shifts": SHIFTS,
}
LOTS = [(1, "red", 80), (1, "blue", 50), (2, "blue", 60), (2, "red", 20)]


def shop(**changes):
    return lotsizing.CapacitatedProblem(**SHOP | changes)


def plan_of(problem, lots=LOTS):
    return lotsizing.read_plan(
        problem, [dict(zip(("period", "item", "quantity"), lot, strict=True)) for lot in lots]
    )


def times(table):
    return [(f"{a:%d %H:%M}", f"{b:%d %H:%M}") for a, b in zip(table.starts_at, table.ends_at, strict=True)]


def orders(*entries):
    rows = [{"item": i, "period": t, "quantity": n, "columns": {"due": due}} for i, t, n, due in entries]
    return {"orders": rows}


def test_the_capacity_is_the_hours_of_the_shifts_in_each_period():
    night = shop(shifts=[["2027-01-10T22:00", "2027-01-11T06:00"], ["2027-01-17T20:00", "2027-01-19T00:00"]])
    assert (shop().lines[0].capacity.tolist(), night.lines[0].capacity.tolist()) == ([16, 16], [2, 10])
    assert lotsizing.from_dict(shop().to_dict()) == shop()
    assert (shop().to_dict()["version"], "capacity" in shop().to_dict()) == (2, False)


def test_work_pauses_outside_shifts_and_a_lot_that_fills_one_ends_with_it():
    plan = plan_of(shop())
    assert times(plan.lots) == [
        ("04 06:00", "04 14:00"),
        ("05 08:00", "05 13:00"),
        ("11 06:00", "11 12:00"),
        ("12 06:00", "12 08:00"),
    ]
    assert times(plan.changeovers) == [("05 06:00", "05 08:00"), ("11 12:00", "11 14:00")]
    assert plan.to_dict()["lots"][0]["ends_at"] == "2027-01-04T14:00"
    assert lotsizing.check(shop(), plan.lots).cost == plan.cost


def test_overtime_follows_the_last_shift_and_then_the_earlier_ones():
    problem = shop(overtime_limit=3, overtime_cost=1, demand=[[110, 20], [50, 60]])
    lots = [(1, "red", 110), *LOTS[1:]]
    assert times(plan_of(problem, lots).lots)[1] == ("05 11:00", "05 16:00")
    short = problem.replace(calendar=[WEEKS[0], "2027-01-05T15:00", WEEKS[2]])
    assert times(plan_of(short, lots).lots)[:2] == [("04 06:00", "05 08:00"), ("05 10:00", "05 15:00")]


def test_a_changeover_may_begin_in_the_week_before_its_lot():
    problem = shop(changeovers_span_periods=True, demand=[[150, 0], [0, 150]])
    plan = plan_of(problem, [(1, "red", 150), (2, "blue", 150)])
    assert times(plan.changeovers) == [("05 13:00", "11 07:00")]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"calendar": None}, "shifts: need the problem's calendar"),
        ({"capacity": 8}, "capacity: follows from the shifts"),
        ({"calendar": WEEKS[:2]}, "2 periods need 3"),
        ({"calendar": WEEKS[::-1]}, "period 1: must end after its start"),
        ({"calendar": [*WEEKS[:2], "2027-01-18T00:00Z"]}, "entry 3: give a local date and time"),
        ({"shifts": [SHIFTS[0][::-1]]}, "entry 1: must end after its start"),
        ({"shifts": [*SHIFTS, ["2027-01-04T13:00", "2027-01-04T15:00"]]}, "before another has ended"),
        ({"shifts": [WEEKS]}, r"give \[start, end\]"),
        ({"overtime_limit": 160, "overtime_cost": 1}, "leave only 152 hours free"),
    ],
)
def test_a_wrong_clock_is_named(changes, message):
    with pytest.raises(lotsizing.InputError, match=message):
        shop(**changes)


@pytest.mark.parametrize("method", ["auto", "arc", "fp", "item-related"])
def test_every_method_takes_shifts_and_gives_times(method):
    plan = lotsizing.solve(shop(calendar=pd.date_range("2027-01-04", periods=3, freq="7D")), method)
    assert (plan.cost, times(plan.lots)[0]) == (20, ("04 06:00", "04 14:00"))


def test_keeping_rolling_and_explaining_carry_the_clock():
    later = lotsizing.roll(shop(), plan_of(shop()), 1).to_dict()
    assert (later["calendar"], later["shifts"]) == (WEEKS[1:], SHIFTS[2:])
    assert times(lotsizing.solve(lotsizing.keep(shop(), plan_of(shop()), 1)).lots) == times(
        plan_of(shop()).lots
    )
    assert "first period that cannot be met is 1" in lotsizing.solve(shop(shifts=SHIFTS[1:])).explanation


def test_orders_are_served_by_due_date_and_one_made_after_it_is_named():
    details = orders(
        ("blue", 1, 30, "2027-01-06"), ("blue", 1, 20, "2027-01-04"), ("red", 1, 50, "2027-01-04T10:00")
    )
    plan = plan_of(shop(details=details, initial_stock=[10, 0]))
    rows = plan.orders[plan.orders.period == 1]
    assert list(zip(rows["item"], rows.served, rows.source, rows.status, strict=True)) == [
        ("red", 10, "stock", "on time"),
        ("red", 40, "lot", "on time"),
        ("red", 30, "lot", "on time"),
        ("blue", 20, "lot", "after its due date"),
        ("blue", 30, "lot", "on time"),
    ]
    assert (plan.late.short.tolist(), f"{plan.late.ready_at[0]:%d %H:%M}") == ([20], "05 10:00")
    assert "20 of blue, due Mon 4 Jan: 20 not ready until Tue 5 Jan 10:00" in str(plan)


def test_what_is_late_lost_or_never_made_is_told_apart():
    problem = shop(backlog_cost=[1, None], final_backlog=True, lost_sale_cost=[None, 9])
    late = plan_of(problem, [(1, "red", 70), (2, "red", 25), (2, "blue", 60)]).late
    assert list(zip(late["item"], late.period, late.short, late.status, strict=True)) == [
        ("red", 1, 10, "late"),
        ("blue", 1, 50, "lost"),
        ("red", 2, 5, "not made"),
    ]


def test_in_days_each_order_is_due_on_its_date_and_a_week_costs_seven_days():
    limit = {"name": "mix", "of": "made", "at_most": 200}
    problem = shop(
        details=orders(("blue", 1, 20, "2027-01-04")), holding_cost=7, limits=[limit], cold_starts=[1]
    )
    days = lotsizing.in_days(problem, 1)
    assert days.period_labels[:2] + days.period_labels[-1:] == ("2027-01-04", "2027-01-05", "2")
    assert days.demand[1].tolist() == [20, 0, 0, 0, 0, 0, 30, 60]
    assert (days.holding_cost.tolist(), days.period_lengths.tolist()) == ([1, 1], [1] * 7 + [7])
    assert (days.lines[0].capacity.tolist(), days.to_dict()["cold_starts"]) == (
        [8, 8, 0, 0, 0, 0, 0, 16],
        [1],
    )
    assert [(own.periods, own.total) for own in days.limits] == [((1, 2, 3, 4, 5, 6, 7), True), ((8,), False)]
    with pytest.raises(lotsizing.InputError, match="shelf_life: goes by whole periods"):
        lotsizing.in_days(problem.replace(shelf_life=2), 1)
