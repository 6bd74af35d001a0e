"""A grid as a table: its header, its rows, and its cells as numbers and names, with each fault located."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from lotsizing.io.sheets import cells
from lotsizing.io.sheets.faults import Faults, column_letters
from lotsizing.io.sheets.sources import Grid
from lotsizing.io.sheets.vocabulary import (
    COLUMNS,
    FLAGS,
    NEVER,
    TIME_UNITS,
    TOTALS,
    as_text,
    folded,
    is_called,
    key_of,
)
from models.errors import shorten, suggest
from models.fields.field import Field, Flag, PeriodSet
from models.fields.numbers import LARGEST, Array
from models.problems.line import Line

Headings = Mapping[str, tuple[str, str]]
"""As `COLUMNS`."""
HEADER_SEARCH = 30
TIME_COLUMNS = [name for name, field in Line.declared().items() if field.unit.time > 0]


class Conventions:
    """How a file writes numbers and dates: as the user says, or else as its cells show."""

    def __init__(self, grids: Sequence[Grid]) -> None:
        self._grids = grids
        self.stated: dict[str, str | None] = {}
        self._found: dict[tuple[int, str], set[str]] = {}

    def settle(self, option: str, grid: Grid, evidence: Callable[[Iterable[str]], set[str]]) -> str | None:
        """The sheet's own cells come first, since the files of a folder may come from different places."""
        if self.stated.get(option):
            return self.stated[option]
        for grids in ([grid], self._grids):
            for other in grids:
                if (id(other), option) not in self._found:
                    texts = {
                        cell.strip()
                        for row in other.rows
                        for cell in row
                        if isinstance(cell, str) and len(cell) < 60
                    }
                    self._found[id(other), option] = evidence(texts)
            if found := set().union(*(self._found[id(other), option] for other in grids)):
                return found.pop() if len(found) == 1 else None
        return None


class Names:
    """Finds a name whatever its letter case and spaces, or the zeros that a spreadsheet has dropped from it."""

    def __init__(self, noun: str, names: Iterable[str]) -> None:
        self.noun, self.names = noun, list(names)
        self._exact = {name: position for position, name in enumerate(self.names)}
        self._loose: dict[Any, int | None] = {}
        for position, name in enumerate(self.names):
            for key in {folded(name), _as_code(name)} - {None}:
                self._loose[key] = None if key in self._loose else position

    def find(self, cell: Any) -> int | None:
        text = as_text(cell)
        if text not in self._exact:
            return self._loose.get(folded(text), self._loose.get(_as_code(text)))
        return self._exact[text]

    def __len__(self) -> int:
        return len(self.names)


def _as_code(text: str) -> float | None:
    return float(text) if len(text) < 16 and cells.PLAIN["."].fullmatch(text) else None


