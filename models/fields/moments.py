"""Fields of local date-times: the calendar of the periods, and a line's shifts."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import pairwise
from typing import Any

from models.errors import InputError, shorten
from models.fields.field import Field, Labels
from models.spans import Span

ISO_START = re.compile(r"\d{4}-\d\d-\d\d")
YEARS = range(1900, 9000)
"""Further out, a week before or after a date may not be a date."""


def as_moment(value: Any) -> datetime | None:
    """A date is its first moment. None for anything else, and for a time with a zone."""
    if isinstance(value, str) and ISO_START.match(value):
        try:
            value = datetime.fromisoformat(value.strip())
        except ValueError:
            return None
    if not isinstance(value, date) or value != value or value.year not in YEARS:
        return None
    if not isinstance(value, datetime):
        return datetime.combine(value, time())
    return None if value.tzinfo else datetime.combine(value.date(), value.time())


def moment_text(moment: datetime) -> str:
    return moment.isoformat(timespec="auto" if moment.second or moment.microsecond else "minutes")


def _read_list(where: str, value: Any, wanted: str) -> list[Any]:
    if hasattr(value, "iloc") or hasattr(value, "dtype"):
        value = value.to_numpy() if hasattr(value, "to_numpy") else value
        value = (value.astype("datetime64[us]") if value.dtype.kind == "M" else value).tolist()
    if not isinstance(value, list | tuple):
        raise InputError(f"{where}: give {wanted}, not {shorten(value)}.")
    return list(value)


def _read_moment(where: str, value: Any) -> datetime:
    if (moment := as_moment(value)) is None:
        raise InputError(
            f"{where}: give a local date and time such as 2027-01-04T06:00, not {shorten(value)}."
        )
    return moment


@dataclass(frozen=True, kw_only=True)
class Moments(Field):
    """Where each period begins, and where the last one ends."""

    def read(self, where: str, value: Any, labels: Labels) -> tuple[datetime, ...] | None:
        if value is None:
            return None
        given, periods = _read_list(where, value, "a list of dates and times"), len(labels["period"])
        if len(given) != periods + 1:
            raise InputError(
                f"{where}: has {len(given)} entries, but {periods} periods need {periods + 1}: "
                "the start of each, and the end of the last."
            )
        moments = tuple(_read_moment(f"{where}, entry {k}", own) for k, own in enumerate(given, 1))
        for label, (start, end) in zip(labels["period"], pairwise(moments), strict=True):
            if end <= start:
                raise InputError(f"{where}, period {label}: must end after its start, {moment_text(start)}.")
        return moments

    def plain(self, value: Any) -> Any:
        return [moment_text(moment) for moment in value]

    def after(self, value: Any, periods: int) -> Any:
        return value[periods:]


@dataclass(frozen=True, kw_only=True)
class Spans(Field):
    """Stretches of time that do not overlap. They are kept in order."""

    def read(self, where: str, value: Any, labels: Labels) -> tuple[Span, ...] | None:
        if value is None:
            return None
        entries = enumerate(_read_list(where, value, "a list of [start, end]"), 1)
        spans = sorted(self._read_span(f"{where}, entry {k}", own) for k, own in entries)
        for (_, end), (start, _) in pairwise(spans):
            if start < end:
                raise InputError(
                    f"{where}: one starts at {moment_text(start)}, before another has ended. Join the two."
                )
        return tuple(spans)

    def _read_span(self, where: str, value: Any) -> Span:
        if len(pair := _read_list(where, value, "[start, end]")) != 2:
            raise InputError(f"{where}: give [start, end], not {shorten(value)}.")
        start, end = (_read_moment(where, own) for own in pair)
        if end <= start:
            raise InputError(f"{where}: must end after its start, {moment_text(start)}.")
        return start, end

    def plain(self, value: Any) -> Any:
        return [[moment_text(start), moment_text(end)] for start, end in value]
