"""The periods of a problem, from the labels and dates that its sheets mention."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from string import digits
from typing import Any

from lotsizing.io.sheets.cells import MONTHS, SLASHED
from lotsizing.io.sheets.sheet import Names, Table
from lotsizing.io.sheets.vocabulary import as_text, folded
from models.problems.base import MAX_PERIODS

NUMBERED = re.compile(r"(\D*?)\s*(\d{1,9})(\D*)", re.ASCII)
YEAR_WEEK = re.compile(
    r"(?P<year>\d{4})[ /-]?(?:w|wk|week|kw) ?(?P<week>\d\d?)|(?:w|wk|week|kw) ?(?P<w>\d\d?)[ /-](?P<y>\d{4})",
    re.ASCII,
)
YEAR_MONTH = re.compile(
    r"(?P<year>\d{4})-(?P<month>0[1-9]|1[0-2])|(?P<name>[a-z]+)[ /-](?P<y>\d{4})", re.ASCII
)


@dataclass(frozen=True)
class Mention:
    """A cell that names a period."""

    table: Table
    row: int
    column: int

    @property
    def cell(self) -> Any:
        return self.table.cell(self.row, self.column)

    @property
    def text(self) -> str:
        return as_text(self.cell)

    def complain(self, message: str) -> None:
        self.table.complain(self.row, self.column, message)


RANGE = re.compile(r"\s*(?:\.\.|…|–|-|\bto\b)\s*")


def shape_of(cell: Any) -> str:
    """What the headings of a wide table's periods have in common."""
    words = re.findall(r"[^\W\d]+|\d+", folded(as_text(cell)))
    return (
        "date"
        if isinstance(cell, date)
        else " ".join("0" if word.isdigit() or word in MONTHS else word for word in words)
    )


def period_columns(table: Table, others: set[int], listed: set[str]) -> list[int]:
    """The columns of a wide table that are periods: those `listed` elsewhere, or of the commonest shape."""
    heads = {
        column: cell for column, cell in enumerate(table.header) if column not in others and as_text(cell)
    }
    shapes = Counter(shape for shape in map(shape_of, heads.values()) if "0" in shape or shape == "date")
    usual = shapes.most_common(1)[0][0] if shapes else None
    found = [
        column for column, cell in heads.items() if shape_of(cell) == usual or folded(as_text(cell)) in listed
    ]
    return found or [
        column
        for column, cell in heads.items()
        if shape_of(cell) not in ("total", "sum", "description", "name")
    ]


