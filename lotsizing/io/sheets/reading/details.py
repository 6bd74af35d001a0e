"""The columns that no method needs, as the problem's details."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from lotsizing.io.sheets.reading.by_period import Amounts
from lotsizing.io.sheets.reading.horizon import Horizon
from lotsizing.io.sheets.reading.items import Rows
from lotsizing.io.sheets.reading.leftovers import unused_columns
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.tables.totals import has_total_word
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.period_names import looks_like_period
from lotsizing.io.sheets.words.text import as_shown, is_error
from lotsizing.io.sheets.words.vocabulary import CARRIED
from models.problems.details import DUE, Columns


class Carried:
    def __init__(self, book: Book) -> None:
        self._tables = book.tables_by_grid()
        self.groups: dict[str, Any] = defaultdict(lambda: defaultdict(dict))
        self._placed: set[tuple[object, int]] = set()

    def _columns(self, table: Table) -> dict[int, str]:
        """A total of the periods would be wrong as soon as those change."""
        is_wide = any(own.spread_columns for own in self._tables[table.grid])
        columns = [own for own in unused_columns(self._tables[table.grid]) if own.heading]
        columns += [table.all_columns[own] for own in table.units.unit_columns[:1] if table.kind == "items"]
        return {
            own.position: own.heading[len(CARRIED) - 1 :].strip() if own.is_carried else own.key
            for own in sorted(columns, key=lambda own: own.position)
            if own.is_carried
            or not (is_wide and (has_total_word(own.heading) or looks_like_period(own.heading)))
        }

    def add_families(self, names: Sequence[str], families: Sequence[str]) -> None:
        for name, family in zip(names, families, strict=True):
            if family:
                self.groups["items"][name]["family"] = family

    def add(
        self, group: str, names: Sequence[str], table: Table, rows: Rows, has_orders: bool = False
    ) -> None:
        """Where the rows are orders too, only a column that is the same in all of an item's is the item's."""
        is_long = any("period" in own.columns for own in self._tables[table.grid])
        for column, heading in self._columns(table).items():
            texts: dict[int, dict[str, None]] = defaultdict(dict)
            for row, position in rows.items():
                texts[position][_text(table, row, column)] = None
            is_shared = all(len(own) == 1 for own in texts.values())
            if has_orders and not (is_shared and (not is_long or "description" in words_of(heading))):
                continue
            self._placed.add((table.grid, column))
            for position, own in texts.items():
                if text := "; ".join(filter(None, own)):
                    self.groups[group][names[position]].setdefault(heading, text)

    def orders(self, items: Sequence[str], rows: list[Amounts], horizon: Horizon) -> list[dict[str, Any]]:
        """The amounts that have a date or a column of their own."""
        orders, columns, dates = [], {}, {}
        for own in rows:
            table = own.table
            if table not in columns:
                dates[table] = horizon.due_dates(table)
                columns[table] = {
                    k: name
                    for k, name in self._columns(table).items()
                    if (table.grid, k) not in self._placed and k != dates[table].column
                }
            texts: Columns = {
                name: text for k, name in columns[table].items() if (text := _text(table, own.row, k))
            }
            is_told = texts or dates[table].of(own.row, own.columns[-1] if own.columns else 0)
            for column, period, quantity in (
                zip(own.columns, own.periods, own.values.tolist(), strict=True) if is_told else ()
            ):
                due = dates[table].of(own.row, column)
                if abs(quantity) > 0 and (due or texts):
                    order = {"item": items[own.item], "period": period + 1, "quantity": quantity}
                    orders.append(order | {"columns": ({DUE: due} if due else {}) | texts})
        return orders


def _text(table: Table, row: int, column: int) -> str:
    return "" if is_error(cell := table.cell(row, column)) else as_shown(cell)
