"""The columns that no reader has taken. One that may matter stops the reading, and the rest are carried along."""

import numpy as np

from lotsizing.io.sheets.mapping import SKIP
from lotsizing.io.sheets.placement import TABLE_SHEETS
from lotsizing.io.sheets.reading.likely_fields import RATE, STOCK, Suspicion, Suspicions
from lotsizing.io.sheets.reading.row_kinds import ask_of_rows
from lotsizing.io.sheets.reading.shifts import ask_of_shifts
from lotsizing.io.sheets.tables.columns import Column
from lotsizing.io.sheets.tables.guessing import guess_column, guess_price, is_harmless
from lotsizing.io.sheets.tables.names import NO_NAMES
from lotsizing.io.sheets.tables.sheet import ADDENDS
from lotsizing.io.sheets.tables.side_columns import OF_MANY_FIELDS
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.tables.totals import number_in
from lotsizing.io.sheets.units.sizes import VALUE, size_named
from lotsizing.io.sheets.words.cells import is_number
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.text import key_of, word_set
from models.errors import shorten, suggest
from models.wording import listing

CARRYING = (*OF_MANY_FIELDS, "demand", "jobs", "lots")
"""The sheets whose other columns are kept as details, or were written from those."""
SUSPECT_WORDS = word_set("efficiency downtime scrap")
"""The other numbers may or may not allow for these already."""
REMARKS = word_set("note description reason source owner")
"""Any other column of the limits might narrow one, so it cannot be skipped."""
ROWS_SUMMED = 50


def unused_columns(tables: list[Table]) -> list[Column]:
    """Of one grid: those that have something in them."""
    used = set(tables[0].outline.side_notes)
    for table in tables:
        used.update(
            table.columns.values(), table.spread_columns, table.units.unit_columns, *table.addends.values()
        )
        used.update(table.units.own_unit_columns.values())
        used.update(column for name, column in table.units.helpers.items() if name in table.units.read)
    return [own for own in tables[0].all_columns if own.position not in used and own.sample]


