"""The unit of each number of a table: from its cell, the mapping, its heading, its row, and then the captions."""

from functools import cached_property
from typing import Any

from lotsizing.io.sheets.mapping import Role
from lotsizing.io.sheets.tables.caption_units import CaptionUnits
from lotsizing.io.sheets.tables.columns import Column
from lotsizing.io.sheets.tables.sheet import Sheet
from lotsizing.io.sheets.tables.side_columns import OF_MANY_FIELDS, SideColumns
from lotsizing.io.sheets.tables.totals import number_in
from lotsizing.io.sheets.units.basis import HOUR, Use
from lotsizing.io.sheets.units.conversion import Scope
from lotsizing.io.sheets.words import cells
from lotsizing.io.sheets.words.glossary import SYNONYMS
from lotsizing.io.sheets.words.measures import UNSTATED, Measure, measure_of, stated_in
from lotsizing.io.sheets.words.phrases import TERMS, Mark, Phrase, parse
from lotsizing.io.sheets.words.text import as_text, folded, word_set
from lotsizing.io.sheets.words.unit_names import PER
from lotsizing.io.sheets.words.vocabulary import UNITS
from models.errors import shorten
from models.fields.units import AMOUNT

NO_UNITS = word_set("as all now new old est breaks losses estimates actuals")
SHORTEST_WORD = 3


class StatedUnits(SideColumns):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet)
        self.row_headings: dict[int, tuple[str, Role | None]] = {}
        """Where rows have headings in place of columns: each with its role in the mapping."""
        self.verbatim: set[int] = set()
        """Spread columns whose headings are names, whatever they have in brackets."""
        self._headings: dict[tuple[str, int], Measure] = {}
        self._uniform: dict[str, bool] = {}
        self._mapped: set[str] = set()
        """The fields whose unit the mapping gives, so that no caption does."""

    @cached_property
    def _captions(self) -> CaptionUnits:
        return CaptionUnits(self._sheet)

    def is_stated(self, name: str) -> bool:
        """Whether the mapping or a caption gives a unit that this rate can be in."""
        measures = [stated_in(self._sheet.mapped.unit, UNITS[name]), *self._captions.could_be(name)]
        measures += [
            stated_in(self._sheet.all_columns[own].heading, UNITS[name]) for own in self._sheet.spread_columns
        ]
        return any(isinstance(own, Measure) and own.time for own in measures)

    def is_uniform(self, name: str) -> bool:
        """Whether all spread columns have one unit."""
        if name not in self._uniform:
            measures = {self._of_heading(name, 0, own) for own in self._sheet.spread_columns}
            self._uniform[name] = len(measures) <= 1
        return self._uniform[name]

    def factor(
        self, name: str, row: int, column: int, of: Scope, value: float, cell: Any = None, unit: str = ""
    ) -> float:
        """`unit` is the cell's own. Zero needs none, but a price per hour still says what the times are in."""
        sheet, local = self._sheet, self._of_row(name, row, column)
        measure = self._of_heading(name, row, column).over(local)
        if name not in self._mapped:
            measure = measure.over(self._captions.measure(name))
        if unit:
            local = _of_cell(cell, unit, name, measure)
            measure = local.over(_around(cell, local, measure))
        if name == "cost_per_hour" or (name == "units_per_hour" and self._role(row, column)):
            measure = measure.over(Measure(time=HOUR))
        self.read[name][measure].add(row if sheet.kind == "settings" else column)
        use, ledger = (
            Use(name, UNITS[name], measure, of.item if local.amount or local.amount_scale else None),
            sheet.context.ledger,
        )
        if (not value and use.unit.time >= 0) or (measure == UNSTATED and use in ledger.survey.uses):
            return 1.0
        if local != UNSTATED or row in self.row_headings:
            place = sheet.place(row, column)
        else:
            place = sheet.place(None, column if column in sheet.columns.values() else None)
        return ledger.factor(use, of, self.sizes_in(row), place)

    def is_fraction(self, name: str, row: int, column: int) -> bool:
        """Whether plain numbers in per cent per year are all below 1, as no real cost is."""
        if not any(own.money == "%" and own.span == "year" for own in self.read[name]):
            return False
        cell = self._sheet.cell(row, column)
        sample = [cell] if row in self.row_headings else self._sheet.all_columns[column].sample
        return not cells.number_and_unit(cell)[1] and max(map(number_in, sample)) < 1

    def question_captions(self, others: list["StatedUnits"]) -> None:
        """`others` are all those of the same grid."""
        names = [name for name in self.read if name in UNITS and name not in self._mapped]
        bare = [name for name in names if self.read[name].keys() == {UNSTATED}]
        applied = {statement for own in others for statement in own._captions.applied}
        self._captions.question(bare, len(names) == 1, applied)

    def _role(self, row: int, column: int) -> Role | None:
        return self.row_headings[row][1] if row in self.row_headings else self._sheet.all_columns[column].role

    def _of_heading(self, name: str, row: int, column: int) -> Measure:
        sheet, is_row = self._sheet, row in self.row_headings
        if (key := (name, -1 - row if is_row else column)) not in self._headings:
            stated = self._of_mapping(name, row, column) or self._in_heading(name, row, column)
            if isinstance(stated, Phrase):
                advice = "Give it in another unit." + ("" if is_row else f" {sheet.leave_open(column)}")
                sheet.complain(
                    row if is_row else sheet.header_row, column, f"{_misfit(name, stated)} {advice}"
                )
            self._headings[key] = stated if isinstance(stated, Measure) else UNSTATED
        return self._headings[key]

    def _of_mapping(self, name: str, row: int, column: int) -> Measure | Phrase | None:
        role, stated = self._role(row, column), stated_in(self._sheet.mapped.unit, UNITS[name])
        if role and role.unit and role.name != "period":
            stated = stated_in(role.unit, UNITS[name])
        elif isinstance(stated, Phrase) or stated == UNSTATED:
            return None
        self._mapped.add(name)
        return stated

    def _in_heading(self, name: str, row: int, column: int) -> Measure | Phrase:
        if row in self.row_headings:
            return stated_in(self.row_headings[row][0], UNITS[name])
        sheet, own = self._sheet, self._sheet.all_columns[column]
        if column in (*sheet.columns.values(), *self.helpers.values()):
            is_a_name = (own.role and len(own.text) == 1) or (
                folded(own.text) == "min" and sheet.kind == "limits"
            )
            self._question_remark(own)
            return UNSTATED if is_a_name else stated_in(own.text, UNITS[name])
        phrases = parse(
            sheet.outline.units.get(column) or ("" if column in self.verbatim else own.heading)
        ).phrases
        sure = (
            phrase for phrase in phrases if phrase.mark == Mark.STRONG and (phrase.above or phrase.scale > 1)
        )
        return next(filter(None, (measure_of(phrase, UNITS[name]) for phrase in sure)), UNSTATED)

    def _question_remark(self, column: Column) -> None:
        """An unknown word in brackets may be a unit, and a plural or an abbreviation most likely is."""
        sheet, remarks = self._sheet, parse(column.text).remarks
        if not remarks or remarks[-1] in (*SYNONYMS, *TERMS) or not remarks[-1].isalpha() or len(remarks) > 2:
            return
        fault = (
            f"{remarks[-1]!r} is no unit that is known. Say in a mapping which it is, or write (units) there."
        )
        is_short = len(remarks[-1]) <= SHORTEST_WORD and remarks[-1] in column.text
        if (is_short or remarks[-1].endswith("s")) and remarks[-1] not in NO_UNITS:
            sheet.complain(sheet.header_row, column.position, fault)
            sheet.faults.proposals.sheets.setdefault((sheet.grid.title, "unit"), None)
        else:
            sheet.faults.doubt(fault, sheet.place(sheet.header_row, column.position))

    def _of_row(self, name: str, row: int, column: int) -> Measure:
        """Of several columns of units, each goes with the column before it. A word that is unknown is a unit too."""
        sheet, unit, shared = self._sheet, UNITS[name], self.unit_columns
        place = self.own_unit_columns.get(column, shared[0] if len(shared) == 1 else column + 1)
        if place not in shared and column not in self.own_unit_columns:
            return UNSTATED
        text = as_text(sheet.cell(row, place))
        is_per = text and folded(sheet.all_columns[place].label) in PER
        if isinstance(stated := stated_in(f"per {text}" if is_per else text, unit), Phrase):
            if sheet.kind not in OF_MANY_FIELDS or place not in shared:
                sheet.complain(row, place, f"{_misfit(name, stated)} Mend it, or skip the row in a mapping.")
            return UNSTATED
        if unit == AMOUNT and text and not parse(text).phrases:
            return Measure(amount=folded(text))
        is_amount = stated.amount and not stated.time and not unit.amount
        return UNSTATED if is_amount and sheet.kind != "capacity" else stated


