"""Changeovers from a matrix or from rows, between items or between families."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lotsizing.io.sheets.book import Book
from lotsizing.io.sheets.placement import SETUP_FIELDS
from lotsizing.io.sheets.sheet import Names, Table
from lotsizing.io.sheets.vocabulary import CHANGEOVER_COLUMNS, as_text
from models.errors import InputError
from models.fields.numbers import Array

MOST_PAIRS = 60_000_000
MOST_NAMED = 12


class Changeovers:
    """Values as given, by [line, from, to]. Labels are the items, then the families; the last line is 'any'."""

    def __init__(self, book: Book, items: Names, families: Sequence[str], lines: Names) -> None:
        self._book, self._items, self._lines = book, items, lines
        own = [name for name in dict.fromkeys(families) if name]
        self._labels, self._families = (
            Names(
                "item or family" if own else "item",
                [*items.names, *(name for name in own if name not in items.names)],
            ),
            Names("family", own),
        )
        numbers = {name: position for position, name in enumerate(self._labels.names)}
        self._family = np.array(
            [numbers[family or item] for item, family in zip(items.names, families, strict=True)]
        )
        if (len(lines) + 1) * len(self._labels) ** 2 > MOST_PAIRS:
            raise InputError(
                f"has more than {MOST_PAIRS:,} changeovers on all its lines together. Split the problem."
            )
        self._given: dict[tuple[str, int], Array] = {}
        self._tables: dict[str, Table] = {}
        for sheet in ("changeovers", *SETUP_FIELDS):
            table = book.table(sheet, ("from", "to", "line", *SETUP_FIELDS), self._labels, CHANGEOVER_COLUMNS)
            if table is not None:
                field = sheet if sheet in SETUP_FIELDS else SETUP_FIELDS[0]
                self._read_rows(table, field) if {"from", "to"} <= set(table.columns) else self._read_matrix(
                    table, field
                )

    def _line(self, table: Table, row: int) -> int | None:
        return table.name(row, table.columns["line"], self._lines) if as_text(table.cell(row, "line")) else -1

    def _store(
        self, table: Table, field: str, line: int, row: int, source: int, targets: dict[int, int]
    ) -> None:
        """`targets` has the label of each column of the row that holds a value."""
        if (field, line) not in self._given:
            self._given[field, line] = np.full((len(self._labels),) * 2, np.nan)
        self._tables.setdefault(field, table)
        stored, places = self._given[field, line][source], list(targets.values())
        values = table.numbers(row, list(targets), never=True)
        for k in np.flatnonzero(~np.isnan(stored[places]) & ~np.isnan(values) & (stored[places] != values)):
            table.complain(row, list(targets)[k], "this changeover has another value elsewhere. Keep one.")
        stored[places] = np.where(np.isnan(values), stored[places], values)

    def _read_rows(self, table: Table, field: str) -> None:
        columns = {name: table.columns[name] for name in SETUP_FIELDS if name in table.columns}
        if not columns:
            table.require(field)
        table.note_unused(table.columns.values(), SETUP_FIELDS)
        for row in table.rows:
            line = self._line(table, row)
            source, target = (table.name(row, table.columns[end], self._labels) for end in ("from", "to"))
            for name, column in columns.items():
                if line is not None and source is not None and target is not None:
                    self._store(table, name, line, row, source, {column: target})

    def _read_matrix(self, table: Table, field: str) -> None:
        line_column = table.columns.get("line", -1)
        key = table.columns.get("from", table.first_column if line_column < 0 else line_column + 1)
        found = {
            column: self._labels.find(cell)
            for column, cell in enumerate(table.header)
            if column not in (key, line_column)
        }
        targets = {column: label for column, label in found.items() if label is not None}
        if len(set(targets.values())) < len(targets):
            table.complain(table.header_row, None, "has two columns for the same item. Keep one.")
        table.note_unused([key, line_column, *targets], self._labels.names[:200])
        for row in table.rows:
            line, source = self._line(table, row), table.name(row, key, self._labels)
            if line is not None and source is not None:
                self._store(table, field, line, row, source, targets)

    def of_line(
        self,
        line: int,
        runs: Array,
        cost_per_hour: float | None,
        by_target: Mapping[str, Array] | None = None,
    ) -> dict[str, Array]:
        """Both matrices by item. Only changeovers between the items that the line `runs` must be given.

        `by_target` has values, or NaN, for those without their own. A problem without it may give no times at all.
        """
        time, cost = (self._matrix(field, line) for field in SETUP_FIELDS)
        if by_target is not None:
            time, cost = (
                np.where(np.isnan(own), by_target[name], own)
                for own, name in zip((time, cost), SETUP_FIELDS, strict=True)
            )
        elif SETUP_FIELDS[0] not in self._tables:
            time = np.zeros(time.shape)
        time = np.where(np.isinf(cost), np.inf, time)
        if cost_per_hour is not None:
            cost = np.where(np.isnan(cost), cost_per_hour * np.nan_to_num(time, posinf=0.0), cost)
        needed = np.outer(runs, runs)
        self._report(SETUP_FIELDS[0], line, needed & np.isnan(time))
        self._report(
            SETUP_FIELDS[1],
            line,
            needed & np.isnan(cost) & (np.isfinite(time) | (SETUP_FIELDS[0] not in self._tables)),
        )
        return {
            "setup_time": np.where(np.isnan(time), np.inf, time),
            "setup_cost": np.nan_to_num(cost, posinf=0.0),
        }

    def _matrix(self, field: str, line: int) -> Array:
        """The line's own value wins over any line's, and an item's over its family's."""
        items = np.arange(len(self._items))
        matrix = np.where(items[:, None] == items, 0.0, np.nan)
        for given in (self._given[key] for key in ((field, line), (field, -1)) if key in self._given):
            for sources, targets in self._ways(items):
                matrix = np.where(np.isnan(matrix), given[np.ix_(sources, targets)], matrix)
            alone = np.setdiff1d(
                np.flatnonzero(np.isfinite(given[items, items]) & (given[items, items] > 0)),
                self._family[self._family != items],
            )
            for i in alone[:MOST_NAMED]:
                self._book.faults.note(
                    f"{self._tables[field].where()}: skipped the {field} from {self._items.names[i]!r} to itself."
                )
        return matrix

    def _ways(self, items: Array) -> Iterator[tuple[Array, Array]]:
        yield items, items
        if len(self._families):
            yield from ((items, self._family), (self._family, items), (self._family, self._family))

    def _report(self, field: str, line: int, missing: Array) -> None:
        pairs = np.unique(self._family[np.argwhere(missing)[:10_000]], axis=0)
        table = self._tables.get(field)
        on_line = f" on line {self._lines.names[line]!r}" if self._lines.names[line] else ""
        advice = (
            "Write 'forbidden' if it is never done."
            if field == SETUP_FIELDS[0]
            else "Or give the setting cost_per_hour."
        )
        if table is None:
            if len(pairs):
                self._book.faults.add(
                    f"sheet 'changeovers': no {field} is given{on_line}. Add it, even if 0. {advice}"
                )
            return
        for source, target in pairs[:MOST_NAMED].tolist():
            way = f"from {self._labels.names[source]!r} to {self._labels.names[target]!r}{on_line}"
            table.complain(None, None, f"no {field} is given {way}. Add it. {advice}")
        if len(pairs) > MOST_NAMED:
            table.complain(
                None, None, f"{len(pairs) - MOST_NAMED:,} more changeovers{on_line} have no {field}."
            )
