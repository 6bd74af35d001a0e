"""The items, and their fields from whichever sheet has them: the items, the stock, or a wide sheet of demand."""

from collections.abc import Iterator

import numpy as np

from lotsizing.io.sheets.faults import Place
from lotsizing.io.sheets.placement import (
    ALL_FIELDS,
    CHANGEOVER_SHEETS,
    ITEM_FIELDS,
    RATE_FIELDS,
    SETUP_FIELDS,
    must_be_given,
    with_default,
)
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.guessing import guess_column
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.parts import claim_of
from lotsizing.io.sheets.tables.settings import amount_named
from lotsizing.io.sheets.tables.sheet import Wanted
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.units.conversion import Scope
from lotsizing.io.sheets.units.sizes import UNIT_VALUE, VALUE
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import claim
from lotsizing.io.sheets.words.phrases import parse
from lotsizing.io.sheets.words.text import as_text, folded
from lotsizing.io.sheets.words.vocabulary import COLUMNS, RUN_TIMES, STOCK_COLUMNS
from models.errors import InputError
from models.fields.numbers import Array, Numbers
from models.problems.base import MAX_ITEMS
from models.problems.discrete import STARTUP_FIELDS

RATE_COLUMNS = (*RATE_FIELDS, "units_per_hour", *RUN_TIMES.values(), *SETUP_FIELDS)
Rows = dict[int, int]
"""By row, the position of its name."""
LEAST_LIKENESS, MOST_FIELDS = 0.5, 40


def names_in(
    table: Table, column: int, noun: str, limit: int, may_repeat: bool = False
) -> tuple[Names, Rows]:
    """The names of a sheet that has a row for each. Rows without a name are dropped."""
    positions, rows = dict[str, int](), Rows()
    for row in table.rows:
        if name := table.text(row, column):
            rows[row] = positions.setdefault(name, len(positions))
        else:
            table.complain(row, column, f"the {noun} is missing.")
    if not 1 <= len(positions) <= limit:
        raise InputError(f"{table.place()}: has {len(positions):,} {noun}s. Give 1 to {limit:,}.")
    return Names(noun, positions), rows if may_repeat else without_repeats(table, column, rows)


def without_repeats(table: Table, column: int, rows: Rows) -> Rows:
    firsts: dict[int, int] = {}
    for row, position in rows.items():
        if (first := firsts.setdefault(position, row)) != row:
            table.complain(
                row, column, f"{table.text(row, column)!r} is in row {first + 1} already. Keep one.", "repeat"
            )
    return {row: position for position, row in firsts.items()}


