"""A planner's whole way through the board, in Chromium."""

import signal

import openpyxl
import pytest
from playwright.sync_api import expect

import lotsizing
from tests.lotsizing.board.running import browser_page, started
from tests.support.browser import needs_chromium
from tests.support.data import TWO_DRINKS
from tests.support.paint_shop import PLANT, column, numbers_of, read_quietly, save_workbook

pytestmark = needs_chromium
ODD = "</script><img src=x onerror='window.hacked=1'>`${window.hacked=1}`{{1}}"
MACHINE = {name: TWO_DRINKS[name] for name in ("capacity", "setup_time", "setup_cost")}
PROBLEM = lotsizing.CapacitatedProblem(
    items=["tonic", ODD],
    period_labels=["W1", ":W2", "<b>W3"],
    demand=TWO_DRINKS["demand"],
    holding_cost=TWO_DRINKS["holding_cost"],
    lines=[
        {"name": "A", **MACHINE, "initial_setup": "tonic"},
        {"name": "<i>B", **MACHINE, "unit_time": [1, None], "unit_cost": 2},
    ],
)
"""The two drinks, and a dear line for tonic. The optimum is still 65."""


def test_solve_drag_type_pin_vary_download_and_come_back(tmp_path):
    lotsizing.write(PROBLEM, source := tmp_path / "week.xlsx")
    original = source.read_bytes()
    with browser_page() as board:
        with started(tmp_path, source, ending=signal.SIGTERM) as address:
            board.visit(address)
            expect(board.page.locator(".gist")).to_contain_text("Read 2 items and 3 periods on 2 lines")
            board.press("Solve")
            expect(board.proof).to_contain_text("That is proved.")
            expect(board.cost).to_have_text("65")
            drag_and_undo(board)
            type_and_remove(board)
            edit_by_keyboard_and_solve_round_it(board)
            vary_and_compare(board)
            download_all(board, tmp_path)
            board.visit(address)
            expect(board.cost).to_have_text("105")
        with started(tmp_path) as address:
            board.visit(address)
            board.says("Opened week.xlsx, with your earlier work")
            expect(board.cost).to_have_text("105")
            expect(board.page.locator(".lot.pinned")).to_have_count(1)
            board.keys.press("Control+z")
            expect(board.proof).to_contain_text("breaks")
    assert source.read_bytes() == original


def drag_and_undo(board):
    board.holds(0, 1, "tonic: 25", f"{ODD}: 30")
    board.row(0, 1).locator(".lot").first.drag_to(board.row(1, 2).locator(".track"))
    board.holds(1, 2, "tonic: 25")
    expect(board.cost).to_have_text("90")
    expect(board.row(1, 2).locator(".load")).to_have_text("25 / 70")
    board.row(0, 1).locator(".lot").drag_to(board.row(1, 1).locator(".track"))
    expect(board.fault).to_contain_text(f"does not make {ODD}")
    board.row(0, 1).locator(".lot").drag_to(board.row(0, 2).locator(".track"))
    expect(board.page.locator(".finding.broken")).to_contain_text("30 units short")
    expect(board.page.locator(".stock-strip .short")).to_have_text("-30")
    board.press("Download")
    board.page.get_by_text("The run list").click()
    expect(board.fault).to_contain_text("breaks rules")
    for name, cost in (("Undo", "90"), ("Undo", "65"), ("Redo", "90"), ("Undo", "65")):
        board.press(name)
        expect(board.cost).to_have_text(cost)
    expect(board.proof).to_contain_text("That is proved")


def type_and_remove(board):
    quantity, last = board.page.get_by_label("Quantity"), board.row(0, 2).locator(".lot")
    board.row(0, 0).locator(".lot").click()
    expect(quantity).to_have_value("20")
    quantity.fill("22,5")
    board.keys.press("Enter")
    expect(board.fault).to_contain_text("'22,5' is no number")
    quantity.fill("1,000")
    last.click()
    board.holds(0, 0, "tonic: 1,000")
    expect(quantity).to_have_value("10")
    board.keys.press("Delete")
    board.holds(0, 2)
    expect(quantity).to_have_value("30")
    board.page.locator(".kept-out button").click()
    board.says(f"Allowed {ODD} in Line A, <b>W3 again")
    for amount in ("30", "10", "20"):
        board.press("Undo")
        expect(quantity).to_have_value(amount)
    expect(board.cost).to_have_text("65")


