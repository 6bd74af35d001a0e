"""Putting the sheets of a book together into a problem."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotsizing.io.sheets.book import Book
from lotsizing.io.sheets.by_period import PeriodSheets
from lotsizing.io.sheets.changeovers_in import Changeovers
from lotsizing.io.sheets.components_in import read_components
from lotsizing.io.sheets.limits_in import read_limits
from lotsizing.io.sheets.placement import (
    ALL_FIELDS,
    CALENDAR_FIELDS,
    ITEM_FIELDS,
    LINE_STATE,
    LOT_SHEETS,
    RATE_FIELDS,
    SETUP_FIELDS,
    SINGLE_FIELDS,
    TABLE_SHEETS,
    must_be_given,
    with_default,
)
from lotsizing.io.sheets.sheet import Names, Table
from lotsizing.io.sheets.vocabulary import as_text, is_called, key_of
from models.errors import InputError
from models.fields.field import Choice, Field, Flag, PeriodSet
from models.fields.names import read_choice
from models.fields.numbers import Array, Numbers
from models.problems.base import MAX_ITEMS
from models.problems.batch import JOB_NUMBERS
from models.problems.capacitated import MAX_LINES
from models.problems.discrete import STARTUP_FIELDS
from models.problems.kinds import KINDS, Problem, from_dict

RATE_COLUMNS = (*RATE_FIELDS, "units_per_hour", *SETUP_FIELDS)
LINE_COLUMNS = (*CALENDAR_FIELDS, "cost_per_hour", *LINE_STATE, *SETUP_FIELDS)
NO_LINES = Names("line", [""])


def read_problem(book: Book) -> Problem:
    stated = book.text("kind")
    kind = read_choice(
        "kind",
        key_of(stated) if stated else "batch" if "jobs" in book.grids else "capacitated",
        list(KINDS),
        "kind",
    )
    version = book.number("version") or 1
    fields = {
        "kind": kind,
        "version": int(version) if version == int(version) else version,
        "name": book.text("name"),
    }
    sheet = _ItemSheet(book, kind)
    fields |= _settings(book)
    fields |= _capacitated(book, sheet) if kind == "capacitated" else _discrete_or_batch(book, sheet, kind)
    if len(book.faults.time_units) > 1:
        places = " and ".join(f"{where} is in {unit}" for unit, where in book.faults.time_units.items())
        book.faults.add(f"{places}. Give all times in one unit.")
    book.faults.raise_any()
    book.note_unread()
    return from_dict({name: value for name, value in fields.items() if value is not None})


def _settings(book: Book) -> dict[str, Any]:
    """Those that go to the problem as they are. It refuses any that its kind lacks."""

    def setting(name: str, field: Field) -> Any:
        if isinstance(field, Choice):
            return key_of(book.text(name)) or None
        return book.flag(name) if isinstance(field, Flag) else book.number(name)

    return {name: setting(name, field) for name, field in SINGLE_FIELDS.items()}


def _names_in(table: Table, column: int, noun: str, limit: int) -> Names:
    """The names of a sheet that has a row for each. Rows without a name or with a repeated one are dropped."""
    rows: dict[str, int] = {}
    for row in table.rows:
        name = as_text(table.cell(row, column))
        if not name or name in rows:
            table.complain(
                row,
                column,
                f"{name!r} is in row {rows[name] + 1} already. Keep one."
                if name
                else f"the {noun} is missing.",
            )
        else:
            rows[name] = row
    table.rows = list(rows.values())
    if not 1 <= len(rows) <= limit:
        raise InputError(f"{table.where()}: has {len(rows):,} {noun}s. Give 1 to {limit:,}.")
    return Names(noun, rows)


def _column(table: Table, name: str, rows: Sequence[int]) -> Array:
    """NaN where a cell is empty or the column is absent."""
    if name not in table.columns:
        return np.full(len(rows), np.nan)
    field = ALL_FIELDS.get("unit_time" if name == "units_per_hour" else name)
    return np.array([table.value(row, table.columns[name], field) for row in rows])


class _ItemSheet:
    def __init__(self, book: Book, kind: str) -> None:
        self._declared = ITEM_FIELDS[kind]
        known = ("item", "family", *self._declared, *RATE_COLUMNS * (kind == "capacitated"))
        self.table = table = book.required("items", known, book.changeover_labels())
        key = table.columns.get("item", table.columns.get("family") if kind == "batch" else None)
        key = table.first_column if key is None else key
        self.names = _names_in(table, key, "family" if kind == "batch" else "item", MAX_ITEMS)
        spellings: dict[str, str] = {}
        families = (as_text(table.cell(row, "family")) if kind != "batch" else "" for row in table.rows)
        self.families = [spellings.setdefault(family.casefold(), family) for family in families]
        table.note_unused([key, *table.columns.values()], known)

    def fields(self, tables: dict[str, Array]) -> dict[str, Array]:
        """The problem's own, as far as the sheet has values for them. `tables` by period win over its columns."""
        table, declared = self.table, self._declared
        table.require(*(name for name, field in declared.items() if field.required))
        columns = {name: _column(table, name, table.rows) for name in declared if name in table.columns}
        given = {
            name: values
            for name, values in columns.items()
            if declared[name].required or not np.isnan(values).all()
        }
        tables = {
            name: np.where(np.isnan(own), np.reshape(given.get(name, np.nan), (-1, 1)), own)
            for name, own in tables.items()
        }
        highest = {name: np.nan_to_num(own).max(axis=1) for name, own in tables.items() if name in declared}
        for name, values in given.items():
            # A start-up of zero would make restarting free, so it is never assumed.
            needed = name in STARTUP_FIELDS or must_be_given(name, declared, given | highest)
            field, advice = declared[name], "Write 0 if there is none."
            if isinstance(field, Numbers) and field.null_word:
                advice = f"Write 0 if it is free, or {field.null_word!r} if {field.null}."
            for k in np.flatnonzero(np.isnan(values) & needed):
                table.complain(table.rows[k], table.columns[name], f"{name} is missing. {advice}")
        return {name: with_default(ALL_FIELDS[name], values) for name, values in (given | tables).items()}


