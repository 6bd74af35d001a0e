"""Where in a book each field was read, and in which unit."""

from collections.abc import Iterator
from typing import NamedTuple

from lotsizing.io.sheets.faults import column_letters
from lotsizing.io.sheets.tables.book import Book
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.units.basis import Amount
from lotsizing.io.sheets.units.sizes import name_of
from lotsizing.io.sheets.words.measures import UNSTATED, Measure
from lotsizing.io.sheets.words.text import as_shown, as_text
from lotsizing.io.sheets.words.vocabulary import UNITS

KEYS: tuple[str, ...] = (
    "item",
    "family",
    "line",
    "period",
    "year",
    "from",
    "to",
    "component",
    "job",
    "unit",
    "initial_setup",
)
KEYS += ("days", "start", "end", "working", "starts_at", "ends_at")


class Origin(NamedTuple):
    field: str
    sheet: str
    column: str
    unit: str
    """As the sheet states it; or as it is taken, with 'assumed'."""


def origins(book: Book) -> Iterator[Origin]:
    for table in sorted(book.opened, key=lambda table: table.kind == "settings"):
        keys = {name: column for name, column in table.columns.items() if name in KEYS}
        found = [
            (column, Origin(name, table.grid.title, _columns(table, {column}), ""))
            for name, column in keys.items()
        ]
        for pair, column in table.units.size_columns.items() if book.ledger.basis else ():
            if column not in table.columns.values() or pair[1] != "batch":
                found.append((column, Origin(name_of(pair), table.grid.title, _columns(table, {column}), "")))
        for name, measures in table.units.read.items():
            for measure, columns in measures.items():
                place = _columns(
                    table,
                    set(table.spread_columns)
                    if len(measures) == 1 and columns <= set(table.spread_columns)
                    else columns,
                )
                found.append(
                    (min(columns), Origin(name, table.grid.title, place, _unit(book, name, measure)))
                )
        yield from (origin for _, origin in sorted(found))
    for name, (table, row, _) in book.settings.entries.items():
        if name not in table.units.read and book.settings.text(name):
            yield Origin(name, table.grid.title, _columns(table, {row}), "")


def _columns(table: Table, columns: set[int]) -> str:
    first, last = min(columns), max(columns)
    if table.kind == "settings":
        return " = ".join(list(filter(None, map(as_shown, table.outline.cells[first])))[:2])
    names = [
        f"{column_letters(own)} {as_text(table.all_columns[own].heading)!r}".removesuffix(" ''")
        for own in (first, last)
    ]
    return names[0] if first == last else " to ".join(names)


def _unit(book: Book, name: str, measure: Measure) -> str:
    if name not in UNITS:
        return ""
    unit, time = UNITS[name], time_unit_of(book)
    if unit.time and time and not measure.time and not (unit.time > 0 and not unit.amount and measure.amount):
        return f"{measure._replace(time=time).in_words(unit)} (assumed)"
    return "" if measure == UNSTATED else measure.in_words(unit)


def time_unit_of(book: Book) -> str | None:
    """The problem's own."""
    stated = (use.measure.time for use in book.ledger.survey.uses)
    return book.ledger.basis.time if book.ledger.basis else next(filter(None, stated), None)


def quantity_unit_of(book: Book) -> str:
    """In words, and empty for plain units."""
    basis = book.ledger.basis
    own = (
        {amount for item, amount in basis.amounts.items() if item is not None or len(basis.amounts) == 1}
        if basis
        else set()
    )
    return (
        "in the items' own units"
        if len(own) > 1
        else "".join(amount.in_words() for amount in own - {Amount()})
    )
