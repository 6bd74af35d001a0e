"""A weekly pattern of shifts and its exceptions, in the ways that people write them."""

import datetime

import pytest

import lotsizing
from tests.support.paint_shop import orders, read_quietly, save_folder, save_workbook

DATED = {
    "capacity": None,
    "demand": orders("item|Due date|quantity", "{item}|{day}|{quantity}"),
    "settings": "cost_per_hour|80\nbucket|week",
    "shifts": "days|start|end\nMon-Wed|06:00|14:00",
}
BY_NUMBER = {"demand": orders(), "settings": "cost_per_hour|80\nstart_date|2027-02-15"}


def read(tmp_path, **changes):
    return read_quietly(save_folder(tmp_path / "in", DATED | changes))


def hours(problem):
    return [line.capacity.tolist() for line in problem.lines]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        BY_NUMBER,
        {"shifts": "Shift|Days|From|To\nEarly|Mon, Tue & Wed|6 am|2 pm"},
        {"shifts": None, "Schichtplan": "Tage|Beginn|Ende\nMo bis Mi|6|14"},
        {"shifts": None, "Turnos": "Dias|Início|Fim\nseg a qua|06:00|10:00\nseg a qua|10:00|14:00"},
        {"shifts": "Mon|Tue|Wed|Thu\n06:00-14:00|6-10; 10-14|06:00–14:00|off"},
        {"shifts": "start|end|Mon|Tue|Wed|Thu\n06:00|14:00|x|x|yes|"},
        {"shifts": "days|start|end\nMon-Thu|06:00|14:00", "exceptions": "days\nThu"},
    ],
)
def test_each_gives_the_same_shifts(tmp_path, changes):
    fields = read(tmp_path, **changes).to_dict()
    assert fields["calendar"][::3] == ["2027-02-15T00:00", "2027-03-08T00:00"]
    assert (len(fields["shifts"]), fields["shifts"][1]) == (9, ["2027-02-16T06:00", "2027-02-16T14:00"])


def test_a_spreadsheets_own_times_and_dates_are_read(tmp_path):
    def typed(book):
        sheet, clock = book.get_worksheet_by_name("shifts"), book.add_format({"num_format": "hh:mm"})
        for column, hour in ((1, 22), (2, 6)):
            sheet.write_datetime(1, column, datetime.time(hour), clock)
        stop = book.add_worksheet("Holidays")
        stop.write(0, 0, "Date")
        stop.write_datetime(1, 0, datetime.date(2027, 2, 16), book.add_format({"num_format": "d/m/yy"}))

    assert hours(read_quietly(save_workbook(tmp_path / "a.xlsx", DATED, typed))) == [[16, 24, 24]]


@pytest.mark.parametrize(
    ("exceptions", "expected"),
    [
        ("date|reason\n2027-02-17|Holiday", [16, 24, 24]),
        ("start|end\n16.02.2027|22.02.2027", [8, 16, 24]),
        ("start|end\n2027-02-15 12:00|2027-02-16 07:30", [20.5, 24, 24]),
        ("start|end\n46433.5|46434.3125", [20.5, 24, 24]),
        ("start|end\n2027-02-15 12 pm|16.02.2027 7h30", [20.5, 24, 24]),
        ("start|end\n15 Feb 2027 12:00|Feb 16, 2027 07:30:00.000", [20.5, 24, 24]),
        ("date|start|end\n2027-02-23|08:00|10:00", [24, 22, 24]),
        ("date|start|end|working\n2027-02-27|08:00|12:00|yes\n2027-02-27|||", [24, 28, 24]),
        ("days|start|end|first_day\nWed|13:00|14:00|2027-02-22", [24, 23, 23]),
    ],
)
def test_exceptions_take_hours_away_or_add_them(tmp_path, exceptions, expected):
    assert hours(read(tmp_path, exceptions=exceptions)) == [expected]


