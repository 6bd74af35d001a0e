"""Reading and writing plans."""

from pathlib import Path

from lotsizing.formats import json_text
from lotsizing.formats.files import naming, read_text, suffix_of, write_all
from lotsizing.plan import Plan
from models.plan import PlanRecord
from models.problem import Problem

PLAN_SUFFIXES = (".json", ".csv", ".xlsx", ".html")
COMPANIONS = ("changeovers", "stock", "load", "costs", "summary")
"""A CSV file holds one table: the lots. These stand beside it, in plan_stock.csv and so on."""


def read_plan_record(problem: Problem, path: Path) -> PlanRecord:
    with naming(path):
        if path.suffix.lower() == ".json":
            return PlanRecord.read(json_text.parse(read_text(path)))
        from lotsizing.formats.sheets import sources
        from lotsizing.formats.sheets.book import Book
        from lotsizing.formats.sheets.faults import Faults
        from lotsizing.formats.sheets.plan_sheets import read_plan_sheets

        faults = Faults()
        is_csv = suffix_of(path, (".json", ".csv", *sources.WORKBOOK_SUFFIXES)) == ".csv"
        grids = [sources.from_csv(path, None, faults)] if is_csv else sources.from_workbook(path)
        return read_plan_sheets(Book(grids, {}, faults, only="lots"), problem)


def files_for(path: Path) -> list[Path]:
    """Every file that saving a plan under this name may write."""
    with naming(path):
        is_csv = suffix_of(path, PLAN_SUFFIXES) == ".csv"
    return [path, *(path.with_stem(f"{path.stem}_{name}") for name in COMPANIONS if is_csv)]


def write_plan(plan: Plan, path: Path) -> None:
    paths, suffix = files_for(path), path.suffix.lower()
    if suffix == ".json":
        write_all({path: json_text.dump(plan.to_dict()).encode()})
    elif suffix == ".html":
        from lotsizing.report import report

        write_all({path: report(plan).encode()})
    else:
        from lotsizing.formats.sheets import saving
        from lotsizing.formats.sheets.plan_sheets import sheets_of_plan

        sheets = sheets_of_plan(plan)
        tables = {
            own: sheets[name]
            for own, name in zip(paths, ("lots", *COMPANIONS), strict=False)
            if name in sheets
        }
        write_all(
            {path: saving.as_workbook(sheets)}
            if suffix == ".xlsx"
            else {own: saving.as_csv(rows) for own, rows in tables.items()}
        )
