"""What rolling changes in a workbook: the past goes, and the opening stock and each line's state are written in."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np

from lotsizing.io.sheets.placement import LINE_STATE
from lotsizing.io.sheets.reading.calendar import WHOLE_LISTS
from lotsizing.io.sheets.reading.days import days_of
from lotsizing.io.sheets.reading.mentions import Mention
from lotsizing.io.sheets.reading.problem import Readers
from lotsizing.io.sheets.rewriting.copy import Copy
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.sheet import MAPPING_TITLE
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.tables.totals import has_total_word, number_in
from lotsizing.io.sheets.units.conversion import Scope, tidy
from lotsizing.io.sheets.words.text import Formatted, as_text, folded
from lotsizing.io.sheets.words.vocabulary import CARRIED, UNITS
from lotsizing.io.sheets.writing.limits import limit_rows
from models.fields.moments import moment_text
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import OWED_FOR

STOCK = "initial_stock"


class Edits:
    """`old` is what was read from the book, and `new` is that with some first periods rolled off."""

    def __init__(
        self, copy: Copy, book: Book, readers: Readers, old: CapacitatedProblem, new: CapacitatedProblem
    ) -> None:
        self._copy, self._book, self._readers, self._old, self._new = copy, book, readers, old, new
        self._gone = old.n_periods - new.n_periods
        self._settings: dict[str, Any] = {}

    def make(self) -> None:
        self._drop_the_past()
        self._write_stock()
        self._write_owed()
        self._write_lines()
        self._write_lists()
        self._write_start()
        options = {name: own for name, own in self._book.source.options.items() if own}
        self._write_settings(options | self._settings)

    def _in_book(self, period: int) -> int:
        """The book's own period in which one of the new problem's lies. It may have been cut into days."""
        edges = self._readers.edges
        return bisect_right(edges, self._new.edges[period]) - 1 if edges else self._gone + period

    def _label(self, period: int) -> str:
        return self._readers.periods.labels[self._in_book(period)]

    def _drop_the_past(self) -> None:
        dropped: dict[Table, set[int]] = {}
        for own in filter(self._is_past, self._readers.mentions):
            if own.row == own.table.header_row:
                self._copy.drop(own.table, columns=[own.column])
                dropped.setdefault(own.table, set()).add(own.column)
            else:
                self._copy.drop(own.table, rows=[own.row])
        for table, columns in dropped.items():
            self._lower_totals(table, columns)

    def _is_past(self, mention: Mention) -> bool:
        found = self._readers.periods.place_of(mention)
        if found is None or found != (first := self._in_book(0)):
            return found is not None and found < first
        is_begun = self._readers.edges and self._readers.edges[first] < self._new.edges[0]
        is_dated = (
            is_begun and mention.table.kind in ("demand", "receipts") and mention.text != self._label(0)
        )
        day = days_of([mention]).get(mention.text) if is_dated else None
        return day is not None and day.span == "day" and day.date < self._new.edges[0].date()

    def _lower_totals(self, table: Table, columns: set[int]) -> None:
        for total in (own.position for own in table.all_columns if has_total_word(own.heading)):
            for row in (*table.rows, *table.outline.skipped):
                cells = {own: number_in(table.cell(row, own)) for own in table.spread_columns}
                if (whole := number_in(table.cell(row, total))) and np.isclose(whole, sum(cells.values())):
                    self._copy.put(table, row, total, tidy(whole - sum(cells[own] for own in columns)))

    def _write_stock(self) -> None:
        """Of an item's several cells, the first gets all."""
        items, stock = self._readers.items, self._new.initial_stock.tolist()
        tables = [table for table in items.sources if STOCK in table.columns]
        if not tables:
            column = self._copy.new_column(items.table, STOCK) if any(stock) else None
            for row, i in items.sources[items.table].items() if column is not None else ():
                self._copy.put(items.table, row, column or 0, stock[i])
            return
        left = dict(enumerate(stock))
        for table in tables:
            first = table.columns[STOCK]
            for row, i in items.sources[table].items():
                amount = left.pop(i, 0.0)
                for column in (first, *table.addends.get(first, ())):
                    if amount or number_in(table.cell(row, column)):
                        self._set_number(table, row, column, STOCK, amount, Scope(i))
                    amount = 0.0
        for i, amount in ((i, amount) for i, amount in left.items() if amount):
            table, row = tables[0], self._copy.new_row(tables[0])
            self._copy.put(table, row, table.columns["item"], items.names.names[i])
            factor = table.units.factor(STOCK, table.header_row, table.columns[STOCK], Scope(i), 1.0)
            self._copy.put(table, row, table.columns[STOCK], tidy(amount / factor))

    def _write_owed(self) -> None:
        items, details = self._readers.items, self._new.details.items
        table, texts = items.table, [details.get(name, {}).get(OWED_FOR) for name in self._new.items]
        column = next((own.position for own in table.all_columns if own.heading.endswith(OWED_FOR)), None)
        if column is None and any(texts) and table.kind == "items":
            column = self._copy.new_column(table, CARRIED + OWED_FOR)
        for row, i in items.sources[table].items() if column is not None else ():
            self._copy.put(table, row, column or 0, texts[i])

    def _set_number(self, table: Table, row: int, column: int, name: str, value: float, of: Scope) -> None:
        """In the unit that the cell is read in."""
        cell = table.cell(row, column)
        unit = cell.unit if isinstance(cell, Formatted) else ""
        factor = table.units.factor(name, row, column, of, 1.0, cell if unit else None, unit)
        self._copy.put(table, row, column, tidy(value / factor))

    def _line_changes(self) -> Iterator[tuple[str, list[Any]]]:
        """Each field that changes, with its values by line."""
        old, new, lines = self._old.lines, self._new.lines, self._readers.lines
        for name in ("initial_setup", *LINE_STATE):
            if [getattr(line, name) for line in old] != (values := [getattr(line, name) for line in new]):
                yield name, [value or None for value in values]
        entries = (lines.cell("cold_starts", k) for k in range(len(lines)))
        is_listed = any(
            own and folded(as_text(own.table.cell(*own[1:]))) not in WHOLE_LISTS for own in entries
        )
        if is_listed or any(
            (a.cold_starts[self._gone :] != b.cold_starts).any() for a, b in zip(old, new, strict=True)
        ):
            yield (
                "cold_starts",
                [
                    "; ".join(map(self._label, np.flatnonzero(own.cold_starts).tolist())) or None
                    for own in new
                ],
            )

    def _write_lines(self) -> None:
        lines, changes = self._readers.lines, dict(self._line_changes())
        if (table := lines.table) is None and len(lines) == 1:
            self._settings |= {name: values[0] for name, values in changes.items()}
            return
        self._settings |= {name: None for name in changes if self._book.settings.place(name)}
        if table is None:
            rows = zip(lines.names.names, *changes.values(), strict=True)
            if changes:
                self._copy.put_sheet("lines", [["line", *changes], *map(list, rows)])
            return
        for name, values in changes.items():
            column = table.columns[name] if name in table.columns else self._copy.new_column(table, name)
            for row, k in lines.rows.items():
                if values[k] and name in UNITS and name in table.columns:
                    setup = self._readers.items.names.find(self._new.lines[k].initial_setup)
                    self._set_number(table, row, column, name, values[k], Scope(setup, k))
                else:
                    self._copy.put(table, row, column, values[k])

    def _write_lists(self) -> None:
        """These are written anew, in our own layout, if they change in more than their past."""
        old, new = self._old, self._new
        if self._readers.daily_weeks is None and old.limits != new.limits:
            self._replace("limits", limit_rows(new) if new.limits else None)
        if old.has("expiring_stock") or new.has("expiring_stock"):
            amounts = (
                [new.items[i], new.label(t), new.expiring_stock[i, t]]
                for i, t in np.argwhere(new.expiring_stock)
            )
            rows = [["item", "period", "quantity"], *amounts]
            self._replace("expiring_stock", rows if rows[1:] else None)
        if old.frozen_periods:
            self._settings["frozen_periods"] = new.frozen_periods or None
        for name in (name for name in ("frozen_lost", "frozen_scrapped") if not new.has(name)):
            self._replace(name, None)

    def _replace(self, kind: str, rows: list[list[Any]] | None) -> None:
        grid = next(iter(self._book.grids.get(kind, ())), None)
        self._copy.forget(grid)
        if rows is None:
            self._copy.remove_sheet(grid.name if grid else kind)
        else:
            self._copy.put_sheet(grid.name if grid else kind, rows)

    def _write_start(self) -> None:
        """Orders in rows do not show that a first period without any is there."""
        readers, settings = self._readers, self._book.settings
        if readers.edges and (
            settings.place("start_date") or readers.edges[self._in_book(0)] < self._new.edges[0]
        ):
            self._settings["start_date"] = _as_date(self._new.edges[0])
        has_own = "start_date" in self._settings and readers.periods.axis.days
        is_shown = any(
            own.row == own.table.header_row or own.table.kind != "demand" for own in readers.mentions
        )
        if settings.place("first_period") or not (has_own or is_shown):
            self._settings["first_period"] = self._label(0)

    def _write_settings(self, values: dict[str, Any]) -> None:
        """New ones go under the others, if those have a sheet to themselves."""
        entries = self._book.settings.entries.items()
        cells = {name: own for name, own in entries if own.table.grid.title != MAPPING_TITLE}
        for name in values.keys() & cells.keys():
            self._copy.put(*cells[name], values[name])
        rows = [[name, value] for name, value in values.items() if name not in cells and value is not None]
        sheets = [grid for grid in self._book.grids.get("settings", ()) if not grid.part]
        table = next((own for own in self._book.opened if own.grid in sheets), None)
        if table is None:
            if rows:
                self._copy.put_sheet("settings", [["setting", "value"], *rows])
            return
        column = next((own.column for own in cells.values() if own.table is table), table.first_column + 1)
        for name, value in rows:
            self._copy.put(table, row := self._copy.new_row(table), column - 1, name)
            self._copy.put(table, row, column, value)


def _as_date(moment: datetime) -> str:
    return moment_text(moment).removesuffix("T00:00")
