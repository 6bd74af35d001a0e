"""A planner's week on 60 items and 3 lines, by the commands of the guide."""

import datetime
import subprocess
import sys
from collections import Counter

import openpyxl
import pytest

import lotsizing
from tests.support.browser import needs_chromium, opened

ODD = "=cmd|' /C calc'!A0 <img src=x onerror=window.hacked=1>"
QUICK = ("--work-limit", "1")


def rows_of(path, sheet):
    header, *rows = openpyxl.load_workbook(path)[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def edit(source, target, change):
    change(book := openpyxl.load_workbook(source))
    book.save(target)


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    """Its folder, and what each step printed."""
    folder, said = tmp_path_factory.mktemp("week"), {}

    def run(step, *arguments):
        done = subprocess.run(
            [sys.executable, "-m", "lotsizing", *arguments], cwd=folder, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stdout + done.stderr
        said[step] = done.stdout + done.stderr

    def describe(book):
        for row in book["items"].iter_rows(min_row=2, max_row=11, min_col=2, max_col=2):
            row[0].value, row[0].data_type = ODD, "s"

    def rush(book):
        book["demand"].append(["RUSH", "Export", "MAY-131", datetime.date(2027, 1, 13), 3000])

    run("template", "template", "made.xlsx", "--plant")
    edit(folder / "made.xlsx", folder / "week1.xlsx", describe)
    run("monday", "solve", "week1.xlsx", *QUICK, "--out", "plan1.xlsx", "--out", "report1.html")
    ran = [own for own in rows_of(folder / "plan1.xlsx", "lots") if own["period"] == 1]
    short = next(own for own in ran if own["quantity"] > 10)
    lines = (f"{own['line']},{own['item']},{own['quantity'] - 10 * (own is short)}" for own in ran)
    (folder / "actuals.csv").write_text("\n".join(["line,item,quantity", *lines]))
    (folder / "count.csv").write_text("item,quantity\nBAR-111,123\n")
    run(
        "roll",
        "roll",
        "week1.xlsx",
        "plan1.xlsx",
        "week2.xlsx",
        "--actuals",
        "actuals.csv",
        "--stock",
        "count.csv",
    )
    edit(folder / "week2.xlsx", folder / "rush.xlsx", rush)
    for name in ("week2", "rush"):
        steady = ("--start", "plan1.xlsx", "--change-cost", "0.5")
        run(name, "solve", f"{name}.xlsx", *QUICK, *steady, "--out", f"{name}-plan.xlsx")
    run("compare", "compare", "week2.xlsx", "week2-plan.xlsx", "rush-plan.xlsx", "--new-problem", "rush.xlsx")
    run("check", "check", "rush.xlsx", "rush-plan.xlsx", "--out", "checked.xlsx", "--out", "checked.html")
    return folder, said


pytestmark = pytest.mark.xdist_group("week")


def test_lots_are_whole_and_run_within_shifts_but_not_in_the_downtime(week):
    runs = rows_of(week[0] / "plan1.xlsx", "run_list")
    assert all(own["quantity"] == int(own["quantity"]) and own["start"] <= own["end"] for own in runs)
    assert not [own for own in runs if own["start"].date() == datetime.date(2027, 1, 25)]
    pump = (datetime.datetime(2027, 1, 6, 6), datetime.datetime(2027, 1, 6, 14))
    assert not [own for own in runs if own["line"] == "Line 2" and pump[0] <= own["start"] < pump[1]]
    assert "but after the due date" in week[1]["monday"] and "Line Line" not in week[1]["monday"]


def test_the_workbook_filters_and_prints_a_page_for_each_line_and_week_and_holds_no_formula(week):
    book = openpyxl.load_workbook(week[0] / "plan1.xlsx")
    pages = {(own["week"], own["line"]) for own in rows_of(week[0] / "plan1.xlsx", "run_list")}
    assert len(book["run_list"].row_breaks) == len(pages) - 1
    assert all(sheet.auto_filter.ref and sheet.freeze_panes and sheet.print_area for sheet in book)
    assert [book["run_list"][cell].number_format for cell in ("D2", "H2")] == ["ddd d mmm hh:mm", "#,##0"]
    for name in ("plan1.xlsx", "week2.xlsx", "checked.xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(week[0] / name) for row in sheet for cell in row]
        assert {cell.data_type for cell in cells if cell.value == ODD} == {"s"}


def test_every_order_is_served_in_full_by_lots_that_the_run_list_has(week):
    served, runs = Counter(), {own["lot"]: own for own in rows_of(week[0] / "plan1.xlsx", "run_list")}
    for own in rows_of(week[0] / "plan1.xlsx", "orders"):
        served[own["Order"]] += own["served"]
        assert own["source"] != "lot" or runs[own["lot"]]["item"] == own["item"]
    assert served == {own["Order"]: own["quantity"] for own in rows_of(week[0] / "week1.xlsx", "demand")}


def test_the_next_weeks_workbook_is_the_planners_own_with_what_really_happened(week):
    old, new = (openpyxl.load_workbook(week[0] / f"week{k}.xlsx") for k in (1, 2))
    assert new.sheetnames == old.sheetnames
    assert all(list(new[name].values) == list(old[name].values) for name in ("shifts", "changeovers"))
    problem = lotsizing.read(week[0] / "week2.xlsx")
    assert (problem.label(0), problem.initial_stock[10] <= 123) == ("2027-W02", True)


def test_a_rush_order_changes_little_and_the_two_scenarios_are_compared(week):
    changes = rows_of(week[0] / "rush-plan.xlsx", "changes")
    assert sum(own["difference"] for own in changes if own["item"] == "MAY-131") >= 2000
    assert len(changes) < len(rows_of(week[0] / "rush-plan.xlsx", "lots")) / 4
    assert all(
        text in week[1]["compare"] for text in ("differ in: demand", "In the old plan", "In the new plan")
    )


@needs_chromium
def test_the_report_filters_and_prints_and_names_stay_text(week):
    with opened(week[0] / "report1.html") as page:
        assert page.locator("h2").first.inner_text() == "To act on"
        assert page.locator("#schedule .legendtext").count() <= 8
        page.select_option("#view", "2027-W05")
        page.select_option("#line", "Line 2")
        assert page.locator(".page:visible h3").all_inner_texts() == ["Line 2 · 2027-W05"]
        assert "Mon 1 Feb" in page.locator("#schedule .xtick text").first.text_content()
        rows = page.locator(".page:visible tbody tr:visible")
        before, item = rows.count(), rows.first.locator("td").nth(3).inner_text()
        assert item in page.locator("#schedule .bartext").all_text_contents()
        page.fill("#item", item)
        page.wait_for_selector(".page:not(.other-week, .other-line) .other-item", state="attached")
        assert 0 < rows.count() < before
        page.emulate_media(media="print")
        page.evaluate("document.body.classList.add('only-pages')")
        assert (rows.count(), page.pdf().count(b"/Type /Page\n")) == (before, 1)
        assert ODD in page.locator("body").text_content()
