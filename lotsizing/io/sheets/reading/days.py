"""Periods as days of the calendar, and the days, weeks or months that those fall in."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from lotsizing.io.sheets.reading.mentions import Mention
from lotsizing.io.sheets.words.period_names import (
    NUMBERED,
    of_short_years,
    of_year,
    span_of,
    without_remark,
)
from lotsizing.io.sheets.words.text import unbracketed


class Day(NamedTuple):
    """A day within a period, and whether the cell names a day, a week or a month."""

    date: date
    span: str


def sole(spans: set[str | None]) -> str | None:
    return spans.pop() if len(spans) == 1 else None


def days_of(mentions: list[Mention]) -> dict[str, Day]:
    texts = {own.text: unbracketed(own.text).strip(" *") or own.text for own in mentions}
    texts |= {
        own.text: f"{own.cell:.2f}"
        for own in mentions
        if type(own.cell) is float and 2000 < own.cell < 2100 and own.cell % 1
    }
    numbered = {text: found for text, plain in texts.items() if (found := of_year(plain))}
    numbered = numbered or of_short_years(texts)
    span = sole({own.span for own in mentions if own.text in numbered} - {None, "day"})
    span = "week" if any(own.span == "week" for own in numbered.values()) else span
    numbers, years = ({own[k] for own in numbered.values()} for k in (1, 0))
    span = span or ("month" if len(years) > 1 and 12 in numbers else None)
    days = {}
    for mention in mentions:
        if found := numbered.get(mention.text):
            own = found.span or span or ("month" if re.fullmatch(r"\d{4}-\d\d", mention.text) else None)
            day = found.first_day(own) if own else None
        else:
            is_text = isinstance(mention.cell, str)
            own, day = (
                "day",
                mention.table.date(
                    mention.row, mention.column, texts[mention.text] if is_text else mention.cell
                ),
            )
        if day and own:
            days[mention.text] = Day(day, own)
    return days | _weeks_near(days, [own for own in mentions if own.text not in days]) if days else days


def _weeks_near(days: dict[str, Day], others: list[Mention]) -> dict[str, Day]:
    """Beside dates, 'Week 7' is the week of the calendar, in the year that is nearest to them."""
    middle, weeks = median_low(day.date for day in days.values()), {}
    for mention in others:
        match = NUMBERED.fullmatch(without_remark(mention.text))
        if not match or (span_of(mention.text) or mention.span) != "week":
            return {}
        starts = (of_year(f"{middle.year + k}-W{match[2]}") for k in (-1, 0, 1))
        if not (mondays := [day for own in starts if own and (day := own.first_day("week"))]):
            return {}
        weeks[mention.text] = Day(min(mondays, key=lambda day: abs(day - middle)), "week")
    for mention in others[:1]:
        note = (
            f"{mention.text!r} is read as the week of the calendar that starts on {weeks[mention.text].date}."
        )
        mention.table.faults.doubt(note, mention.table.place(mention.row, mention.column))
    return weeks


def evident_span(days: Sequence[Day]) -> str | None:
    dates, named = sorted({day.date for day in days}), {day.span for day in days} - {"day"}
    if named or not dates:
        return named.pop() if len(named) == 1 else None
    if all(day.day == 1 for day in dates):
        return "month"
    if len({day.weekday() for day in dates}) == 1:
        return "week"
    return "day" if (dates[-1] - dates[0]).days == len(dates) - 1 else None


def is_daily(days: Sequence[Day]) -> bool:
    """As a calendar of working days is."""
    dates = sorted({day.date for day in days if day.span == "day"})
    return len(dates) > 1 and median_low((b - a).days for a, b in pairwise(dates)) == 1


def bucket_number(day: date, step: str, shift: int) -> int:
    return {
        "day": day.toordinal(),
        "week": (day.toordinal() + shift - 1) // 7,
        "month": 12 * day.year + day.month - 1,
    }[step]


def bucket_start(number: int, step: str, shift: int) -> date:
    if step == "month":
        return date(number // 12, number % 12 + 1, 1)
    return date.fromordinal(number if step == "day" else 7 * number + 1 - shift)


def bucket_label(number: int, step: str, weekday: int | None) -> str:
    if step == "month":
        return f"{number // 12}-{number % 12 + 1:02}"
    if step == "day":
        return date.fromordinal(number).isoformat()
    monday = date.fromordinal(7 * number + 1)
    return (
        "{}-W{:02}".format(*monday.isocalendar())
        if weekday is None
        else (monday + timedelta(weekday)).isoformat()
    )
