"""The sheets that have periods: demand and capacity, wide or long, and lists of lots."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lotsizing.io.sheets.book import Book
from lotsizing.io.sheets.periods import Mention, Periods, period_columns
from lotsizing.io.sheets.placement import CALENDAR_FIELDS, must_be_given, with_default
from lotsizing.io.sheets.sheet import Names, Table
from lotsizing.io.sheets.vocabulary import as_text, folded
from models.errors import InputError
from models.fields.numbers import Array
from models.problems.base import MAX_CELLS


class PeriodSheets:
    def __init__(self, book: Book, items: Names, capacitated: bool) -> None:
        self.book, self.items = book, items
        self._demand = book.required("demand", ("item", "period", "quantity"), items)
        self._capacity = book.table("capacity", ("period", "line", *CALENDAR_FIELDS)) if capacitated else None
        listing = book.table("periods", ("period",))
        stated = _down(listing) if listing and listing.require("period") else []
        calendar = (
            self._mentions(self._capacity, {folded(mention.text) for mention in stated})
            if self._capacity
            else []
        )
        self._demand_mentions = self._mentions(
            self._demand, {folded(mention.text) for mention in stated + calendar}
        )
        self._capacity_mentions = calendar
        is_long = "period" in self._demand.columns
        ordered = [own for own in (stated, calendar, [] if is_long else self._demand_mentions) if own]
        self.periods = Periods(
            ordered, self._demand_mentions if is_long else [], book.options["bucket"], bool(stated)
        )
        if len(self.periods.labels) * len(items) > MAX_CELLS:
            raise InputError(
                f"{self._demand.where()}: has more than {MAX_CELLS:,} items × periods. Split the problem."
            )
        if not (stated or calendar or self._demand_mentions):
            self._demand.complain(
                self._demand.header_row,
                None,
                "has no periods. Give a column each, or the columns period and quantity.",
            )

    def _mentions(self, table: Table, listed: set[str]) -> list[Mention]:
        if "period" in table.columns:
            return _down(table)
        keys = {table.columns.get("item", table.columns.get("line", table.first_column))}
        return [Mention(table, table.header_row, column) for column in period_columns(table, keys, listed)]

    def _positions(self, mentions: list[Mention]) -> dict[int, int]:
        """For a wide table, each column's period."""
        found = {mention.column: self.periods.position(mention) for mention in mentions}
        return {column: position for column, position in found.items() if position is not None}

    def demand(self) -> Array:
        """Rows of the same item and period add up. An empty cell is zero."""
        table, demand = self._demand, np.zeros((len(self.items), len(self.periods.labels)))
        key = table.columns.get("item", table.first_column)
        if "period" in table.columns:
            table.note_unused(table.columns.values())
            for mention in self._demand_mentions if table.require("item", "quantity") else ():
                item, period = table.name(mention.row, key, self.items), self.periods.position(mention)
                quantity = table.numbers(mention.row, [table.columns["quantity"]])[0]
                if item is not None and period is not None and quantity > 0:
                    demand[item, period] += quantity
            return demand
        positions = self._positions(self._demand_mentions)
        table.note_unused([key, *(mention.column for mention in self._demand_mentions)])
        for row in table.rows:
            item, quantities = (
                table.name(row, key, self.items),
                np.nan_to_num(table.numbers(row, list(positions))),
            )
            if item is not None and positions:
                np.add.at(demand[item], list(positions.values()), quantities)
        return demand

    def calendar(self, lines: Names, usual: dict[str, Array]) -> dict[str, Array]:
        """Each field by [line, period]. `usual` has each line's value for periods without their own, or NaN."""
        shape = (len(lines), len(self.periods.labels))
        fields = {name: np.full(shape, np.nan) for name in CALENDAR_FIELDS}
        for name, row, column, period in self._calendar_cells():
            table = self._capacity
            assert table is not None
            named = as_text(table.cell(row, "line"))
            line = table.name(row, table.columns["line"], lines) if named else slice(None)
            field = CALENDAR_FIELDS[name]
            value = table.number(row, column, never=bool(getattr(field, "null_word", None)))
            if np.isnan(value) and field.default == np.inf and self.book.options["bucket"]:
                value = np.inf  # a day without a limit leaves its week without one
            if line is not None and not np.isnan(value):
                if not np.isnan(fields[name][line, period]).all() and not self.book.options["bucket"]:
                    table.complain(row, column, f"gives {name} for this period a second time. Keep one.")
                so_far = np.nan_to_num(fields[name][line, period], posinf=np.inf)
                fields[name][line, period] = so_far + value if field.unit.adds_up else value
        fields = {
            name: np.where(np.isnan(values), usual[name][:, None], values) for name, values in fields.items()
        }
        for name, values in fields.items():
            missing = np.isnan(values) & must_be_given(name, CALENDAR_FIELDS, fields)
            for line, period in np.argwhere(missing)[:20]:
                on_line = f" on line {lines.names[line]!r}" if lines.names[line] else ""
                self.book.faults.add(
                    f"sheet 'capacity': no {name} is given for period {self.periods.labels[period]!r}{on_line}. Add it."
                )
        return {name: with_default(CALENDAR_FIELDS[name], values) for name, values in fields.items()}

    def _calendar_cells(self) -> Iterator[tuple[str, int, int, int]]:
        table, mentions = self._capacity, self._capacity_mentions
        if table is None:
            return
        if "period" not in table.columns:
            table.note_unused([table.first_column, *(mention.column for mention in mentions)])
            yield from (
                ("capacity", row, *place) for row in table.rows for place in self._positions(mentions).items()
            )
            return
        table.note_unused(table.columns.values(), list(CALENDAR_FIELDS))
        for mention in mentions:
            if (period := self.periods.position(mention)) is not None:
                yield from (
                    (name, mention.row, table.columns[name], period)
                    for name in CALENDAR_FIELDS
                    if name in table.columns
                )

    def lots(self, sheet: str, lines: Names) -> list[dict[str, Any]]:
        table = self.book.table(sheet, ("period", "line", "item", "quantity"), self.items)
        if table is None or not table.require("period", "item", "quantity"):
            return []
        table.note_unused(table.columns.values())
        lots = []
        for mention in _down(table):
            period, item = (
                self.periods.position(mention),
                table.name(mention.row, table.columns["item"], self.items),
            )
            line = (
                table.name(mention.row, table.columns["line"], lines)
                if as_text(table.cell(mention.row, "line"))
                else None
            )
            quantity = table.given_number(mention.row, "quantity")
            if period is not None and item is not None:
                named = {} if line is None else {"line": lines.names[line]}
                lots.append(
                    {"period": period + 1, **named, "item": self.items.names[item], "quantity": quantity}
                )
        return lots


def _down(table: Table) -> list[Mention]:
    mentions = [Mention(table, row, table.columns["period"]) for row in table.rows]
    for mention in mentions:
        if not mention.text:
            mention.complain("the period is missing.")
    return [mention for mention in mentions if mention.text]
