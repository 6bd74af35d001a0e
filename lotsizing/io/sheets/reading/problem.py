"""Putting the sheets of a book together into a problem's fields."""

from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from lotsizing.io.sheets.placement import (
    ALL_FIELDS,
    LINE_STATE,
    LOT_SHEETS,
    SETUP_FIELDS,
    SINGLE_FIELDS,
    TABLE_SHEETS,
)
from lotsizing.io.sheets.reading.calendar import Calendar
from lotsizing.io.sheets.reading.changeovers import Changeovers
from lotsizing.io.sheets.reading.components import read_components
from lotsizing.io.sheets.reading.details import Carried
from lotsizing.io.sheets.reading.horizon import Horizon, stated_periods, texts_of
from lotsizing.io.sheets.reading.items import Items
from lotsizing.io.sheets.reading.limits import read_limits
from lotsizing.io.sheets.reading.lines import NO_LINES, Lines
from lotsizing.io.sheets.reading.mentions import Mention
from lotsizing.io.sheets.reading.moments import edges_of
from lotsizing.io.sheets.reading.periods import Periods
from lotsizing.io.sheets.reading.rates import Rates
from lotsizing.io.sheets.reading.review import review
from lotsizing.io.sheets.reading.shift_pattern import ShiftPattern
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.sheet import Wanted
from lotsizing.io.sheets.units.conversion import Scope
from lotsizing.io.sheets.words.text import as_text, key_of
from models.fields.field import Choice, Field, Flag
from models.fields.names import read_choice
from models.problems.batch import JOB_NUMBERS
from models.problems.discrete import STARTUP_FIELDS
from models.problems.kinds import KINDS

Fields = dict[str, Any]


class Readers(NamedTuple):
    """Where things stand in the book of a capacitated problem, and what goes beyond its fields."""

    items: Items
    lines: Lines
    periods: Periods
    mentions: list[Mention]
    edges: list[datetime] | None
    daily_weeks: int | None
    receipts: list[Fields]
    """Those that have dates, as orders."""


def read_fields(book: Book) -> tuple[Fields, Readers | None]:
    """What is wrong is left in the book's faults."""
    settings = book.settings
    stated = key_of(settings.text("kind")) or ("batch" if "jobs" in book.grids else "capacitated")
    kind, version = read_choice("kind", stated, list(KINDS), "kind"), settings.number("version") or 1
    fields = {
        "kind": kind,
        "version": int(version) if version == int(version) else version,
        "name": settings.text("name"),
    }
    items, others = Items(book, kind), {"discrete": _discrete, "batch": _batch}
    own, readers = (others[kind](book, items), None) if kind in others else _capacitated(book, items)
    fields |= own | {name: _setting(book, name, field) for name, field in SINGLE_FIELDS.items()}
    book.note_unread()
    if settings.number("version") == 1 and kind == "capacitated":
        _note_new_rules(book)
    return {name: value for name, value in fields.items() if value is not None}, readers


def _note_new_rules(book: Book) -> None:
    """A release that wrote version 1 skipped these, so they may have been there only to be looked at."""
    for table in (own for own in book.opened if not own.mapped.holds and own.kind != "settings"):
        for name in (
            name for name in table.units.read if name in ALL_FIELDS and ALL_FIELDS[name].version > 1
        ):
            advice = "If it is none, skip it in a mapping. If it is, set version to 2 in the sheet settings."
            book.faults.doubt(
                f"is read as the rule {name}. {advice}", table.place(None, table.columns.get(name))
            )


def _setting(book: Book, name: str, field: Field) -> Any:
    """It goes to the problem as it is, which refuses any that its kind lacks."""
    if isinstance(field, Choice):
        return key_of(book.settings.text(name)) or None
    return book.settings.flag(name) if isinstance(field, Flag) else book.settings.number(name)


def _capacitated(book: Book, items: Items) -> tuple[Fields, Readers]:
    lines, rates, stated = Lines(book), Rates(book, items), stated_periods(book)
    routed = rates.lines_named()
    calendar = Calendar(book, lines, routed, texts_of(stated))
    pattern = ShiftPattern(book, lines)
    is_by_shifts = not calendar.lines_named() and not lines.has("capacity")
    lines.infer([*calendar.lines_named(), *routed, *(pattern.lines_named() if is_by_shifts else ())])
    pattern.choose(calendar.lines_with_capacity())
    horizon = Horizon(book, items, stated, calendar, lines.has("capacity") or bool(pattern.timed))
    periods = horizon.periods
    fields = {"items": items.names.names, "period_labels": periods.labels, "demand": horizon.demand()}
    machines = _machines(book, items, lines, calendar.read(periods, pattern.timed) | rates.read(lines))
    edges = edges_of(book, periods, are_needed=bool(pattern.timed))
    fields |= {"calendar": edges, "period_lengths": horizon.lengths()}
    for line, shifts in pattern.read(edges[0], edges[-1]).items() if edges and pattern.timed else ():
        machines[line] |= {"capacity": None, "shifts": shifts}
    tables = {name: found for name in TABLE_SHEETS if (found := horizon.table(name)) is not None}
    fields |= items.fields(tables) | {name: horizon.lots(name, lines.names) for name in LOT_SHEETS}
    fields["limits"] = read_limits(book, items.names, items.families, lines.names, periods)
    fields["components"] = read_components(book, items.names)
    review(book, frozenset(["rates"] * (not rates.is_timed) + ["stock"] * ("initial_stock" not in fields)))
    if not rates.is_timed:
        book.faults.doubt("No unit_time or units_per_hour is given, so each unit takes 1 of capacity.")
    carried = _carried(book, items, horizon)
    if lines.table:
        carried.add("lines", lines.names.names, lines.table, lines.rows)
    fields["details"] = carried.groups
    weeks = _daily_weeks(book)
    receipts = carried.orders(items.names.names, horizon.receipts, horizon) if weeks else []
    readers = Readers(items, lines, periods, horizon.mentions, edges, weeks, receipts)
    if lines.are_named:
        return {**fields, "lines": machines}, readers
    return fields | {name: value for name, value in machines[0].items() if name != "name"}, readers


