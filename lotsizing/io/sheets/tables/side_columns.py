"""The columns that speak of the other numbers of their row: units, sizes, divisors and corrections."""

from collections import defaultdict
from contextlib import suppress
from functools import cached_property

from lotsizing.io.sheets.tables.columns import Column
from lotsizing.io.sheets.tables.sheet import Sheet
from lotsizing.io.sheets.units.basis import HOUR, RATES
from lotsizing.io.sheets.units.sizes import VALUE, Pair, size_named, size_scale
from lotsizing.io.sheets.words import cells
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import claim
from lotsizing.io.sheets.words.measures import UNSTATED, Measure, stated_in
from lotsizing.io.sheets.words.phrases import parse
from lotsizing.io.sheets.words.text import as_text, folded, is_called
from lotsizing.io.sheets.words.unit_names import ANY_UNIT, PER
from lotsizing.io.sheets.words.vocabulary import COLUMNS, FLAGS, UNITS

OF_MANY_FIELDS = ("items", "rates", "stock", "lines")
"""In these sheets, a row's unit is that of only some of its numbers."""
DIVISORS = {
    "unit_time": "base_quantity",
    "quantity": "base_quantity",
    "unit_cost": "price_unit",
    VALUE: "price_unit",
}
"""An ERP system gives these for so many units, and says how many in another column."""
HELPERS = (*DIVISORS.values(), "efficiency", "downtime", "open")


