"""The lines: from their own sheet, or else from the sheets that name them."""

from collections.abc import Iterable

import numpy as np

from lotsizing.io.sheets.placement import CALENDAR_FIELDS, LINE_STATE
from lotsizing.io.sheets.reading.items import RATE_COLUMNS, Rows, names_in
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.settings import Entry
from lotsizing.io.sheets.tables.sheet import Wanted
from lotsizing.io.sheets.tables.totals import has_total_word
from lotsizing.io.sheets.units.conversion import Scope
from lotsizing.io.sheets.units.sizes import size_named
from lotsizing.io.sheets.words.text import as_text, folded
from models.errors import InputError
from models.problems.capacitated import MAX_LINES

LINE_COLUMNS = (*CALENDAR_FIELDS, "cost_per_hour", *LINE_STATE, *RATE_COLUMNS)
NO_LINES = Names("line", [""])


class Lines:
    def __init__(self, book: Book) -> None:
        self._book, self.names, self._rows = book, NO_LINES, dict[int, int]()
        elsewhere = book.mentioned("capacity", "rates")
        labels = Names("line", (name for name in elsewhere.names if not has_total_word(name)), is_all=False)
        wanted = Wanted(("line", "initial_setup", *LINE_COLUMNS), labels, evidence={"line": elsewhere})
        self.table = table = book.table("lines", wanted)
        if table and table.require("line"):
            self.names, rows = names_in(table, table.columns["line"], "line", MAX_LINES)
            self._take(rows)
        if book.grids.keys().isdisjoint(("capacity", "shifts")) and not (
            table and "capacity" in table.columns
        ):
            book.settings.take_for_capacity()

    def _take(self, rows: Rows) -> None:
        table = self.table
        assert table is not None
        self._rows = {line: row for row, line in rows.items()}
        for line, row in self._rows.items():
            self._book.ledger.add_sizes(Scope(line=line), table.units.sizes_in(row))
        column = table.all_columns[table.columns["capacity"]] if "capacity" in table.columns else None
        if column and "capacity" in self._book.grids and size_named(column.text) and not column.role:
            if size_named(column.text) != ("hour", "week"):
                del table.columns["capacity"]  # It gives the length of the days that the other sheet counts.

    def infer(self, names: Iterable[str]) -> None:
        """Without a sheet of lines, those that other sheets name are all."""
        spellings: dict[str, str] = {}
        for name in filter(None, names):
            spellings.setdefault(folded(name), name)
        if len(spellings) > MAX_LINES:
            raise InputError(f"names {len(spellings):,} lines. Give 1 to {MAX_LINES}.")
        if self.table is None and spellings:
            self.names = Names("line", spellings.values())

    def __len__(self) -> int:
        return len(self.names)

    @property
    def are_named(self) -> bool:
        return self.names is not NO_LINES

    @property
    def rows(self) -> Rows:
        return {row: line for line, row in self._rows.items()}

    def has(self, name: str) -> bool:
        return bool(self._book.settings.place(name)) or any(self._is_given(name, line) for line in self._rows)

    def _is_given(self, name: str, line: int) -> bool:
        return bool(self.table and line in self._rows and as_text(self.table.cell(self._rows[line], name)))

    def cell(self, name: str, line: int) -> Entry | None:
        """The line's own in the sheet, or else the setting."""
        if self.table and self._is_given(name, line):
            return Entry(self.table, self._rows[line], self.table.columns[name])
        return self._book.settings.place(name)

    def value(self, name: str, of: Scope) -> float:
        """NaN if there is none."""
        entry = self.cell(name, of.line or 0)
        value = np.nan if entry is None else entry.table.value(entry.row, entry.column, name, of)
        return self._book.settings.value(name, of) if entry and np.isnan(value) else value
