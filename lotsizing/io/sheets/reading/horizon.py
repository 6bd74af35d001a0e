"""The sheets that have periods, read together: each may be the one that says what the periods are."""

from typing import Any

import numpy as np

from lotsizing.io.sheets.placement import TABLE_SHEETS
from lotsizing.io.sheets.reading.axis import axis_between, axis_of
from lotsizing.io.sheets.reading.by_period import (
    LONG_COLUMNS,
    ORDER_COLUMNS,
    Amounts,
    ByPeriod,
    levels_of,
    total_of,
)
from lotsizing.io.sheets.reading.calendar import Calendar
from lotsizing.io.sheets.reading.days import days_of
from lotsizing.io.sheets.reading.due_dates import DueDates
from lotsizing.io.sheets.reading.items import Items
from lotsizing.io.sheets.reading.mentions import PAST_DUE, Mention, down, is_long
from lotsizing.io.sheets.reading.moments import stated_edges
from lotsizing.io.sheets.reading.periods import Periods
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.sheet import Wanted
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.units.conversion import Scope
from lotsizing.io.sheets.words.period_names import is_past_due, looks_like_period
from lotsizing.io.sheets.words.text import as_text, folded
from lotsizing.io.sheets.words.vocabulary import COLUMNS, PERIOD_COLUMNS
from models.errors import InputError
from models.fields.field import BY_ITEM
from models.fields.numbers import Array
from models.problems.base import MAX_CELLS


def stated_periods(book: Book) -> list[Mention]:
    headings = PERIOD_COLUMNS if "shifts" in book.grids else COLUMNS
    listing = book.table(
        "periods", Wanted(("period", "starts_at", "ends_at", "period_lengths"), headings=headings)
    )
    return down(listing) if listing and listing.require("period") else []


def texts_of(mentions: list[Mention]) -> set[str]:
    return {folded(own.text.removesuffix(" 00:00:00")) for own in mentions}


