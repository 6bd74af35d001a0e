"""What the library that reads workbooks leaves out: errors, formulas without a result, formats, comments, merges."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from lotsizing.io.sheets.sources.grid import Grid, Span
from lotsizing.io.sheets.words.phrases import parse
from lotsizing.io.sheets.words.text import Commented, Formatted
from lotsizing.io.sheets.words.unit_names import ANY_UNIT
from lotsizing.io.sheets.words.vocabulary import COLUMNS

MAX_CELLS = 20_000_000
LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')

SIGNATURE = re.compile(r"\A(\[Threaded comment\].*?Comment:|[^\n]{1,60}: ?\n)", re.DOTALL)
"""What a spreadsheet program puts before the text of a comment."""


class Format(NamedTuple):
    """As the attributes of `Formatted`."""

    digits: int = 0
    unit: str = ""
    is_to_scale: bool = False
    is_struck: bool = False


@dataclass
class Marks:
    """Of one sheet, by row and column."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], Format] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)
    comments: dict[tuple[int, int], str] = field(default_factory=dict)

    def put_into(self, grid: Grid) -> None:
        rows, grid.merged = grid.rows, self.merged
        height = max([len(rows), *(row + 1 for row, _ in self.errors)])
        width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in self.errors)])
        if height * width > MAX_CELLS:
            raise MemoryError
        rows += [[] for _ in range(height - len(rows))]
        for cells in rows:
            cells += [""] * (width - len(cells))
        for (row, column), own in self.formats.items():
            if row < height and column < width and type(rows[row][column]) in (float, int):
                rows[row][column] = number = Formatted(rows[row][column])
                vars(number).update(own._asdict())
        for (row, column), text in self.comments.items():
            if row < height and column < width:
                rows[row][column] = _with_comment(rows[row][column], SIGNATURE.sub("", text[:2000]).strip())
        for (row, column), error in self.errors.items():
            rows[row][column] = error


def _with_comment(cell: Any, text: str) -> Any:
    """Only one that names a unit is kept. Those of our own template explain the heading, and state none."""
    is_ours = isinstance(cell, str) and text == COLUMNS.get(cell, ("", ""))[1]
    is_telling = any(
        own.scale != 1 or any(term.name not in (ANY_UNIT, "period") for term in (*own.above, *own.below))
        for own in parse(text).phrases
        if own.mark or parse(text).is_only_units
    )
    if is_ours or not is_telling or type(cell) not in (str, float, int, Formatted):
        return cell
    marked = (
        cell if isinstance(cell, Formatted) else (Commented if isinstance(cell, str) else Formatted)(cell)
    )
    if isinstance(marked, Formatted) and parse(text).is_only_units:
        marked.unit = marked.unit or text
    else:
        marked.comment = text
    return marked


@cache
def telling_format(code: str) -> Format | None:
    """None for a format that only says how a number looks. A currency alone is often a program's default."""
    section = code.split(";")[0]
    literal = "".join(quoted or escaped for quoted, escaped in LITERAL.findall(section)).strip()
    bare = LITERAL.sub("", section).strip()
    if "%" in bare:
        return Format(unit=f"% {literal}", is_to_scale=True)
    is_scaled = bool(re.search(r"[0#],+(?![0#,])", bare))
    if is_scaled or states_unit(literal):
        return Format(unit=literal if states_unit(literal) else "k", is_to_scale=is_scaled)
    return Format(digits=len(bare)) if re.fullmatch("00+", bare) else None


def states_unit(literal: str) -> bool:
    return any(
        phrase.below
        or phrase.scale != 1
        or any(term.kind != "money" or term.name == "cents" for term in phrase.above)
        for phrase in parse(literal).phrases
    )
