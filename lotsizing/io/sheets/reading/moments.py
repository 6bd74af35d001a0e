"""The calendar: when each period begins, from the sheet `periods`, their own dates, or the setting start_date."""

from datetime import date, datetime, time, timedelta
from itertools import pairwise

from lotsizing.io.sheets.reading.days import bucket_number, bucket_start
from lotsizing.io.sheets.reading.mentions import Mention
from lotsizing.io.sheets.reading.periods import Periods
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.words import cells, clock_times
from lotsizing.io.sheets.words.period_names import SPANS
from lotsizing.io.sheets.words.text import as_shown
from models.errors import InputError, shorten
from models.fields.moments import YEARS


def moment_in(table: Table, row: int, column: int) -> tuple[datetime, bool]:
    """With whether the cell has a time of day."""
    cell = table.cell(row, column)
    day = cells.read_date(clock_times.without_time(cell), table.date_order)
    if day is None or day.year not in YEARS[1:]:
        raise cells.CellError(
            f"{shorten(as_shown(cell))} is no date. Write it as 2027-01-04, or 2027-01-04 06:00."
        )
    own = clock_times.time_in(cell)
    return datetime.combine(day, time()) + (own or timedelta()), own is not None


def _moment(table: Table, row: int, column: int, is_end: bool = False) -> datetime:
    try:
        moment, has_time = moment_in(table, row, column)
    except cells.CellError as error:
        table.refuse(row, column, error)
        table.faults.raise_any()
        raise InputError(str(error)) from None
    return moment + timedelta(days=is_end and not has_time)


def stated_edges(stated: list[Mention]) -> tuple[datetime, ...]:
    """Each period lasts until the next begins. An end without a time includes its whole day."""
    if not stated or "starts_at" not in (table := stated[0].table).columns or not table.require("ends_at"):
        return ()
    edges = [_moment(table, own.row, table.columns["starts_at"]) for own in stated]
    edges.append(_moment(table, stated[-1].row, table.columns["ends_at"], is_end=True))
    for own, (start, end) in zip(stated, pairwise(edges), strict=True):
        if end <= start:
            table.complain(
                own.row, table.columns["starts_at"], "must be before the next start, or the last end."
            )
    if (
        any(b - a >= 2 * (edges[1] - edges[0]) for a, b in pairwise(edges[1:]))
        and "period_lengths" not in table.columns
    ):
        advice = "To weigh them, add a column period_lengths."
        table.faults.doubt(f"costs per period count alike in short and long periods. {advice}", table.place())
    return tuple(edges)


def start_date(book: Book) -> datetime | None:
    entry = book.settings.place("start_date")
    return entry and _moment(*entry)


def edges_of(book: Book, periods: Periods, are_needed: bool) -> list[datetime] | None:
    """The first period may be cut short by the start_date."""
    axis, start = periods.axis, start_date(book)
    if axis.edges:
        edges = list(axis.edges[periods.first : periods.last + 2])
    elif not periods.labels or not (are_needed or start):
        return None
    elif axis.span in SPANS and (axis.days or start):
        day: date = (start or datetime.min).date()
        first = axis.offset + periods.first if axis.days else bucket_number(day, axis.span, 0)
        days = (bucket_start(first + t, axis.span, axis.shift) for t in range(len(periods.labels) + 1))
        edges = [datetime.combine(own, time()) for own in days]
    else:
        lacking = ["start_date"] * (start is None) + ["bucket"] * (axis.span not in SPANS)
        book.faults.add(
            f"The periods need dates, and their labels have none. Give the setting {' and '.join(lacking)}."
        )
        for name in lacking:
            book.faults.ask(name)
        return None
    if start and not edges[0] <= start < edges[1] and (entry := book.settings.place("start_date")):
        fault = (
            f"is not in the first period, {periods.labels[0]!r}. Mend it, or give the setting first_period."
        )
        entry.table.complain(entry.row, entry.column, fault)
    return [start or edges[0], *edges[1:]]
