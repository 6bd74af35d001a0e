"""The sheet `capacity`: each line's fields by period, with the periods down or across, and the lines likewise."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lotsizing.io.sheets.faults import Place
from lotsizing.io.sheets.placement import CALENDAR_FIELDS, must_be_given, with_default
from lotsizing.io.sheets.reading.days import evident_span, is_daily
from lotsizing.io.sheets.reading.lines import Lines
from lotsizing.io.sheets.reading.mentions import Mention, across, down, is_long
from lotsizing.io.sheets.reading.periods import Periods
from lotsizing.io.sheets.reading.rates import names_a_line
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.sheet import Wanted
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.units.basis import CLOCK_UNITS
from lotsizing.io.sheets.units.conversion import Scope
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import claim
from lotsizing.io.sheets.words.measures import Measure, stated_in
from lotsizing.io.sheets.words.period_names import looks_like_period, names_a_shift_or_day
from lotsizing.io.sheets.words.text import as_text, folded
from lotsizing.io.sheets.words.vocabulary import COLUMNS, LIST_SEPARATORS
from models.errors import shorten, suggest
from models.fields.field import PeriodSet
from models.fields.numbers import Array
from models.fields.units import TIME
from models.wording import listing

WHOLE_LISTS = {"all": 1, "yes": 1, "true": 1, "none": 0, "no": 0, "false": 0}


class Slot(NamedTuple):
    """A cell of the calendar. An empty `line` is all of them."""

    name: str
    row: int
    column: int
    mention: Mention
    line: str


class Calendar:
    def __init__(self, book: Book, lines: Lines, known_lines: list[str], listed: set[str]) -> None:
        """`listed` are the periods that are named elsewhere."""
        self._book, self._lines = book, lines
        self._has_other_capacity = lines.has("capacity") or "shifts" in book.grids
        self._known = {folded(name) for name in (*lines.names.names, *known_lines)} - {""}
        labels = Names("name", {*self._known, *listed}, is_all=False)
        self._tables = book.tables(
            "capacity", Wanted(("period", "year", "line", *CALENDAR_FIELDS, "unit"), labels)
        )
        self.mentions: list[Mention] = []
        self._slots = [slot for table in self._tables for slot in self._slots_of(table, listed)]

    def lines_named(self) -> list[str]:
        return [slot.line for slot in self._slots]

    def lines_with_capacity(self) -> set[int]:
        """In this sheet, or as their usual one."""
        lines = range(len(self._lines))
        filled = (own for own in self._slots if as_text(own.mention.table.cell(own.row, own.column)))
        names = {own.line for own in filled if own.name == "capacity"}
        found = {self._lines.names.find(name) for name in names}
        return {k for k in lines if "" in names or k in found or self._lines.cell("capacity", k)}

    def _is_line(self, text: str) -> bool:
        return folded(text) in self._known or (not self._known and names_a_line(text))

    def _slots_of(self, table: Table, listed: set[str]) -> list[Slot]:
        if not is_long(table) and (mentions := self._across(table, listed)):
            self.mentions += mentions
            return list(self._from_rows(table, mentions))
        if not table.rows or not table.require("period"):
            return []
        self.mentions += (mentions := down(table))
        numbers = [own for own in table.free_columns if own.has_numbers]
        if (
            not table.columns.keys() & CALENDAR_FIELDS.keys()
            and len(numbers) == 1
            and _is_in_hours(numbers[0].text)
            and not self._has_other_capacity
        ):
            table.columns["capacity"] = numbers[0].position
        columns = {column: name for name, column in table.columns.items() if name in CALENDAR_FIELDS}
        lines = {own.position: own.heading for own in table.free_columns if self._is_line(own.heading)}
        if lines and "capacity" not in table.columns and "line" not in table.columns:
            table.spread(lines, keep=["period", "year", *columns.values()])
            columns |= dict.fromkeys(lines, "capacity")
        elif "capacity" not in table.columns and not self._has_other_capacity:
            _require_capacity(table)
        return [
            Slot(
                name,
                own.row,
                column,
                own,
                table.text(own.row, "line")
                or (lines.get(column) if table.spread_columns else "")
                or table.mapped.line,
            )
            for own in mentions
            for column, name in columns.items()
        ]

    def _across(self, table: Table, listed: set[str]) -> list[Mention]:
        key = table.columns.get("line", table.first_column)
        heading = as_text(table.outline.heading(key))
        is_period = (
            looks_like_period(table.outline.heading(key)) or heading.isdigit() or folded(heading) in listed
        )
        has_key = "line" in table.columns or not is_period
        mentions = across(table, {key} if has_key else set(), listed)
        if not any(looks_like_period(own.cell) or own.text.isdigit() for own in mentions) and not listed:
            if any(looks_like_period(cell) for own in table.all_columns for cell in own.sample[:1]):
                return []
        table.spread((own.column for own in mentions), keep=["line"])
        if has_key and mentions and "line" not in table.columns:
            table.columns["label"] = key
        return mentions

    def _from_rows(self, table: Table, mentions: list[Mention]) -> Iterator[Slot]:
        """A row's label names its line, or its field; a lone row may have any."""
        for row in table.rows:
            label, line = table.text(row, "label"), table.text(row, "line") or table.mapped.line
            label = "" if _is_by_shift(table) else label
            name = next(
                (own for own in CALENDAR_FIELDS if claim(label, own, COLUMNS[own][0]) is not None), None
            )
            name = (
                None if names_a_shift_or_day(label) and len(table.rows) > 1 and name == "capacity" else name
            )
            if label and not name and self._is_line(label) and (len(table.rows) > 1 or self._known):
                line = label
            elif label and not name and len(table.rows) > 1:
                self._ask_of_row(table, row, label)
                continue
            elif label:
                table.units.row_headings[row] = (label, None)
            yield from (Slot(name or "capacity", row, own.column, own, line) for own in mentions)

    def _ask_of_row(self, table: Table, row: int, label: str) -> None:
        """Beside a row that is the capacity, the others are likelier steps towards it than lines."""
        key, proposals = table.all_columns[table.columns["label"]].key, table.faults.proposals
        labels = [table.text(own, "label") for own in table.rows]
        if any(map(names_a_shift_or_day, labels)):
            advice = f'If the rows add up, say so in a mapping: "{key}" = "shift".'
            proposals.columns[table.grid.title, key] = "shift"
        elif any(claim(own, "capacity", COLUMNS["capacity"][0]) is not None for own in labels):
            advice = "Leave the row out with skip_rows in a mapping."
            proposals.sheets.setdefault((table.grid.title, "skip_rows"), {key: []})[key].append(label)
        else:
            advice = f"{table.propose(table.columns['label'], 'line')} Or leave the row out with skip_rows."
        table.complain(row, table.columns["label"], f"is no known line or field. {advice}", "label")

    def read(self, periods: Periods, timed: list[int]) -> dict[str, Array]:
        """Each field by [line, period]. The `timed` lines have shifts in place of a capacity."""
        shape = (len(self._lines), len(periods.labels))
        fields = {name: np.full(shape, np.nan) for name in CALENDAR_FIELDS}
        days = (
            [periods.axis.days[own.text] for own in self.mentions if own.text in periods.axis.days]
            if periods.axis.days
            else []
        )
        span = "day" if is_daily(days) else evident_span(days) if len(set(days)) > 1 else None
        for slot in self._slots:
            if (period := periods.position(slot.mention)) is not None:
                for line in self._lines_of(slot):
                    self._add(fields[slot.name], slot, Scope(None, line, span, True), period)
        for name, values in fields.items():
            for line in range(shape[0]):
                values[line] = np.where(
                    np.isnan(values[line]), self._usual(name, line, periods), values[line]
                )
        fields["capacity"][timed] = 0
        if span == "day" == periods.axis.span:
            self._close_days(fields["capacity"], periods)
        for name, values in fields.items():
            self._require(name, np.isnan(values) & must_be_given(name, CALENDAR_FIELDS, fields), periods)
        fields = {name: with_default(CALENDAR_FIELDS[name], values) for name, values in fields.items()}
        return {
            name: own > 0 if isinstance(CALENDAR_FIELDS[name], PeriodSet) else own
            for name, own in fields.items()
        }

    def _lines_of(self, slot: Slot) -> list[int]:
        names, table = self._lines.names, slot.mention.table
        if not slot.line or (line := names.find(slot.line)) is not None:
            return [line or 0] if slot.line else list(range(len(names)))
        fault = f"unknown line {shorten(slot.line)}. {suggest(slot.line, names.names)}"
        table.complain(slot.row, table.columns.get("line"), fault, "unknown line")
        return []

    def _add(self, values: Array, slot: Slot, of: Scope, period: int) -> None:
        """The days of a period add up."""
        table, field, bucket = (
            slot.mention.table,
            CALENDAR_FIELDS[slot.name],
            self._book.settings.options["bucket"],
        )
        value = table.value(slot.row, slot.column, slot.name, of)
        if np.isnan(value) and field.default == np.inf and bucket:
            value = np.inf  # a day without a limit leaves its week without one
        if np.isnan(value):
            return
        if not (np.isnan(values[of.line, period]) or bucket or _is_by_shift(table)):
            advice = "Keep one, or give the option bucket if they add up."
            table.complain(
                slot.row, slot.column, f"gives {slot.name} for this period a second time. {advice}"
            )
            table.faults.ask("bucket")
        so_far = np.nan_to_num(values[of.line, period], posinf=np.inf)
        values[of.line, period] = so_far + value if field.unit.adds_up else value

    def _usual(self, name: str, line: int, periods: Periods) -> Array | float:
        """For periods without their own."""
        if not isinstance(CALENDAR_FIELDS[name], PeriodSet):
            return self._lines.value(name, Scope(line=line, is_total=True))
        flags, entry = np.zeros(len(periods.labels)), self._lines.cell(name, line)
        text = as_text(entry.table.cell(entry.row, entry.column)) if entry else "none"
        if entry is None or folded(text) in WHOLE_LISTS:
            return flags + WHOLE_LISTS[folded(text)]
        for part in filter(
            None, map(str.strip, [text] if text in periods.labels else LIST_SEPARATORS.split(text))
        ):
            if found := periods.span(part):
                flags[found] = 1
            else:
                advice = suggest(part, [*periods.labels, "all"])
                entry.table.complain(entry.row, entry.column, f"there is no period {shorten(part)}. {advice}")
        return flags

    def _close_days(self, capacity: Array, periods: Periods) -> None:
        """A calendar of working days leaves out the weekends and holidays."""
        given = ~np.isnan(capacity)
        listed = {periods.find(own.text) for own in self.mentions}
        closed = [
            t
            for t in range(np.flatnonzero(given.any(axis=0)).max(initial=0))
            if t not in listed and not given[:, t].any()
        ]
        if (
            closed
            and periods.axis.days
            and not any(
                day.date.weekday() == 6 for own in self.mentions if (day := periods.axis.days.get(own.text))
            )
        ):
            capacity[:, closed] = 0
            note = (
                f"the days that it leaves out have no capacity: {listing(periods.labels[t] for t in closed)}."
            )
            self._book.faults.doubt(note, self._tables[0].place())

    def _require(self, name: str, missing: Array, periods: Periods) -> None:
        faults, place = (
            self._book.faults,
            self._tables[0].place() if self._tables else Place("sheet 'capacity'"),
        )
        if not missing.any() or faults.are_in(place):
            return
        lacking, names = np.flatnonzero(missing.any(axis=0)), self._lines.names.names
        labels = f"period{'s' * (len(lacking) > 1)} {listing(repr(periods.labels[t]) for t in lacking)}"
        on_line = (
            ""
            if missing.any(axis=1).all()
            else f" on line {listing(repr(names[k]) for k in np.flatnonzero(missing.any(axis=1)))}"
        )
        advice = f"Add it, or give {name} as a setting."
        if name == "capacity" and not self._tables and "shifts" in self._book.grids:
            title = self._book.grids["shifts"][0].title
            faults.add(f"no shifts are given{on_line}. Add a row for them.", Place(f"sheet {title!r}"))
            return
        faults.ask(name)
        if name == "capacity" and self._tables and missing[:, lacking[0] :].all() and lacking[0]:
            advice += " To leave out the orders of those periods, give the setting later_orders as 'skip'."
            faults.ask("later_orders")
        faults.add(f"no {name} is given for {labels}{on_line}. {advice}", place)


