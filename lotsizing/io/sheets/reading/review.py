"""Once all is read: what was passed over, and what the mapping says to no effect."""

import numpy as np

from lotsizing.io.sheets.mapping import SKIP, Role
from lotsizing.io.sheets.placement import CHANGEOVER_SHEETS, TABLE_SHEETS
from lotsizing.io.sheets.reading.leftovers import Leftovers
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.tables.book import Book, place_of
from lotsizing.io.sheets.tables.sheet import ADDENDS
from lotsizing.io.sheets.tables.side_columns import HELPERS
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.tables.totals import number_in
from lotsizing.io.sheets.units.sizes import size_named
from lotsizing.io.sheets.words.glossary import SYNONYMS, words_of
from lotsizing.io.sheets.words.measures import Measure, stated_in
from lotsizing.io.sheets.words.text import as_text
from lotsizing.io.sheets.words.vocabulary import PAST_WORDS, UNITS
from models.errors import shorten, suggest
from models.wording import listing

ANYWHERE = ("period", "shift", "past_due", "quantity", *HELPERS)
SHEETS_OF_KEYS = {"line": ("capacity", "shifts", "exceptions", *CHANGEOVER_SHEETS), "rows": CHANGEOVER_SHEETS}
"""The keys of a mapping that only some sheets have."""


def review(book: Book, lacking: frozenset[str] = frozenset()) -> None:
    """`lacking` has 'rates' or 'stock' if no sheet gave them. The sheets of those names are asked first."""
    for tables in sorted(book.tables_by_grid().values(), key=lambda own: own[0].kind not in lacking):
        _review_rows(tables[0])
        _review_mapped_sheet(tables)
        _review_mapped_columns(tables)
        for table in tables:
            table.units.question_captions([own.units for own in tables])
            for name, column in table.rivals:
                _ask_of_rival(table, name, column)
        Leftovers(tables, lacking).review()
    for grid in book.strays:
        if kind := _kind_beside(book, grid):
            advice = f'Say in a mapping that {grid.title!r} holds "{SKIP}", or "{kind}" if it counts too.'
            book.faults.add(f"is a second table on its sheet. {advice}", place_of(grid))
            is_a_name = kind == "demand" and not {*SYNONYMS, *PAST_WORDS}.intersection(words_of(grid.name))
            for own in (grid, *book.grids[kind] * is_a_name) if kind in book.grids else (grid,):
                book.faults.proposals.sheets[own.title, "holds"] = kind if is_a_name else SKIP
        elif kind := _needed_kind(book, grid, lacking):
            advice = f'Say in a mapping that it holds "{kind}", or "{SKIP}" if it does not matter.'
            book.faults.add(f"looks like the {kind}, and is not read. {advice}", place_of(grid))
            book.faults.proposals.sheets[grid.title, "holds"] = kind
            book.faults.proposals.sheets |= {(own.title, "holds"): kind for own in book.grids.get(kind, ())}


def _ask_of_rival(table: Table, name: str, column: int) -> None:
    """Two times of a changeover are likely its parts, unless one repeats the other in another unit."""
    first, second = (
        np.array([number_in(table.cell(row, own)) for row in table.rows])
        for own in (table.columns[name], column)
    )
    is_part = name == "setup_time" and not np.allclose(first * second.sum(), second * first.sum())
    advice = table.propose(column, name if is_part else SKIP)
    if is_part:
        table.propose(table.columns[name], name)
    advice += f" Columns that a mapping calls {name!r} add up." * (name in ADDENDS)
    table.complain(table.header_row, column, f"is a second column for {name}. {advice}")


def _kind_beside(book: Book, grid: Grid) -> str | None:
    """What a further table seems to hold, if another of its sheet is read as that."""
    if grid.part is None or grid.part.claim:
        return None
    kinds = [
        kind
        for kind, grids in book.grids.items()
        if kind != SKIP and any(own.part and own.part.sheet == grid.part.sheet for own in grids)
    ]
    seen = book.glance(grid).kind
    is_alike = seen in kinds or (seen == "changeovers" and set(kinds) & set(CHANGEOVER_SHEETS))
    is_by_period = seen in ("demand", "capacity") and set(kinds) & {"demand", "capacity", *TABLE_SHEETS}
    return seen if is_alike else kinds[0] if is_by_period else None


def _needed_kind(book: Book, grid: Grid, lacking: frozenset[str]) -> str | None:
    """What a sheet that nothing names may hold, if a plan without that would be wrong."""
    glance, words = book.glance(grid), set(words_of(grid.name))
    is_past = words & PAST_WORDS or any(map(str.isdigit, words))
    is_needed = {
        "demand": words & {"order", "demand"} and words - {"order", "demand"},
        "capacity": "capacity" not in book.grids and "capacity" in {*words, *glance.found},
        "allowed_changeovers": True,
    }
    return (
        glance.kind if glance.kind in lacking or (is_needed.get(glance.kind or "") and not is_past) else None
    )


def _review_rows(table: Table) -> None:
    """Cells beyond the header mean that a row has slipped."""
    width, outline = len(table.header), table.outline
    for row in table.rows:
        if len(outline.cells[row]) > width and any(map(as_text, outline.cells[row][width:])):
            table.complain(row, width, "lies beyond the header. Does a cell before it hold the separator?")
    if not table.rows and table.kind not in ("lots", "lost", "scrapped", "fixed_lots"):
        table.faults.doubt("has no rows.", table.place())
    if rows := listing(str(row + 1) for row in outline.above):
        table.faults.note(
            f"skipped, but for any unit, what stands above the header, in row {rows}.", table.place()
        )
    for place, text in outline.unread_comments:
        advice = "If it gives a unit, write that in the heading."
        table.faults.doubt(
            f"its comment {shorten(text)} is not read. {advice}", table.place(*place), "comment"
        )
    for row, reason in sorted(outline.skipped.items()):
        table.faults.note(f"skipped, as {reason}.", table.place(row))


def _review_mapped_sheet(tables: list[Table]) -> None:
    table, mapped, faults = tables[0], tables[0].mapped, []
    for key, kinds in SHEETS_OF_KEYS.items():
        if getattr(mapped, key) and not any(own.kind in kinds for own in tables):
            faults.append(f"{key}, which a sheet of {table.kind} does not have. Remove that.")
    units = [
        stated_in(mapped.unit, UNITS[name]) for own in tables for name in own.units.read if name in UNITS
    ]
    if units and not any(isinstance(own, Measure) for own in units):
        faults.append(f"the unit {mapped.unit!r}, which none of its columns can be in. Mend that.")
    for fault in faults:
        table.complain(None, None, f"the mapping gives {fault}")


def _review_mapped_columns(tables: list[Table]) -> None:
    """An entry that has no effect is a slip, or the export has changed."""
    table, present = tables[0], {own.mapped_key for own in tables[0].all_columns}
    for key, role in table.mapped.columns.items():
        if key not in present and Role.read(role).name not in (SKIP, "past_due"):
            advice = suggest(key, (own.heading for own in table.all_columns if own.heading))
            table.complain(
                table.header_row, None, f"has no column {key!r}, which the mapping speaks of. {advice}"
            )
    known = [*(name for own in tables for name in own.wanted.columns), SKIP]
    for column in table.all_columns:
        if column.role and (name := column.role.name) not in (*known, *ANYWHERE) and not size_named(name):
            fault = (
                f"the mapping calls it {name!r}, which is no column of {table.kind}. {suggest(name, known)}"
            )
            table.complain(None, column.position, fault)
