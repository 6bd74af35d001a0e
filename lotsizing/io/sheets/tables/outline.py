"""What the rows of a grid are: titles, the header, a row of units, data, totals and footnotes."""

import re
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any

from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.tables.filled import Cell, Filled
from lotsizing.io.sheets.tables.header import HEADER_SEARCH, WIDEST_SEARCH, find_header
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.totals import Totals
from lotsizing.io.sheets.units.captions import story_words
from lotsizing.io.sheets.words.cells import is_number
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.period_names import looks_like_period, shape_of
from lotsizing.io.sheets.words.phrases import Mark, parse
from lotsizing.io.sheets.words.text import as_shown, as_text, folded, is_error
from lotsizing.io.sheets.words.vocabulary import FLAGS, NEVER

NO_HEADER, HEADER_AGAIN = -1, "the header again"
PREFIX = re.compile(r"[A-Z][A-Z\d]{1,3}_")
FOOTNOTE = re.compile(
    r"[*†¹²³]|\(\*|\d\) |(notes?|nb|source|units?|hinweis|anmerkung|quelle|einheit|nota|obs|fonte|fuente|unidade?)\.?:",
    re.IGNORECASE,
)
SHORTEST_SENTENCE, MOST_SIDE_NOTES = 3, 3


class Outline(Filled):
    """`rows` are the numbers of the rows of data."""

    def __init__(
        self,
        grid: Grid,
        is_heading: Callable[[Any], bool],
        labels: Names,
        header_row: int | None,
        has_totals: bool,
    ) -> None:
        super().__init__(grid, labels)
        self.captions: list[tuple[Cell, str]] = []
        self.skipped: dict[int, str] = {}
        """Why, by row."""
        filled = [number for number, row in enumerate(grid.rows) if any(map(as_text, row))]
        if header_row is None:
            header_row = find_header(self, filled[:HEADER_SEARCH], is_heading) if filled else NO_HEADER
        self.header_row = header_row
        self.header = self.cells[header_row] if 0 <= header_row < len(self.cells) else []
        self.above = [number for number in filled if number < header_row]
        self.rows = [number for number in filled if number > header_row]
        self.units = self._take_units() if self.header else {}
        """By column, from a row of units beside the header."""
        for number in self.above:
            self._take_caption(number)
        self._take_comments()
        self._take_dates()
        self._take_subheadings()
        self.side_notes = self._take_side_notes() if self.header else set()
        if self.header:
            self._take_footnotes()
            self._skip_others(has_totals)
        data = set(self.rows)
        self._fill_merged(lambda row, column, first: row in data and bool(as_text(self.heading(column))))

    @cached_property
    def prefix(self) -> str:
        """The name of a database's table, which all headings start with: 'B1_'."""
        starts = {
            own[0] if (own := PREFIX.match(as_text(cell))) else "" for cell in self.header if as_text(cell)
        }
        return starts.pop() if len(starts) == 1 and len(self.header) > 1 else ""

    def heading(self, column: int) -> Any:
        return self.header[column] if 0 <= column < len(self.header) else None

    def _take_units(self) -> dict[int, str]:
        first = next(iter(self.own_cells(self.header_row)), 0)
        for numbers, k, least in ((self.rows, 0, 1), (self.above, -1, 2)):
            if numbers and abs(numbers[k] - self.header_row) == 1 and self.has_only_units(numbers[k]):
                own = {column: as_text(cell) for column, cell in self.own_cells(numbers[k]).items()}
                label = own.pop(first, "")
                if len(own) >= least and (not label or parse(label).words == ("unit",)):
                    if len(own) == 1 and len(self.own_cells(self.header_row)) > 2:
                        self.captions += [((numbers[k], column), text) for column, text in own.items()]
                    numbers.pop(k)
                    return own
        return {}

    def _take_comments(self) -> None:
        """One on a heading speaks of that column, and one on a title or the corner of the whole table."""
        corner = min(self.own_cells(self.rows[0]), default=0) if self.rows else 0
        for row in (*self.above, self.header_row) if self.header else ():
            for column, cell in enumerate(self.cells[row]):
                if (text := getattr(cell, "comment", "")) and not story_words(text):
                    is_bare, is_heading = (
                        parse(text).is_only_units,
                        row == self.header_row and column > corner,
                    )
                    if is_bare and is_heading and cell not in self.labels:
                        self.units.setdefault(column, text)
                    else:
                        subject = f"{as_text(cell)} " * (is_heading and cell not in self.labels)
                        self.captions.append(((row, column), subject + (f"({text})" if is_bare else text)))

    @property
    def unread_comments(self) -> list[tuple[Cell, str]]:
        """Those that speak of a unit, and were not taken: they stand among the data, or say more than that."""
        rows = enumerate(self.cells[: self.header_row + WIDEST_SEARCH])
        marked = (((row, k), getattr(cell, "comment", "")) for row, own in rows for k, cell in enumerate(own))
        return [(at, text) for at, text in marked if text and (at[0] > self.header_row or story_words(text))]

    def _take_dates(self) -> None:
        """A row of dates under the headings of weeks only names them again."""
        own = self.own_cells(self.rows[0]) if self.rows and self.header else {}
        dated = [column for column, cell in own.items() if looks_like_period(cell) and not is_number(cell)]
        if (
            len(dated) > 1
            and len(own) <= len(dated) + 1
            and all("0" in shape_of(self.heading(k)) for k in dated)
        ):
            self.skipped[self.rows.pop(0)] = "it names the periods again"

    def _take_subheadings(self) -> None:
        """A row of words under the header, with no label of its own, goes on with the headings."""
        own, first = (
            self.own_cells(self.rows[0]) if self.rows else {},
            self.own_cells(self.header_row) if self.header else {},
        )
        is_words = all(
            isinstance(cell, str)
            and not (is_number(cell) or cell in self.labels or folded(cell) in (*FLAGS, *NEVER))
            for cell in own.values()
        )
        if len(own) < 2 or len(first) < 2 or min(first) in own or not is_words or len(self.rows) < 2:
            return
        if not all(
            any(map(is_number, (self.cell(row, column) for row in self.rows[1:HEADER_SEARCH])))
            for column in own
        ):
            return
        self.header = list(self.header)
        for column, cell in own.items():
            top = as_shown(first[max((k for k in first if k <= column), default=min(first))])
            self.header[column : column + 1] = [f"{top} {as_text(cell)}"]
        self.rows.pop(0)

    def group_of(self, column: int) -> str:
        """The heading that is merged over this column's and others."""
        spans = (
            own for own in self.grid.merged if own[2] == self.header_row - 1 and own[1] <= column <= own[3]
        )
        return next((as_text(self.cell(top, left)) for top, left, _, _ in spans if left > 0), "")

    def replace(self, meanings: dict[str, Any]) -> None:
        """By a folded text, what it stands for in the rows of data. A number that labels a row stays."""
        if meanings:
            self._own_copy()
        for row in self.rows if meanings else ():
            for column, cell in self.own_cells(row).items():
                if not (is_number(cell) and column == min(self.own_cells(row))):
                    self.cells[row][column] = meanings.get(folded(as_shown(cell)), cell)

    def _own_copy(self) -> None:
        if self.cells is self.grid.rows:
            self.cells = [list(row) for row in self.cells]

    def fill_down(self, column: int) -> None:
        self._own_copy()
        for above, row in pairwise(self.rows):
            if column < len(self.cells[row]) and not as_text(self.cells[row][column]):
                self.cells[row][column] = self.cell(above, column)

    def starts_a_table(self, row: int) -> bool:
        """A title, with the header again under it, where a mapping has kept the sheet whole."""
        is_over_header = any(self.skipped.get(row + k) == HEADER_AGAIN for k in (1, 2))
        return (
            is_over_header
            and len(self.own_cells(row)) == 1 < len(self.own_cells(self.header_row))
            and not self.own_cells(row - 1)
        )

    def _take_caption(self, row: int) -> None:
        """A label such as 'Unit:' goes with the cell after it."""
        label = ""
        for column, cell in self.own_cells(row).items():
            self.captions.append(((row, column), f"{label} {as_text(cell)}".strip()))
            label = as_text(cell) if as_text(cell).endswith(":") else ""

    def _take_side_notes(self) -> set[int]:
        """Columns at the right that hold a remark and no data."""
        columns = set()
        for column in reversed(range(len(self.header))):
            texts = {
                row: cell for row in self.rows[:WIDEST_SEARCH] if as_text(cell := self.cell(row, column))
            }
            heading = self.heading(column)
            if as_text(heading):
                words = isinstance(heading, str) and heading not in self.labels and parse(heading)
                is_sentence = words and any(
                    own.mark == Mark.STRONG and not own.is_bracketed for own in words.phrases
                )
                if texts or not is_sentence or column < 2:
                    break
                texts[self.header_row] = heading
            if (
                len(texts) > MOST_SIDE_NOTES
                or column < 2
                or any(is_number(own) or is_error(own) for own in texts.values())
            ):
                break
            self.captions += [((row, column), as_text(cell)) for row, cell in texts.items()]
            columns.add(column)
        self.rows = [row for row in self.rows if not columns or set(self.own_cells(row)) - columns]
        return columns

    def _take_footnotes(self) -> None:
        """The rows at the end that hold only a remark: after an empty row, or marked as one."""
        texts: dict[int, str] = {}
        for row in reversed(self.rows):
            own = [cell for column, cell in self.own_cells(row).items() if column not in self.side_notes]
            is_text = all(
                isinstance(cell, str) and not is_number(cell) and cell not in self.labels for cell in own
            )
            if not is_text or (len(own) > 1 and not (len(own) == 2 and FOOTNOTE.fullmatch(own[0].strip()))):
                break
            texts[row] = " ".join(map(as_text, own))
        first = next((row for row in reversed(texts) if self._starts_footnotes(row, texts[row])), None)
        while first is not None and self.rows and self.rows[-1] >= first:
            row = self.rows.pop()
            self.captions.append(((row, next(iter(self.own_cells(row)))), texts[row]))
            self.skipped[row] = "a footnote, but for any unit in it"

    def _starts_footnotes(self, row: int, text: str) -> bool:
        is_apart, is_table = not self.own_cells(row - 1), len(self.own_cells(self.header_row)) > 1
        has_unit = any(own.mark and (is_apart or not own.is_bracketed) for own in parse(text).phrases)
        is_sentence = len(text.split()) >= SHORTEST_SENTENCE
        is_marked = FOOTNOTE.match(text) or has_unit
        return bool((is_marked and (is_table or is_apart)) or (is_table and is_apart and is_sentence))

    def _skip_others(self, has_totals: bool) -> None:
        totals = Totals(self.labels)
        for row in self.rows:
            if self.cells[row] == self.header:
                self.skipped[row] = HEADER_AGAIN
            elif row and not any(map(as_text, self.cells[row - 1])) and self._starts_a_page(row):
                self.skipped[row] = "the number of a page"
            elif has_totals and totals.is_total(self.cells[row]):
                self.skipped[row] = "a total"
            elif self.labels.groups and self._is_section(row):
                self.skipped[row] = "the heading of a group"
        self.rows = [row for row in self.rows if row not in self.skipped]

    def _starts_a_page(self, row: int) -> bool:
        return all(is_page_number(as_text(cell)) for cell in self.own_cells(row).values())

    def _is_section(self, row: int) -> bool:
        first, *others = filter(None, map(as_text, self.cells[row]))
        return not others and first not in self.labels and first.casefold() in self.labels.groups


def is_page_number(text: str) -> bool:
    first, *numbers = words_of(text) or [""]
    return first == "page" and bool(numbers) and all(own.isdigit() or own == "from" for own in numbers)