class SideColumns:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self.read: dict[str, dict[Measure, set[int]]] = defaultdict(lambda: defaultdict(set))
        """For each field, its columns by their measure. In the settings, those are rows."""

    def mention(self, name: str, column: int) -> None:
        self.read[name][UNSTATED].add(column)

    @cached_property
    def helpers(self) -> dict[str, int]:
        """The columns that change the other numbers of their row."""
        if self._sheet.kind not in (*OF_MANY_FIELDS, "capacity", "components"):
            return {}
        names = {
            self._helper_named(own): own.position for own in self._sheet.all_columns if not own.is_carried
        }
        return {name: column for name, column in names.items() if name in HELPERS}

    def _helper_named(self, column: Column) -> str:
        """Only a mapping says that an efficiency or a downtime is still to be applied."""
        if column.role:
            return column.role.name
        if self._sheet.kind == "capacity" and _flags_open_days(column):
            return "open"
        if folded(column.heading) in PER and column.has_numbers:
            before = self._sheet.all_columns[column.position - 1]
            is_price = VALUE in (size_named(before.text) or ()) or "unit_time" not in self._sheet.columns
            return "price_unit" if is_price else "base_quantity"
        return next(
            (own for own in DIVISORS.values() if claim(column.label, own, COLUMNS[own][0]) is not None), ""
        )

    def divisor(self, name: str, row: int) -> float:
        """A heading such as 'minutes per 100' has said it already, and so has our own, 'unit_time'."""
        sheet = self._sheet
        if (column := self.helpers.get(DIVISORS.get(name, ""))) is None:
            return 1.0
        is_per_unit = name == "unit_time" and is_called(
            sheet.outline.heading(sheet.columns.get(name, -1)), name, "time_per_unit hours_per_unit"
        )
        is_mapped = sheet.all_columns[column].role is not None
        if not is_mapped and (
            is_per_unit or any(measure.amount_scale for measure in self.read.get(name, ()))
        ):
            return 1.0
        self.mention(DIVISORS[name], column)
        with suppress(cells.CellError):
            return cells.read_number(self._sheet.cell(row, column), self._sheet.decimal_mark) or 1.0
        return 1.0

    @cached_property
    def unit_columns(self) -> list[int]:
        """Those that hold each row's unit, for whichever numbers can be in it."""
        sheet, own = self._sheet, self.own_unit_columns.values()
        if "unit" not in sheet.columns:
            counts = (name for name in ("quantity", "initial_stock", "capacity") if name in sheet.columns)
            beside = {sheet.columns[name] + 1 for name in counts} - {*own}
            free = sheet.free_columns if "unit" in sheet.wanted.columns and sheet.kind != "items" else ()
            return [own.position for own in free if own.position in beside and _has_codes(own)]
        others = (own for own in sheet.free_columns if not own.has_numbers)
        alike = (own.position for own in others if claim(own.heading, "unit", COLUMNS["unit"][0]) is not None)
        return sorted({sheet.columns["unit"], *alike} - {*own})

    @cached_property
    def own_unit_columns(self) -> dict[int, int]:
        """By a column that is read, the one whose heading says that it has its units: 'Rate UoM', or 'Per'."""
        sheet, found = self._sheet, dict[int, int]()
        read = {name: sheet.all_columns[own] for name, own in sheet.columns.items() if name in UNITS}
        for column in (own for own in sheet.all_columns if own.sample and not own.has_numbers):
            words = {*words_of(column.label)}
            if column.is_carried or (column.role and column.role.name != "unit"):
                continue
            if folded(column.label) in PER and holds_units(column):
                found |= {own.position: column.position for name, own in read.items() if name == RATES[1]}
            elif "unit" in words and (named := words - {"unit", "id"}) - {
                "quantity",
                "time",
                "stock",
                "order",
            }:
                found |= {
                    own.position: column.position for own in read.values() if named <= {*words_of(own.label)}
                }
        return found

    @cached_property
    def size_columns(self) -> dict[Pair, int]:
        """Of several values, a cost wins over a price."""
        spread = set(self._sheet.spread_columns)
        columns = (
            own for own in self._sheet.all_columns[::-1] if not (own.is_carried or own.position in spread)
        )
        sized = [(pair, own) for own in columns if (pair := size_named(_text_of(own)))]
        sized.sort(key=lambda entry: (entry[1].role is not None, "cost" in words_of(entry[1].label)))
        return self._batch_column() | {pair: own.position for pair, own in sized}

    def _batch_column(self) -> dict[Pair, int]:
        """The size of a batch is also what a time or a cost 'per batch' is for."""
        column = self._sheet.columns.get("batch_size", self._sheet.columns.get("lot_multiple"))
        stated = (
            None
            if column is None
            else stated_in(_text_of(self._sheet.all_columns[column]), UNITS["quantity"])
        )
        if (
            column is None
            or not isinstance(stated, Measure)
            or stated.amount_scale
            or stated.amount == "batch"
        ):
            return {}
        return {(stated.amount or ANY_UNIT, "batch"): column}

    def sizes_in(self, row: int) -> dict[Pair, float]:
        """A cell that gives none is passed over, and asked for only if it is needed."""
        sheet, sizes = self._sheet, dict[Pair, float]()
        for pair, column in self.size_columns.items():
            cell, unit = cells.number_and_unit(sheet.cell(row, column))
            seconds = cells.clock_seconds(cell) if pair[0] == HOUR else None
            with suppress(cells.CellError):
                size = seconds / 3600 if seconds else cells.read_number(cell, sheet.decimal_mark)
                own = [
                    term.name
                    for phrase in parse(unit).phrases
                    for term in phrase.above
                    if term.kind != "money"
                ]
                if size and size > 0:
                    size *= size_scale(_text_of(sheet.all_columns[column])) / self.divisor(pair[0], row)
                    sizes[own[0] if own else pair[0], pair[1]] = size
        return sizes


def _flags_open_days(column: Column) -> bool:
    words = {*words_of(column.heading)} - {"day"}
    marks = {folded(as_text(cell)) for cell in column.sample}
    is_named = words in ({"working"}, {"open"}) and not folded(column.heading).endswith(("s", "e"))
    return is_named and marks <= FLAGS.keys() and not all(FLAGS[own] for own in marks)


def holds_units(column: Column) -> bool:
    parsed = (parse(text) for text in set(map(as_text, column.sample)))
    return bool(column.sample) and all(own.is_only_units and not own.is_money for own in parsed)


def _has_codes(column: Column) -> bool:
    """Codes such as PAL, and not words such as 'Bottle' or sizes such as 'L', which describe the item."""
    return holds_units(column) and all(
        1 < len(own) < 5 and own.isupper() for own in map(as_text, column.sample)
    )


def _text_of(column: Column) -> str:
    return f"{column.role.name} {column.role.unit}" if column.role else column.text
