"""Times of day and days of the week, as people write them: '6:00', '10 pm', 'Mon-Fri', '06:00-14:00'."""

import re
from datetime import date, datetime, timedelta
from numbers import Real
from typing import Any

from lotsizing.io.sheets.words import cells
from lotsizing.io.sheets.words.text import BLANKS, as_text, folded, unaccented, word_set
from models.errors import shorten

DAY_NAMES = (
    "mon monday mondays mo montag seg segunda lun lunes",
    "tue tues tuesday tuesdays tu di dienstag ter terca mar martes",
    "wed wednesday wednesdays we mi mittwoch qua quarta mie miercoles",
    "thu thur thurs thursday thursdays th do donnerstag qui quinta jue jueves",
    "fri friday fridays fr freitag sex sexta vie viernes",
    "sat saturday saturdays sa samstag sab sabado",
    "sun sunday sundays su so sonntag dom domingo",
)
DAY_NUMBERS = {name: number for number, names in enumerate(DAY_NAMES) for name in names.split()}
DAY_GROUPS = {"weekdays": range(5), "weekend": range(5, 7), "weekends": range(5, 7), "none": range(0)}
DAY_GROUPS |= dict.fromkeys(("all", "daily", "every day", "taglich", "todos"), range(7))
OFF = word_set("off closed no frei geschlossen folga fechado cerrado libre")
TO = re.compile(r"\s*(?:[-–—]|\.\.|\b(?:to|bis|a|as|ate)\b)\s*")
AND = re.compile(r"\s*(?:[;,/&+\n]|\b(?:and|und|e|y)\b)\s*")
TIME_OF_DAY = re.compile(r"(\d{1,2})(?:[:h]([0-5]\d)(?::([0-5]\d))?)? ?(am|pm|h|uhr)?", re.ASCII)
DATE_AND_TIME = re.compile(r"(.*?(?:\d[./-]\d+[./-]\d+|[^\W\d]{3}\D+\d{4}|\d, \d{4}))[ T,]+(\d.*)")
"""All that follows a date must be its time, or the cell is refused."""
DAY = timedelta(days=1)


def weekday_of(cell: Any) -> int | None:
    return DAY_NUMBERS.get(unaccented(folded(as_text(cell))).removesuffix("-feira").rstrip("."))


def read_weekdays(cell: Any) -> set[int]:
    """From 0 for Monday. A range may run over the weekend."""
    text, days = unaccented(as_text(cell)).replace("-feira", ""), set[int]()
    for part in filter(None, AND.split(text)):
        ends = [weekday_of(own) for own in TO.split(part)]
        listed = [weekday_of(own) for own in part.split()]
        if part in DAY_GROUPS or None not in listed:
            days.update(DAY_GROUPS.get(part, [day for day in listed if day is not None]))
        elif len(ends) == 2 and ends[0] is not None and ends[1] is not None:
            days.update((ends[0] + k) % 7 for k in range((ends[1] - ends[0]) % 7 + 1))
        else:
            advice = "Write a date, or such as 'Mon-Fri' or 'Mon; Wed'."
            raise cells.CellError(f"{shorten(as_text(cell))} names no days. {advice}", "days")
    return days


def is_time_of_day(cell: Any) -> bool:
    """Whether it is meant as one, and not as a date."""
    if isinstance(cell, date):
        return cell.year <= cells.LAST_CLOCK_YEAR
    if not isinstance(cell, str):
        return not cells.SERIAL.fullmatch(as_text(cell))
    return not re.search(r"\d{4}|\d[./-]\d+[./-]\d|[^\W\d]{4}|[^\W\d]{3} ?\d", cell)


def read_time_of_day(cell: Any) -> timedelta:
    """From midnight. A plain number is a whole hour, since 6.30 could be two things."""
    seconds = (
        DAY.total_seconds()
        if type(cell) is date
        else None
        if isinstance(cell, str)
        else cells.clock_seconds(cell)
    )
    if seconds is None and (match := TIME_OF_DAY.fullmatch(folded(as_text(cell)))):
        hour, half = int(match[1]), match[4] if match[4] in ("am", "pm") else None
        if not half or 1 <= hour <= 12:
            hour = hour % 12 + 12 * (half == "pm") if half else hour
            seconds = 3600 * hour + 60 * int(match[2] or 0) + int(match[3] or 0)
    if seconds is None and isinstance(cell, str) and cells.ISO_DURATION.fullmatch(cell):
        seconds = cells.clock_seconds(cell)
    if seconds is None or not 0 <= seconds <= DAY.total_seconds():
        shown = f"{cell:g}" if isinstance(cell, Real) else shorten(as_text(cell))
        raise cells.CellError(f"{shown} is no time of day. Write it as 06:30.", "time of day")
    return timedelta(seconds=round(seconds))


def time_in(cell: Any) -> timedelta | None:
    """That which a date has with it. A spreadsheet's midnight is none."""
    if isinstance(cell, datetime):
        return (
            timedelta(seconds=round((cell - datetime(cell.year, cell.month, cell.day)).total_seconds()))
            or None
        )
    if cells.SERIAL.fullmatch(text := as_text(cell)):
        return timedelta(seconds=round(float(text) % 1 * DAY.total_seconds())) or None
    match = DATE_AND_TIME.fullmatch(text)
    return read_time_of_day(re.sub(r"(?<=:\d\d:\d\d)\.\d+", "", match[2])) if match else None


def without_time(cell: Any) -> Any:
    match = isinstance(cell, str) and DATE_AND_TIME.fullmatch(as_text(cell))
    return match[1] if match else cell


def read_hours(cell: Any) -> list[tuple[timedelta, timedelta]]:
    """Such as '06:00-12:00; 12:30-22:00'."""
    text = unaccented(as_text(cell))
    if text in BLANKS or text in OFF:
        return []
    ranges = [TO.split(part) for part in filter(None, AND.split(text))]
    if any(len(own) != 2 for own in ranges):
        raise cells.CellError(
            f"{shorten(as_text(cell))} gives no working hours. Write such as 06:00-22:00.", "hours"
        )
    return [(read_time_of_day(start), read_time_of_day(end)) for start, end in ranges]


def has_hours(cell: Any) -> bool:
    try:
        return isinstance(cell, str) and bool(read_hours(cell))
    except cells.CellError:
        return False
