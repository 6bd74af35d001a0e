"""What stands beside the numbers of an export: it is read, or it stops the reading and the draft cures that."""

import tomllib

import pytest

import lotsizing
from tests.support.paint_shop import (
    DEMAND,
    ITEMS,
    MONDAYS,
    NO_STOCK,
    PLANT,
    SHEETS,
    column,
    numbers_of,
    orders,
    read_quietly,
    save_folder,
    save_workbook,
)

NONE = dict.fromkeys(SHEETS)
ROW = "{item}|W{week}|{quantity}"
RATE, HOLDING = {"instead_of": "units_per_hour"}, {"instead_of": "holding_cost"}
YEARLY = {"settings": "cost_per_hour|80\nholding_cost|20 % per year"}
THOUSANDS = "item|W7|W8|W9\nWhite|1.2|1.8|0.6\nIvory||0.48|0.96\nNavy|0.36|0|0.24"
CLASSES = "from|light|dark\nlight|{}|{}\ndark|{}|{}"
TWO_LINES = {"capacity": "line|W7|W8|W9\nA|16|16|8\nB|8|8|8"}


def marked(heading, usual, odd):
    return {"demand": orders(f"item|period|quantity|{heading}", f"{ROW}|{usual}", f"Navy|W8|5|{odd}")}


def twice(heading, first, second):
    """Each item's demand, and a row of something else."""
    rows = (line.partition("|") for line in DEMAND.split("\n")[1:])
    body = (f"{item}|{first}|{rest}\n{item}|{second}|1|2|3" for item, _, rest in rows)
    return {"demand": "\n".join([f"item|{heading}|W7|W8|W9", *body])}


def stock(heading, usual, odd):
    rows = f"item|{heading}|quantity\nWhite|{usual}|900\nWhite|{odd}|7\nNavy|{usual}|60"
    return {"items": NO_STOCK, "stock": rows}