def edit_by_keyboard_and_solve_round_it(board):
    board.page.locator(".gantt").focus()
    for key in ("Escape", "ArrowRight", "ArrowRight", "Shift+ArrowRight"):
        board.keys.press(key)
    board.holds(0, 1, f"{ODD}: 30", "tonic: 25")
    for key in ("Alt+ArrowDown", "Shift+ArrowUp"):
        board.keys.press(key)
    board.holds(1, 0, "tonic: 25")
    for key in ("Control+z", "Control+z", "Control+z", "Enter"):
        board.keys.press(key)
    expect(board.page.get_by_label("Quantity")).to_be_focused()
    board.keys.type("5")
    board.keys.press("Enter")
    board.holds(0, 1, "tonic: 5", f"{ODD}: 30")
    board.press("Solve")
    expect(board.proof).to_contain_text("given the pinned lots. That is proved.")
    expect(board.cost).to_have_text("85")
    board.choose(board.page.get_by_label("Freeze up to"), "W1")
    expect(board.page.locator(".line-row.frozen")).to_have_count(2)


def vary_and_compare(board):
    board.tab("What if")
    board.type_into(1, 0, 2, "1,5")
    expect(board.fault).to_contain_text("is no number")
    board.type_into(1, 0, 2, "35")
    board.says("Changed demand, tonic, <b>W3: 25 → 35")
    board.press("Solve")
    expect(board.proof).to_contain_text("given the pinned lots and the frozen periods")
    board.tab("Compare")
    expect(board.page.locator(".totalled tr").last.locator("td")).to_have_text(["total", "85", "105", "+20"])
    expect(board.page.locator(".half .gantt")).to_have_count(2)
    board.tab("Stock")
    expect(board.page.locator('.grid:visible [row-id="1"] [col-id="name"]')).to_have_text(ODD)


def download_all(board, folder):
    problem = read_quietly(board.download("The problem", folder))
    assert problem == lotsizing.what_if(PROBLEM, {("tonic", 3): 35})
    plan = board.download("The plan's workbook", folder)
    assert (plan.name, lotsizing.check(problem, plan).cost) == ("week-Scenario-1-plan.xlsx", 105)
    assert openpyxl.load_workbook(board.download("The run list", folder)).sheetnames == ["run_list"]
    assert "given the pinned lots" in board.download("The report", folder).read_text("utf-8")


@pytest.mark.filterwarnings("ignore::lotsizing.InputNote")
def test_bad_files_a_mapping_from_lists_and_a_solve_that_is_stopped(tmp_path):
    (broken := tmp_path / "broken.xlsx").write_bytes(b"no workbook")
    changes = {"items": column("ZZ1", 5, 4, 2, instead_of="units_per_hour"), "settings": None}
    export = save_workbook(tmp_path / "export.xlsx", changes)
    lotsizing.write(PLANT.replace(capacity=1), hopeless := tmp_path / "hopeless.json")
    with browser_page() as board, started(tmp_path) as address:
        board.visit(address)
        board.drop(broken)
        expect(board.fault).to_contain_text("broken.xlsx: ")
        with board.page.expect_file_chooser() as chooser:
            board.press("Choose files")
        chooser.value.set_files(export)
        board.says("Reading export.xlsx has stopped")
        board.choose(board.page.get_by_label("It is: ZZ1"), "units_per_hour")
        board.choose(board.page.get_by_label("Unit: ZZ1"), "per minute")
        board.page.get_by_label("cost_per_hour", exact=True).fill("80")
        with board.page.expect_download() as coming:
            board.press("Save the mapping")
        assert numbers_of(lotsizing.read(export, mapping=coming.value.path())) == numbers_of(PLANT)
        board.visit(address)
        board.press("Read with these choices")
        expect(board.page.locator(".gist")).to_contain_text("Read 3 items and 3 periods")

        expect(board.page.get_by_role("button", name="Save the mapping")).to_be_visible()
        board.drop(save_workbook(tmp_path / "next.xlsx", changes))
        board.press("Use the earlier mapping of export.xlsx")
        board.says("Opened next.xlsx")

        board.drop(hopeless)
        board.says("Opened hopeless.json")
        board.press("Solve")
        expect(board.fault).to_contain_text("No plan exists. That is proved.")

        board.tab("Data")
        board.press("Sauce plant")
        board.says("Opened Sauce plant")
        board.page.get_by_label("Seconds").fill("900")
        board.press("Solve")
        expect(board.page.locator(".figures .gap")).to_contain_text("%")
        board.visit(address)
        board.press("Stop")
        board.says("Stopped after")
        expect(board.page.locator(".finding.calm:visible")).to_have_text("It keeps every rule.")
        assert board.page.locator(".lot").count() > 100