def test_lines_have_their_own_shifts_or_a_capacity(tmp_path):
    problem = read(
        tmp_path,
        lines="line|capacity\nA|\nB|\nC|5",
        shifts="line|days|start|end\n|Mon|06:00|14:00\nB|Sun|22:00|06:00",
        exceptions="line|date\nA|2027-02-22",
    )
    assert hours(problem) == [[8, 0, 8], [16, 16, 16], [5, 5, 5]]
    for name in ("again.xlsx", "again"):
        lotsizing.write(problem, tmp_path / name)
        assert lotsizing.read(tmp_path / name).to_dict() == problem.to_dict()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shifts": "days|start|end\nMon-Fry|06:00|14:00"}, "row 2, column A: 'Mon-Fry' names no days"),
        ({"shifts": "days|start|end\nMon|6.30|14:00"}, "column B: '6.30' is no time of day"),
        ({"shifts": "days|start|end\nMon|06:00|"}, "the end is missing"),
        ({"exceptions": "start|end\n2027-02-15 12.30|2027-02-16"}, "'12.30' is no time of day"),
        ({"exceptions": "start|end\n2027-02-15T12:00Z|2027-02-16"}, "'12:00Z' is no time of day"),
        ({"shifts": "start|end\n06:00|14:00"}, "no column days"),
        ({"shifts": "days|start|end|Break (min)\nMon|6|14|30"}, "may change the hours"),
        ({"exceptions": "line|date\nZ|2027-02-16"}, "unknown line 'Z'"),
        ({"exceptions": "date|start|end|reason\n2027-02-20|6|14|Extra shift"}, "extra shift, or a stop"),
        ({"exceptions": "start|end\n2027-02-20|2027-02-10"}, "is not after the start"),
        ({"demand": orders(), "settings": "cost_per_hour|80"}, "Give the setting start_date"),
        ({"settings": "cost_per_hour|80\nbucket|week\ntime_unit|minutes"}, "times are in hours"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, changes, message):
    with pytest.raises(lotsizing.InputError, match=message):
        read(tmp_path, **changes)


def test_beside_a_capacity_shifts_are_skipped_and_that_is_said(tmp_path):
    found = lotsizing.inspect(
        save_folder(tmp_path, {"shifts": DATED["shifts"], "holidays": "date\n2027-02-16"})
    )
    assert (found.problem.calendar, len(found.assumptions)) == (None, 2)


def test_minutes_become_hours_beside_shifts(tmp_path):
    matrix = "minutes|light|dark\nlight|30|45\ndark|180|15"
    assert read(tmp_path, changeovers=matrix).lines[0].setup_time[2].tolist() == [3, 3, 0]


def test_the_first_weeks_may_be_days_from_any_date_on(tmp_path):
    settings = "cost_per_hour|80\ndaily_weeks|1\nstart_date|2027-02-17"
    problem = read(tmp_path, settings=settings, receipts="item|date|quantity\nNavy|2027-02-19|5")
    assert problem.period_labels[::2] == ("2027-02-17", "2027-02-19", "2027-02-21", "2027-W09")
    assert (problem.demand[0].tolist(), problem.receipts[2].argmax()) == ([0, 1200, 0, 0, 0, 1800, 600], 2)
    assert problem.holding_cost[2] * problem.period_lengths == pytest.approx([0.25 / 7] * 5 + [0.25] * 2)
    lotsizing.write(problem, tmp_path / "again.xlsx")
    assert lotsizing.read(tmp_path / "again.xlsx").to_dict() == problem.to_dict()


def test_a_sheet_of_periods_may_give_any_calendar(tmp_path):
    periods = "period|start|end\nnow|2027-02-15|\nnext|2027-02-19|\nlater|2027-02-26|2027-03-07"
    problem = read(tmp_path, periods=periods)
    assert (hours(problem), problem.demand[0].tolist()) == ([[24, 24, 24]], [1200, 1800, 600])


def test_a_stop_in_another_year_is_doubted_and_a_list_of_holidays_is_not(tmp_path):
    stops = "start|end\n2026-02-16 08:00|2026-02-16 10:00\n2026-02-17|\n2027-06-01 08:00|2027-06-01 10:00"
    found = lotsizing.inspect(save_folder(tmp_path / "in", DATED | {"exceptions": stops}))
    assert [("row 2" in own, "Likewise" in own) for own in found.assumptions if "its year" in own] == [
        (True, False)
    ]


def test_a_line_without_shifts_is_sent_to_that_sheet(tmp_path):
    with pytest.raises(lotsizing.InputError, match=r"shifts.*no shifts are given on line 'B'"):
        read(tmp_path, lines="line\nA\nB", shifts="line|days|start|end\nA|Mon|06:00|14:00")
