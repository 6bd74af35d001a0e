"""Reading and writing problems."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from lotsizing.io import benchmarks, json_text
from lotsizing.io.files import naming, read_text, suffix_of, write_all, write_safely
from lotsizing.io.inspection import Inspection
from lotsizing.io.rolled_sheets import files_like
from lotsizing.io.sheets.draft import Draft
from lotsizing.io.sheets.mapping import SKIP, MappingLike, read_mapping
from lotsizing.io.sheets.mapping_form import form_of
from lotsizing.io.sheets.placement import LOT_SHEETS
from lotsizing.io.sheets.reading.passes import problem_of, read_source
from lotsizing.io.sheets.sources.csv_files import from_files, from_folder
from lotsizing.io.sheets.sources.frames import from_frames
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.sources.workbooks import WORKBOOK_SUFFIXES, from_workbook
from lotsizing.io.sheets.tables.book import Source
from lotsizing.io.sheets.tables.parts import claim_of
from lotsizing.io.sheets.words.headings import sheet_named
from lotsizing.io.sheets.words.text import as_text
from lotsizing.io.sheets.writing import saving
from lotsizing.io.sheets.writing.problem import sheets_of
from models.errors import InputError
from models.problems.kinds import Problem, from_dict
from models.spans import joined, within
from preprocessing.tolerance import NOISE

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
    mapping: MappingLike = None,
) -> Problem:
    """The problem in a file, in a folder of CSV files, or in a dict of DataFrames by sheet name.

    Whatever is skipped or assumed is said in a warning. Where a mapping would help, the error's `draft` is one.

    Args:
        source: A workbook, a folder, a `.json`, `.psp`, `.dzn` or `.dat` file, or such a dict.
        decimal: "point" or "comma", where 1,234 could be read both ways.
        date_order: "day_first" or "month_first", where 03/04/2027 could be.
        bucket: "day", "week" or "month": what dated orders are put into.
        encoding: The code page of CSV files that are not Unicode.
        mapping: A TOML file, or a dict, that says what each sheet and column is.
    """
    options = {"decimal": decimal, "date_order": date_order, "bucket": bucket}
    return _read(source, options, encoding, mapping, warns=True).problem


def inspect(
    source: Problem | str | PathLike[str] | Mapping[str, Any],
    *,
    decimal: str | None = None,
    date_order: str | None = None,
    bucket: str | None = None,
    encoding: str | None = None,
    mapping: MappingLike = None,
) -> Inspection:
    """As `read`, but it returns an `Inspection`: what was read, from where, and what looks wrong. It warns of nothing.

    Args:
        source: What `read` takes, or a problem.
        decimal: "point" or "comma", where 1,234 could be read both ways.
        date_order: "day_first" or "month_first", where 03/04/2027 could be.
        bucket: "day", "week" or "month": what dated orders are put into.
        encoding: The code page of CSV files that are not Unicode.
        mapping: A TOML file, or a dict, that says what each sheet and column is.
    """
    if isinstance(source, Problem):
        return Inspection(source)
    options = {"decimal": decimal, "date_order": date_order, "bucket": bucket}
    return _read(source, options, encoding, mapping, warns=False)


def _read(
    source: Any, options: dict[str, str | None], encoding: str | None, mapping: MappingLike, warns: bool
) -> Inspection:
    if not isinstance(source, Mapping | str | PathLike):
        raise InputError("source: give a path, or a dict of DataFrames by sheet name.")
    sheets = Source([], options, read_mapping(mapping))
    with nullcontext() if isinstance(source, Mapping) else naming(Path(source)):
        found = _contents(source, sheets, encoding)
        if not isinstance(found, list):
            if mapping is not None:
                raise InputError("has no sheets, so a mapping does not apply. Leave it out.")
            return Inspection(found)
        outcome = read_source(sheets._replace(grids=found))
        if outcome.error:
            if outcome.book.faults.proposals or not warns:
                draft = Draft(outcome)
                outcome.error.draft, outcome.error.form = draft.text, form_of(draft)
            raise outcome.error
        if warns:
            outcome.book.faults.warn()
        return Inspection(
            problem_of(outcome), outcome, found, None if isinstance(source, Mapping) else Path(source)
        )


def _contents(source: Any, sheets: Source, encoding: str | None) -> Problem | list[Grid]:
    if isinstance(source, Mapping):
        return from_dict(source) if "kind" in source else from_frames(source)
    path = Path(source)
    if path.is_dir():
        return from_folder(
            path, encoding, lambda grid: (claim_of(grid, sheets.mapping) or (SKIP,))[0] != SKIP
        )
    if not path.exists():
        raise InputError("cannot be read: it does not exist.")
    if path.suffix.lower() == ".csv":
        if not (sheets.mapping.sheets or sheets.mapping.settings):
            raise InputError(
                "is one table of a problem. Give its folder, or a mapping with the settings that it lacks."
            )
        return from_files([path], encoding)
    suffix = suffix_of(path, (*PARSERS, *WORKBOOK_SUFFIXES))
    return from_dict(PARSERS[suffix](read_text(path))) if suffix in PARSERS else from_workbook(path)


def write(
    problem: Problem, path: str | PathLike[str], like: Inspection | str | PathLike[str] | None = None
) -> None:
    """Save a problem.

    Args:
        problem: A problem of any kind.
        path: A `.json` or `.xlsx` file or, without a suffix, a folder for CSV files.
        like: For a problem from `roll`: the workbook that it came from, or its `inspect`. Sheets then keep that layout.
    """
    path = Path(path)
    with naming(path):
        suffix = "" if path.is_dir() or not path.suffix else suffix_of(path, (".json", ".xlsx"))
        if suffix != ".json" and not isinstance(problem, Problem):
            raise InputError("this function writes problems. For a plan, call plan.write(path).")
    if suffix == ".json":
        write_safely(path, json_text.dump(problem.to_dict()).encode())
        return
    files = like and files_like(problem, path, like if isinstance(like, Inspection) else inspect(like))
    if not files:
        with naming(path):
            sheets = _lossless_sheets(problem)
            tables = {path / f"{name}.csv": rows for name, rows in sheets.items() if not suffix}
            files = {own: saving.as_csv(rows) for own, rows in tables.items()} or {
                path: saving.as_workbook(sheets)
            }
    for other in path.glob("*") if path.is_dir() else ():
        if other not in files and other.suffix.lower() == ".csv" and sheet_named(other.stem):
            raise InputError(f"{other}: would be read as part of this problem. Name an empty folder.")
    write_all(files, make_folder=not suffix)


def _lossless_sheets(problem: Problem) -> saving.Sheets:
    """Sheets are read leniently, so a name with spaces at its ends, say, would not come back as it is."""
    sheets = sheets_of(problem)
    grids = [
        Grid(name, [[as_text(cell) if isinstance(cell, bool) else cell for cell in row] for row in rows])
        for name, rows in sheets.items()
    ]
    outcome = read_source(Source(grids, {}, read_mapping(None)))
    try:
        if outcome.error:
            raise outcome.error
        lost = ", ".join(_differences(problem, from_dict(outcome.fields)))
    except InputError as error:
        lost = f"names ({error})"
    if lost:
        raise InputError(
            f"sheets cannot hold this problem's {lost} exactly. Look for odd names, or write JSON."
        )
    return sheets


def _differences(original: Problem, again: Problem) -> list[str]:
    """A lot's label only repeats its period, and orders add up to their demand only as nearly as numbers can."""
    before, after = original.given(), again.given()
    for own in (before, after) if getattr(original, "has_shifts", False) else ():
        for line in own.get(
            "lines", [own]
        ):  # only the hours within the calendar count, and shifts that touch are one
            shifts = joined(
                (datetime.fromisoformat(a), datetime.fromisoformat(b)) for a, b in line.get("shifts", ())
            )
            line["shifts"] = within(shifts, *(datetime.fromisoformat(own["calendar"][k]) for k in (0, -1)))
    for lot in (lot for name in LOT_SHEETS for lot in before.get(name, ())):
        lot.pop("label", None)
    if original.details.orders and np.shape(before.get("demand", 0)) == np.shape(after.get("demand", 0)):
        if np.allclose(before.get("demand", 0), after.get("demand", 0), rtol=NOISE, atol=0):
            before["demand"] = after["demand"] = None
    return sorted(name for name in {*before, *after} if before.get(name) != after.get(name))
