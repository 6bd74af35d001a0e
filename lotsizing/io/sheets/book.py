"""The sheets of one source by name, and its settings."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lotsizing.io.sheets.faults import Faults
from lotsizing.io.sheets.sheet import Conventions, Headings, Names, Table
from lotsizing.io.sheets.sources import Grid
from lotsizing.io.sheets.vocabulary import (
    COLUMNS,
    FIRST_VERSION_COLUMNS,
    FLAGS,
    SETTINGS,
    SHEETS,
    as_text,
    is_called,
    key_of,
    sheet_named,
)
from models.errors import InputError, shorten, suggest

CHOICES = {
    "decimal": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "date_order": {"day_first": "day_first", "month_first": "month_first"},
    "bucket": {"day": "day", "week": "week", "month": "month"},
}


class Book:
    """`options` are the caller's, and win over the settings sheet."""

    def __init__(
        self, grids: list[Grid], options: Mapping[str, str | None], faults: Faults, only: Sequence[str] = ()
    ) -> None:
        """With `only`, those sheets are all that is wanted, and a lone sheet of any name is taken for the first."""
        self.faults = faults
        self.grids: dict[str, Grid] = {}
        self._read = {"help", "summary", "lots"}
        for grid in grids:
            name = sheet_named(grid.title.rpartition(".")[0] or grid.title)
            name = only[0] if only and len(grids) == 1 else name
            if only and name not in (*only, "summary"):
                continue
            if name in self.grids:
                faults.add(
                    f"sheet {grid.title!r}: {self.grids[name].title!r} is the {name} sheet already. Rename one."
                )
            elif name is None and any(map(any, grid.rows)):
                faults.note(f"sheet {grid.title!r}: skipped. {suggest(key_of(grid.title), SHEETS)}")
            elif name is not None and any(as_text(cell) for row in grid.rows for cell in row):
                self.grids[name] = grid
        self._conventions = Conventions(list(self.grids.values()))
        self._settings: dict[str, tuple[int, int]] = {}
        self._sheet = self.table("settings", ())
        if self._sheet:
            self._index_settings(self._sheet)
        self.options = {name: self._choice(name, options.get(name)) for name in CHOICES}
        self._conventions.stated = self.options

    def table(
        self, name: str, known: Sequence[str], labels: Names | None = None, columns: Headings = COLUMNS
    ) -> Table | None:
        self._read.add(name)
        if name not in self.grids:
            return None
        if "batch_size" in known and self.number("version") == 1:
            known, columns = [own for own in known if own != "batch_size"], FIRST_VERSION_COLUMNS
        return Table(
            self.grids[name], known, self._conventions, self.faults, labels, name != "settings", columns
        )

    def changeover_labels(self) -> Names:
        """What heads both a row and a column of a matrix: an item's name, even if it is 'Total'."""
        grids = [
            self.grids[name].rows
            for name in ("changeovers", "setup_time", "setup_cost")
            if name in self.grids
        ]
        # A last column is an item's if the matrix ends in its diagonal. Else it may be a total.
        ends = [None if as_text(rows[-1][-1] if rows[-1] else "") in ("", "0") else -1 for rows in grids]
        across = {as_text(cell) for rows, end in zip(grids, ends, strict=True) for cell in rows[0][:end]}
        return Names(
            "item", across & {as_text(cell) for rows in grids for row in rows[1:] for cell in row[:2]}
        )

    def note_unread(self) -> None:
        """Say which sheets and settings this kind of problem has no use for."""
        for name in self.grids.keys() - self._read:
            self.faults.note(
                f"sheet {self.grids[name].title!r}: skipped, as this kind of problem has no {name}."
            )
        for name in self._settings.keys() - self._read - CHOICES.keys():
            if self._sheet and self.text(name):
                self.faults.note(
                    f"{self._sheet.where(self._settings[name][0])}: skipped, as this kind of problem has no {name}."
                )

    def required(self, name: str, known: Sequence[str], labels: Names | None = None) -> Table:
        table = self.table(name, known, labels)
        if table is None:
            self.faults.raise_any()
            raise InputError(
                f"has no sheet or CSV file {name!r}. `lotsizing template FILE.xlsx` shows what is needed."
            )
        return table

    def _index_settings(self, sheet: Table) -> None:
        heads = [key_of(cell) for cell in sheet.grid.rows[sheet.rows[0]]] if sheet.rows else []
        for row in sheet.rows:
            column = next(column for column, cell in enumerate(sheet.grid.rows[row]) if as_text(cell))
            column, value = (
                (heads.index("setting"), heads.index("value"))
                if {"setting", "value"} <= set(heads)
                else (column, column + 1)
            )
            cell = sheet.cell(row, column)
            name = next(
                (name for name in SETTINGS if is_called(cell, name, COLUMNS.get(name, ("",))[0])), None
            )
            if name in self._settings:
                sheet.complain(row, column, f"{name} is set twice. Keep one.")
            elif name is not None:
                self._settings[name] = (row, value)
            elif key_of(cell) in ("setting", "settings", "key", "option", "parameter"):
                continue
            elif self._settings and as_text(sheet.cell(row, value)):
                sheet.complain(
                    row,
                    column,
                    f"unknown setting {shorten(as_text(cell))}. {suggest(key_of(cell), SETTINGS)}",
                )
            else:
                self.faults.note(f"{sheet.where(row)}: skipped, as {shorten(as_text(cell))} is no setting.")

    def text(self, name: str) -> str | None:
        self._read.add(name)
        return (
            as_text(self._sheet.cell(*self._settings[name])) or None
            if self._sheet and name in self._settings
            else None
        )

    def place(self, name: str) -> tuple[Table, int, int] | None:
        """The cell of a setting that has a value."""
        return (self._sheet, *self._settings[name]) if self._sheet and self.text(name) else None

    def number(self, name: str) -> float | None:
        self._read.add(name)
        value = (
            self._sheet.number(*self._settings[name]) if self._sheet and name in self._settings else np.nan
        )
        return None if np.isnan(value) else value

    def name(self, name: str, names: Names) -> str | None:
        found = self._sheet.name(*self._settings[name], names) if self._sheet and self.text(name) else None
        return None if found is None else names.names[found]

    def flag(self, name: str) -> bool | None:
        found: bool | None = self._pick(name, self.text(name), FLAGS)
        return found

    def _choice(self, name: str, given: str | None) -> str | None:
        found: str | None = self._pick(name, given or self.text(name), CHOICES[name], in_sheet=not given)
        return found

    def _pick(self, name: str, text: str | None, choices: Mapping[str, Any], in_sheet: bool = True) -> Any:
        if text is None or (key := key_of(text) or text) in choices:
            return None if text is None else choices[key]
        where = self._sheet.where(*self._settings[name]) if self._sheet and in_sheet else "the option"
        self.faults.add(f"{where}: {name} cannot be {shorten(text)}. {suggest(text, choices)}")
        return None
