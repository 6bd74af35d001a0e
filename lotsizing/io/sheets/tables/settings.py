"""The settings of a book: the caller's options, then those of the mapping, then those of the sheet."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lotsizing.io.sheets.mapping import SKIP, Role, key_for
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.sheet import MAPPING_TITLE, Context
from lotsizing.io.sheets.tables.table import ANYONES, Table
from lotsizing.io.sheets.units.basis import Amount
from lotsizing.io.sheets.units.captions import Caption
from lotsizing.io.sheets.units.conversion import Scope
from lotsizing.io.sheets.units.sizes import name_of, size_named, size_scale
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import LISTED, claim, sheet_claim
from lotsizing.io.sheets.words.measures import Measure, stated_in
from lotsizing.io.sheets.words.phrases import parse
from lotsizing.io.sheets.words.text import as_shown, as_text, folded, key_of
from lotsizing.io.sheets.words.unit_names import TIMES
from lotsizing.io.sheets.words.vocabulary import COLUMNS, FLAGS, HARMLESS_WORDS, SETTINGS, UNITS
from models.errors import shorten, suggest
from models.fields.units import AMOUNT

CHOICES: dict[str, Mapping[str, str | None]] = {
    "decimal": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "date_order": {"day_first": "day_first", "month_first": "month_first"},
    "bucket": {"day": "day", "week": "week", "month": "month"},
    "later_orders": {SKIP: SKIP, "keep": None},
    "struck_cells": {SKIP: SKIP, "count": "count"},
    "unknown_items": {SKIP: SKIP, "refuse": None},
}
HEADER_WORDS = {("setting",), ("key",), ("name",)}


class Entry(NamedTuple):
    table: Table
    row: int
    column: int


class Settings:
    def __init__(self, tables: list[Table], options: Mapping[str, str | None], context: Context) -> None:
        """A later table's settings win."""
        self._context, self.entries = context, dict[str, Entry]()
        self._used: set[str] = set()
        self._sizes: list[tuple[tuple[str, str], Entry]] = []
        for table in tables:
            self.entries |= self._index(table)
        self.options = {name: self._choice(name, options.get(name)) for name in CHOICES}
        context.conventions.stated = self.options
        context.skips.update(name for name, value in self.options.items() if value == SKIP)
        for pair, (table, row, column) in reversed(self._sizes):
            if (size := table.number(row, column)) > 0:
                context.ledger.add_sizes(Scope(), {pair: size * size_scale(table.units.row_headings[row][0])})
        self._read_units()

    def _index(self, table: Table) -> dict[str, Entry]:
        found: dict[str, Entry] = {}
        heads = [key_of(cell) for cell in table.grid.rows[table.rows[0]]] if table.rows else []
        for row in table.rows:
            column = next(column for column, cell in enumerate(table.outline.cells[row]) if as_text(cell))
            is_headed = {"setting", "value"} <= set(heads)
            column, value = (
                (heads.index("setting"), heads.index("value")) if is_headed else (column, column + 1)
            )
            text, beside = as_text(table.cell(row, column)), as_text(table.cell(row, value + 1))
            key = key_for(table.mapped.columns, text)
            role = None if key is None else Role.read(table.mapped.columns[key])
            heading = f"{text} ({unit})" if (unit := _unit_in(beside)) else text
            table.units.row_headings[row] = (heading, role)
            name, size = (
                role.name if role else _setting_named(heading),
                None if key_of(text) in SETTINGS else size_named(role.name if role else text),
            )
            if parse(text).words in HEADER_WORDS and parse(as_text(table.cell(row, value))).words == (
                "value",
            ):
                continue
            if size and as_text(table.cell(row, value)):
                self._sizes.append((size, Entry(table, row, value)))
                found.setdefault(name_of(size), Entry(table, row, value))
            elif not role and table.grid.title != MAPPING_TITLE and "efficiency" in words_of(text):
                advice = f'If they do not, say so in a mapping: "{text}" = "efficiency". If they do, it is "{SKIP}".'
                table.complain(row, column, f"the rates may allow for {shorten(text)} already. {advice}")
                table.faults.proposals.columns[table.grid.title, text] = "efficiency"
            elif name in found:
                table.complain(row, column, f"{name} is set twice. Keep one.")
            elif name in SETTINGS:
                found[name] = Entry(table, row, value)
            elif name != SKIP and parse(text).words not in HEADER_WORDS:
                self._pass_over(
                    table, row, column, is_fault=bool(found) or table.grid.title == MAPPING_TITLE, value=value
                )
        return found

    def _pass_over(self, table: Table, row: int, column: int, is_fault: bool, value: int) -> None:
        text = as_text(table.cell(row, column))
        is_ours = table.grid.title == MAPPING_TITLE or (sheet_claim(table.grid.name) or ("", 0))[1] <= LISTED
        is_label = set(words_of(text)) <= HARMLESS_WORDS and table.grid.title != MAPPING_TITLE
        if is_fault and is_ours and not is_label and as_text(table.cell(row, value)):
            hint = suggest(key_of(text), SETTINGS)
            advice = (
                hint
                if "?" in hint
                else "`lotsizing template FILE.xlsx` lists the settings in its sheet of help."
            )
            table.complain(row, column, f"unknown setting {shorten(text)}. {advice}", "setting")
            if table.grid.title != MAPPING_TITLE:
                table.faults.proposals.columns[table.grid.title, text] = SKIP
            return
        self._context.captions.append(Caption(text, table.place(row, column), is_elsewhere=True))
        table.faults.note(f"skipped, as {shorten(text)} is no setting.", table.place(row), "no setting")

    def _read_units(self) -> None:
        survey = self._context.ledger.survey
        if entry := self.place("time_unit"):
            names = [term.name for term in parse(self.text("time_unit") or "").terms]
            if len(names) == 1 and names[0] in TIMES:
                survey.time = names[0]
            else:
                entry.table.complain(*entry[1:], "time_unit must be seconds, minutes, hours, shifts or days.")
        if text := self.text("quantity_unit"):
            survey.amounts[None] = amount_named(text)

    def take_for_capacity(self) -> None:
        """Where nothing else gives one, 'hours per week' is the capacity, and not only the size of a week."""
        names = (
            name_of((small, large))
            for large in ("month", "week", "day")
            for small in ("hour", "minute", "shift", "day")
        )
        if "capacity" not in self.entries and (
            name := next((own for own in names if own in self.entries), None)
        ):
            self.entries["capacity"] = self.entries[name]

    def note_unused(self) -> None:
        for name in self.entries.keys() & SETTINGS.keys() - self._used:
            if entry := self.place(name):
                entry.table.faults.note(
                    f"skipped, as this kind of problem has no {name}.", entry.table.place(entry.row)
                )

    def place(self, name: str) -> Entry | None:
        """The cell of a setting that has a value."""
        self._used.add(name)
        entry = self.entries.get(name)
        return entry if entry and as_text(entry.table.cell(*entry[1:])) else None

    def text(self, name: str) -> str | None:
        entry = self.place(name)
        return entry and as_shown(entry.table.cell(*entry[1:]))

    def value(self, name: str, of: Scope = ANYONES) -> float:
        """As a table's, and NaN if it is not set."""
        entry = self.place(name)
        return np.nan if entry is None else entry.table.value(entry.row, entry.column, name, of)

    def share(self, name: str) -> float:
        """1 if it is not set."""
        entry = self.place(name)
        return 1.0 if entry is None else entry.table.share(entry.row, entry.column)

    def number(self, name: str) -> float | None:
        return None if np.isnan(value := self.value(name)) else value

    def name(self, name: str, names: Names) -> str | None:
        entry = self.place(name)
        found = None if entry is None else entry.table.name(entry.row, entry.column, names)
        return None if found is None else names.names[found]

    def flag(self, name: str) -> bool | None:
        found: bool | None = self._pick(name, self.text(name), FLAGS)
        return found

    def _choice(self, name: str, given: str | None) -> str | None:
        text = self.text(name)
        found: str | None = self._pick(name, given or text, CHOICES[name], is_option=bool(given))
        return found

    def _pick(self, name: str, text: str | None, choices: Mapping[str, Any], is_option: bool = False) -> Any:
        if text is None:
            return None
        spans = (term.name for term in parse(text).terms)
        for key in (key_of(text), folded(text), *spans):
            if key in choices:
                return choices[key]
        message = f"{name} cannot be {shorten(text)}. {suggest(text, choices)}"
        if is_option:
            self._context.faults.add(f"the option: {message}")
        else:
            self.entries[name].table.complain(*self.entries[name][1:], message)
        return None


def amount_named(text: str) -> Amount:
    """A word that is not known is a unit of its own."""
    measure = stated_in(text, AMOUNT)
    return (
        Amount.of(measure)
        if isinstance(measure, Measure) and parse(text).is_only_units
        else Amount(folded(text))
    )


def _unit_in(remark: str) -> str:
    """All of it, or its start, as in 'per hour of downtime'."""
    parsed = parse(remark)
    if parsed.is_only_units:
        return remark
    starts = [own for own in parsed.phrases[:1] if own.below and folded(remark).startswith(own.tokens[0])]
    return str(starts[0]) if starts else ""


def _setting_named(text: str) -> str | None:
    """A name that the unit fits wins: 'Setup cost (per hour)' is cost_per_hour."""
    claims: list[tuple[bool, int, int, str]] = []
    for name in SETTINGS:
        rank = claim(text, name, COLUMNS.get(name, ("",))[0])
        if rank is not None and (rank <= LISTED or name != "machines"):  # 'Line' names one, and counts none
            is_misfit = name in UNITS and not isinstance(stated_in(text, UNITS[name]), Measure)
            claims.append((is_misfit, min(rank, LISTED + 1), len(claims), name))
    return min(claims)[-1] if claims else None
