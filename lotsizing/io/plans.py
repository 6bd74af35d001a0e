"""Reading and writing plans."""

from pathlib import Path
from typing import Literal

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.io import json_text
from lotsizing.io.files import naming, read_text, save_result, suffix_of
from models.errors import InputError
from models.fields.names import read_choice
from models.lots import LOSSES
from models.problems.kinds import Problem
from models.problems.plan import PlanRecord, loss_kinds

PLAN_SUFFIXES = (".json", ".csv", ".xlsx", ".html")
COMPANIONS = (
    *LOSSES,
    "run_list",
    "late",
    "orders",
    "changes",
    "changeovers",
    "stock",
    "load",
    "limits",
    "costs",
    "summary",
)
"""A CSV file holds one table: the lots. These stand beside it, in plan_stock.csv and so on."""
Role = Literal["plan", "earlier", "actuals", "one period"]
"""An earlier plan may have periods, items and lines that the problem lacks. Actuals of one period need not name it."""


def read_plan_record(problem: Problem, path: Path, role: Role = "plan") -> PlanRecord:
    with naming(path):
        if path.suffix.lower() == ".json":
            return PlanRecord.read(json_text.parse(read_text(path)))
        from lotsizing.io.sheets.mapping import read_mapping
        from lotsizing.io.sheets.plan_sheets import read_plan_sheets
        from lotsizing.io.sheets.sources.csv_files import from_files
        from lotsizing.io.sheets.sources.workbooks import WORKBOOK_SUFFIXES, from_workbook
        from lotsizing.io.sheets.tables.book import Book, Source

        names, mapping = ("lots", *loss_kinds(problem)), read_mapping(None)
        if suffix_of(path, (".json", ".csv", *WORKBOOK_SUFFIXES)) != ".csv":
            book = Book(Source(from_workbook(path), {}, mapping), only=names)
            return read_plan_sheets(dict.fromkeys(names, book), problem, role)
        paths = {name: own for name in names[1:] if (own := path.with_stem(f"{path.stem}_{name}")).exists()}
        grids = zip(("lots", *paths), from_files([path, *paths.values()], None), strict=True)
        books = {name: Book(Source([grid], {}, mapping), only=[name]) for name, grid in grids}
        return read_plan_sheets(books, problem, role)


def read_counts(problem: Problem, path: Path) -> dict[str, float]:
    """A stock by item, from a workbook, a CSV file or a JSON object."""
    with naming(path):
        if (suffix := path.suffix.lower()) == ".json":
            counts: dict[str, float] = json_text.parse(read_text(path))
            return counts
        from lotsizing.io.sheets.counts import counts_in
        from lotsizing.io.sheets.sources.csv_files import from_files
        from lotsizing.io.sheets.sources.workbooks import WORKBOOK_SUFFIXES, from_workbook

        suffix_of(path, (".json", ".csv", *WORKBOOK_SUFFIXES))
        return counts_in(from_files([path], None) if suffix == ".csv" else from_workbook(path), problem)


def files_for(path: Path) -> list[Path]:
    """Every file that saving a plan under this name may write."""
    with naming(path):
        is_csv = suffix_of(path, PLAN_SUFFIXES) == ".csv"
    return [path, *(path.with_stem(f"{path.stem}_{name}") for name in COMPANIONS if is_csv)]


def write_plan(plan: CheckedPlan, path: Path, table: str | None = None) -> Path:
    return save_result(_contents(plan, path, table))


def _contents(plan: CheckedPlan, path: Path, table: str | None) -> dict[Path, bytes]:
    paths, suffix = files_for(path), path.suffix.lower()
    if table is not None and suffix not in (".csv", ".xlsx"):
        raise InputError(f"{path}: one table is saved as .csv or .xlsx.")
    if suffix == ".json":
        return {path: json_text.dump(plan.record.to_dict()).encode()}
    if suffix == ".html":
        from lotsizing.reporting.report import report

        return {path: report(plan).encode()}
    from lotsizing.io.sheets.plan_sheets import sheets_of_plan
    from lotsizing.io.sheets.writing import saving
    from lotsizing.io.sheets.writing.plan_workbook import plan_workbook

    sheets = sheets_of_plan(plan)
    if table is not None:
        sheets = {table: sheets[read_choice("table", table, list(sheets), "table")]}
    if suffix == ".xlsx":
        return {path: plan_workbook(sheets, plan.problem.name)}
    names = [(path, table)] if table else zip(paths, ("lots", *COMPANIONS), strict=True)
    return {own: saving.as_csv(sheets[name]) for own, name in names if name in sheets}