class Table:
    """`rows` are the grid's numbers of the rows of data. `columns` are those found of the `known` ones."""

    def __init__(
        self,
        grid: Grid,
        known: Sequence[str],
        conventions: Conventions,
        faults: Faults,
        labels: Names | None = None,
        headed: bool = True,
        headings: Headings = COLUMNS,
    ) -> None:
        """`labels` are names that may head columns, or be a row's own even if they read like a total."""
        self.grid, self.faults, self._conventions, self._headings = grid, faults, conventions, headings
        filled = [number for number, row in enumerate(grid.rows) if any(map(as_text, row))]
        self.header_row = (
            self._find_header(filled[:HEADER_SEARCH], known, labels) if filled and headed else -1
        )
        self.header = grid.rows[self.header_row] if self.header_row >= 0 else []
        self.columns = self._find_columns(known, labels)
        if skipped := [number + 1 for number in filled if number < self.header_row]:
            faults.note(
                f"{self.where()}: skipped what stands above the header, in row {', '.join(map(str, skipped))}."
            )
        self.rows = [
            number for number in filled if number > self.header_row and not self._is_skipped(number, labels)
        ]
        self._numbers: dict[Any, float] = {}
        self._complaints = 0

    def _find_header(self, candidates: list[int], known: Sequence[str], labels: Names | None) -> int:
        def score(number: int) -> int:
            row = [cell for cell in self.grid.rows[number][:200] if as_text(cell)]
            named = sum(
                any(is_called(cell, name, self._headings[name][0]) for name in known) for cell in row[:30]
            )
            listed = (
                sum(isinstance(cell, str) and labels.find(cell) is not None for cell in row) if labels else 0
            )
            return (named + listed * (listed == len(row) - named > 1)) * (len(row) >= min(widest, 2))

        widths = [sum(map(bool, map(as_text, self.grid.rows[number][:200]))) for number in candidates]
        widest = max(widths)
        wide_enough = (
            number for number, width in zip(candidates, widths, strict=True) if width >= max(widest - 1, 1)
        )
        first_wide = next(wide_enough)
        best = max((number for number in candidates if number <= first_wide + 2), key=score)
        return best if score(best) else first_wide

    def _find_columns(self, known: Sequence[str], labels: Names | None) -> dict[str, int]:
        """A column's own name wins over another word for it. Two columns of equal claim are a fault."""
        columns: dict[str, int] = {}
        heads = [
            (column, cell)
            for column, cell in enumerate(self.header)
            if column < 200
            and isinstance(cell, str)
            and not (labels and column > 1 and labels.find(cell) is not None)
        ]
        for exact in (True, False):
            for name in (name for name in known if name not in columns):
                others = "" if exact else self._headings[name][0]
                found = [
                    column
                    for column, cell in heads
                    if column not in columns.values() and is_called(cell, name, others)
                ]
                if len(found) > 1:
                    self.complain(
                        self.header_row, found[1], f"is a second column for {name}. Remove or rename one."
                    )
                if found:
                    columns[name] = found[0]
                    self._note_time_unit(name, found[0])
        return columns

    def _note_time_unit(self, name: str, column: int) -> None:
        words = set(re.findall(r"[a-z]+", as_text(self.header[column]).casefold()))
        for unit, spellings in TIME_UNITS.items():
            if name in (*TIME_COLUMNS, "units_per_hour") and words & set(spellings.split()):
                self.faults.time_units.setdefault(unit, self.where(self.header_row, column))

    def _is_skipped(self, number: int, labels: Names | None) -> bool:
        row = self.grid.rows[number]
        first = next(filter(None, map(as_text, row)))
        is_total = "total" not in self._headings and (
            first[:1] in "TtSsGg"
            and key_of(first) in TOTALS
            and not (labels and labels.find(first) is not None)
        )
        if is_total or row == self.header:
            self.faults.note(
                f"{self.where(number)}: skipped, as {'a total' if is_total else 'the header again'}."
            )
        return is_total or row == self.header

    def where(self, row: int | None = None, column: int | None = None) -> str:
        place = f"sheet {self.grid.title!r}" + ("" if row is None else f", row {row + 1}")
        return place + ("" if column is None else f", column {column_letters(column)}")

    def complain(self, row: int | None, column: int | None, message: str) -> None:
        self.faults.add(f"{self.where(row, column)}: {message}")

    def require(self, *names: str) -> bool:
        missing = [name for name in names if name not in self.columns]
        for name in missing:
            self.complain(self.header_row, None, f"has no column {name!r}. Add it.")
        return not missing

    def note_unused(self, used: Collection[int], known: Sequence[str] = (), strict: bool = False) -> None:
        """Say which columns were skipped. Cells beyond the header mean that a row has slipped.

        If `strict`, a column that has anything in it is a fault.
        """
        width = len(self.header)
        for row in self.rows:
            if len(self.grid.rows[row]) > width and any(map(as_text, self.grid.rows[row][width:])):
                self.complain(row, width, "lies beyond the header. Does a cell before it hold the separator?")
        for column in sorted(set(range(width)) - set(used)):
            if title := as_text(self.header[column]) or any(
                as_text(self.cell(row, column)) for row in self.rows
            ):
                hint = suggest(key_of(title), known) if known else ""
                what = "without a heading" if title is True else shorten(title)
                if strict and any(as_text(self.cell(row, column)) for row in self.rows):
                    self.faults.add(f"{self.where(None, column)}, {what}: is no column of this sheet. {hint}")
                    continue
                self.faults.note(
                    f"{self.where(None, column)}, {what}: skipped. {hint if '?' in hint else ''}".strip()
                )

    @cached_property
    def first_column(self) -> int:
        return min(
            (next(c for c, cell in enumerate(self.grid.rows[row]) if as_text(cell)) for row in self.rows),
            default=0,
        )

    def cell(self, row: int, column: int | str) -> Any:
        position = self.columns.get(column, -1) if isinstance(column, str) else column
        cells_of_row = self.grid.rows[row]
        return cells_of_row[position] if 0 <= position < len(cells_of_row) else None

    def name(self, row: int, column: int, names: Names) -> int | None:
        found = names.find(self.cell(row, column))
        if found is None:
            text, self._complaints = as_text(self.cell(row, column)), self._complaints + 1
            advice = suggest(text, names.names) if self._complaints < 30 else ""
            self.complain(
                row,
                column,
                f"unknown {names.noun} {shorten(text)}. {advice}"
                if text
                else f"the {names.noun} is missing.",
            )
        return found

    def number(self, row: int, column: int, signed: bool = False, never: bool = False) -> float:
        """NaN for an empty cell; infinity for `never` words where those are allowed; 0 after a complaint."""
        cell = self.cell(row, column)
        if never and isinstance(cell, str) and folded(cell) in NEVER:
            return np.inf
        try:
            value = cells.read_number(cell, self._mark)
            if value is not None and (abs(value) > LARGEST or (value < 0 and not signed)):
                raise cells.CellError(f"{value:g} must be between 0 and {LARGEST:g}.")
        except cells.CellError as error:
            self.complain(row, column, str(error))
            return 0.0
        if isinstance(cell, str) and not signed:
            self._numbers[cell] = np.nan if value is None else value
        return np.nan if value is None else value

    def value(self, row: int, column: int, field: Field | None) -> float:
        """As `number`, with what the field allows. A yes is 1, and a no is 0."""
        if not isinstance(field, Flag | PeriodSet):
            return self.number(
                row, column, getattr(field, "signed", False), bool(getattr(field, "null_word", None))
            )
        if (text := folded(as_text(self.cell(row, column)))) and text not in FLAGS:
            self.complain(row, column, f"must be yes or no, not {shorten(text)}.")
        return float(FLAGS.get(text, np.nan))

    def given_number(self, row: int, name: str) -> float:
        """The number in a cell that must not be empty."""
        value = self.number(row, self.columns[name])
        if np.isnan(value):
            self.complain(row, self.columns[name], f"{name} is missing.")
        return float(np.nan_to_num(value))

    def numbers(self, row: int, columns: Sequence[int], never: bool = False) -> Array:
        """Many cells of a row at once. Texts repeat, so each is worked out once."""
        own, seen = self.grid.rows[row], self._numbers
        own = own + [None] * (max(columns, default=0) + 1 - len(own))
        return np.array(
            [
                cell
                if type(cell := own[column]) is float and 0 <= cell <= LARGEST
                else seen[cell]
                if type(cell) is str and cell in seen
                else self.number(row, column, never=never)
                for column in columns
            ]
        )

    def date(self, row: int, column: int) -> date | None:
        try:
            return cells.read_date(
                self.cell(row, column),
                lambda: self._conventions.settle("date_order", self.grid, cells.date_orders),
            )
        except cells.CellError as error:
            self.complain(row, column, str(error))
            return None

    def _mark(self) -> str | None:
        return self._conventions.settle("decimal", self.grid, cells.decimal_marks) or self._likely_mark

    @cached_property
    def _likely_mark(self) -> str | None:
        """In a file with commas between its cells, 1.234 has a decimal point. But "1,234" may be anything."""
        has_commas = any(
            "," in cell
            for row in self.grid.rows
            for cell in row
            if isinstance(cell, str) and cells.number_readings(cell)
        )
        return None if has_commas else self.grid.likely_mark