def _of_cell(cell: Any, unit: str, name: str, around: Measure) -> Measure:
    if unit == cells.CLOCK_UNIT:
        is_short = isinstance(cell, str) and cell.count(":") == 1
        if around.time == "second" and is_short:
            return Measure(time="minute")
        if around.time == "second" and not isinstance(cell, str) and (cells.clock_seconds(cell) or 0) >= 3600:
            raise cells.CellError(
                "is stored as hours, though its heading speaks of seconds. Write it as 0:01:30.", "clock"
            )
        if is_short and (around.time not in (None, HOUR) or (UNITS[name].amount and not around.time)):
            raise cells.CellError(
                "could be hours and minutes, or minutes and seconds. Head it (hh:mm) or (mm:ss).", "clock"
            )
        return Measure(time=HOUR)
    phrases, measure = parse(unit).phrases, UNSTATED
    measures = [own for phrase in phrases if (own := measure_of(phrase, UNITS[name]))]
    if phrases and not measures:
        raise cells.CellError(f"{_misfit(name, phrases[0])} Mend the cell, or its number format.", "unit")
    for own in measures:
        measure = measure.over(own)
    return measure._replace(scale=None, amount_scale=None) if getattr(cell, "is_to_scale", False) else measure


def _around(cell: Any, own: Measure, others: Measure) -> Measure:
    """What still holds of a heading's unit for a cell that has its own: '500 pcs' is not in thousands."""
    if own.money == "%":
        return others._replace(scale=None)
    return others._replace(amount_scale=None) if own.amount or getattr(cell, "is_to_scale", False) else others


def _misfit(name: str, phrase: Phrase) -> str:
    return f"{name} cannot be in {shorten(str(phrase))}."
