"""Numbers and dates as people write them. What could be read two ways is settled by the other cells, or refused."""

import calendar
import math
import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from numbers import Real
from typing import Any

from lotsizing.io.sheets.vocabulary import as_text
from models.errors import shorten

PLAIN = {
    mark: re.compile(
        rf"[+-]?(\d+({re.escape(mark)}\d*)?|{re.escape(mark)}\d+)([eE][+-]?\d{{1,3}})?", re.ASCII
    )
    for mark in ".,"
}
GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}(([ '{other}]\d{{3}})+|(,\d\d)+,\d{{3}})({re.escape(mark)}\d*)?", re.ASCII
    )
    for mark, other in (".,", ",.")
}
SLASHED = re.compile(r"(\d{1,2})([/.-])(\d{1,2})(?:\2(\d{4}|\d\d))?\.?(?:[ T,]+\d\d?:.*)?", re.ASCII)
YEAR_FIRST = re.compile(r"(\d{4})[/.-](\d{1,2})[/.-](\d{1,2})(?:[ T]\d.*)?", re.ASCII)
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF3F)}
SERIAL = re.compile(r"[3-7]\d{4}(\.\d+)?", re.ASCII)
"""A date that has lost its format: spreadsheets count days from the end of 1899."""
MONTHS = {
    name.casefold(): number
    for names in (calendar.month_name, calendar.month_abbr)
    for number, name in enumerate(names)
    if name
}


class CellError(Exception):
    """Says what is wrong with a cell; the table adds where it is."""


def number_readings(text: str) -> dict[str, float]:
    """The value of the text under each decimal mark that it makes sense with."""
    text = re.sub(r"\s", " ", text[:60].translate(FULL_WIDTH).replace("−", "-").replace("’", "'")).strip(
        " €$£¥"
    )
    text = re.sub(r"^([+-]?)[€$£¥] ?", r"\1", re.sub(r"^\((.*)\)$|^(.*\d)-$", r"-\1\2", text))
    readings = {}
    for mark, other in (".,", ",."):
        if PLAIN[mark].fullmatch(text) or (GROUPED[mark].fullmatch(text) and text.count(mark) <= 1):
            readings[mark] = float(re.sub(f"[ '{other}]", "", text).replace(mark, "."))
    return readings


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell can be read with alone."""
    readings = (number_readings(cell) for cell in cells if "," in cell or "." in cell)
    return {mark for found in readings if len(found) == 1 for mark in found}


def read_number(cell: Any, mark: Callable[[], str | None]) -> float | None:
    """None for an empty cell. `mark` gives the file's decimal mark, if that is known."""
    if isinstance(cell, Real) and not isinstance(cell, bool):
        if not math.isfinite(cell):
            raise CellError(f"{cell} is not a finite number.")
        return float(cell)
    if isinstance(cell, timedelta | time):
        raise CellError("holds a clock time. Write it as a number, such as 1.5 for an hour and a half.")
    text = as_text(cell)
    if text in ("", "-", "–", "—"):
        return None
    readings = number_readings(text) if len(text) <= 60 else {}
    if not readings or not all(map(math.isfinite, readings.values())):
        raise CellError(f"{shorten(text)} is not a number.")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if (known := mark()) is None:
        raise CellError(
            f"{text!r} could be {readings['.']:g} or {readings[',']:g}, and no other number settles it. "
            "Give the option decimal as 'point' or 'comma'."
        )
    return readings[known]


def date_orders(cells: Iterable[str]) -> set[str]:
    """The orders of day and month that some cell can be read with alone."""
    found = set()
    for match in filter(None, map(SLASHED.fullmatch, cells)):
        if match[4] or match[2] == "/":
            first, second = int(match[1]), int(match[3])
            found |= (
                {"day_first"} if first > 12 or match[2] == "." else {"month_first"} if second > 12 else set()
            )
    return found


def read_date(cell: Any, order: Callable[[], str | None]) -> date | None:
    """None if the cell is no date. `order` gives the file's order of day and month, if that is known."""
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = as_text(cell)[:60]
    if SERIAL.fullmatch(text):
        return date(1899, 12, 30) + timedelta(int(float(text)))
    if match := YEAR_FIRST.fullmatch(text):
        return _date(text, *map(int, match.groups()))
    if (match := SLASHED.fullmatch(text)) and match[4]:
        first, second = int(match[1]), int(match[3])
        known = "day_first" if first == second else next(iter(date_orders([text])), None) or order()
        if known is None:
            raise CellError(
                f"{text!r} could have the day or the month first, and no other date settles it. "
                "Give the option date_order as 'day_first' or 'month_first'."
            )
        return _date(text, int(match[4]), *((second, first) if known == "day_first" else (first, second)))
    words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.casefold()), re.ASCII)
    months, numbers = (
        [MONTHS[word] for word in words if word in MONTHS],
        [int(word) for word in words if word.isdigit()],
    )
    return _date(text, numbers[1], months[0], numbers[0]) if (len(months), len(numbers)) == (1, 2) else None


def _date(text: str, year: int, month: int, day: int) -> date:
    try:
        return date(year + 2000 * (year < 100), month, day)
    except (ValueError, OverflowError):
        raise CellError(f"{text!r} is no day of the calendar.") from None