def _capacitated(book: Book, items: _ItemSheet) -> dict[str, Any]:
    sheets = PeriodSheets(book, items.names, capacitated=True)
    table = book.table("lines", ("line", "initial_setup", *LINE_COLUMNS))
    lines = (
        _names_in(table, table.columns["line"], "line", MAX_LINES)
        if table and table.require("line")
        else NO_LINES
    )
    usual = {name: _of_lines(sheets, table if lines is not NO_LINES else None, name) for name in LINE_COLUMNS}
    setups = [book.name("initial_setup", items.names)] * len(lines)
    if table and lines is not NO_LINES:
        table.note_unused(table.columns.values(), LINE_COLUMNS)
        for line, row in enumerate(table.rows):
            if as_text(table.cell(row, "initial_setup")):
                setups[line] = items.names.names[
                    table.name(row, table.columns["initial_setup"], items.names) or 0
                ]
    calendar, rates = sheets.calendar(lines, usual), _rates(book, items, lines)
    by_target = {name: np.where(np.isnan(own := rates.pop(name)), usual[name], own) for name in SETUP_FIELDS}
    changeovers = Changeovers(book, items.names, items.families, lines)
    machines = []
    for line, name in enumerate(lines.names):
        hourly, own_setups = (
            _or_none(usual["cost_per_hour"][line, 0]),
            {key: own[line] for key, own in by_target.items()},
        )
        machine = {field: values[line] for field, values in {**calendar, **rates}.items()}
        machine |= changeovers.of_line(line, np.isfinite(machine["unit_time"]), hourly, own_setups)
        for key, field in LINE_STATE.items():
            machine[key] = (
                usual[key][line, 0] == 1 if isinstance(field, Flag) else _or_none(usual[key][line, 0])
            )
        if not machine["cold_starts"].any() and any(machine[key].any() for key in STARTUP_FIELDS):
            book.faults.note(
                f"{f'Line {name!r}' if name else 'The line'} has no cold_starts, so it pays no start-up."
            )
        machines.append({"name": name, **machine, "initial_setup": setups[line]})
    sheets.require_periods(items.table, "shelf_life")
    tables = {name: found for name in TABLE_SHEETS if (found := sheets.table(name)) is not None}
    fields = {"items": items.names.names, "period_labels": sheets.periods.labels, "demand": sheets.demand()}
    fields |= items.fields(tables) | {name: sheets.lots(name, lines) for name in LOT_SHEETS}
    fields["limits"] = read_limits(book, items.names, items.families, lines, sheets.periods)
    fields["components"] = read_components(sheets)
    if lines is NO_LINES:
        return fields | {field: value for field, value in machines[0].items() if field != "name"}
    return {**fields, "lines": machines}


def _of_lines(sheets: PeriodSheets, table: Table | None, name: str) -> Array:
    """By line: its cell in the sheet `lines`, or else the setting, or NaN. A list has a column for each period."""
    field, setting = ALL_FIELDS.get(name), sheets.book.place(name)

    def read(place: tuple[Table, int, int] | None) -> Array:
        if isinstance(field, PeriodSet):
            return np.zeros(len(sheets.periods.labels)) if place is None else sheets.listed(*place)
        return np.array([np.nan if place is None else place[0].value(*place[1:], field)])

    usual = read(setting)
    if table is None:
        return usual[None]
    own = (
        read((table, row, table.columns[name])) if as_text(table.cell(row, name)) else usual
        for row in table.rows
    )
    return np.array([np.where(np.isnan(values), usual, values) for values in own])


