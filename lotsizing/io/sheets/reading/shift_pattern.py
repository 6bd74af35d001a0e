"""The sheets `shifts` and `exceptions`: when each line works in a usual week, and when it does otherwise."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from lotsizing.io.sheets.reading.lines import Lines
from lotsizing.io.sheets.reading.moments import moment_in
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.guessing import is_harmless
from lotsizing.io.sheets.tables.sheet import Wanted
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.units.basis import HOUR, Use
from lotsizing.io.sheets.units.conversion import Scope
from lotsizing.io.sheets.words import clock_times
from lotsizing.io.sheets.words.cells import CellError
from lotsizing.io.sheets.words.clock_times import DAY
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.measures import Measure
from lotsizing.io.sheets.words.period_names import looks_like_period
from lotsizing.io.sheets.words.text import as_text, folded, word_set
from lotsizing.io.sheets.words.vocabulary import FLAGS, LIST_SEPARATORS, SHIFT_COLUMNS
from models.errors import shorten, suggest
from models.fields.units import TIME
from models.spans import Span, joined, within, without

ALL_LINES = word_set("all alle todas todos *")
MORE_WORK = word_set("extra overtime")
TELLING = word_set("working active open closed efficiency downtime period week")
"""A column under such a heading may say which rows count."""


class ShiftPattern:
    def __init__(self, book: Book, lines: Lines) -> None:
        self._book, self._lines = book, lines
        self.timed: list[int] = []
        """The lines that have shifts."""

    @cached_property
    def _usual(self) -> list[Table]:
        return self._open("shifts")

    def _open(self, kind: str) -> list[Table]:
        tables = self._book.tables(kind, Wanted(tuple(SHIFT_COLUMNS), headings=SHIFT_COLUMNS))
        for table in tables:
            days = [
                own.position for own in table.all_columns if clock_times.weekday_of(own.heading) is not None
            ]
            if days and kind == "shifts" and "days" not in table.columns:
                table.spread(days, keep=list(SHIFT_COLUMNS))
            elif kind == "shifts":
                table.require("start", "end")
            elif "start" not in table.columns:
                table.require("days")
            _ask_of_others(table)
        return tables

    def lines_named(self) -> list[str]:
        texts = (table.text(row, "line") for table in self._usual for row in table.rows)
        names = (part.strip() for text in texts for part in LIST_SEPARATORS.split(text))
        return [name for name in names if folded(name) not in ALL_LINES]

    def choose(self, with_capacity: set[int]) -> None:
        """A line that has a capacity keeps it."""
        book, others = self._book, [k for k in range(len(self._lines)) if k not in with_capacity]
        if others and "shifts" in book.grids:
            rows = [(table, row, self._lines_of(table, row)) for table in self._usual for row in table.rows]
            self.timed = [k for k in others if any(own is None or k in own for _, _, own in rows)]
            for table, row, own in rows:
                if with_capacity.intersection(own or ()):
                    table.faults.doubt("skipped, as the line has a capacity. Remove that.", table.place(row))
        elif "shifts" in book.grids:
            book.pass_over("shifts", "as a capacity is given. To plan by the clock, remove that.")
        if self.timed:
            self._count_in_hours()
        else:
            book.pass_over(
                "exceptions", "as no line has shifts. Add a sheet shifts, or allow for it in the capacity."
            )

    def _count_in_hours(self) -> None:
        book, place = self._book, self._usual[0].place()
        book.ledger.factor(Use("capacity", TIME, Measure(HOUR)), Scope(), {}, place)
        if book.ledger.survey.time not in (None, HOUR):
            advice = "Remove the setting time_unit, and name the unit in each heading."
            book.faults.add(f"with shifts, the plan's times are in hours. {advice}", place)

    def _lines_of(self, table: Table, row: int) -> list[int] | None:
        """None is all of them."""
        text, names = table.text(row, "line") or table.mapped.line, self._lines.names
        if (text not in names and folded(text) in {"", *ALL_LINES}) or not text:
            return None
        parts = [text] if text in names else [own.strip() for own in LIST_SEPARATORS.split(text)]
        for part in (part for part in parts if part not in names):
            fault = f"unknown line {shorten(part)}. {suggest(part, filter(None, names.names))}"
            table.complain(row, table.columns.get("line"), fault, "unknown line")
        return [line for part in parts if (line := names.find(part)) is not None]

    def read(self, start: datetime, end: datetime) -> dict[int, list[Span]]:
        """By line, its shifts between two moments. Extra ones win over a closure."""
        usual, closed, extra = ({line: list[Span]() for line in self.timed} for _ in range(3))
        days = [start.date() + k * DAY for k in range(-1, (end - start).days + 2)]
        for table in (*self._usual, *self._open("exceptions")):
            for row in table.rows:
                own = self._lines_of(table, row)
                works = _is_work(table, row)
                group = closed if not works else usual if table.kind == "shifts" else extra
                spans = _Row(table, row).spans(days)
                if table.kind != "shifts" and spans and _is_a_year_off(spans, start, end, own is None):
                    note = "lies a year from the plan's dates, and so changes nothing. Check its year."
                    table.faults.doubt(note, table.place(row), "year")
                for line in self.timed if own is None else own:
                    if line in group:
                        group[line] += spans
                    elif table.kind != "shifts":
                        table.faults.doubt("skipped, as the line has no shifts.", table.place(row))
        return {k: within(joined([*without(usual[k], closed[k]), *extra[k]]), start, end) for k in self.timed}


def _is_a_year_off(spans: list[Span], start: datetime, end: datetime, is_for_all: bool) -> bool:
    """Not of whole days for all lines: lists of holidays run over several years."""
    (first, last), year = (spans[0][0], spans[-1][1]), 365 * DAY
    is_within = [first < end + way * year and start + way * year < last for way in (-1, 0, 1)]
    return any(is_within) and not is_within[1] and (not is_for_all or bool((last - first) % DAY))


def _ask_of_others(table: Table) -> None:
    """A column of numbers, dates or answers that is not read would leave the hours wrong."""
    for column in table.free_columns:
        words = {*words_of(column.heading)}
        is_dated = all(map(looks_like_period, column.sample))
        if (
            (column.has_numbers and not is_harmless(column) and words != {"shift"})
            or is_dated
            or words & TELLING
        ):
            advice = f"For a break, give the shift two rows. {table.leave_open(column.position)}"
            table.complain(
                None, column.position, f"{column.heading!r} may change the hours, and is not read. {advice}"
            )
        else:
            table.columns[column.key] = column.position


def _is_work(table: Table, row: int) -> bool:
    if text := folded(as_text(table.cell(row, "working"))):
        if text not in FLAGS:
            table.complain(row, table.columns["working"], f"must be yes or no, not {shorten(text)}.")
        return FLAGS.get(text, False)
    texts = (as_text(cell) for cell in table.outline.own_cells(row).values())
    if table.kind != "shifts" and any(MORE_WORK.intersection(words_of(text)) for text in texts):
        table.complain(
            row, None, "may be an extra shift, or a stop. Say which in a column working: yes or no."
        )
    return table.kind == "shifts"


class _Row:
    """Some days and two times of day; or two dates, with or without times."""

    def __init__(self, table: Table, row: int) -> None:
        self._table, self._row, self._column = table, row, 0

    def _cell(self, name: str) -> Any:
        """None if it is empty. A fault is put down to the cell that was last asked for."""
        self._column = self._table.columns.get(name, self._column)
        return self._table.cell(self._row, name) if self._table.text(self._row, name) else None

    def spans(self, days: list[date]) -> list[Span]:
        try:
            start = self._cell("start")
            if start is not None and not clock_times.is_time_of_day(start):
                return [self._between_dates()]
            first, last = (self._date(name) for name in ("first_day", "last_day"))
            days = [day for day in days if (first or day) <= day <= (last or day)]
            return [_on(day, *hours) for own, hours in self._hours(days) for day in own]
        except CellError as error:
            self._table.refuse(self._row, self._column, error)
            return []

    def _date(self, name: str) -> date | None:
        return None if self._cell(name) is None else moment_in(self._table, self._row, self._column)[0].date()

    def _hours(self, days: list[date]) -> Iterator[tuple[list[date], tuple[timedelta, timedelta]]]:
        table = self._table
        for self._column in table.spread_columns:
            weekday, cell = (
                clock_times.weekday_of(table.header[self._column]),
                table.cell(self._row, self._column),
            )
            own = [day for day in days if day.weekday() == weekday]
            if "start" not in table.columns:
                yield from ((own, hours) for hours in clock_times.read_hours(cell))
            elif as_text(cell) and _is_ticked(cell):
                yield own, self._times()
        if not table.spread_columns and (own := self._days(days)):
            yield own, self._times()

    def _days(self, days: list[date]) -> list[date]:
        if (cell := self._cell("days")) is None:
            if self._table.kind != "shifts" or "days" in self._table.columns:
                raise CellError("names no day. Write a date, or such as 'Mon-Fri'.", "days")
            raise CellError("has times of day, but no column days. Add it, with such as 'Mon-Fri'.", "days")
        if not isinstance(cell, str) or any(map(str.isdigit, cell)):
            return [moment_in(self._table, self._row, self._column)[0].date()]
        weekdays = clock_times.read_weekdays(cell)
        return [day for day in days if day.weekday() in weekdays]

    def _times(self) -> tuple[timedelta, timedelta]:
        """A stop without times is for the whole day."""
        if self._cell("start") is None and self._cell("end") is None and not _is_work(self._table, self._row):
            return timedelta(), DAY
        times = []
        for name in ("start", "end"):
            if (cell := self._cell(name)) is None:
                raise CellError(f"the {name} is missing. Write it as 06:30.", "time of day")
            times.append(clock_times.read_time_of_day(cell))
        return times[0], times[1]

    def _between_dates(self) -> Span:
        """An end without a time includes its whole day."""
        start, is_timed = moment_in(self._table, self._row, self._table.columns["start"])
        midnight = datetime.combine(start.date(), time())
        if (cell := self._cell("end")) is None:
            if is_timed or _is_work(self._table, self._row):
                raise CellError("the end is missing. Give a date and time.", "end")
            return start, start + DAY
        if clock_times.is_time_of_day(cell):
            return _on(start.date(), start - midnight, clock_times.read_time_of_day(cell))
        end, has_time = moment_in(self._table, self._row, self._column)
        if is_timed and not has_time and not isinstance(cell, str):
            raise CellError("could be the start of that day, or its end. Write 00:01, or 23:59.", "midnight")
        if (end := end if has_time else end + DAY) <= start:
            raise CellError("is not after the start. Mend one of them.", "end")
        return start, end


def _is_ticked(cell: Any) -> bool:
    if (text := folded(as_text(cell))) not in (*FLAGS, "x", "-"):
        raise CellError(f"must be yes, x or empty, not {shorten(text)}.", "flag")
    return FLAGS.get(text, text == "x")


def _on(day: date, start: timedelta, end: timedelta) -> Span:
    """One that does not end after its start ends on the next day."""
    midnight = datetime.combine(day, time())
    return midnight + start, midnight + end + DAY * (end <= start)
