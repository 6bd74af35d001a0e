"""The periods of a problem, and where each mention of one belongs: in it, past due, or beyond the last."""

import re
from collections import Counter
from collections.abc import Sequence
from string import digits

from lotsizing.io.sheets.reading.axis import Axis
from lotsizing.io.sheets.reading.labels import HALF_A_YEAR
from lotsizing.io.sheets.reading.mentions import Mention
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.words import cells
from lotsizing.io.sheets.words.period_names import (
    NUMBERED,
    is_past_due,
    of_year,
    span_of,
    stem_of,
    without_remark,
)
from lotsizing.io.sheets.words.text import as_text

RANGE = re.compile(r"\s*(?:\.\.|…|–|-|\bto\b)\s*")
BEFORE_ALL, AFTER_ALL = -1, 10**9
STRAY_SHARE, STRAY_GAP = 0.25, 2
"""Orders before that many empty periods, and under that share of all, may be old ones."""


class Periods:
    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self._positions, self._names = dict(axis.positions), Names("period", axis.labels)
        plain = Counter(map(_plain, axis.labels))
        self._plain = {own: t for t, own in enumerate(map(_plain, axis.labels)) if plain[own] == 1}
        self.first, self.last = 0, len(axis.labels) - 1
        self.has_start = self.has_end = False
        """Whether orders before the first are past due, and whether those after the last are left out."""

    @property
    def labels(self) -> list[str]:
        return self.axis.labels[self.first : self.last + 1]

    def on_axis(self, text: str) -> int | None:
        if text not in self._positions:
            found = self._names.find(text.removesuffix(" 00:00:00"))
            if (found := self._plain.get(_plain(text)) if found is None else found) is None:
                return None
            self._positions[text] = found
        return self._positions[text]

    def find(self, text: str) -> int | None:
        """Without a complaint."""
        found = self.on_axis(text)
        return found - self.first if found is not None and self.first <= found <= self.last else None

    def span(self, text: str) -> list[int] | None:
        """One period, or a range of them."""
        if text in self._names or text in self.axis.positions or not RANGE.search(text):
            return None if (period := self.find(text)) is None else [period]
        for mark in RANGE.finditer(text):
            start, end = text[: mark.start()], text[mark.end() :]
            first, last = self.find(start), self.find(end)
            if last is None and end.isdigit():  # as in "Week 2-4"
                last = self.find(start.rstrip(digits) + end)
            if first is not None and last is not None:
                return list(range(first, last + 1))
        return None

    def position(self, mention: Mention, is_due: bool = False) -> int | None:
        """What `is_due` before the first period is due in it. Anything else outside the periods is passed over."""
        if (found := self.on_axis(mention.text)) is None and (found := self._off_axis(mention)) is None:
            if self.axis.labels:
                mention.table.name(mention.row, mention.column, self._names)
            return None
        if self.first <= found <= self.last:
            return found - self.first
        place, faults = mention.table.place(mention.row, mention.column), mention.table.faults
        if found < self.first and is_due and self.labels:
            faults.note(f"is past due, and so is due in the first period, {self.labels[0]!r}.", place)
            return 0
        if found > self.last and mention.table.kind in ("demand", "capacity") and not self.has_end:
            mention.complain(
                f"is after the last period, {self.labels[-1]!r}. Add its own to the sheet 'periods'."
            )
        elif found > self.last and is_due:
            faults.note(f"is after the last period, {self.labels[-1]!r}, and is left out.", place)
        return None

    def place_of(self, mention: Mention) -> int | None:
        """Without a complaint. It is negative before the first period."""
        found = self.on_axis(mention.text)
        found = self._off_axis(mention) if found is None else found
        return None if found is None else found - self.first

    def _off_axis(self, mention: Mention) -> int | None:
        if is_past_due(mention.text):
            return BEFORE_ALL
        if (dated := self.axis.position_of(mention)) is not None:
            self._positions[mention.text] = dated
            return dated
        side = _side_of(mention, self.axis.labels) if self.axis.labels else None
        return (
            side if (side == BEFORE_ALL and self.has_start) or (side == AFTER_ALL and self.has_end) else None
        )

    def start_with(self, calendar: Sequence[Mention], orders: Sequence[Mention], is_binding: bool) -> None:
        """A calendar that `is_binding` has all the periods. Another may only have the exceptions."""
        listed = {position for own in calendar if (position := self.on_axis(own.text)) is not None}
        dated = [(position, own) for own in orders if (position := self.on_axis(own.text)) is not None]
        busy = {position for position, _ in dated}
        after_gaps = (t for t in busy if t > STRAY_GAP and busy.isdisjoint(range(t - STRAY_GAP, t)))
        start = min(listed or after_gaps, default=0)
        early = [own for position, own in dated if position < start]
        # Earlier columns are as likely to be past sales, or to lack their capacity by mistake.
        is_wide = bool(early) and early[0].row == early[0].table.header_row
        is_stray = 0 < len(early) < STRAY_SHARE * len(dated) and start - 1 not in busy and not is_wide
        if listed and (is_binding or (is_stray and len(listed) == len(self.axis.labels) - start)):
            self.first, self.has_start = start, True
            if is_wide or 2 * len(early) > len(dated):
                early[0].table.faults.ask("first_period")
                early[0].complain(
                    f"no capacity is given for period {early[0].text!r}. Add it. "
                    f"If all before {self.labels[0]!r} is past due, give that as the setting first_period."
                )
        elif is_stray and not listed:
            early[0].table.faults.doubt(
                f"the plan starts in {self.labels[0]!r}, for a few orders long before the rest. "
                f"If those are past due, give the setting first_period, such as {self.labels[start]!r}.",
                early[0].table.place(),
            )

    def end_with(self, calendar: Sequence[Mention]) -> None:
        self.last = max(
            (own for m in calendar if (own := self.on_axis(m.text)) is not None), default=self.last
        )
        self.has_end = True


def _plain(label: str) -> str:
    """'W 07 (promo)' is 'week 7'."""
    match = NUMBERED.fullmatch(without_remark(label))
    return f"{stem_of(match[0])} {int(match[2])}" if match else label


def _side_of(mention: Mention, labels: list[str]) -> int | None:
    """Of a period that is named as the labels are, but is not among them."""
    own, first, last = (_rank(cell) for cell in (mention.cell, labels[0], labels[-1]))
    if own is None or first is None or last is None or not own[0] == first[0] == last[0]:
        return None
    if own[0] == "week" and first[1] <= 2 * HALF_A_YEAR + 1:
        before, after = ((a - b) % (2 * HALF_A_YEAR + 1) for a, b in ((first[1], own[1]), (own[1], last[1])))
        is_inside = before + after > 2 * HALF_A_YEAR + 1
        return None if is_inside else BEFORE_ALL if before < after else AFTER_ALL
    return BEFORE_ALL if own[1] < first[1] else AFTER_ALL if own[1] > last[1] else None


def _rank(cell: object) -> tuple[str, int] | None:
    """A kind of label, and its place among those of that kind."""
    try:
        if day := cells.read_date(cell, lambda: None):
            return "date", day.toordinal()
    except cells.CellError:
        return None
    text = as_text(cell)
    if found := of_year(text):
        return "of a year", 100 * found.year + found.number
    match = NUMBERED.fullmatch(text)
    return (span_of(text) or stem_of(text), int(match[2])) if match else None
