"""All periods in their order, from the labels and dates that the sheets mention."""

import re
from bisect import bisect_left
from datetime import date, datetime, time
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from lotsizing.io.sheets.reading.days import (
    Day,
    bucket_label,
    bucket_number,
    bucket_start,
    days_of,
    evident_span,
    is_daily,
    sole,
)
from lotsizing.io.sheets.reading.labels import in_order
from lotsizing.io.sheets.reading.mentions import Mention
from lotsizing.io.sheets.words.cells import MONTHS
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.period_names import (
    WEEKDAYS,
    of_year,
    span_of,
)
from lotsizing.io.sheets.words.text import as_shown
from models.errors import shorten
from models.problems.base import MAX_PERIODS

SUNDAY = 6
ISO_PERIOD = re.compile(r"20\d\d-(W\d\d|\d\d-\d\d)( 00:00:00)?", re.ASCII)


class Axis(NamedTuple):
    labels: list[str]
    positions: dict[str, int]
    """By a mention's text. Those that are not here are looked up among the labels."""
    span: str | None = None
    days: dict[str, Day] | None = None
    offset: int = 0
    """Of dated periods, the first one's number in the calendar."""
    shift: int = 0
    """The days by which a week starts before Monday."""
    edges: tuple[datetime, ...] = ()
    """The calendar, where a sheet of periods gives it."""

    def position_of(self, mention: Mention) -> int | None:
        """Of a date that did not go into the making of the axis. It may lie outside."""
        if self.edges:
            if (day := days_of([mention]).get(mention.text)) is None:
                return None
            after = bucket_start(bucket_number(day.date, day.span, 0) + 1, day.span, 0)
            return bisect_left(self.edges, datetime.combine(after, time())) - 1
        days = days_of([mention._replace(span=mention.span or self.span)]) if self.days and self.span else {}
        return (
            bucket_number(days[mention.text].date, self.span or "", self.shift) - self.offset
            if days
            else None
        )


NO_AXIS = Axis([], {})


def axis_of(ordered: list[list[Mention]], loose: list[Mention], bucket: str | None, is_stated: bool) -> Axis:
    """`ordered` are lists of mentions whose order means something. `loose` are those of rows in any order."""
    distinct = list(
        {own.text: own for own in [*(mention for own in ordered for mention in own), *loose]}.values()
    )
    if not distinct:
        return NO_AXIS
    stated = list(dict.fromkeys(own.text for own in ordered[0])) if is_stated else []
    days = {} if is_stated and not bucket else days_of(distinct)
    if days and len(days) == len(distinct):
        return _from_days(distinct, days, bucket, ordered[0] if ordered else [])
    span = bucket or sole(
        {own.span or span_of(own.text) for own in (ordered[0] if ordered else distinct)[:50]}
    )
    span = span if bucket or _name_their_span(ordered[0] if ordered else distinct) else None
    if is_stated:
        return _stated(ordered[0], Axis(stated, {}, span or _span_of_dates(stated)))
    if days:
        if not distinct[0].table.faults.errors:
            odd = next(own for own in distinct if own.text not in days)
            dated = next(own for own in distinct if own.text in days)
            advice = "Write it as one, or say which it is with replace in a mapping."
            odd.complain(f"{shorten(odd.text)} is no date, as {shorten(as_shown(dated.cell))} is. {advice}")
            odd.table.offer_to_replace(odd.row, odd.column)
        return NO_AXIS
    return Axis(*in_order(ordered, distinct), span)


def axis_between(stated: list[Mention], edges: tuple[datetime, ...], bucket: str | None) -> Axis:
    lengths = {(end - start).days for start, end in pairwise(edges)}
    span = {1: "day", 7: "week"}.get(lengths.pop()) if len(lengths) == 1 else None
    return Axis([as_shown(own.cell) for own in stated], {}, bucket or span, edges=edges)