READ = [
    {"items": column("Rate|Rate UoM", "5|pcs/min", "240|pcs/h", "2|pcs/min", **RATE)},
    {"items": column("Rate|Per", "5|min", "240|hour", "2|min", **RATE)},
    {"items": column("Speed (kbph)", 0.3, 0.24, 0.12, **RATE)},
    {"items": column("Zykluszeit (s)|Fachzahl", "48|4", "15|1", "60|2", **RATE)},
    {"items": column("Holding cost (p/unit/week)", 5, 5, 25, **HOLDING)},
    {"items": column("Price|Standard cost", "20|13", "20|13", "99|65", **HOLDING), **YEARLY},
    {"items": column("Preis|PE", "1300|100", "13|1", "650|10", **HOLDING), **YEARLY},
    {"items": column("Maximum stock|Shelf life (days)", *["0|0"] * 3)},
    *({"demand": f"{title}\n\n{THOUSANDS}"} for title in ("Forecast kpcs", "Unit:|1000 pcs")),
    {"demand": orders(row="[{item}] Paint, 1 l|W{week}|{quantity}")},
    {"demand": orders().replace("\nNavy|W7", "\n\nPage 2\nitem|period|quantity\nNavy|W7")},
    {"capacity": "Week|Gross hours|Net hours\nW7|20|16\nW8|20|16\nW9|20|8"},
    {"capacity": None, "demand": f"{DEMAND}\n\nAvailable hours|16|16|8"},
    {"settings": "Changeover cost|80|per hour of downtime"},
    {"settings": None, "items": f"Cost per hour|80\n\n{ITEMS}"},
    {"changeovers": "|Sai\nEntra|light|dark\nlight|0.5|3\ndark|0.75|0.25"},
    NONE | {"Plan": "\n\n".join(f"{name.title()}\n{text}" for name, text in SHEETS.items())},
    {"Notes": "Finance quotes holding cost per year; divided by 52 here"},
    {"Notes": "The sales office sends over its demand in thousands"},
    *(
        {"changeovers": f"{title}\n{SHEETS['changeovers']}"}
        for title in ("Converted from minutes", "Agreed with cost accounting")
    ),
    {"items": column("Run qty/h", 300, 240, 120, **RATE)},
    {"demand": None, "items": f"Products\n{ITEMS}\n\nDemand\n{DEMAND.replace('|W', '|Wk ')}"},
    {"demand": orders("item|period|quantity|Remark", f"{ROW}|customer closed on Friday")},
]
CURED = [
    marked("Rj", "", "02"),
    NONE
    | {
        "Shop": f"Products\n{ITEMS}\n\nWhat we owe\n{DEMAND}\n\nCapacity\n{SHEETS['capacity']}\n\nWashdowns\n"
        + CLASSES.format(*"BCDA")
        + "\n\nA = 15 min, B = 30 min, C = 45 min, D = 3 h\n\nCost per hour|80"
    },
    {"capacity": "Week|Regular|Saturday\nW7|12|4\nW8|16|\nW9|8|0"},
    {"capacity": "Week|Regular hours|Saturday hours\nW7|12|4\nW8|16|\nW9|8|0"},
    *(
        {"items": column("Rate", 375, 300, 150, **RATE), "settings": text}
        for text in ("cost_per_hour|80\nOEE|80 %", "Line efficiency|0.8\ncost_per_hour|80")
    ),
    marked("Open?", "Yes", "No"),
    marked("Active", 1, 0),
    marked("Shipped on", "", "2027-02-01"),
    marked("Status", "Confirmed", "Lost"),
    marked("MRP element", "CusOrd", "PldOrd"),
    twice("Version", "March", "February"),
    twice("Year", 2027, 2026),
    twice("", "Sales", "Make"),
    stock("Lagerort", "Fertigwaren", "Sperrlager"),
    stock("Condition", "Good", "Damaged"),
    {"items": column("Stock|At 3PL", "800|100", "0|0", "|60", instead_of="initial_stock")},
    {"demand": orders("item|period|quantity|Cancelled qty", "{item}|W{week}|{more}|5")},
    {"capacity": "Week|Hours|Cleaning (h)\nW7|18|2\nW8|16|\nW9|16|8"},
    {"capacity": "Woche|freie Kap.|Angebot\nW7|3|16\nW8|0|16\nW9|1|8"},
    {"capacity": "Week|Hours|Net\nW7|20|16\nW8|20|16\nW9|20|8"},
    {"capacity": "Week|1º turno|2º turno\nW7|8|8\nW8|8|8\nW9|8|"},
    {"capacity": "Week|Mon|Tue\nW7|8|8\nW8|8|8\nW9|8|0"},
    {"capacity": "Hours|W7|W8|W9\nDays|8|8|8\nNights|8|8|"},
    {"capacity": "Week|W7|W8|W9\nMaintenance|4|4|12\nAvailable hours|16|16|8"},
    {
        "changeovers": CLASSES.format(2, 3, 4, 1)
        + "\n\n1 = wipe (15 min), 2 = rinse (30 min), 3 = 45 min, 4 = 3 h"
    },
    {"changeovers": CLASSES.format(*"BCDA") + "\n\nA|15 min\nB|30 min\nC|45 min\nD|3 h"},
    {
        "changeovers": "From|To|Setup (min)|Cleaning (min)\n"
        "light|light|15|15\nlight|dark|15|30\ndark|light|15|165\ndark|dark|15|"
    },
    {"demand": "Acme\n" + DEMAND.replace("\nNavy", "\n\nZenith\nitem|W7|W8|W9\nNavy")},
]


def cured(source):
    with pytest.raises(lotsizing.InputError) as caught:
        read_quietly(source)
    return read_quietly(source, mapping=tomllib.loads(caught.value.draft))


@pytest.mark.parametrize("changes", READ)
def test_each_gives_the_same_plant_with_its_own_draft_too(tmp_path, changes):
    folder = save_folder(tmp_path, changes)
    assert numbers_of(read_quietly(folder)) == numbers_of(PLANT)
    draft = tomllib.loads(lotsizing.inspect(folder).draft)
    assert numbers_of(read_quietly(folder, mapping=draft)) == numbers_of(PLANT)


@pytest.mark.parametrize("changes", CURED)
def test_each_stops_and_its_draft_gives_the_same_plant(tmp_path, changes):
    assert numbers_of(cured(save_folder(tmp_path, changes))) == numbers_of(PLANT)


