"""A line's fields by item. A sheet of rates wins over the items, those over the lines, and those over the settings."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lotsizing.io.sheets.placement import RATE_FIELDS, with_default
from lotsizing.io.sheets.reading.items import RATE_COLUMNS, Items, without_repeats
from lotsizing.io.sheets.reading.lines import Lines
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.columns import Column
from lotsizing.io.sheets.tables.sheet import Wanted
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.units.basis import HOUR, RATES
from lotsizing.io.sheets.units.conversion import Scope, tidy
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.phrases import parse
from lotsizing.io.sheets.words.text import BLANKS, as_text, folded, is_called, unbracketed
from lotsizing.io.sheets.words.unit_names import plural
from lotsizing.io.sheets.words.vocabulary import FLAGS, LIST_SEPARATORS, RUN_TIMES
from models.errors import InputError
from models.fields.numbers import Array

MOST_DISAGREEMENT = 0.01
_tidy = np.vectorize(lambda value: tidy(value) if np.isfinite(value) else value, otypes=[float])


class Routing(NamedTuple):
    """A line runs an item. `columns` are those of the row that hold its fields."""

    table: Table
    row: int
    line: int
    item: int
    columns: dict[str, int]


class Rates:
    def __init__(self, book: Book, items: Items) -> None:
        self._book, self._items, self.is_timed = book, items, False
        self._table = book.table("rates", Wanted(("line", "item", *RATE_COLUMNS, "unit"), items.names))
        if (table := self._table) and table.mapped.transposed and "item" not in table.columns:
            table.columns.pop("line", None)  # the corner names what now runs across

    def lines_named(self) -> list[str]:
        table, listing = self._table, self._items.table
        if table is None:
            is_mapped = "line" in listing.columns and listing.all_columns[listing.columns["line"]].role
            texts = (listing.text(row, "line") for row in listing.rows if is_mapped)
            return [part.strip() for text in texts for part in LIST_SEPARATORS.split(text)]
        if "line" in table.columns:
            return [table.text(row, "line") for row in table.rows]
        return [
            unbracketed(own.heading).strip()
            for own in table.all_columns
            if own.has_numbers and names_a_line(own.heading)
        ]

    def read(self, lines: Lines) -> dict[str, Array]:
        """By [line, item]. Where rows name lines, a line runs the items that it has a row for."""
        items, routings = self._items, self._routings(lines)
        routed = routings[0].table if routings and "line" in routings[0].table.columns else None
        shape = (len(lines), len(items.names))
        own = {name: np.full(shape, np.nan) for name in RATE_COLUMNS}
        runs = np.full(shape, routings is None)
        for table, row, line, item, columns in routings or ():
            if runs[line, item]:
                table.complain(row, None, "this line and item have a row already. Keep one.")
            runs[line, item] = True
            for name, column in columns.items():
                own[name][line, item] = table.value(row, column, name, Scope(item, line))
        levels: list[Callable[[str], Array]] = [
            own.__getitem__,
            lambda name: items.column(name, apart_from=routed)[None],
            lambda name: self._of_lines(lines, name, runs),
        ]
        fields = {name: np.full(shape, np.nan) for name in RATE_COLUMNS if name != "units_per_hour"}
        for level in levels:
            found = self._with_unit_time({name: level(name) for name in RATE_COLUMNS})
            fields = {
                name: np.where(np.isnan(values), found[name], values) for name, values in fields.items()
            }
        self.is_timed = not np.isnan(fields["unit_time"]).all()
        self._require_rates(fields["unit_time"], runs, routings)
        fields["unit_time"] = self._at_efficiency(fields["unit_time"])
        for name, time in RUN_TIMES.items():
            by_time = _tidy(fields.pop(time) / np.where(fields["unit_time"] > 0, fields["unit_time"], np.nan))
            fields[name] = np.where(np.isnan(fields[name]) & (by_time > 0), by_time, fields[name])
        fields["unit_time"][~runs] = np.inf
        for table in filter(None, (self._table, items.table)):
            _note_batch_size(self._book, table)
            _ask_of_batch_time(table)
        return {
            name: with_default(RATE_FIELDS[name], own) if name in RATE_FIELDS else own
            for name, own in fields.items()
        }

    def _at_efficiency(self, times: Array) -> Array:
        """Without rates, each unit takes 1."""
        share = self._book.settings.share("efficiency")
        return times if share == 1 else np.asarray(_tidy(np.nan_to_num(times, nan=1, posinf=np.inf) / share))

    def _of_lines(self, lines: Lines, name: str, runs: Array) -> Array:
        values = np.full(runs.shape, np.nan)
        for line, item in np.argwhere(runs).tolist() if lines.has(name) else ():
            values[line, item] = lines.value(name, Scope(item, line))
        return values

    def _with_unit_time(self, columns: dict[str, Array]) -> dict[str, Array]:
        speed, time = (
            np.nan_to_num(columns.pop("units_per_hour"), nan=np.nan, posinf=0.0),
            columns["unit_time"],
        )
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            for _, item in np.argwhere(np.abs(speed * time - 1) > MOST_DISAGREEMENT)[:1000]:
                place = (
                    self._table.place()
                    if self._table and set(RATES) <= self._table.columns.keys()
                    else self._items.place("units_per_hour", item)
                )
                self._book.faults.add(
                    f"the rate of {self._items.names.names[item]!r} does not agree with unit_time. Keep one.",
                    place,
                    "agree",
                )
            return columns | {"unit_time": np.where(np.isnan(time), 1 / speed, time)}

    def _require_rates(self, times: Array, runs: Array, routings: list[Routing] | None) -> None:
        fault = "the rate is missing. Write 'never' for an item that is not made there."
        missing = np.isnan(times) & runs & self.is_timed
        for table, row, line, item, columns in routings or ():
            if missing[line, item]:
                table.complain(row, columns.get("unit_time", columns.get("units_per_hour")), fault)
        name = "unit_time" if self._items.has("unit_time") else "units_per_hour"
        for item in np.flatnonzero(missing.any(axis=0))[:1000] if routings is None else ():
            self._book.faults.add(fault, self._items.place(name, item))

    def _routings(self, lines: Lines) -> list[Routing] | None:
        """None if each line runs all items."""
        table, items = self._table, self._items
        listing = items.table
        if table is None and len(lines) > 1 and "line" not in listing.columns:
            if across := _lines_across(listing, lines, listing.free_columns):
                return list(self._from_matrix(listing, across))
        if table is None and len(lines) > 1:
            _ask_of_line_lists(listing, lines)
        is_routed = (
            table is None and "line" in listing.columns and lines.are_named and _shares_lines(listing, lines)
        )
        if not is_routed and "line" in listing.columns:
            column = listing.all_columns[listing.columns.pop("line")]
            if not items.is_borrowed:
                items.sources[listing] = without_repeats(listing, items.key, items.sources[listing])
            if table is None and not lines.are_named and len(set(map(as_text, column.sample))) > 1:
                advice = f'If these are lines that make them, say so in a mapping: "{column.key}" = "line".'
                listing.faults.doubt(
                    f"all items are planned on one line. {advice}", listing.place(None, column.position)
                )
        if is_routed:
            return list(self._from_rows(listing, lines))
        if table is None:
            return None
        table.find_by_names("item", items.names, least=0.5)
        across = _lines_across(table, lines, table.all_columns)
        if "item" not in table.columns and sum(cell in items.names for cell in table.header) > 1:
            table.faults.proposals.sheets[table.grid.title, "transposed"] = True
            raise InputError(
                f"{table.place()}: has a column for each item. Say so in a mapping: transposed = true."
            )
        if "line" not in table.columns and across and table.require("item"):
            return list(self._from_matrix(table, across))
        if "line" not in table.columns and not lines.are_named:
            items.join(table)
            return None
        return list(self._from_rows(table, lines)) if table.require("line", "item") else None

    def _from_rows(self, table: Table, lines: Lines) -> Iterator[Routing]:
        columns = {name: table.columns[name] for name in RATE_COLUMNS if name in table.columns}
        for row in table.rows:
            item, text = table.name(row, table.columns["item"], self._items.names), table.text(row, "line")
            others = (as_text(table.cell(row, own)) for own in table.addends.get(table.columns["line"], ()))
            found = [
                *dict.fromkeys(
                    line for own in (text, *filter(None, others)) for line in _lines_in(own, lines)
                )
            ]
            if not text and table is self._items.table:
                found = list(range(len(lines)))
            if None in found or (not text and table is not self._items.table):
                table.name(row, table.columns["line"], lines.names)
            elif item is not None:
                yield from (Routing(table, row, line, item, columns) for line in found if line is not None)

    def _from_matrix(self, table: Table, across: dict[int, int]) -> Iterator[Routing]:
        """A column for each line, of rates or of ticks. An empty cell is an item that it does not run."""
        if table is self._items.table:
            table.columns |= {f"line {line}": column for column, line in across.items()}
        else:
            table.spread(across, keep=["item"])
        ticked = {column for column in across if _are_ticks(table.all_columns[column])}
        name = next((own for own in reversed(RATES) if table.units.is_stated(own)), None)
        name = name or ("unit_time" if "time" in words_of(table.grid.name) else "units_per_hour")
        for row in table.rows:
            item = table.name(row, table.columns["item"], self._items.names)
            for column, line in across.items() if item is not None else ():
                text = folded(as_text(table.cell(row, column)))
                if text not in BLANKS and (column not in ticked or FLAGS.get(text, True)):
                    yield Routing(table, row, line, item or 0, {} if column in ticked else {name: column})


def _lines_across(table: Table, lines: Lines, columns: list[Column]) -> dict[int, int]:
    """By column, the line that heads it, with or without a unit after it."""

    def line_of(heading: str) -> int | None:
        words = heading.split()
        starts = (
            " ".join(words[:k]) for k in range(1, len(words)) if parse(" ".join(words[k:])).is_only_units
        )
        return next(
            (lines.names.find(own) for own in (heading, unbracketed(heading), *starts) if own in lines.names),
            None,
        )

    heads = (own for own in columns if own.heading and own.position != table.columns.get("item"))
    return {own.position: line for own in heads if (line := line_of(own.heading)) is not None}


def _are_ticks(column: Column) -> bool:
    return all(folded(as_text(cell)) in (*FLAGS, "x", *BLANKS) for cell in column.sample)


def _lines_in(text: str, lines: Lines) -> list[int | None]:
    parts = [text] if text in lines.names else LIST_SEPARATORS.split(text)
    return [
        lines.names.find(own)
        for part in parts
        for own in ([part] if part in lines.names else part.split("/"))
    ]


def _ask_of_line_lists(table: Table, lines: Lines) -> None:
    """Another column that names lines may say which of them make each item."""
    for column in (own for own in table.free_columns if not own.has_numbers):
        if not any(None in _lines_in(as_text(cell), lines) for cell in column.sample):
            advice = table.propose(column.position, "line")
            if "line" in table.columns:
                table.propose(table.columns["line"], "line")
            table.complain(
                None, column.position, f"{column.heading!r} names lines, and is not read. {advice}"
            )


def names_a_line(heading: str) -> bool:
    words = words_of(heading)
    return len(words) > 1 and words[0] == "line" and (len(words[1]) < 3 or words[1].isdigit())


def _shares_lines(table: Table, lines: Lines) -> bool:
    """A column 'line' of the items may also be their range of products."""
    sample = table.all_columns[table.columns["line"]].sample
    return any(line is not None for cell in sample for line in _lines_in(as_text(cell), lines))


def _ask_of_batch_time(table: Table) -> None:
    """Beside the size of a batch, a time that does not say what it is for may be the whole batch's."""
    if "unit_time" not in table.columns or not any(pair[1] == "batch" for pair in table.units.size_columns):
        return
    column, measures = table.all_columns[table.columns["unit_time"]], table.units.read.get("unit_time", {})
    is_said = (
        column.role
        or {"unit", "piece"} & {*words_of(column.heading)}
        or table.units.helpers.get("base_quantity")
    )
    if (
        measures
        and not is_said
        and not any(own.amount or own.amount_scale or own.time == "second" for own in measures)
    ):
        time = plural(next(iter(measures)).time or HOUR)
        advice = table.propose(column.position, f"unit_time ({time} per batch)")
        fault = f"{column.heading!r} may be the time for a batch, or for one unit."
        table.complain(None, column.position, f'{fault} {advice} For one unit, it is "unit_time".')


def _note_batch_size(book: Book, table: Table) -> None:
    """The heading has another meaning in format version 1."""
    version = book.settings.number("version")
    for column in (table.columns[name] for name in ("lot_multiple", "batch_size") if name in table.columns):
        if (
            is_called(table.header[column], "batch_size", "")
            and version != 2
            and not table.all_columns[column].role
        ):
            if version:
                note = "each run, as lot_multiple does. For each lot, set version to 2 in the sheet settings."
            else:
                note = (
                    "each lot. For whole runs, head it lot_multiple. Set version to 2 in the sheet "
                    "settings to say that this is meant."
                )
            book.faults.note(f"batch_size holds for {note}", table.place(None, column))
