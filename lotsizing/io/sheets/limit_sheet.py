"""The sheet `limits`, in and out. Rows of the same name make one limit."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from lotsizing.io.sheets.book import FLAGS, Book
from lotsizing.io.sheets.periods import Periods
from lotsizing.io.sheets.sheet import Names, Table
from lotsizing.io.sheets.vocabulary import LIMIT_COLUMNS, as_text, folded, key_of
from models.errors import shorten, suggest
from models.fields.limit_list import KINDS, SIDES, Limit
from models.problems.capacitated import CapacitatedProblem

SEPARATORS = re.compile(r"[;,\n]")
RANGE = re.compile(r"\s*(?:\.\.|…|–|-|\bto\b)\s*")
MOST_IN_A_CELL = 100
Finder = Callable[[str], list[int] | None]
"""The positions that a text names, if it names any."""


def read_limits(
    book: Book, items: Names, families: list[str], lines: Names, periods: Periods
) -> list[dict[str, Any]]:
    table = book.table("limits", list(LIMIT_COLUMNS), columns=LIMIT_COLUMNS)
    if table is None or not table.require("name", "of"):
        return []
    table.note_unused(table.columns.values(), list(LIMIT_COLUMNS), numbers_matter=True)
    reader = _Reader(table, items, families, lines, periods)
    return [reader.limit(name, rows) for name, rows in _rows_by_name(table).items()]


def _rows_by_name(table: Table) -> dict[str, list[int]]:
    """A name in other letter case or spacing is the same, unless its row says afresh what is limited."""
    by_name: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for row in table.rows:
        if not (name := as_text(table.cell(row, "name"))):
            table.complain(
                row, table.columns["name"], "the name is missing. Repeat it in each row of a limit."
            )
            continue
        if name not in by_name and (first := spellings.setdefault(folded(name), name)) != name:
            if as_text(table.cell(row, "of")):
                advice = "If they are one, spell them alike."
                table.faults.note(f"{table.where()}: {first!r} and {name!r} are read as two limits. {advice}")
            else:
                name = first
        by_name.setdefault(name, []).append(row)
    return by_name


class _Reader:
    def __init__(
        self, table: Table, items: Names, families: list[str], lines: Names, periods: Periods
    ) -> None:
        self._table, self._families, self._periods = table, families, periods
        self._names = {"items": items, "lines": lines, "periods": Names("period", periods.labels)}
        self._family_names = Names("family", dict.fromkeys(filter(None, families)))

    def limit(self, name: str, rows: list[int]) -> dict[str, Any]:
        listed = {column: {row: self._positions(row, column) for row in rows} for column in self._names}
        self._refuse_mixtures(listed)
        lines, periods = (
            list(dict.fromkeys(k for own in listed[column].values() for k in own))
            for column in ("lines", "periods")
        )
        fields = {
            "name": name,
            "of": self._one_value(rows, "of", self._kind),
            "items": self._weights(listed["items"]) or None,
            "lines": [self._names["lines"].names[k] for k in lines] or None,
            "periods": [t + 1 for t in periods] or None,
            "total": self._one_value(rows, "total", self._flag),
            "cost": self._one_value(rows, "cost", self._number),
        }
        return fields | {side: self._level(side, listed["periods"], periods) for side in SIDES}

    def _positions(self, row: int, column: str) -> list[int]:
        """A cell is one name if it can be, and otherwise a list."""
        find: Finder = {"items": self._items, "lines": self._lines, "periods": self._span}[column]
        text, names = as_text(self._table.cell(row, column)), self._names[column]
        found = []
        for part in filter(None, [text] if find(text) else map(str.strip, SEPARATORS.split(text))):
            if own := find(part):
                found += own
            else:
                advice = suggest(part, names.names) if any(names.names) else "The problem has no lines."
                self._table.complain(
                    row, self._table.columns[column], f"unknown {names.noun} {shorten(part)}. {advice}"
                )
        return found

    def _items(self, text: str) -> list[int] | None:
        if (item := self._names["items"].find(text)) is not None:
            return [item]
        family = self._family_names.find(text)
        return (
            None
            if family is None
            else [k for k, own in enumerate(self._families) if own == self._family_names.names[family]]
        )

    def _lines(self, text: str) -> list[int] | None:
        return None if (line := self._names["lines"].find(text)) is None else [line]

    def _span(self, text: str) -> list[int] | None:
        if (period := self._periods.find(text)) is not None:
            return [period]
        for mark in RANGE.finditer(text):
            first, last = self._periods.find(text[: mark.start()]), self._periods.find(text[mark.end() :])
            if first is not None and last is not None:
                return list(range(first, last + 1))
        return None

    def _refuse_mixtures(self, listed: dict[str, dict[int, list[int]]]) -> None:
        """A limit has the same items on all its lines and in all its periods. Rows must not suggest otherwise."""
        for one, other in (("items", "periods"), ("items", "lines"), ("lines", "periods")):
            rows = [row for row, own in listed[one].items() if own and listed[other][row]]
            pairs = {(a, b) for row in rows for a in listed[one][row] for b in listed[other][row]}
            if len(pairs) < len({a for a, _ in pairs}) * len({b for _, b in pairs}):
                self._table.complain(
                    rows[-1],
                    None,
                    f"a limit has the same {one} for all its {other}. Give this row a name of its own.",
                )

    def _weights(self, listed: dict[int, list[int]]) -> dict[str, float]:
        weights: dict[str, float] = {}
        for row, items in listed.items():
            weight = self._number(row, "weight")
            if weight is not None and not as_text(self._table.cell(row, "items")):
                self._table.complain(
                    row, self._table.columns["weight"], "a weight needs its items. Name them."
                )
            for item in items:
                name, own = self._names["items"].names[item], 1.0 if weight is None else weight
                if weights.setdefault(name, own) != own:
                    self._table.complain(row, None, f"gives {name!r} a second weight. Keep one.")
        return weights

    def _level(self, side: str, listed: dict[int, list[int]], periods: list[int]) -> Any:
        """A row's level is for its own periods. One in a row without any is for the others."""
        usual = self._one_value([row for row, own in listed.items() if not own], side, self._number)
        levels = [
            self._one_value([row for row, own in listed.items() if t in own], side, self._number)
            for t in periods
        ]
        stated = sum(bool(own) and self._number(row, side) is not None for row, own in listed.items())
        levels = [usual if level is None else level for level in levels] or [usual]
        if None in levels and len(set(levels)) > 1:
            row = next(row for row, own in listed.items() if periods[levels.index(None)] in own)
            self._table.complain(
                row, self._table.columns[side], f"{side} is missing. The limit's other periods have one."
            )
        return levels if len(set(levels)) > 1 or stated == len(levels) > 1 else levels[0]

    def _one_value(self, rows: list[int], column: str, read: Callable[[int, str], Any]) -> Any:
        values = {row: value for row in rows if (value := read(row, column)) is not None}
        first = next(iter(values), None)
        for row in (row for row in values if first is not None and values[row] != values[first]):
            advice = "Keep one, or give this row a name of its own."
            self._table.complain(
                row,
                self._table.columns[column],
                f"differs from row {(first or 0) + 1} of the same limit. {advice}",
            )
        return None if first is None else values[first]

    def _number(self, row: int, column: str) -> float | None:
        value = (
            self._table.number(row, self._table.columns[column]) if column in self._table.columns else np.nan
        )
        return None if np.isnan(value) else value

    def _kind(self, row: int, column: str) -> Any:
        return self._choice(row, column, {kind: kind for kind in KINDS})

    def _flag(self, row: int, column: str) -> Any:
        return self._choice(row, column, FLAGS)

    def _choice(self, row: int, column: str, choices: dict[str, Any]) -> Any:
        text = as_text(self._table.cell(row, column))
        if text and key_of(text) not in choices:
            self._table.complain(
                row,
                self._table.columns[column],
                f"{column} cannot be {shorten(text)}. {suggest(key_of(text), choices)}",
            )
        return choices.get(key_of(text))


