"""Reading and writing problems."""

import warnings
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from lotsizing.io import benchmarks, json_text
from lotsizing.io.files import naming, read_text, suffix_of, write_all, write_safely
from lotsizing.io.sheets import saving, sources
from lotsizing.io.sheets.book import Book
from lotsizing.io.sheets.faults import Faults
from lotsizing.io.sheets.placement import LOT_SHEETS
from lotsizing.io.sheets.problem_in import read_problem
from lotsizing.io.sheets.problem_out import sheets_of
from lotsizing.io.sheets.vocabulary import as_text, sheet_named
from models.errors import InputError, InputNote
from models.problems.kinds import Problem, from_dict

PARSERS: dict[str, Callable[[str], Any]] = {
    ".json": json_text.parse,
    ".psp": benchmarks.parse_psp,
    ".dzn": benchmarks.parse_dzn,
    ".dat": benchmarks.parse_dat,
}


def read(
    source: str | PathLike[str] | Mapping[str, Any],
    *,
    decimal: str | None = None,
    date_order: str | None = None,
    bucket: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """The problem in a file, in a folder of CSV files, or in a dict of DataFrames by sheet name.

    The options settle what a spreadsheet leaves open: `decimal` is "point" or "comma", `date_order` is
    "day_first" or "month_first", `bucket` is "day", "week" or "month", and `encoding` names a code page.
    Whatever is skipped or assumed is said in a warning.
    """
    faults, options = Faults(), {"decimal": decimal, "date_order": date_order, "bucket": bucket}
    if isinstance(source, Mapping):
        return (
            from_dict(source)
            if "kind" in source
            else read_problem(Book(sources.from_frames(source), options, faults))
        )
    if not isinstance(source, str | PathLike):
        raise InputError("source: give a path, or a dict of DataFrames by sheet name.")
    path = Path(source)
    with naming(path):
        if path.is_dir():
            return read_problem(Book(sources.from_folder(path, encoding, faults), options, faults))
        if path.suffix.lower() == ".csv" or not path.exists():
            raise InputError(
                "is one table of a problem. Give its folder."
                if path.exists()
                else "cannot be read: it does not exist."
            )
        suffix = suffix_of(path, (*PARSERS, *sources.WORKBOOK_SUFFIXES))
        if suffix in PARSERS:
            return from_dict(PARSERS[suffix](read_text(path)))
        return read_problem(Book(sources.from_workbook(path), options, faults))


def write(problem: Problem, path: str | PathLike[str]) -> None:
    """Save a problem as `.json`, as `.xlsx`, or, for a path without a suffix, as a folder of CSV files."""
    path = Path(path)
    with naming(path):
        suffix = "" if path.is_dir() or not path.suffix else suffix_of(path, (".json", ".xlsx"))
        if suffix != ".json" and not isinstance(problem, Problem):
            raise InputError("this function writes problems. For a plan, call plan.write(path).")
        sheets = {} if suffix == ".json" else _lossless_sheets(problem)
        workbook = saving.as_workbook(sheets) if suffix == ".xlsx" else b""
    if suffix:
        write_safely(path, workbook or json_text.dump(problem.to_dict()).encode())
        return
    files = {path / f"{name}.csv": saving.as_csv(rows) for name, rows in sheets.items()}
    for other in path.glob("*") if path.is_dir() else ():
        if other not in files and other.suffix.lower() == ".csv" and sheet_named(other.stem):
            raise InputError(f"{other}: would be read as part of this problem. Name an empty folder.")
    write_all(files, make_folder=True)


def _lossless_sheets(problem: Problem) -> saving.Sheets:
    """Sheets are read leniently, so a name with spaces at its ends, say, would not come back as it is."""
    sheets = sheets_of(problem)
    grids = [
        sources.Grid(
            name, [[as_text(cell) if isinstance(cell, bool) else cell for cell in row] for row in rows]
        )
        for name, rows in sheets.items()
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputNote)
        try:
            again, original = read_problem(Book(grids, {}, Faults())).to_dict(), problem.to_dict()
            for lot in (lot for name in LOT_SHEETS for lot in original.get(name, ())):
                lot.pop("label", None)  # It only repeats the period.
            lost = ", ".join(
                sorted(name for name in {*again, *original} if again.get(name) != original.get(name))
            )
        except InputError as error:
            lost = f"names ({error})"
    if lost:
        raise InputError(
            f"sheets cannot hold this problem's {lost} exactly. Look for odd names, or write JSON."
        )
    return sheets
