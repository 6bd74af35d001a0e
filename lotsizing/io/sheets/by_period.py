"""The sheets that have periods: demand, capacity and their like, wide or long, and lists of lots."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lotsizing.io.sheets.book import Book
from lotsizing.io.sheets.periods import Mention, Periods, period_columns
from lotsizing.io.sheets.placement import CALENDAR_FIELDS, TABLE_SHEETS, must_be_given, with_default
from lotsizing.io.sheets.sheet import Names, Table
from lotsizing.io.sheets.vocabulary import COLUMNS, LIST_SEPARATORS, PERIOD_UNITS, as_text, folded
from models.errors import InputError, shorten, suggest
from models.fields.field import BY_ITEM, PeriodSet
from models.fields.numbers import Array
from models.problems.base import MAX_CELLS

NO_PERIODS = "has no periods. Give a column each, or the columns period and quantity."
WHOLE_LISTS = {"all": 1, "yes": 1, "true": 1, "none": 0, "no": 0, "false": 0}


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
            self._demand.complain(self._demand.header_row, None, NO_PERIODS)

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
        return np.nan_to_num(self._amounts(self._demand, self._demand_mentions, adds_up=True))

    def table(self, name: str) -> Array | None:
        """One of TABLE_SHEETS, if it is there. An empty cell is NaN."""
        field = TABLE_SHEETS[name]
        headings = COLUMNS | {"quantity": (f"qty amount units level value {name} {field.headings}", "")}
        if (table := self.book.table(name, ("item", "period", "quantity"), self.items, headings)) is None:
            return None
        mentions = self._mentions(table, {folded(label) for label in self.periods.labels})
        if table.rows and not mentions:
            table.complain(table.header_row, None, NO_PERIODS)
        return self._amounts(table, mentions, adds_up=field.axes != BY_ITEM)

    def _amounts(self, table: Table, mentions: list[Mention], adds_up: bool) -> Array:
        """Rows of the same item and period add up, unless they are levels. An empty cell is NaN."""
        amounts = np.full((len(self.items), len(self.periods.labels)), np.nan)
        for row, item, periods, values in self._rows_of(table, mentions):
            periods, values = periods[~np.isnan(values)], values[~np.isnan(values)]
            if adds_up:
                amounts[item, periods] = np.nan_to_num(amounts[item, periods])
                np.add.at(amounts[item], periods, values)
                continue
            before, amounts[item, periods] = amounts[item, periods], values
            if (amounts[item, periods] != np.where(np.isnan(before), values, before)).any():
                table.complain(row, None, "gives this item two levels for one period. Keep one.")
        return amounts

    def _rows_of(self, table: Table, mentions: list[Mention]) -> Iterator[tuple[int, int, Array, Array]]:
        """Each with its item, and its periods and their numbers."""
        key = table.columns.get("item", table.first_column)
        if "period" in table.columns:
            table.note_unused(table.columns.values())
            for mention in mentions if table.require("item", "quantity") else ():
                item, period = table.name(mention.row, key, self.items), self.periods.position(mention)
                quantity = table.numbers(mention.row, [table.columns["quantity"]])
                if item is not None and period is not None:
                    yield mention.row, item, np.array([period]), quantity
            return
        positions = self._positions(mentions)
        table.note_unused([key, *(mention.column for mention in mentions)])
        for row in table.rows:
            item, quantities = table.name(row, key, self.items), table.numbers(row, list(positions))
            if item is not None and positions:
                yield row, item, np.array(list(positions.values())), quantities

    def listed(self, table: Table, row: int, column: int) -> Array:
        """By period, 1 for those that a cell lists, and otherwise 0."""
        text, flags = as_text(table.cell(row, column)), np.zeros(len(self.periods.labels))
        if folded(text) in WHOLE_LISTS:
            return flags + WHOLE_LISTS[folded(text)]
        parts = [text] if self.periods.find(text) is not None else LIST_SEPARATORS.split(text)
        for part in filter(None, map(str.strip, parts)):
            if not (periods := self.periods.span(part)):
                advice = suggest(part, [*self.periods.labels, "all"])
                table.complain(row, column, f"there is no period {shorten(part)}. {advice}")
            else:
                flags[periods] = 1
        return flags

    def require_periods(self, table: Table, name: str) -> None:
        """A column that counts periods may name their length in its heading, and no other."""
        heading = folded(as_text(table.header[table.columns[name]])) if name in table.columns else ""
        for unit in (unit for unit in PERIOD_UNITS if unit in heading):
            if self.book.options["bucket"] != unit and unit not in folded(self.periods.labels[0]):
                fault = (
                    f"{name} counts periods, which may not be {unit}s. Give it in periods, and head it so."
                )
                table.complain(table.header_row, table.columns[name], fault)

    def calendar(self, lines: Names, usual: dict[str, Array]) -> dict[str, Array]:
        """Each field by [line, period]. `usual` has the values for periods without their own, or NaN."""
        shape = (len(lines), len(self.periods.labels))
        fields = {name: np.full(shape, np.nan) for name in CALENDAR_FIELDS}
        for name, row, column, period in self._calendar_cells():
            table = self._capacity
            assert table is not None
            named = as_text(table.cell(row, "line"))
            line = table.name(row, table.columns["line"], lines) if named else slice(None)
            field = CALENDAR_FIELDS[name]
            value = table.value(row, column, field)
            if np.isnan(value) and field.default == np.inf and self.book.options["bucket"]:
                value = np.inf  # a day without a limit leaves its week without one
            if line is not None and not np.isnan(value):
                if not np.isnan(fields[name][line, period]).all() and not self.book.options["bucket"]:
                    table.complain(row, column, f"gives {name} for this period a second time. Keep one.")
                so_far = np.nan_to_num(fields[name][line, period], posinf=np.inf)
                fields[name][line, period] = so_far + value if field.unit.adds_up else value
        fields = {name: np.where(np.isnan(values), usual[name], values) for name, values in fields.items()}
        for name, values in fields.items():
            missing = np.isnan(values) & must_be_given(name, CALENDAR_FIELDS, fields)
            for line, period in np.argwhere(missing)[:20]:
                on_line = f" on line {lines.names[line]!r}" if lines.names[line] else ""
                self.book.faults.add(
                    f"sheet 'capacity': no {name} is given for period {self.periods.labels[period]!r}{on_line}. Add it."
                )
        fields = {name: with_default(CALENDAR_FIELDS[name], values) for name, values in fields.items()}
        return {
            name: own > 0 if isinstance(CALENDAR_FIELDS[name], PeriodSet) else own
            for name, own in fields.items()
        }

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