class Items:
    def __init__(self, book: Book, kind: str) -> None:
        self._book, self._declared = book, ITEM_FIELDS[kind]
        self.known = ("family", *self._declared, *RATE_COLUMNS * (kind == "capacitated"))
        self._evidence = {
            "item": book.mentioned("demand", *CHANGEOVER_SHEETS),
            "family": book.mentioned(*CHANGEOVER_SHEETS),
        }
        self.table, *others = self._tables(kind)
        self._refuse_turned()
        self.key = self._key(kind)
        noun, may_repeat = (
            "family" if kind == "batch" else "item",
            "line" in self.table.columns or self.is_borrowed,
        )
        names, rows = names_in(self.table, self.key, noun, MAX_ITEMS, may_repeat)
        self.names, self.sources = names, {self.table: rows}
        """Each table that has a row for some items."""
        for table in others:
            self.join(table)
        self.families = [""] * len(names) if kind == "batch" else self._families()
        self.names = Names(noun, names.names, groups=filter(None, self.families))
        self._read_units()

    def _tables(self, kind: str) -> list[Table]:
        """A sheet of demand may be all there is of the items."""
        book = self._book
        own = ("item", *self.known, "unit", *["line"] * (kind == "capacitated"))
        wanted = Wanted(own, book.changeover_labels(), evidence=self._evidence)
        is_named = any(
            (claim_of(grid, book.source.mapping) or ("",))[0] == "items" for grid in book.source.grids
        )
        self.is_borrowed = (
            "items" not in book.grids and "demand" in book.grids and not book.strays and not is_named
        )
        if self.is_borrowed:
            return [
                book.table_of("items", book.grids["demand"][0], wanted._replace(columns=own[:-2] + own[-1:]))
            ]
        book.require("items")
        return sorted(book.tables("items", wanted), key=lambda table: -len(table.rows))

    def _refuse_turned(self) -> None:
        table = self.table
        labels = [table.cell(row, table.first_column) for row in table.rows[:MOST_FIELDS]]
        named = {
            name for name in self.known for cell in labels if claim(cell, name, COLUMNS[name][0]) is not None
        }
        if len(named) > 1 and not table.columns.keys() & set(self.known):
            table.faults.proposals.sheets[table.grid.title, "transposed"] = True
            advice = "Say so in a mapping: transposed = true."
            raise InputError(
                f"{table.place()}: seems to have a column for each item, and a row for each field. {advice}"
            )

    def _key(self, kind: str) -> int:
        table = self.table
        if kind == "batch" and "item" not in table.columns and "family" in table.columns:
            table.columns["item"] = table.columns.pop("family")
        varied = (own for own in table.all_columns if len(set(map(as_text, own.sample))) > 1)
        first = next((own.position for own in varied if len(table.rows) > 1), table.first_column)
        if "item" not in table.columns and first not in table.columns.values():
            table.columns["item"] = first
        key = table.find_by_names("item", self._evidence["item"], least=0.5)
        return table.columns.setdefault("item", table.first_column if key is None else key)

    def join(self, table: Table, is_quiet: bool = False) -> None:
        """Take the item fields of another table too. An export of stock may list more than is planned."""
        if table.find_by_names("item", self.names, least=0.5) is None and not table.require("item"):
            return
        found = {row: self.names.find(table.cell(row, "item")) for row in table.rows}
        self.sources[table] = {row: item for row, item in found.items() if item is not None}
        for row in (row for row, item in found.items() if item is None and not is_quiet):
            if (name := table.text(row, "item")) and self.sources[table]:
                table.faults.doubt(f"skipped, as {name!r} is no item.", table.place(row), "unknown")
            else:
                table.name(row, table.columns["item"], self.names)

    def join_stock(self) -> None:
        """A sheet of stock is wanted where the items have none, or where the mapping names it."""
        book = self._book
        for grid in book.grids.get("stock", [])[:]:
            if self.has("initial_stock") and not book.source.mapping.of(grid).holds:
                book.disown("stock", grid)
        columns = ("item", *(name for name in self._declared if not ALL_FIELDS[name].unit.time), "unit")
        for table in (
            book.tables("stock", Wanted(columns, self.names, STOCK_COLUMNS))
            if "initial_stock" in columns
            else ()
        ):
            if table.require("initial_stock"):
                self.join(table)

    def _families(self) -> list[str]:
        """A column of any heading will do, if it holds what the changeovers go by and the items do not."""
        table, labels = self.table, self._evidence["family"]
        if not any(name in labels for name in self.names.names):
            before = table.columns.get("family")
            if (column := table.find_by_names("family", labels)) != before and column is not None:
                table.faults.note(
                    "is read as the family, since the changeovers name it.", table.place(None, column)
                )
        families, spellings = [""] * len(self.names), dict[str, str]()
        for source, row, item in self._rows_with("family"):
            family = source.text(row, "family")
            families[item] = families[item] or spellings.setdefault(folded(family), family)
        return families

    def _read_units(self) -> None:
        """Each item's own unit, and the sizes of its pallets and the like."""
        ledger = self._book.ledger
        for table, rows in self.sources.items():
            for row, item in rows.items():
                text = as_text(table.cell(row, "unit"))
                kinds = {term.kind for term in parse(text).terms}
                if text and kinds <= {"amount"} and len(table.units.unit_columns) == 1:
                    ledger.survey.amounts.setdefault(item, amount_named(text))

    def share_sizes(self) -> None:
        """What an item costs to make is its value, unless a mapping names another column for that."""
        ledger = self._book.ledger
        for table, row, item in self._rows_with("unit_cost"):
            cost, columns = table.cell(row, "unit_cost"), table.units.size_columns
            is_named = any(VALUE in pair and table.all_columns[own].role for pair, own in columns.items())
            if cost and isinstance(cost, int | float) and not is_named:
                ledger.add_sizes(Scope(item=item), {UNIT_VALUE: cost / table.units.divisor("unit_cost", row)})
        for table, rows in self.sources.items():
            for row, item in rows.items() if table.units.size_columns else ():
                ledger.add_sizes(Scope(item=item), table.units.sizes_in(row))

    def _rows_with(self, name: str) -> Iterator[tuple[Table, int, int]]:
        for table, rows in self.sources.items():
            yield from ((table, row, item) for row, item in rows.items() if name in table.columns)

    def has(self, name: str) -> bool:
        return any(name in table.columns for table in self.sources)

    def column(self, name: str, apart_from: Table | None = None) -> Array:
        """NaN where no cell gives it. Stock adds up over its sheet's rows."""
        values = np.full(len(self.names), np.nan)
        for table, row, item in self._rows_with(name):
            if table is apart_from or np.isnan(
                value := table.value(row, table.columns[name], name, Scope(item))
            ):
                continue
            if table.kind == "stock" and name == "initial_stock":
                value += np.nan_to_num(values[item])
            elif not (np.isnan(values[item]) or np.isclose(value, values[item])):
                fault = f"gives this item a second {name}. Keep one, or skip this column in a mapping."
                table.complain(row, table.columns[name], fault, f"second {name}")
            values[item] = value
        return values

    def _with_setting(self, name: str) -> Array:
        values = self.column(name)
        for item in np.flatnonzero(np.isnan(values)).tolist() if self._book.settings.place(name) else ():
            values[item] = self._book.settings.value(name, Scope(item))
        return values

    def place(self, name: str, item: int) -> Place:
        table, row = next(
            ((table, row) for table, row, own in self._rows_with(name) if own == item), (self.table, None)
        )
        return table.place(row, table.columns.get(name))

    def fields(self, tables: dict[str, Array]) -> dict[str, Array]:
        """The problem's own, as far as there are values for them. `tables` by period win over the columns."""
        declared = self._declared
        columns = {name: self._with_setting(name) for name in declared}
        given = {
            name: values
            for name, values in columns.items()
            if not np.isnan(values).all() or (declared[name].required and self.has(name))
        }
        tables = {
            name: np.where(np.isnan(own), np.reshape(given.get(name, np.nan), (-1, 1)), own)
            for name, own in tables.items()
        }
        self._question_holding_rate()
        highest = {name: np.nan_to_num(own).max(axis=1) for name, own in tables.items() if name in declared}
        for name, field in declared.items():
            if name in given:
                self._require_cells(name, given[name], given | highest)
            elif field.required:
                self._ask_for(name, "")
            elif needer := next((own for own in given | highest if declared[own].needs == name), None):
                self._ask_for(name, f", which {needer} needs")
        return {name: with_default(ALL_FIELDS[name], values) for name, values in (given | tables).items()}

    def _question_holding_rate(self) -> None:
        for table in (own for own in self.sources if "holding_cost" in own.columns):
            column, is_priced = (
                table.all_columns[table.columns["holding_cost"]],
                self.has("unit_cost") or any(VALUE in pair for pair in table.units.size_columns),
            )
            is_rate = "rate" in words_of(column.heading) or "satz" in folded(column.heading)
            if (
                is_priced
                and is_rate
                and not column.role
                and not any(own.money for own in table.units.read["holding_cost"])
            ):
                advice = table.propose(column.position, "holding_cost (% per year)")
                table.complain(
                    None,
                    column.position,
                    f"{column.heading!r} may be a share of the price, or money. {advice}",
                )

    def _require_cells(self, name: str, values: Array, others: dict[str, Array]) -> None:
        # A start-up of zero would make restarting free, so it is never assumed.
        needed = name in STARTUP_FIELDS or must_be_given(name, self._declared, others)
        field, advice = self._declared[name], "Write 0 if there is none."
        if isinstance(field, Numbers) and field.null_word:
            advice = f"Write 0 if it is free, or {field.null_word!r} if {field.null}."
        for item in np.flatnonzero(np.isnan(values) & needed)[:1000]:
            self._book.faults.add(f"{name} is missing. {advice}", self.place(name, item))
            self._book.faults.ask(name)

    def _ask_for(self, name: str, why: str) -> None:
        table = self.table
        guess = None if why else guess_column(name, table.free_columns, self.names, LEAST_LIKENESS)
        advice = "Add it, or give it as a setting for all items."
        if guess is None:
            table.faults.ask(name)
        table.complain(
            table.header_row,
            None,
            f"has no column {name!r}{why}. {advice if guess is None else table.propose(guess, name)}",
        )
