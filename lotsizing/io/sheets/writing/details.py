"""A problem's details as columns, under headings that no reader takes for a field."""

from collections.abc import Iterable
from typing import Any

from lotsizing.io.sheets.units.sizes import size_named
from lotsizing.io.sheets.words.cells import is_number
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import OWN_NAME, claim
from lotsizing.io.sheets.words.period_names import looks_like_period
from lotsizing.io.sheets.words.text import folded
from lotsizing.io.sheets.words.vocabulary import CARRIED, COLUMNS, PLAN_COLUMNS
from models.problems.details import Columns, by_heading

PLAIN_WORDS = {"id", "item", "order", "customer", "description", "name", "due"}
"""A heading of these words alone raises no question, whatever stands under it."""


def with_details(rows: list[list[Any]], entries: Iterable[Columns], sheet: str) -> list[list[Any]]:
    """`rows` start with their header, and there is an entry for each of the others."""
    header, columns = rows[0], by_heading(entries)
    headings = [
        name if _is_safe(name, texts, header, sheet) else CARRIED + name for name, texts in columns.items()
    ]
    cells = ([texts[k] or None for texts in columns.values()] for k in range(len(rows) - 1))
    return [[*header, *headings], *([*row, *more] for row, more in zip(rows[1:], cells, strict=True))]


def _is_safe(heading: str, texts: list[str], header: list[Any], sheet: str) -> bool:
    """A plan's lots are read for few columns."""
    if heading in header or folded(heading).startswith(CARRIED.strip()):
        return False
    if heading == "family":
        return sheet != "demand"
    names = PLAN_COLUMNS if sheet == "lots" else COLUMNS
    ranks = {name: rank for name in names if (rank := claim(heading, name, COLUMNS[name][0])) is not None}
    if not all(
        name in header and name in ("item", "period") and rank > OWN_NAME for name, rank in ranks.items()
    ):
        return False
    words = set(words_of(heading))
    is_plain = words <= PLAIN_WORDS and bool(words - {"order", "item"})
    is_text = sheet != "demand" and bool(words) and not any(map(is_number, set(texts)))
    return sheet == "lots" or (
        (is_plain or is_text) and not (size_named(heading) or looks_like_period(heading))
    )