def _daily_weeks(book: Book) -> int | None:
    if (entry := book.settings.place("daily_weeks")) is None:
        return None
    if (weeks := entry.table.number(entry.row, entry.column)) % 1:
        entry.table.complain(entry.row, entry.column, "daily_weeks must be a whole number.")
    return int(np.nan_to_num(weeks)) or None


def _machines(book: Book, items: Items, lines: Lines, arrays: Fields) -> list[Fields]:
    by_target = {name: arrays.pop(name) for name in SETUP_FIELDS}
    changeovers, machines = Changeovers(book, items.names, items.families, lines.names), []
    for line, name in enumerate(lines.names.names):
        entry = lines.cell("initial_setup", line)
        setup = entry and entry.table.name(entry.row, entry.column, items.names)
        of, own_setups = Scope(setup, line), {key: own[line] for key, own in by_target.items()}
        machine = {field: values[line] for field, values in arrays.items()}
        hourly = _or_none(lines.value("cost_per_hour", Scope(line=line)))
        machine |= changeovers.of_line(line, np.isfinite(machine["unit_time"]), hourly, own_setups)
        for key, field in LINE_STATE.items():
            machine[key] = (
                lines.value(key, of) == 1 if isinstance(field, Flag) else _or_none(lines.value(key, of))
            )
        if not machine["cold_starts"].any() and any(machine[key].any() for key in STARTUP_FIELDS):
            book.faults.note(
                f"{f'Line {name!r}' if name else 'The line'} has no cold_starts, so it pays no start-up."
            )
        machines.append(
            {
                "name": name,
                **machine,
                "initial_setup": None if of.item is None else items.names.names[of.item],
            }
        )
    changeovers.report_missing()
    return machines


def _or_none(value: float) -> float | None:
    return None if np.isnan(value) else value


def _carried(book: Book, items: Items, horizon: Horizon | None) -> Carried:
    carried, names = Carried(book), items.names.names
    carried.add_families(names, items.families)
    ordered = {own.table.grid for own in horizon.orders} if horizon else set()
    for table, rows in items.sources.items():
        carried.add("items", names, table, rows, has_orders=table.grid in ordered)
    if horizon and not book.faults.errors:
        carried.groups["orders"] = carried.orders(names, horizon.orders, horizon)
    return carried


def _one_machine(book: Book, items: Items) -> Fields:
    changeovers, runs = (
        Changeovers(book, items.names, items.families, NO_LINES),
        np.ones(len(items.names), dtype=bool),
    )
    fields = {**items.fields({}), "initial_setup": book.settings.name("initial_setup", items.names)}
    fields |= changeovers.of_line(0, runs, book.settings.number("cost_per_hour"))
    changeovers.report_missing()
    return fields


def _discrete(book: Book, items: Items) -> Fields:
    horizon = Horizon(book, items, stated_periods(book))
    fields = {"items": items.names.names, "period_labels": horizon.periods.labels, "demand": horizon.demand()}
    fields |= _one_machine(book, items)
    review(book)
    for use, place in book.ledger.survey.uses.items():
        if book.ledger.basis and use.measure.time not in (None, book.ledger.basis.time):
            book.faults.add(
                "a discrete problem counts its times in periods. Give them so, with no unit.", place
            )
    return {**fields, "details": _carried(book, items, horizon).groups}


def _batch(book: Book, families: Items) -> Fields:
    fields = _one_machine(book, families)
    book.require("jobs")
    (table,), jobs = book.tables("jobs", Wanted(("job", "family", *JOB_NUMBERS))), list[Fields]()
    for row in table.rows if table.require("family", *JOB_NUMBERS) else ():
        family = families.names.names[table.name(row, table.columns["family"], families.names) or 0]
        numbers = {field: table.given_number(row, field, field) for field in JOB_NUMBERS}
        jobs.append(
            {"name": as_text(table.cell(row, "job")) or f"j{len(jobs) + 1}", "family": family, **numbers}
        )
    review(book)
    carried = _carried(book, families, None)
    carried.add(
        "jobs", [job["name"] for job in jobs], table, dict(zip(table.rows, range(len(jobs)), strict=False))
    )
    return {**fields, "families": families.names.names, "jobs": jobs, "details": carried.groups}
