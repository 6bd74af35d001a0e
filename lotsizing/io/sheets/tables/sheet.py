"""A grid with its outline: its cells by column, and each fault located."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from lotsizing.io.sheets.faults import Faults, Place, column_letters
from lotsizing.io.sheets.mapping import ANY_FILLED, SKIP, SheetMap, key_for
from lotsizing.io.sheets.placement import TABLE_SHEETS
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.tables.columns import Column, find_columns, oriented
from lotsizing.io.sheets.tables.conventions import Conventions
from lotsizing.io.sheets.tables.guessing import guess_column
from lotsizing.io.sheets.tables.header import HEADER_SEARCH
from lotsizing.io.sheets.tables.names import NO_NAMES, Names
from lotsizing.io.sheets.tables.outline import NO_HEADER, Outline
from lotsizing.io.sheets.units.captions import Caption
from lotsizing.io.sheets.units.ledger import Ledger
from lotsizing.io.sheets.words import cells
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import Headings, claim
from lotsizing.io.sheets.words.phrases import parse
from lotsizing.io.sheets.words.text import as_shown, as_text, folded, is_error, word_set
from lotsizing.io.sheets.words.vocabulary import COLUMNS
from models.errors import InputError, shorten, suggest

MOST_ADVICE = 30
OPTIONAL_SHEETS = ("components", "limits", *TABLE_SHEETS)
ADDENDS = ("initial_stock", "setup_time", "capacity", "delivered")
UNIT_LABELS = word_set("unit: units: einheit: unidade: unidad:")
MAPPING_TITLE = "the mapping"


class Context(NamedTuple):
    """What all tables of a book share."""

    faults: Faults
    conventions: Conventions
    ledger: Ledger
    captions: list[Caption]
    """Of the sheets of notes and settings."""
    skips: set[str]
    """The settings that say `skip`."""
    is_a_problem: bool = True
    """A plan or a stock count cannot add items or periods, and has no settings."""


class Wanted(NamedTuple):
    """What a reader looks for in a sheet."""

    columns: Sequence[str]
    labels: Names = NO_NAMES
    """Names that may head columns, or be a row's own even if they read like a total."""
    headings: Headings = COLUMNS
    evidence: Mapping[str, Names] | None = None
    """For a column of names, some that it should hold."""
    periods: Collection[str] = ()
    """Headings, folded, that are known to be periods, whatever else they sound like."""


