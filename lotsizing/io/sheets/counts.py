"""A counted stock: a sheet with the columns item and quantity."""

from collections import defaultdict

import numpy as np

from lotsizing.io.sheets.mapping import read_mapping
from lotsizing.io.sheets.plan_sheets import require_plain_units
from lotsizing.io.sheets.reading.review import review
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.tables.book import Book, Source
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.sheet import Wanted
from lotsizing.io.sheets.words.vocabulary import STOCK_COLUMNS
from models.problems.kinds import Problem

STOCK = "initial_stock"
HEADINGS = STOCK_COLUMNS | {STOCK: (f"counted count counted_stock stock_count {STOCK_COLUMNS[STOCK][0]}", "")}


def counts_in(grids: list[Grid], problem: Problem) -> dict[str, float]:
    """Rows of an item add up. An empty cell is an item that was not counted."""
    book, items = (
        Book(Source(grids, {}, read_mapping(None)), only=["stock"]),
        Names("item", getattr(problem, "items", ())),
    )
    book.require("stock")
    (table,), counts = (
        book.tables("stock", Wanted(("item", STOCK), items, HEADINGS)),
        defaultdict[str, float](float),
    )
    table.find_by_names("item", items, least=0.5)
    if STOCK not in table.columns:
        table.complain(
            table.header_row, None, "has no column 'quantity'. Give the counted stock that heading."
        )
    for row in table.rows if table.require("item") and STOCK in table.columns else ():
        item, count = (
            table.name(row, table.columns["item"], items),
            table.number(row, table.columns[STOCK], signed=True),
        )
        if item is not None and not np.isnan(count):
            counts[items.names[item]] += count
    require_plain_units(table, STOCK)
    review(book)
    book.faults.raise_any()
    book.faults.warn()
    return dict(counts)