class Leftovers:
    def __init__(self, tables: list[Table], lacking: frozenset[str]) -> None:
        """`tables` are those of one grid."""
        self._tables, self._table, self._lacking = tables, tables[0], lacking
        by_period = (own for own in tables if own.kind in ("demand", "capacity", *TABLE_SHEETS))
        self._wide = next((own for own in by_period if own.spread_columns), None)
        self._suspicions = Suspicions(tables, self._wide, lacking)
        self._is_by_item, self._known = self._suspicions.is_by_item, self._suspicions.known

    def review(self) -> None:
        table, wide, unknown = self._table, self._wide, []
        unused = {own.position for own in unused_columns(self._tables)}
        for column in (own for own in table.free_columns if own.position in unused):
            words, is_plain = set(words_of(column.heading)), is_harmless(column) or size_named(column.text)
            is_among = (
                wide and column.position > wide.spread_columns[0] and any(map(is_number, column.sample))
            )
            if table.kind == "limits":
                if not words & REMARKS:
                    self._stop(
                        column, f"is no column of this sheet. {suggest(key_of(column.heading), self._known)}"
                    )
            elif _picks_rows(table, column) or ask_of_rows(self._tables, column):
                continue
            elif not (column.has_numbers or is_among):
                self._review_texts(column)
            elif suspicion := self._suspicions.of_numbers(column):
                self._ask_of(column, suspicion)
            elif wide and (_is_sum(wide, column) or "standard" in words):
                continue
            elif wide and not is_plain:
                self._ask_of_wide(wide, column)
            elif self._is_by_item and "rates" in self._lacking and not is_plain:
                unknown.append(column)
            elif not is_plain or words & SUSPECT_WORDS:
                self._note(
                    column,
                    bool(words & SUSPECT_WORDS)
                    or table.kind == "demand"
                    or (table.kind == "items" and "stock" in self._lacking),
                )
        if unknown:
            self._ask_for_rate(unknown)
        ask_of_shifts(table)
        self._propose_value()

    def _propose_value(self) -> None:
        """Where a cost in per cent needs it, or may."""
        table, proposals = self._table, self._table.faults.proposals
        is_priced = any(VALUE in pair for pair in table.units.size_columns)
        is_asked = proposals.settings.keys() & {"unit_value", "holding_cost"}
        if table.kind == "items" and len(self._tables) == 1 and is_asked and not is_priced:
            if "unit_cost" not in table.columns and (guess := guess_price(table.free_columns)) is not None:
                proposals.columns[table.grid.title, table.all_columns[guess].key] = "unit_value"

    def _stop(self, column: Column, fault: str, cause: str | None = None) -> None:
        self._table.complain(None, column.position, f"{_name_of(column)} {fault}", cause)

    def _note(self, column: Column, is_suspect: bool = False) -> None:
        hint, faults = suggest(key_of(column.heading), self._known), self._table.faults
        text = f"{_name_of(column)} is not used for planning. {hint if '?' in hint else ''}".strip()
        place = self._table.place(None, column.position)
        if is_suspect:
            faults.doubt(text, place)
        else:
            faults.note(text, place, None if "?" in hint else "unused")

    def _review_texts(self, column: Column) -> None:
        if suspicion := self._suspicions.of_texts(column):
            self._ask_of(column, suspicion)
        elif self._table.kind not in CARRYING or not column.heading:
            self._note(column)

    def _ask_of(self, column: Column, suspicion: Suspicion) -> None:
        """Where the two add up, the draft needs the column that is read too."""
        table, role = self._table, suspicion.role
        advice = table.propose(column.position, role) if role else table.leave_open(column.position)
        if role and role in table.columns and role in ADDENDS and not column.is_net:
            table.propose(table.columns[role], role)
            advice += " Columns that a mapping gives one name add up."
        self._stop(column, f"{suspicion.fault}, and is not read. {advice}")

    def _ask_of_wide(self, wide: Table, column: Column) -> None:
        first, last, role = wide.spread_columns[0], wide.spread_columns[-1], SKIP
        fault = "has numbers among the periods, but names none."
        if "period" in wide.columns:
            fault = f"has numbers, but names no {'line' if wide.kind == 'capacity' else 'item'}."
        elif first < column.position < last:
            role = "period"
        elif column.position == first - 1 and wide.kind == "demand":
            role = "past_due"
        self._stop(column, f"{fault} {wide.propose(column.position, role)}", "among")

    def _ask_for_rate(self, unknown: list[Column]) -> None:
        table = self._table
        if self._suspicions.is_open(RATE):
            guess = guess_column(RATE, unknown, NO_NAMES)
            advice = table.propose(unknown[0].position if guess is None else guess, RATE)
            names = listing(shorten(own.key) for own in unknown)
            fault = f"no rate is given, and the numbers under {names} are not read. Is that the rate?"
            table.complain(table.header_row, None, f"{fault} {advice}")
        others = [own for own in table.free_columns if own in unknown]
        if self._suspicions.is_open(STOCK) and (guess := guess_column(STOCK, others, NO_NAMES)) is not None:
            table.propose(guess, STOCK)


def _name_of(column: Column) -> str:
    return shorten(column.heading) if column.heading else "this column without a heading"


def _picks_rows(table: Table, column: Column) -> bool:
    return any(map(column.is_called, table.mapped.skip_rows))


def _is_sum(table: Table, column: Column) -> bool:
    """Of all periods, or of the last few before it."""
    rows, before = table.rows[:ROWS_SUMMED], [own for own in table.spread_columns if own < column.position]
    cells = np.array(
        [
            [number_in(table.cell(row, own)) for own in (*table.spread_columns, column.position)]
            for row in rows
        ]
    )
    runs = [cells[:, :-1], *(cells[:, start : len(before)] for start in range(len(before) * (len(rows) > 1)))]
    return bool(cells[:, -1].any()) and any(
        run.shape[1] > 1 and np.allclose(run.sum(axis=1), cells[:, -1]) for run in runs
    )