class Sheet:
    """`rows` are the grid's numbers of the rows of data. `columns` are those found of the wanted ones."""

    def __init__(
        self,
        kind: str,
        grid: Grid,
        wanted: Wanted,
        mapped: SheetMap,
        context: Context,
        outline: Outline | None = None,
    ) -> None:
        self.kind, self.grid, self.wanted, self.mapped = kind, grid, wanted, mapped
        self.context, self.faults = context, context.faults
        header_row = NO_HEADER if kind == "settings" else mapped.header_row and mapped.header_row - 1
        if header_row is None and self._starts_with_our_header():
            header_row = 0
        self.outline = outline or Outline(grid, self._is_heading, wanted.labels, header_row, kind != "limits")
        if mapped.last_row and mapped.last_row <= self.outline.header_row + 1:
            fault = f"has its headings in row {self.outline.header_row + 1}, so the mapping's last_row leaves nothing."
            raise InputError(f"{self.place()}: {fault}")
        if mapped.header_row and not self.outline.rows and kind != "settings":
            raise InputError(
                f"{self.place()}: has nothing under row {mapped.header_row}, the mapping's header_row."
            )
        self.outline.replace({folded(text): own for text, own in mapped.replace.items()})
        self.header_row, self.header = self.outline.header_row, self.outline.header
        self.all_columns = [Column(self.outline, position, mapped) for position in range(len(self.header))]
        self._evidence = {
            **({"item": wanted.labels} if wanted.labels.is_all else {}),
            **(wanted.evidence or {}),
        }
        self.columns, self._rivals = self._find_columns()
        self.addends = self._find_addends()
        self.spread_columns: list[int] = []
        """Those that stand for a period, an item or a line each."""
        self.rows = self._kept_rows()
        self._advised = 0

    def _find_columns(self) -> tuple[dict[str, int], list[tuple[str, int]]]:
        wanted, every = self.wanted, self.all_columns
        free = [
            own for own in every if own.role or not own.position or folded(own.heading) not in wanted.periods
        ]
        return find_columns(free, wanted.columns, wanted.headings, wanted.labels, self._evidence)

    def _find_addends(self) -> dict[int, list[int]]:
        """For a column that is read, the others that the mapping calls the same."""
        mapped = [(own.position, own.role.name) for own in self.all_columns if own.role]
        found = {
            first: [column for column, role in mapped if role == name and column != first]
            for name, first in self.columns.items()
            if name in (*ADDENDS, "line")
        }
        return {first: others for first, others in found.items() if others}

    @property
    def is_open_quantity(self) -> bool:
        """Whether its quantity is what is left to deliver."""
        return "quantity" in self.columns and "open" in words_of(
            self.all_columns[self.columns["quantity"]].heading
        )

    def _starts_with_our_header(self) -> bool:
        """Then no row of data is taken for it, whatever its names are."""
        first = [cell for cell in (self.grid.rows[0] if self.grid.rows else ()) if as_text(cell)]
        is_full = all(
            sum(map(bool, map(as_text, row))) <= len(first) for row in self.grid.rows[:HEADER_SEARCH]
        )
        return (
            bool(first)
            and first[0] in (*self.wanted.columns, "from \\ to")
            and is_full
            and not self.grid.merged
        )

    def _is_heading(self, cell: Any) -> bool:
        if not isinstance(cell, str) or folded(cell) in UNIT_LABELS:
            return False
        headings, is_unit = self.wanted.headings, parse(cell).is_only_units
        ranks = (
            claim(cell, name, headings[name][0].partition(";")[0] if is_unit else headings[name][0])
            for name in self.wanted.columns
        )
        return key_for(self.mapped.columns, cell) is not None or any(rank is not None for rank in ranks)

    def _kept_rows(self) -> list[int]:
        rows = [row for row in self.outline.rows if row < (self.mapped.last_row or len(self.grid.rows))]
        for own in filter(None, map(self._mapped_column, self.mapped.fill_down)):
            self.outline.fill_down(own.position)
        for key, patterns in self.mapped.skip_rows.items():
            if column := self._mapped_column(key):
                texts = {as_shown(self.cell(row, column.position)) for row in rows}
                skipped = {text for text in texts if _is_among(text, patterns)}
                if not skipped:
                    self.faults.note(
                        "has none of the values of skip_rows.", self.place(None, column.position)
                    )
                rows = [row for row in rows if as_shown(self.cell(row, column.position)) not in skipped]
        return self._of_first_table(rows)

    def _mapped_column(self, key: str) -> Column | None:
        column = next((own for own in self.all_columns if own.is_called(key)), None)
        if column is None:
            self.complain(
                self.header_row, None, f"has no column {key!r}, which the mapping speaks of. Mend that."
            )
        return column

    def _of_first_table(self, rows: list[int]) -> list[int]:
        start = next((row for row in rows if self.outline.starts_a_table(row)), None)
        if start is not None:
            self.complain(
                start,
                None,
                "starts a second table. Give it a sheet of its own, or leave it out with last_row in a mapping.",
            )
            self.faults.proposals.sheets[self.grid.title, "last_row"] = start
        return [row for row in rows if start is None or row < start]

    @property
    def rivals(self) -> list[tuple[str, int]]:
        """The columns with as good a claim as one that is read."""
        taken = {*self.columns.values(), *chain(*self.addends.values())}
        return [
            (name, own)
            for name, own in self._rivals
            if name in self.columns and name != "unit" and own not in taken
        ]

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        if self.grid.title == MAPPING_TITLE:
            return Place(MAPPING_TITLE, "" if row is None else f"setting {self.cell(row, 0)!r}")
        row, column = (column, row) if self.grid.is_turned else (row, column)
        parts = ([] if row is None else [f"row {row + 1}"]) + (
            [] if column is None else [f"column {column_letters(column)}"]
        )
        return Place(f"sheet {self.grid.title!r}", ", ".join(parts))

    def complain(self, row: int | None, column: int | None, message: str, cause: str | None = None) -> None:
        self.faults.add(message, self.place(row, column), cause)

    def propose(self, column: int, role: str) -> str:
        """The words that offer it."""
        key, role = (
            self.all_columns[column].key,
            oriented(self.all_columns[column], role, self.wanted.columns, is_guess=True),
        )
        self.faults.proposals.columns.setdefault((self.grid.title, key), role)
        skip = "" if role == SKIP else f', or "{SKIP}" if it does not matter'
        return f'Say what it is in a mapping: "{shorten(key)[1:-1]}" = "{role}"{skip}.'

    def leave_open(self, column: int) -> str:
        """As `propose`, where no guess is likely to be right."""
        self.faults.proposals.undecided.add((self.grid.title, key := self.all_columns[column].key))
        return f'If it does not matter, say so in a mapping: "{shorten(key)[1:-1]}" = "{SKIP}".'

    @property
    def free_columns(self) -> list[Column]:
        taken = {*self.columns.values(), *self.spread_columns, *self.outline.side_notes}
        proposed = self.faults.proposals.columns
        free = (
            own for own in self.all_columns if own.position not in taken and not (own.role or own.is_carried)
        )
        return [own for own in free if own.sample and (self.grid.title, own.key) not in proposed]

    def require(self, *names: str) -> bool:
        missing = [name for name in names if name not in self.columns]
        for name in missing:
            guess = guess_column(name, self.free_columns, self._evidence.get(name, self.wanted.labels))
            advice = (
                "Add it."
                if guess is None
                else f"Is it column {column_letters(guess)}? {self.propose(guess, name)}"
            )
            advice += self._offer_to_skip()
            self.complain(self.header_row, None, f"has no column {name!r}. {advice}")
        return not missing

    def find_by_names(self, name: str, names: Names, least: float = 1.0) -> int | None:
        """Where no heading surely names it, the column that holds such names: at least that share of its cells."""
        own = self.columns.get(name)
        if own is not None and (self.all_columns[own].role or self.all_columns[own].share_in(names)):
            return own
        best = max(self.free_columns, key=lambda column: column.share_in(names), default=None)
        if best is not None and best.share_in(names) >= max(least, 1e-9):
            self.columns[name] = best.position
        return self.columns.get(name)

    @cached_property
    def first_column(self) -> int:
        return min(
            (next(c for c, cell in enumerate(self.outline.cells[row]) if as_text(cell)) for row in self.rows),
            default=0,
        )

    def cell(self, row: int, column: int | str) -> Any:
        return self.outline.cell(row, self.columns.get(column, -1) if isinstance(column, str) else column)

    def text(self, row: int, column: int | str) -> str:
        """Of a cell that names something."""
        if is_error(cell := self.cell(row, column)):
            self.complain(
                row,
                self.columns[column] if isinstance(column, str) else column,
                cells.error_in_words(cell),
                "error",
            )
        return as_text(cell)

    def name(self, row: int, column: int, names: Names) -> int | None:
        found = names.find(cell := self.cell(row, column))
        if found is not None or (is_error(cell) and self.text(row, column)):
            return found
        text, is_item, self._advised = as_text(cell), names.noun.startswith("item"), self._advised + 1
        if not text:
            self.complain(row, column, f"the {names.noun} is missing.{self._offer_to_fill(column)}")
        elif is_item and self._is_a_title(row, column):
            advice = (
                "If it starts a second table, give that a sheet of its own, or leave it out with last_row "
                "in a mapping."
            )
            self.complain(row, column, f"{shorten(text)} is no item. {advice}", "no item")
            self.faults.proposals.sheets.setdefault((self.grid.title, "last_row"), row)
        elif is_item and "unknown_items" in self.context.skips:
            self.faults.note(f"skipped, as {shorten(text)} is no item.", self.place(row), "unknown")
        else:
            advice = (
                suggest(text, filter(None, names.names))
                if self._advised < MOST_ADVICE and any(names.names)
                else ""
            )
            if names.noun == "period" and self.context.is_a_problem:
                advice = f"If it is new, add it to the sheet 'periods' or 'capacity'. {advice}"
            if is_item and "?" not in advice and self.context.is_a_problem:
                advice = "Add it to the items, or give the setting unknown_items as 'skip'."
                self.faults.ask("unknown_items")
            advice += self._offer_to_skip()
            self.complain(
                row, column, f"unknown {names.noun} {shorten(text)}. {advice}", f"unknown {names.noun}"
            )
        return None

    def _is_a_title(self, row: int, column: int) -> bool:
        """It stands alone in its row: after an empty one, or before the first item comes again."""
        if self.outline.own_cells(row).keys() != {column}:
            return False
        after = next((own for own in self.rows if own > row), row)
        is_again = row != self.rows[0] and self.cell(after, column) == self.cell(self.rows[0], column)
        return not self.outline.own_cells(row - 1) or (is_again and bool(self.spread_columns))

    def _offer_to_skip(self) -> str:
        """A sheet such as 'Recipes' may only be there to be looked at."""
        is_guessed = self.kind in OPTIONAL_SHEETS and not self.mapped.holds and self.grid.name != self.kind
        return f' If the sheet is not for planning, say in a mapping that it holds "{SKIP}".' * is_guessed

    def _offer_to_fill(self, column: int) -> str:
        if not (self.header and as_text(self.cell(self.rows[0], column))):
            return ""
        self.faults.proposals.sheets[self.grid.title, "fill_down"] = [key := self.all_columns[column].key]
        return f' If it is the one above, say so in a mapping: fill_down = ["{key}"].'

    def decimal_mark(self) -> str | None:
        return self.context.conventions.decimal_mark(self.grid)

    def date_order(self) -> str | None:
        return self.context.conventions.settle("date_order", self.grid, cells.date_orders)

    def date(self, row: int, column: int, cell: Any) -> date | None:
        try:
            return cells.read_date(cell, self.date_order)
        except cells.CellError as error:
            self.refuse(row, column, error)
            return None

    def refuse(self, row: int, column: int, error: cells.CellError) -> None:
        if error.option:
            self.faults.ask(error.option)
        advice = ""
        if error.cause == cells.NO_NUMBER and self.kind != "settings":
            advice = " Mend it, or say what it stands for with replace in a mapping."
            self.offer_to_replace(row, column)
        self.complain(row, column, f"{error}{advice}", error.option or error.cause)

    def offer_to_replace(self, row: int, column: int) -> None:
        offered = self.faults.proposals.unknown_cells.setdefault(self.grid.title, {})
        if len(offered) < MOST_ADVICE:
            offered[as_shown(self.cell(row, column))] = None


def _is_among(text: str, patterns: list[str]) -> bool:
    """A * alone is anything but an empty cell, and 2 is also 02."""
    wanted = [own for own in patterns if text or own != ANY_FILLED]
    return key_for(wanted, text) is not None or (text.isdigit() and text in Names("value", wanted))