def _or_none(value: float) -> float | None:
    return None if np.isnan(value) else value


def _rates(book: Book, items: _ItemSheet, lines: Names) -> dict[str, Array]:
    """By [line, item]. With a rates sheet, a line runs the items that it has a row for."""
    usual = _rate_columns(book, items.table)
    fields = {name: np.tile(values, (len(lines), 1)) for name, values in usual.items()}
    places = {
        (line, item): (items.table, row)
        for line in range(len(lines))
        for item, row in enumerate(items.table.rows)
    }
    table = book.table("rates", ("line", "item", *RATE_COLUMNS), items.names)
    if table and table.require("line", "item"):
        table.note_unused(table.columns.values(), RATE_COLUMNS)
        own, places = _rate_columns(book, table), {}
        for k, row in enumerate(table.rows):
            line, item = (
                table.name(row, table.columns["line"], lines),
                table.name(row, table.columns["item"], items.names),
            )
            if (line, item) in places:
                table.complain(row, None, "this line and item have a row already. Keep one.")
            elif line is not None and item is not None:
                places[line, item] = (table, row)
                for name, values in own.items():
                    fields[name][line, item] = usual[name][item] if np.isnan(values[k]) else values[k]
    times, timed = fields["unit_time"], not np.isnan(fields["unit_time"]).all()
    for line, item in np.ndindex(times.shape):
        if (line, item) not in places:
            times[line, item] = np.inf
        elif np.isnan(times[line, item]) and timed:
            source, row = places[line, item]
            source.complain(
                row,
                source.columns.get("unit_time", source.columns.get("units_per_hour")),
                "the rate is missing. Write 'never' for an item that is not made there.",
            )
    if not timed:
        book.faults.note("No unit_time or units_per_hour is given, so each unit takes 1 of capacity.")
    return {
        name: with_default(RATE_FIELDS[name], own) if name in RATE_FIELDS else own
        for name, own in fields.items()
    }


def _rate_columns(book: Book, table: Table) -> dict[str, Array]:
    columns = {name: _column(table, name, table.rows) for name in RATE_COLUMNS}
    speed, time = np.nan_to_num(columns.pop("units_per_hour"), nan=np.nan, posinf=0.0), columns["unit_time"]
    _note_batch_size(book, table)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        for k in np.flatnonzero(np.abs(speed * time - 1) > 0.01):
            table.complain(
                table.rows[k], table.columns["units_per_hour"], "does not agree with unit_time. Keep one."
            )
        columns["unit_time"] = np.where(np.isnan(time), 1 / speed, time)
    return columns


def _note_batch_size(book: Book, table: Table) -> None:
    """The heading has another meaning in format version 1."""
    version = book.number("version")
    for name in ("lot_multiple", "batch_size"):
        if (
            name in table.columns
            and is_called(table.header[table.columns[name]], "batch_size", "")
            and version != 2
        ):
            meaning = (
                "each run, as lot_multiple does"
                if version
                else "each lot. For whole runs, head it lot_multiple"
            )
            advice = (
                "For each lot, set version to 2 in the sheet settings."
                if version
                else "Set version to 2 in the sheet settings to say that this is meant."
            )
            book.faults.note(
                f"{table.where(None, table.columns[name])}: batch_size holds for {meaning}. {advice}"
            )


def _discrete_or_batch(book: Book, items: _ItemSheet, kind: str) -> dict[str, Any]:
    changeovers = Changeovers(book, items.names, items.families, NO_LINES)
    fields: dict[str, Any] = {
        **items.fields({}),
        "initial_setup": book.name("initial_setup", items.names),
    }
    fields |= changeovers.of_line(0, np.ones(len(items.names), dtype=bool), book.number("cost_per_hour"))
    if kind == "batch":
        return {**fields, "families": items.names.names, "jobs": _jobs(book, items.names)}
    sheets = PeriodSheets(book, items.names, capacitated=False)
    return {
        **fields,
        "items": items.names.names,
        "period_labels": sheets.periods.labels,
        "demand": sheets.demand(),
    }


def _jobs(book: Book, families: Names) -> list[dict[str, Any]]:
    table = book.required("jobs", ("job", "family", *JOB_NUMBERS))
    table.note_unused(table.columns.values())
    jobs: list[dict[str, Any]] = []
    for row in table.rows if table.require("family", *JOB_NUMBERS) else ():
        family = families.names[table.name(row, table.columns["family"], families) or 0]
        name = as_text(table.cell(row, "job")) or f"j{len(jobs) + 1}"
        jobs.append(
            {
                "name": name,
                "family": family,
                **{field: table.given_number(row, field) for field in JOB_NUMBERS},
            }
        )
    return jobs
