"""A rolled problem goes into a copy of the workbook that it came from."""

import tomllib
import warnings

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

import lotsizing
from tests.lotsizing.io.test_exports import CURED, READ
from tests.lotsizing.io.test_shift_sheets import BY_NUMBER, DATED
from tests.support.data import ROOT
from tests.support.paint_shop import NO_STOCK, column, numbers_of, read_quietly, save_folder, save_workbook

LOTS = [
    {"period": 1, "item": "White", "quantity": 400.5},
    {"period": 1, "item": "Navy", "quantity": 330},
]
LAYOUTS = [
    {},
    DATED,
    DATED | BY_NUMBER,
    {"items": NO_STOCK},
    {"items": NO_STOCK, "stock": "item|Store|quantity\nWhite|A|800\nWhite|B|100"},
    {
        "items": column(
            "Stock (pallets)|units_per_pallet", "15|60", "0|40", "2|30", instead_of="initial_stock"
        )
    },
    {"items": column("min_lot|max_lot", "500|", "|", "400|900")},
    {"items": column("shelf_life|scrap_cost", "2|1", "2|1", "2|1")},
    {"settings": "cost_per_hour|80\ncold_starts|W7; W9"},
    {"limits": "name|of|periods|total|at_most\nmix|made|W7 to W9|yes|9000\ncrew|changeovers|W7||5"},
    {
        "receipts": "item|period|quantity\nNavy|W7|5\nNavy|W8|7",
        "fixed_lots": "period|item|quantity\nW7|Navy|5\nW9|Navy|5",
    },
    {"demand": "item|Past due|W7|W8|W9|Total\nWhite|5|1200|1800|600|3605\nNavy||360|0|240|600"},
    {"capacity": "line|W7|W8|W9\nA|16|16|8\nB|8|8|8"},
]


def rolled_like(source, target, mapping=None, lots=LOTS):
    found = lotsizing.inspect(source, mapping=mapping)
    line = {"line": found.problem.lines[0].name} if found.problem.has_named_lines else {}
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        later = lotsizing.roll(found.problem, [], 1, actuals=[lot | line for lot in lots])
        lotsizing.write(later, target, like=found)
    assert [str(own.message) for own in notes if "our own layout" in str(own.message)] == []
    return later


@pytest.mark.parametrize("changes", LAYOUTS + READ[1::3])
def test_the_copy_of_a_folder_says_what_the_rolled_problem_does(tmp_path, changes):
    later = rolled_like(save_folder(tmp_path / "old", changes), tmp_path / "new")
    assert numbers_of(read_quietly(tmp_path / "new")) == numbers_of(later)
    kept = (path.name for path in (tmp_path / "old").iterdir() if path.stem.lower().startswith("change"))
    assert all(
        (tmp_path / "new" / name).read_bytes() == (tmp_path / "old" / name).read_bytes() for name in kept
    )


@pytest.mark.parametrize("changes", CURED[1::4])
def test_an_export_keeps_its_mapping(tmp_path, changes):
    with pytest.raises(lotsizing.InputError) as caught:
        read_quietly(save_folder(tmp_path / "old", changes))
    mapping = tomllib.loads(caught.value.draft)
    later = rolled_like(tmp_path / "old", tmp_path / "new", mapping)
    assert numbers_of(read_quietly(tmp_path / "new", mapping=mapping)) == numbers_of(later)


def test_a_workbook_keeps_its_families_rates_columns_and_formats(tmp_path):
    def dress(book):
        book.get_worksheet_by_name("items").write_string(1, 5, "=1+1", book.add_format({"bold": True}))
        book.get_worksheet_by_name("demand").write_formula(1, 3, "=C2/3", None, 600)

    changes = {"items": column("Description", "", "Matt", "Gloss"), "Notes": "Ask Stores first"}
    rolled_like(save_workbook(tmp_path / "old.xlsx", changes, dress), tmp_path / "new.xlsx")
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")
    rows = {sheet.title: [[own for own in row if own is not None] for row in sheet.values] for sheet in book}
    assert rows["items"][1] == ["White", "light", 300, 0.05, 100.5, "=1+1"]
    assert (book["items"]["F2"].font.bold, book["items"]["F2"].data_type) == (True, "s")
    assert rows["demand"][:2] == [["item", "W8", "W9"], ["White", 1800, 600]]
    assert rows["settings"] == [["cost_per_hour", 80], ["initial_setup", "Navy"]]
    assert (rows["changeovers"][2], rows["Notes"]) == (["dark", 3, 0.25], [["Ask Stores first"]])