def test_customers_of_one_item_add_up_with_no_question(tmp_path):
    problem = read_quietly(save_folder(tmp_path, twice("Channel", "Retail", "Trade")))
    assert (problem.demand - PLANT.demand).tolist() == [[1, 2, 3]] * 3


@pytest.mark.parametrize("values", [2, [2], "02", ["*"]])
def test_rows_are_skipped_by_a_code_however_it_is_typed(tmp_path, values):
    mapping = {"sheets": {"demand": {"skip_rows": {"column D": values}}}}
    assert numbers_of(
        read_quietly(save_folder(tmp_path, marked("X", "", "02")), mapping=mapping)
    ) == numbers_of(PLANT)


def test_a_rule_that_version_1_skipped_is_read_and_that_is_said(tmp_path):
    changes = {"items": column("Shelf life", 2, 2, 2), "settings": "version|1\ncost_per_hour|80"}
    assert (
        "is read as the rule shelf_life" in lotsizing.inspect(save_folder(tmp_path, changes)).assumptions[0]
    )


def test_a_zero_under_our_own_heading_is_a_limit(tmp_path):
    problem = read_quietly(save_folder(tmp_path, {"items": column("max_stock", 2000, 0, "")}))
    assert problem.to_dict()["max_stock"] == [2000, 0, None]


def test_numbers_that_are_struck_through_count_only_if_that_is_said(tmp_path):
    def strike(book):
        book.get_worksheet_by_name("demand").write_row(
            4, 0, ["Navy", 5], book.add_format({"font_strikeout": 1})
        )

    path = save_workbook(tmp_path / "a.xlsx", {}, strike)
    assert numbers_of(cured(path)) == numbers_of(PLANT)
    assert read_quietly(path, mapping={"settings": {"struck_cells": "count"}}).demand[2, 0] == 365


def test_half_a_matrix_may_hold_both_ways(tmp_path):
    half = "|White|Ivory|Navy\nWhite||1|2\nIvory|||3\nNavy|||"
    times = cured(save_folder(tmp_path, {"changeovers": half})).lines[0].setup_time
    assert times.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_a_mapping_says_what_a_word_stands_for(tmp_path):
    folder = save_folder(tmp_path, {"capacity": "period|capacity\nW7|2x8\nW8|2x8\nW9|8"})
    with pytest.raises(lotsizing.InputError, match="replace in a mapping"):
        read_quietly(folder)
    mapping = {"sheets": {"capacity": {"replace": {"2X8": 16}}}}
    assert numbers_of(read_quietly(folder, mapping=mapping)) == numbers_of(PLANT)


@pytest.mark.parametrize(
    ("read", "changes"),
    [
        (read_quietly, {"items": column("A|B", "x|", "yes|x", "no|x")}),
        (read_quietly, {"items": column("A units/h|B units/min", "300|", "240|4", "|2", **RATE)}),
        (read_quietly, {"items": column("Line", "A", "A/B", "B")}),
        (cured, {"items": column("Runs on", "A", "A, B", "B")}),
        (cured, {"items": column("Line|Alt line", "A|", "A|B", "B|")}),
        (cured, {"rates": "item|line|Approved\nWhite|A|Y\nWhite|B|N\nIvory|A|Y\nIvory|B|Y\nNavy|B|Y"}),
        (cured, {"rates": "Units per minute\nLine|White|Ivory|Navy\nA|5|4|\nB||4|2"}),
    ],
)
def test_each_item_runs_only_on_its_own_lines(tmp_path, read, changes):
    lines = read(save_folder(tmp_path, TWO_LINES | changes)).lines
    assert [(1 / line.unit_time).round(6).tolist() for line in lines] == [[300, 240, 0], [0, 240, 120]]


@pytest.mark.parametrize("label", ["w/c {} Feb", "{} Feb", "Feb {}"])
def test_days_a_week_apart_head_weeks(tmp_path, label):
    sheets = {"capacity": None, "settings": "cost_per_hour|80\ncapacity|16"}
    sheets["demand"] = f"item|{label.format(1)}|{label.format(8)}|{label.format(22)}\nNavy|1|2|3"
    problem = read_quietly(save_folder(tmp_path, sheets))
    assert problem.demand[2].tolist() == [1, 2, 0, 3]
    assert problem.period_labels[2] == label.format(15)


