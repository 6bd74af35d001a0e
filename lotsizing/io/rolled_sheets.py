"""Saving a rolled problem in the layout of the workbook that it came from. The copy is read back before it counts."""

import tempfile
import warnings
from pathlib import Path

from lotsizing.io.files import read_bytes
from lotsizing.io.inspection import Inspection
from lotsizing.io.sheets.reading.passes import Outcome, problem_of, read_source
from lotsizing.io.sheets.rewriting.copy import Copy
from lotsizing.io.sheets.rewriting.edits import Edits
from lotsizing.io.sheets.rewriting.likeness import differences
from lotsizing.io.sheets.sources.csv_files import from_files
from lotsizing.io.sheets.sources.workbooks import from_workbook
from lotsizing.io.sheets.tables.book import Source
from models.errors import InputError, InputNote
from models.problems.capacitated import CapacitatedProblem
from models.problems.in_days import DAY
from models.problems.kinds import Problem, from_dict
from models.wording import listing


def files_like(problem: Problem, path: Path, like: Inspection) -> dict[Path, bytes] | None:
    """None, with a note, where that layout cannot hold the problem. One that was not read from sheets has no layout."""
    outcome, old = like._outcome, like.problem
    if outcome is None or outcome.readers is None:
        return None
    try:
        if not (
            isinstance(problem, CapacitatedProblem)
            and isinstance(old, CapacitatedProblem)
            and _is_later(problem, old)
        ):
            raise InputError("this is not its problem, rolled forward")
        is_xlsx = like._path is not None and like._path.suffix.lower() in (".xlsx", ".xlsm")
        copy = Copy(like._grids, read_bytes(like._path) if is_xlsx and like._path else None)
        Edits(copy, outcome.book, outcome.readers, old, problem).make()
        files = _files(copy, path, outcome)
        _require_same(files, problem, outcome)
    except (
        InputError,
        ValueError,
        KeyError,
        TypeError,
    ) as error:  # the last three are those of an odd workbook
        reason = str(error).splitlines()[:2]
        note = f"{path} is in our own layout, and needs no mapping. That of the source does not fit: {' '.join(reason)}"
        warnings.warn(note, InputNote, stacklevel=3)
        return None
    for loss in copy.losses:
        warnings.warn(f"{path}: {loss}", InputNote, stacklevel=3)
    return files


def _is_later(new: CapacitatedProblem, old: CapacitatedProblem) -> bool:
    gone = old.n_periods - new.n_periods
    is_same = new.items == old.items and len(new.lines) == len(old.lines) and gone >= 0
    return is_same and all(new.label(t) == old.label(gone + t) for t in range(new.n_periods))


def _files(copy: Copy, path: Path, outcome: Outcome) -> dict[Path, bytes]:
    if path.suffix and not path.is_dir():
        return {path: copy.as_workbook()}
    marks = (table.decimal_mark() for table in outcome.book.opened if table.grid.is_file)
    files = copy.as_csv_files(next(filter(None, marks), "."))
    titles = {
        grid.name: grid.title
        for grid in outcome.book.source.grids
        if grid.is_file and not grid.is_further_part
    }
    return {path / Path(titles.get(name, f"{name}.csv")).name: content for name, content in files.items()}


def _require_same(files: dict[Path, bytes], problem: CapacitatedProblem, outcome: Outcome) -> None:
    """With only those weeks in days that the rolled problem still has so."""
    assert outcome.readers is not None
    source, is_in_days = outcome.book.source, outcome.readers.daily_weeks is not None
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, path.name) for path in files]
        for path, content in zip(paths, files.values(), strict=True):
            path.write_bytes(content)
        grids = from_workbook(paths[0]) if paths[0].suffix.lower() == ".xlsx" else from_files(paths, None)
    mapping = source.mapping
    if is_in_days:
        if any(own.total or own.periods for own in getattr(from_dict(outcome.fields), "limits", ())):
            raise InputError("it has limits on totals or on some weeks, and weeks in days")
        days = [a for a, b in zip(problem.edges, problem.edges[1:], strict=False) if b - a <= DAY]
        mapping = mapping._replace(
            settings=mapping.settings | {"daily_weeks": len({own.isocalendar()[:2] for own in days})}
        )
    again = read_source(Source(grids, {}, mapping))
    if again.error:
        raise again.error
    found = problem_of(again)
    assert isinstance(found, CapacitatedProblem)
    if names := differences(problem, found, is_in_days):
        raise InputError(f"it would give another {listing(names)}.")