class Horizon:
    def __init__(
        self,
        book: Book,
        items: Items,
        stated: list[Mention],
        calendar: Calendar | None = None,
        has_usual: bool = True,
    ) -> None:
        """`has_usual` says that there is a capacity for periods that the calendar lacks."""
        self._book, self._items = book, items
        listed = calendar.mentions if calendar else []
        self._demand = [
            self._orders(table, texts_of(stated + listed)) for table in self._demand_tables(texts_of(stated))
        ]
        items.join_stock()
        items.share_sizes()
        self.periods = self._periods(stated, listed, has_usual)
        book.ledger.survey.period = self.periods.axis.span
        self._shape = (len(items.names), len(self.periods.labels))
        if self._shape[0] * self._shape[1] > MAX_CELLS:
            place = self._demand[0].table.place()
            raise InputError(f"{place}: has more than {MAX_CELLS:,} items × periods. Split the problem.")
        self.orders: list[Amounts] = []
        self.receipts: list[Amounts] = []
        self._stated = stated
        self.mentions = [*stated, *listed, *(own for table in self._demand for own in table.mentions)]
        """All cells that name a period, of the sheets that have been read."""

    def _demand_tables(self, stated: set[str]) -> list[Table]:
        """One sheet may have both the items and a column for each period."""
        book, wanted = (
            self._book,
            Wanted(ORDER_COLUMNS, self._items.names, periods=stated - {"period", "quantity"}),
        )
        if "demand" not in book.grids and sum(map(looks_like_period, self._items.table.header)) > 1:
            return [book.table_of("demand", self._items.table.grid, wanted)]
        book.require("demand")
        return book.tables("demand", wanted)

    def _orders(self, table: Table, listed: set[str]) -> ByPeriod:
        """A wide sheet may have fields of the items before its periods."""
        items = self._items
        if table.grid is items.table.grid or is_long(table):
            return ByPeriod(table, "demand", items.names, listed, set(items.table.columns.values()))
        beside = self._book.table_of(
            "demand", table.grid, Wanted([own for own in items.known if own != "family"])
        )
        columns = {
            name: column
            for name, column in beside.columns.items()
            if column != table.first_column
            and beside.header[column] not in items.names
            and folded(as_text(beside.header[column])) not in listed
        }
        orders, beside.columns = ByPeriod(table, "demand", items.names, listed, set(columns.values())), {}
        if orders.is_wide:
            beside.columns = {**columns, "item": table.columns["item"]}
            items.join(beside, is_quiet=True)
        return orders

    def _periods(self, stated: list[Mention], listed: list[Mention], has_usual: bool) -> Periods:
        settings, known, calendar = self._book.settings, texts_of(stated + listed), stated or listed
        ordered, loose, orders = [own for own in (stated, listed) if own], list[Mention](), list[Mention]()
        for table in self._demand:
            is_late = PAST_DUE.__eq__ if table.is_wide else is_past_due
            dated = [own for own in table.mentions if folded(own.text) in known or not is_late(own.text)]
            orders += dated
            if table.is_wide and dated:
                ordered.append(dated)
            else:
                loose += dated
        is_dated = any(days_of([own]) for own in [*calendar, *orders][:1] if settings.place("start_date"))
        entry = settings.place("first_period") or (settings.place("start_date") if is_dated else None)
        start = entry and Mention(*entry, cell := entry.table.cell(entry.row, entry.column), as_text(cell))
        bucket = settings.options["bucket"] or ("week" if settings.place("daily_weeks") else None)
        if edges := stated_edges(stated):
            periods = Periods(axis_between(stated, edges, bucket))
        else:
            periods = Periods(axis_of(ordered, [*loose, *filter(None, [start])], bucket, bool(stated)))
        if not periods.labels:
            return periods
        if start:
            periods.first, periods.has_start = periods.position(start) or 0, True
        else:
            periods.start_with(calendar, orders, is_binding=bool(stated) or not has_usual)
        if "later_orders" in self._book.skips and calendar:
            periods.end_with(calendar)
        if start and not periods.labels:
            start.complain("is after the last period that has a capacity. Name an earlier one.")
        return periods

    def demand(self) -> Array:
        self.orders = [own for table in self._demand for own in table.rows(self.periods, adds_up=True)]
        return np.nan_to_num(total_of(self.orders, self._shape))

    def table(self, name: str) -> Array | None:
        """One of TABLE_SHEETS, if it is there. An empty cell is NaN."""
        field = TABLE_SHEETS[name]
        headings = COLUMNS | {
            "quantity": (f"qty amount units level value {name} {field.headings}; quantity open|order?", "")
        }
        if (table := self._book.table(name, Wanted(LONG_COLUMNS, self._items.names, headings))) is None:
            return None
        own, adds_up = (
            ByPeriod(table, name, self._items.names, set(map(folded, self.periods.labels))),
            field.axes != BY_ITEM,
        )
        rows = list(own.rows(self.periods, adds_up))
        self.mentions += own.mentions
        self.receipts += rows * (name == "receipts")
        return (total_of if adds_up else levels_of)(rows, self._shape)

    def lengths(self) -> list[float] | None:
        """Of the periods, if their sheet has that column."""
        if not self._stated or "period_lengths" not in (table := self._stated[0].table).columns:
            return None
        return [table.given_number(own.row, "period_lengths") for own in self._stated[self.periods.first :]]

    def due_dates(self, table: Table) -> DueDates:
        return DueDates(table, [own for own in self.mentions if own.table is table], self.periods)

    def lots(self, sheet: str, lines: Names) -> list[dict[str, Any]]:
        items = self._items.names
        table = self._book.table(sheet, Wanted((*LONG_COLUMNS, "line"), items))
        if table is None or not table.require("period", "item", "quantity"):
            return []
        lots, mentions = [], down(table)
        self.mentions += mentions
        for mention in mentions:
            row, period = mention.row, self.periods.position(mention, is_due=True)
            item = table.name(row, table.columns["item"], items)
            line = table.name(row, table.columns["line"], lines) if table.text(row, "line") else None
            quantity = table.given_number(row, "quantity", "quantity", Scope(item, line))
            if period is not None and item is not None:
                named = {} if line is None else {"line": lines.names[line]}
                lots.append({"period": period + 1, **named, "item": items.names[item], "quantity": quantity})
        return lots
