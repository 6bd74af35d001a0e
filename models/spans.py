"""Stretches of time on the clock: joining them, taking some out of others, and cutting them into periods."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

Span = tuple[datetime, datetime]
HOUR = timedelta(hours=1)


def hours_in(spans: Iterable[Span]) -> float:
    return sum((end - start for start, end in spans), timedelta()) / HOUR


def joined(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch or overlap as one."""
    found: list[Span] = []
    for start, end in sorted(spans):
        if found and start <= found[-1][1]:
            found[-1] = found[-1][0], max(end, found[-1][1])
        elif start < end:
            found.append((start, end))
    return found


def within(spans: Sequence[Span], start: datetime, end: datetime) -> list[Span]:
    """The parts between two moments, of spans that are in order and do not overlap."""
    first = bisect_right(spans, start, key=lambda span: span[1])
    last = bisect_left(spans, end, key=lambda span: span[0])
    return [(max(a, start), min(b, end)) for a, b in spans[first:last] if start < end]


def gaps(spans: Sequence[Span], start: datetime, end: datetime) -> list[Span]:
    """What such spans leave free between two moments."""
    edges = [start, *(moment for span in within(spans, start, end) for moment in span), end]
    return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]


def without(spans: Iterable[Span], others: Iterable[Span]) -> list[Span]:
    closed = joined(others)
    return [part for span in joined(spans) for part in gaps(closed, *span)]
