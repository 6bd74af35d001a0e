"""A sheet whose cells are read as numbers, in the problem's units."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lotsizing.io.sheets.mapping import SKIP
from lotsizing.io.sheets.placement import ALL_FIELDS
from lotsizing.io.sheets.tables.sheet import Sheet
from lotsizing.io.sheets.tables.stated_units import StatedUnits
from lotsizing.io.sheets.units.conversion import Scope, tidy
from lotsizing.io.sheets.words import cells
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.text import as_text, folded
from lotsizing.io.sheets.words.vocabulary import FLAGS, NEVER, UNITS
from models.errors import shorten
from models.fields.field import Flag, PeriodSet
from models.fields.numbers import LARGEST, Array

ANYONES = Scope()
PACED = {"capacity": 1, "units_per_hour": 1, "unit_time": -1}
"""The power of an efficiency in each."""
LARGEST_SHARE = 2
ZERO_IS_NONE = ("max_lot", "max_stock", "shelf_life")
SAFE_ROUNDING = {"shelf_life": ("down", math.floor), "lead_time": ("up", math.ceil)}


class Table(Sheet):
    """In its methods, `name` is the field that the numbers are of. Without one they have no unit."""

    @cached_property
    def units(self) -> StatedUnits:
        return StatedUnits(self)

    @cached_property
    def _plain_texts(self) -> dict[Any, float]:
        """Texts repeat, so each is worked out once."""
        return {None: np.nan, "": np.nan}

    def spread(self, columns: Iterable[int], keep: Sequence[str]) -> None:
        """Say that these columns hold one field, for a period, an item or a line each, beside those to `keep`."""
        self.spread_columns = list(columns)
        spread = set(self.spread_columns)
        self.columns = {
            name: own for name, own in self.columns.items() if name in (*keep, "unit") and own not in spread
        }

    def number(
        self,
        row: int,
        column: int,
        name: str | None = None,
        of: Scope = ANYONES,
        signed: bool = False,
        never: bool = False,
    ) -> float:
        """NaN for an empty cell; infinity for `never` words where those are allowed; 0 after a complaint."""
        if column not in self.addends:
            return self._one_number(row, column, name, of, signed, never)
        parts = [
            self._one_number(row, own, name, of, signed, never) for own in (column, *self.addends[column])
        ]
        return np.nan if np.isnan(parts).all() else tidy(float(np.nansum(parts)))

    def _one_number(
        self, row: int, column: int, name: str | None, of: Scope, signed: bool, never: bool
    ) -> float:
        cell = self.cell(row, column)
        if getattr(cell, "is_struck", False) and not self._counts_struck(row, column):
            return np.nan
        if never and isinstance(cell, str) and folded(cell) in NEVER:
            return np.inf
        if (
            name == "capacity"
            and isinstance(cell, str)
            and words_of(cell) in (["closed"], ["holiday"], ["off"], ["shutdown"], ["downtime"])
        ):
            return 0.0
        try:
            value, unit = self._parts(cell, name)
            if value is None:
                return np.nan
            if abs(value) > LARGEST or (value < 0 and not signed):
                raise cells.CellError(f"{value:g} must be between 0 and {LARGEST:g}.", "range")
            if name not in UNITS or not name:
                return value
            factor = self.units.factor(name, row, column, of, value, cell if unit else None, unit)
            if self.units.is_fraction(name, row, column):
                self.faults.doubt(
                    f"{name} is under 1, and is read as a fraction: 0.2 is 20 %.", self.place(row, column)
                )
                factor *= 100
            factor /= self.units.divisor(name, row)
        except cells.CellError as error:
            self.refuse(row, column, error)
            return 0.0
        return value if factor == 1 else self._whole(tidy(value * factor), name, row, column)

    def _counts_struck(self, row: int, column: int) -> bool:
        if (choice := self.context.conventions.stated.get("struck_cells")) is None:
            advice = "Give the setting struck_cells as 'skip' or 'count'."
            self.complain(row, column, f"is struck through, and so may not count. {advice}")
            self.faults.ask("struck_cells", SKIP)
        return choice != SKIP

    def _whole(self, value: float, name: str, row: int, column: int) -> float:
        """Days that make no whole number of periods are rounded the way that keeps a plan safe."""
        if name not in SAFE_ROUNDING or float(value).is_integer():
            return value
        way, rounding = SAFE_ROUNDING[name]
        self.faults.doubt(f"{name} is rounded {way} to whole periods.", self.place(row, column))
        return float(rounding(value))

    def _parts(self, cell: Any, name: str | None) -> tuple[float | None, str]:
        if type(cell) is float and math.isfinite(cell):
            return cell, ""
        if type(cell) is str and cell in self._plain_texts:
            return (None if math.isnan(value := self._plain_texts[cell]) else value), ""
        if name in UNITS and UNITS[name].time > 0 and (seconds := cells.clock_seconds(cell)) is not None:
            return seconds / 3600, cells.CLOCK_UNIT
        number, unit = cells.number_and_unit(cell) if name in UNITS else (cell, "")
        found = cells.read_number(number, self.decimal_mark)
        if isinstance(cell, str) and not unit and (found is None or 0 <= found <= LARGEST):
            self._plain_texts[cell] = np.nan if found is None else found
        return found, unit

    def numbers(
        self,
        row: int,
        columns: Sequence[int],
        name: str,
        of: Scope = ANYONES,
        signed: bool = False,
        never: bool = False,
    ) -> Array:
        """Many cells of a row at once, which is quick if they are plain and share their unit."""
        own, seen = self.outline.cells[row], self._plain_texts
        own = own + [None] * (max(columns, default=0) + 1 - len(own))
        values = np.array(
            [
                cell
                if type(cell := own[column]) in (float, int)
                else seen.get(cell, -1.0)
                if cell is None or type(cell) is str
                else -1.0
                for column in columns
            ],
            dtype=float,
        )
        is_odd = (values < 0) | (values > LARGEST) | (bool(self.addends) or not self.units.is_uniform(name))
        if (plain := np.flatnonzero(~is_odd & (values >= 0))).size:
            largest = plain[values[plain].argmax()]
            if (factor := self.units.factor(name, row, columns[largest], of, values[largest])) != 1:
                values[plain] = [tidy(value * factor) for value in values[plain].tolist()]
        for k in np.flatnonzero(is_odd).tolist():
            values[k] = self.number(row, columns[k], name, of, signed, never)
        return values

    def value(self, row: int, column: int, name: str, of: Scope = ANYONES) -> float:
        """As `number`, with what the field allows. A yes is 1, and a no is 0."""
        field = ALL_FIELDS.get("unit_time" if name == "units_per_hour" else name)
        if not isinstance(field, Flag | PeriodSet):
            signed, never = getattr(field, "signed", False), bool(getattr(field, "null_word", None))
            value = self._net(self.number(row, column, name, of, signed, never), row, name, of)
            return np.nan if value == 0 and self._stands_for_none(name, column) else value
        self.units.mention(name, column)
        if (text := folded(as_text(self.cell(row, column)))) and text not in FLAGS:
            self.complain(row, column, f"must be yes or no, not {shorten(text)}.", "flag")
        return float(FLAGS.get(text, np.nan))

    def _stands_for_none(self, name: str, column: int) -> bool:
        """An ERP system writes 0 where an item has no such limit. Under our own heading, 0 is a limit."""
        if name not in ZERO_IS_NONE or self.kind == "settings" or as_text(self.header[column]) == name:
            return False
        self.faults.doubt(
            f"0 is read as no {name}. If it is a limit, head it {name}.", self.place(None, column)
        )
        return True

    def _net(self, value: float, row: int, name: str, of: Scope) -> float:
        """Less the row's downtime, at its efficiency, and nothing on a day off."""
        helpers = self.units.helpers
        if name == "capacity" and "downtime" in helpers:
            lost = self.number(row, helpers["downtime"], "downtime", of)
            value = value if np.isnan(lost) else float(np.maximum(value - lost, 0))
        if name == "capacity" and "open" in helpers:
            self.units.mention("open", helpers["open"])
            value *= FLAGS.get(folded(as_text(self.cell(row, helpers["open"]))), True)
        if name in PACED and "efficiency" in helpers:
            self.units.mention("efficiency", column := helpers["efficiency"])
            value = tidy(value * self.share(row, column) ** PACED[name])
        return value

    def share(self, row: int, column: int) -> float:
        """85, 85 % and 0.85 are the same. An empty cell is all."""
        cell, unit = cells.number_and_unit(self.cell(row, column))
        is_per_cent = bool(unit) and isinstance(cell, str)
        try:
            share = cells.read_number(cell, self.decimal_mark)
            if share is not None and share <= 0:
                raise cells.CellError("an efficiency must be above 0.")
        except cells.CellError as error:
            self.refuse(row, column, error)
            return 1.0
        return 1.0 if share is None else share / 100 if is_per_cent or share > LARGEST_SHARE else share

    def given_number(self, row: int, name: str, field: str | None = None, of: Scope = ANYONES) -> float:
        """The number in a column's cell that must not be empty."""
        value = self.number(row, self.columns[name], field, of)
        if np.isnan(value):
            self.complain(row, self.columns[name], f"{name} is missing.")
        return float(np.nan_to_num(value))