def test_weeks_keep_their_labels_beside_dated_orders(tmp_path):
    sheets = {
        "demand": orders("item|Due date|quantity", "{item}|{day}|{quantity}"),
        "capacity": "Week|Hours\n" + "\n".join(f"{week:02}.2027|16" for week in MONDAYS),
    }
    assert list(read_quietly(save_folder(tmp_path, sheets)).period_labels) == [
        "07.2027",
        "08.2027",
        "09.2027",
    ]


def test_the_name_of_a_database_table_is_no_part_of_its_headings(tmp_path):
    sheets = {"items": "B1_FILIAL|B1_COD|B1_GRUPO|B1_VELOCIDADE|B1_HOLDING_COST|B1_ESTOQUE\n"}
    sheets["items"] += "\n".join(f"01|{line}" for line in ITEMS.split("\n")[1:])
    assert numbers_of(read_quietly(save_folder(tmp_path, sheets))) == numbers_of(PLANT)


@pytest.mark.parametrize(
    ("read", "heading", "scale"),
    [
        (cured, "Processing time (h)", 1),
        (cured, "Cycle time (min)", 60),
        (read_quietly, "Processing time (h/batch)", 1),
        (read_quietly, "Minutes per batch", 60),
    ],
)
def test_a_time_for_a_batch_is_not_taken_for_that_of_a_unit(tmp_path, read, heading, scale):
    cells = (f"{hours * scale}|{size}" for hours, size in ((2, 600), (0.5, 120), (1, 120)))
    problem = read(save_folder(tmp_path, {"items": column(f"{heading}|Batch size", *cells, **RATE)}))
    assert problem.lines[0].unit_time == pytest.approx(PLANT.lines[0].unit_time)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Min run (h)", (2, 0.5, "")), ("Minimum run time [min]", (120, 30, 0)), ("B1_LM", (600, 120, 0))],
)
def test_a_minimum_lot_may_be_a_time_or_have_the_name_of_an_erp_field(tmp_path, heading, cells):
    problem = read_quietly(save_folder(tmp_path, {"items": column(heading, *cells)}))
    assert problem.lines[0].min_lot.tolist() == [600, 120, 0]


@pytest.mark.parametrize(
    "changes",
    [
        {"capacity": "Week|Hours|No. of machines\nW7|8|2\nW8|8|2\nW9|8|1"},
        {"items": column("Stock (days of cover)", 3, 4, 5, instead_of="initial_stock")},
    ],
)
def test_the_draft_does_not_skip_what_only_the_sheet_can_mend(tmp_path, changes):
    with pytest.raises(lotsizing.InputError, match="If it does not matter"):
        cured(save_folder(tmp_path, changes))


MINUTES = {"changeovers": CLASSES.format(30, 45, 180, 15)}


@pytest.mark.parametrize(
    ("changes", "sheet", "cells", "text"),
    [
        (MINUTES, "changeovers", ["A1"], "minutes"),
        (MINUTES, "changeovers", ["A1"], "Planning:\nAll times are in minutes"),
        (MINUTES, "changeovers", ["B1"], "All times in minutes"),
        ({"changeovers": MINUTES["changeovers"][4:]}, "changeovers", ["A1"], "in minutes"),
        (MINUTES, "changeovers", ["B2", "B3", "C2", "C3"], "min"),
        ({"items": column("Rate", 5, 4, 2, **RATE)}, "items", ["C1"], "pcs/min"),
        ({"items": column("Rate", 5, 4, 2, **RATE)}, "items", ["C1"], "Measured in pieces per minute"),
        ({"demand": THOUSANDS}, "demand", ["A1"], "in thousands"),
        ({}, "changeovers", ["B2"], "Took 20 minutes longer last time"),
        ({}, "items", ["D1"], "Reviewed per year"),
        ({}, "items", ["C1"], "Ask the line's foreman"),
    ],
)
def test_a_unit_may_stand_in_a_comment(tmp_path, changes, sheet, cells, text):
    def comment(book):
        for cell in cells:
            book.get_worksheet_by_name(sheet).write_comment(cell, text)

    assert numbers_of(read_quietly(save_workbook(tmp_path / "a.xlsx", changes, comment))) == numbers_of(PLANT)