def limit_rows(problem: CapacitatedProblem) -> list[list[Any]]:
    rows = [{"name": limit.name, **row} for limit in problem.limits for row in _rows_of(problem, limit)]
    columns = [name for name in LIMIT_COLUMNS if any(row.get(name) is not None for row in rows)]
    return [columns, *([row.get(name) for name in columns] for row in rows)]


def _rows_of(problem: CapacitatedProblem, limit: Limit) -> Iterator[dict[str, Any]]:
    """A list that fits in one cell is in the first row. Any other gets a row for each entry."""
    periods = limit.periods_of(problem.n_periods)
    by_period = {side: level for side in SIDES if isinstance(level := getattr(limit, side), tuple)}
    lists: dict[str, list[dict[str, Any]]] = {
        "items": [
            {"items": name} | ({"weight": weight} if weight != 1 else {})
            for name, weight in limit.items or ()
        ],
        "lines": [{"lines": name} for name in limit.lines or ()],
        "periods": [
            {"periods": problem.label(t - 1)} | {side: levels[k] for side, levels in by_period.items()}
            for k, t in enumerate(periods if limit.periods or by_period else ())
        ],
    }
    first = {"of": limit.of, "total": limit.total or None, "cost": limit.cost}
    first |= {side: getattr(limit, side) for side in SIDES if side not in by_period}
    for column, entries in lists.items():
        if 0 < len(entries) <= MOST_IN_A_CELL and all(
            len(own) == 1 and not SEPARATORS.search(own[column]) for own in entries
        ):
            first[column], lists[column] = "; ".join(own[column] for own in entries), []
    yield first
    yield from (row for entries in lists.values() for row in entries)