def _stated(mentions: list[Mention], axis: Axis) -> Axis:
    """Labels that are the days, weeks or months of the calendar, in turn, take orders of any date."""
    if not (axis.span and all(ISO_PERIOD.fullmatch(label) for label in axis.labels)):
        return axis
    days = days_of(mentions)
    numbers = [bucket_number(day.date, axis.span, 0) for day in days.values()]
    is_whole = axis.span != "week" or not any(day.date.weekday() for day in days.values())
    if is_whole and len(numbers) == len(axis.labels) and all(b == a + 1 for a, b in pairwise(numbers)):
        return axis._replace(days=days, offset=numbers[0])
    return axis


def _name_their_span(mentions: list[Mention]) -> bool:
    """'Jan 4, Jan 11' are no months, and 'Mon 4, Mon 11' no days."""
    names = [words_of(text)[:1] for text in dict.fromkeys(own.text for own in mentions)]
    return not any(a == b and a and (a[0] in MONTHS or a[0] in WEEKDAYS) for a, b in pairwise(names))


def _span_of_dates(labels: list[str]) -> str | None:
    try:
        return evident_span([Day(date.fromisoformat(label[:10]), "day") for label in labels])
    except ValueError:
        return sole({own.span if (own := of_year(label)) else None for label in labels})


def _from_days(
    mentions: list[Mention], days: dict[str, Day], bucket: str | None, listed: list[Mention]
) -> Axis:
    kinds, calendar = {day.span for day in days.values()}, [days[own.text] for own in listed]
    shift = _shift_of(listed, calendar)
    step = (
        bucket
        or evident_span(list(days.values()))
        or ("week" if shift is not None else _span_of_calendar(calendar))
    )
    if step is None:
        mentions[-1].complain("the orders have dates. Give the option bucket as 'day', 'week' or 'month'.")
        mentions[-1].table.faults.ask("bucket", "week")
        return NO_AXIS
    weekdays, shift = {day.date.weekday() for day in days.values()}, shift if step == "week" else None
    if step == "week" and shift is None and {day.date.weekday() for day in calendar} == {SUNDAY} != weekdays:
        doubt = "each date is read as the last day of its week. If it is the first, head it 'Week starting'."
        listed[0].table.faults.doubt(doubt, listed[0].table.place())
    numbers = {text: bucket_number(day.date, step, shift or 0) for text, day in days.items()}
    first, last = min(numbers.values()), max(numbers.values())
    if last - first >= MAX_PERIODS:
        middle = median_low(numbers.values())
        farthest = max(mentions, key=lambda mention: abs(numbers[mention.text] - middle))
        farthest.complain("lies too far from the other dates. Is it mistyped?")
        return NO_AXIS
    is_own = kinds == {step} or (not bucket and evident_span(list(days.values())))
    named = [own.text for own in listed] if shift else numbers if is_own else []
    named = [text for text in named if days[text].span != "day" or kinds == {"day"}]
    own = {numbers[text]: text.removesuffix(" 00:00:00") for text in named}
    day = days[next(iter(named))] if named else None
    weekday = (day.date.weekday() + (shift or 0)) % 7 - (shift or 0) if day and day.span == "day" else None
    labels = [own.get(number) or bucket_label(number, step, weekday) for number in range(first, last + 1)]
    return Axis(
        labels,
        {text: number - first for text, number in numbers.items()},
        step,
        days,
        first,
        shift or 0,
    )


def _shift_of(listed: list[Mention], days: list[Day]) -> int | None:
    """The days from the start of a week to Monday, where the heading says that each date starts or ends one."""
    if not listed or listed[0].row == listed[0].table.header_row or {day.span for day in days} != {"day"}:
        return None
    words = (
        set(words_of(listed[0].table.all_columns[listed[0].column].heading))
        if listed[0].table.header
        else set()
    )
    if "week" not in words or not words & {"initial", "ending"} or evident_span(days) != "week":
        return None
    return -(days[0].date.weekday() + ("ending" in words)) % 7


def _span_of_calendar(days: list[Day]) -> str | None:
    """Weeks only if they start on Monday. Another day may be their first, or their last."""
    span = evident_span(days) if len(set(days)) > 1 else None
    if span == "week" and days[0].date.weekday():
        return None
    return span or ("day" if is_daily(days) else None)