@pytest.mark.parametrize("periods", [2, 7])
def test_weeks_in_days_roll_by_days_and_the_next_week_is_then_cut(tmp_path, periods):
    settings = {"settings": "cost_per_hour|80\ndaily_weeks|1\nbacklog_cost|1"}
    found = lotsizing.inspect(save_folder(tmp_path / "old", DATED | settings))
    lotsizing.write(lotsizing.roll(found.problem, [], periods), tmp_path / "new", like=found)
    labels = read_quietly(tmp_path / "new").period_labels
    assert (labels[0], labels[-1], len(labels)) == (f"2027-02-{15 + periods}", "2027-W09", 7 + (periods == 7))


@pytest.mark.parametrize("source", ["examples/two_stage_dairy.xlsx", "tests/stored/filling_line.ods"])
def test_the_examples_keep_their_layout(tmp_path, source):
    later = rolled_like(ROOT / source, tmp_path / "new.xlsx", lots=[])
    assert numbers_of(read_quietly(tmp_path / "new.xlsx")) == numbers_of(later)


def test_where_the_layout_cannot_say_it_ours_is_written_and_that_is_said(tmp_path):
    found = lotsizing.inspect(
        save_folder(tmp_path / "old", {}), mapping={"settings": {"initial_setup": "White"}}
    )
    later = lotsizing.roll(found.problem, LOTS, 1)
    with pytest.warns(lotsizing.InputNote, match="in our own layout.*another initial_setup"):
        lotsizing.write(later, tmp_path / "new.xlsx", like=found)
    assert lotsizing.read(tmp_path / "new.xlsx") == later


@pytest.mark.filterwarnings("ignore::lotsizing.InputNote")
def test_an_order_that_is_left_undelivered_is_late_under_its_own_name_until_it_is_made(tmp_path):
    demand = "Order no|item|period|quantity\nSO1|Ivory|W7|5000\nSO2|Ivory|W8|10\nSO3|White|W9|10"
    found = lotsizing.inspect(save_workbook(tmp_path / "a.xlsx", {"demand": demand}))
    with pytest.warns(
        lotsizing.InputNote, match=r"Undelivered, and now owed: Ivory for SO1 due W7 \(5,000\)"
    ):
        lotsizing.write(lotsizing.roll(found.problem, [], 1, actuals=[]), tmp_path / "b.xlsx", like=found)
    found = lotsizing.inspect(tmp_path / "b.xlsx")
    lots = [{"period": 1, "item": "Ivory", "quantity": 5010}]
    late = lotsizing.read_plan(found.problem.replace(capacity=999), lots).late
    assert late[["item", "short", "status", "owed for"]].to_numpy().tolist() == [
        ["Ivory", 5000, "late", "SO1 due W7 (5,000)"]
    ]
    lotsizing.write(lotsizing.roll(found.problem, [], 1, actuals=lots), tmp_path / "c.xlsx", like=found)
    assert "SO1" not in str(lotsizing.read(tmp_path / "c.xlsx").to_dict())


def test_an_excel_table_is_fitted_to_the_columns_that_are_left(tmp_path):
    book = openpyxl.load_workbook(save_workbook(tmp_path / "a.xlsx", {}))
    book["demand"].add_table(Table(displayName="Orders", ref="A1:D4"))
    book.save(tmp_path / "a.xlsx")
    rolled_like(tmp_path / "a.xlsx", tmp_path / "b.xlsx")
    table = openpyxl.load_workbook(tmp_path / "b.xlsx")["demand"].tables["Orders"]
    assert (table.ref, table.column_names) == ("A1:C4", ["item", "W8", "W9"])