def _require_capacity(table: Table) -> None:
    """Columns for the shifts or the days of a period add up, once a mapping says so."""
    parts = [own for own in table.free_columns if own.has_numbers and names_a_shift_or_day(own.heading)]
    usual = [own for own in table.free_columns if own.has_numbers and "standard" in words_of(own.heading)]
    if len(parts := [*usual[:1], *parts] if parts else []) < 2:
        table.require("capacity")
        return
    for own in parts:
        table.propose(own.position, "capacity (hours)")
    advice = 'If they add up to it, call each "capacity (hours)" in a mapping.'
    fault = f"has no column 'capacity', but {listing(shorten(own.heading) for own in parts)}."
    table.complain(table.header_row, None, f"{fault} {advice}")


def _is_by_shift(table: Table) -> bool:
    """Whether a column names each row's shift, so that a period has several rows."""
    headings = (own.role.name if own.role else own.heading for own in table.all_columns[:9])
    return any(words_of(heading)[:1] == ["shift"] and not heading.endswith("s") for heading in headings)


def _is_in_hours(heading: str) -> bool:
    """As 'Filler 1 (h)' is. Downtime is too, but is no capacity."""
    measure = stated_in(heading, TIME)
    return (
        isinstance(measure, Measure) and measure.time in CLOCK_UNITS and "downtime" not in words_of(heading)
    )