class Periods:
    """`ordered` are lists of mentions whose order means something. `loose` are those of rows in any order."""

    def __init__(
        self, ordered: list[list[Mention]], loose: list[Mention], bucket: str | None, stated: bool
    ) -> None:
        distinct = list(
            {mention.text: mention for mention in [*(m for own in ordered for m in own), *loose]}.values()
        )
        self._by_text: dict[str, int] = {}
        self.labels: list[str] = []
        days = {} if stated and not bucket else {mention.text: _day_of(mention) for mention in distinct}
        if days and all(days.values()):
            self._from_days(distinct, {text: day for text, day in days.items() if day}, bucket)
        elif stated:
            self.labels = list(dict.fromkeys(mention.text for mention in ordered[0]))
        elif any(days.values()):
            next(mention for mention in distinct if not days[mention.text]).complain(
                "is no date, but other periods are. Write all alike."
            )
        elif distinct:
            self._from_labels(ordered, distinct)
        self._names = Names("period", self.labels)

    def find(self, text: str) -> int | None:
        """Without a complaint."""
        return self._by_text.get(text, self._names.find(text.removesuffix(" 00:00:00")))

    def span(self, text: str) -> list[int] | None:
        """One period, or a range of them."""
        if (period := self.find(text)) is not None:
            return [period]
        for mark in RANGE.finditer(text):
            start, end = text[: mark.start()], text[mark.end() :]
            first, last = self.find(start), self.find(end)
            if last is None and end.isdigit():  # as in "Week 2-4"
                last = self.find(start.rstrip(digits) + end)
            if first is not None and last is not None:
                return list(range(first, last + 1))
        return None

    def position(self, mention: Mention) -> int | None:
        if mention.text not in self._by_text:
            found = mention.table.name(mention.row, mention.column, self._names) if self.labels else None
            if found is None:
                return None
            self._by_text[mention.text] = found
        return self._by_text[mention.text]

    def _from_days(
        self, mentions: list[Mention], days: dict[str, tuple[date, str]], bucket: str | None
    ) -> None:
        dates, kinds = [day for day, _ in days.values()], {kind for _, kind in days.values()}
        step = bucket or _evident_bucket(sorted(set(dates)), kinds)
        if step is None:
            mentions[0].complain("the orders have dates. Give the option bucket as 'day', 'week' or 'month'.")
            return
        numbers = {text: _bucket_number(day, step) for text, (day, _) in days.items()}
        first, last = min(numbers.values()), max(numbers.values())
        if last - first >= MAX_PERIODS:
            max(mentions, key=lambda mention: numbers[mention.text]).complain(
                "lies too far from the first date. Is it mistyped?"
            )
            return
        own = (
            {number: text.removesuffix(" 00:00:00") for text, number in numbers.items()}
            if not bucket or kinds == {step}
            else {}
        )
        weekday = dates[0].weekday() if own and kinds == {"day"} else None
        self.labels = [
            own.get(number) or _bucket_label(number, step, weekday) for number in range(first, last + 1)
        ]
        self._by_text = {text: number - first for text, number in numbers.items()}

    def _from_labels(self, ordered: list[list[Mention]], distinct: list[Mention]) -> None:
        matches = {mention.text: NUMBERED.fullmatch(mention.text) for mention in distinct}
        numbers = {text: int(match[2]) for text, match in matches.items() if match}
        alike = (
            len(numbers) == len(matches)
            and len({folded(match[1] + match[3]) for match in matches.values() if match} - {""}) <= 1
        )
        if (
            alike
            and not _wraps(set(numbers.values()))
            and max(numbers.values()) - min(numbers.values()) < MAX_PERIODS
        ):
            own = {number: text for text, number in reversed(numbers.items())}
            first, model = min(own), own[min(own)]
            digits = len(re.sub(r"\D", "", model))
            self.labels = [
                own.get(number) or re.sub(r"\d+", f"{number:0{digits}}", model)
                for number in range(first, max(own) + 1)
            ]
            self._by_text = {text: number - first for text, number in numbers.items()}
        elif ordered:
            self.labels = list(dict.fromkeys(mention.text for mention in max(ordered, key=len)))
        else:
            yearless = (
                "The dates need a year, and perhaps the option date_order. Or l"
                if SLASHED.fullmatch(distinct[0].text)
                else "L"
            )
            distinct[0].complain(
                f"the order of these periods is not clear. {yearless}ist them in order in a sheet 'periods'."
            )


def _wraps(numbers: set[int]) -> bool:
    """Whether these look like weeks on both sides of New Year."""
    return 40 <= max(numbers) <= 53 and any(b - a > 26 for a, b in pairwise(sorted(numbers)))


def _day_of(mention: Mention) -> tuple[date, str] | None:
    """A day within the period, and whether the cell names a day, a week or a month."""
    text = folded(mention.text)
    try:
        if match := YEAR_WEEK.fullmatch(text):
            return date.fromisocalendar(
                int(match["year"] or match["y"]), int(match["week"] or match["w"]), 1
            ), "week"
        if (match := YEAR_MONTH.fullmatch(text)) and (match["month"] or match["name"] in MONTHS):
            return date(
                int(match["year"] or match["y"]), int(match["month"] or MONTHS[match["name"]]), 1
            ), "month"
    except ValueError:
        return None
    day = mention.table.date(mention.row, mention.column)
    return (day, "day") if day else None


def _evident_bucket(dates: list[date], kinds: set[str]) -> str | None:
    if named := kinds - {"day"}:
        return named.pop() if len(named) == 1 else None
    if all(day.day == 1 for day in dates):
        return "month"
    if len({day.weekday() for day in dates}) == 1:
        return "week"
    return "day" if (dates[-1] - dates[0]).days == len(dates) - 1 else None


def _bucket_number(day: date, step: str) -> int:
    return {
        "day": day.toordinal(),
        "week": (day.toordinal() - 1) // 7,
        "month": 12 * day.year + day.month - 1,
    }[step]


def _bucket_label(number: int, step: str, weekday: int | None) -> str:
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
