"""Guessing, from their cells, what a sheet or a column is. A guess is only ever proposed."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import Any

from lotsizing.io.sheets.mapping import SheetMap
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.tables.columns import INVERSES, Column, find_columns
from lotsizing.io.sheets.tables.header import HEADER_SEARCH
from lotsizing.io.sheets.tables.names import NO_NAMES, Names
from lotsizing.io.sheets.tables.outline import Outline
from lotsizing.io.sheets.tables.totals import number_in
from lotsizing.io.sheets.units.sizes import size_named
from lotsizing.io.sheets.words.cells import is_number
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import claim
from lotsizing.io.sheets.words.measures import Measure, stated_in
from lotsizing.io.sheets.words.period_names import looks_like_period
from lotsizing.io.sheets.words.text import as_shown, as_text, folded, is_error
from lotsizing.io.sheets.words.vocabulary import (
    COLUMNS,
    FLAGS,
    HARMLESS_WORDS,
    SETTINGS,
    UNITS,
)
from models.fields.units import Unit

HEADINGS = COLUMNS | {"component": ("; component id?", "")}
TELLING = (
    *("item", "line", "period", "from", "to", "component", "family", "quantity", "capacity"),
    *("units_per_hour", "unit_time", "holding_cost", "initial_stock"),
)
AMOUNT_WORDS = {"demand", "order", "quantity", "overdue", "open"}
ABBREVIATIONS = {
    "holding_cost": "cost cust kost",
    "initial_stock": "qt stk st",
    "quantity": "qt meng quant",
    "price": "prs prc verpr preco cust cost",
    "period": "edat vdat lfdat lddat eindt entr req due",
}
"""Parts of the short names that ERP systems give their columns."""
KINDRED = {"units_per_hour": ["rate"], "capacity": ["available"]}
FOREIGN = {
    "capacity": {"demand", "free", "freie"},
    "units_per_hour": {"order", "demand", "stock", "blocked"},
    "initial_stock": {"order"},
}
OF_THE_ORDER = {"order", "created", "document", "updated"}
MOST_LINES = 8
"""A sheet by period with no more names than this may be of lines. With more, it is of items."""


class Glance:
    """A sheet that nothing names."""

    def __init__(self, grid: Grid) -> None:
        def is_heading(cell: Any) -> bool:
            return (
                len(as_text(cell)) > 1
                and folded(as_text(cell)) not in FLAGS
                and any(claim(cell, name, HEADINGS[name][0]) is not None for name in TELLING)
            )

        self.grid, self.outline = grid, Outline(grid, is_heading, NO_NAMES, None, True)
        self.columns = [Column(self.outline, k, SheetMap()) for k in range(len(self.outline.header))]
        self.found = find_columns(self.columns, TELLING, HEADINGS, NO_NAMES, {})[0]
        self.across = sum(looks_like_period(cell) for cell in self.outline.header) > 1 or _counts_up(
            self.outline.header
        )
        self.down = "period" in self.found or any(
            _has_periods(own) and len(set(map(as_text, own.sample))) > 1 for own in self.columns
        )
        self.texts = [
            own for own in self.columns if own.sample and not (own.has_numbers or _has_periods(own))
        ]

    @property
    def kind(self) -> str | None:
        found, has_numbers = self.found, any(own.has_numbers for own in self.columns)
        has_rate = bool({"units_per_hour", "unit_time"} & found.keys())
        if self._is_matrix():
            answers = {folded(as_text(cell)) for own in self.columns[1:] for cell in own.sample}
            return (
                "allowed_changeovers"
                if answers <= {*FLAGS, "x", "-"} and answers - {"0", "1"}
                else "changeovers"
            )
        if {"from", "to"} <= found.keys() or self._has_pairs():
            return "changeovers"
        if (
            len(self.outline.header) < 4
            and any(is_setting(row) for row in self.grid.rows[:HEADER_SEARCH])
            and not self.across
        ):
            return "settings"
        if not has_numbers or not self.outline.rows:
            return None
        if "component" in found:
            return "components"
        if self.across or (self.down and not has_rate and "holding_cost" not in found):
            return "demand" if self._is_of_items() else "capacity"
        if "line" in found and has_rate and "capacity" not in found and len(self.texts) > 1:
            return "rates"
        if "line" in found and "holding_cost" not in found and "initial_stock" not in found:
            return "rates" if "item" in found else "lines"
        is_stock = "initial_stock" in found and not (has_rate or found.keys() & {"holding_cost", "family"})
        return "stock" if is_stock else "items"

    def _is_matrix(self) -> bool:
        heads = {folded(as_text(cell)) for cell in self.outline.header} - {""}
        return any(
            len(names := {folded(as_text(cell)) for cell in own.sample}) > 1
            and 2 * len(names & heads) > len(names)
            for own in self.columns[:2]
        )

    def _has_pairs(self) -> bool:
        names = [frozenset(map(as_text, own.sample)) for own in self.texts]
        return any(len(own) > 1 and names.count(own) > 1 for own in names)

    def _is_of_items(self) -> bool:
        if self.found.keys() & {"item", "quantity"} or "capacity" in self.found or "line" in self.found:
            return "item" in self.found or ("capacity" not in self.found and "line" not in self.found)
        names = max((len(set(map(as_text, own.sample))) for own in self.texts), default=0)
        numbers = [own for own in self.columns if own.has_numbers and not _has_periods(own)]
        values = [as_text(cell) for own in numbers for cell in own.sample]
        return names > MOST_LINES or 2 * len(set(values)) > min(len(values), 2 * MOST_LINES)


def is_setting(row: list[Any]) -> bool:
    names = (name for name in SETTINGS if claim(row[0], name, COLUMNS.get(name, ("",))[0]) is not None)
    is_single = len(row) > 1 and is_number(row[1]) and not any(map(is_number, row[2:3]))
    return is_single and any(name in UNITS for name in names)


def _has_periods(column: Column) -> bool:
    return bool(column.sample) and all(map(looks_like_period, column.sample[:10]))


def _counts_up(header: list[Any]) -> bool:
    numbers = [number for cell in header if (number := number_in(cell))]
    return len(numbers) > 2 and numbers[1] == numbers[0] + 1


def guess_column(name: str, free: Sequence[Column], names: Names, least: float = -1) -> int | None:
    """The likeliest of the columns that nothing else has taken."""
    if name == "period":
        if dated := [own for own in free if _has_periods(own)]:
            return max(dated, key=_as_due_date).position
        fits = [own for own in free if _repeats(own) and own.has_numbers]
    elif name in UNITS:
        fits = [own for own in free if own.has_numbers and not _has_periods(own) and not is_harmless(own)]
        alike = [UNITS[own] for own in (name, INVERSES.get(name)) if own]
        fits = [
            own
            for own in fits
            if not size_named(own.text) and any(_may_be_in(own.text, unit) for unit in alike)
        ]
        fits = [own for own in fits if not (name == "capacity" and own.is_left_over)] or fits
    else:
        fits = [own for own in free if own.share_in(names)] or [own for own in free if not own.has_numbers]
    best = max(
        fits,
        key=lambda own: (own.share_in(names) > 0.5 and name not in UNITS, _likeness(own, name)),
        default=None,
    )
    return None if best is None or _likeness(best, name) < least else best.position


def guess_price(free: Sequence[Column]) -> int | None:
    """Of a unit. The worth of a whole stock is larger."""
    fits = [
        own
        for own in free
        if own.has_numbers
        and ({"price", "value", "cost"} & {*words_of(own.heading)} or _abbreviates(own, "price"))
        and any(map(number_in, own.sample))
    ]

    def doubts(column: Column) -> tuple[bool, ...]:
        words = words_of(column.label)
        return "demand" in words, "value" in words, "cost" not in words, 0 in map(number_in, column.sample)

    best = min(fits, key=doubts, default=None)
    return None if best is None else best.position


def _as_due_date(column: Column) -> tuple[Any, ...]:
    """The higher the likelier. An order is due after it was entered."""
    words, days = set(words_of(column.heading)), (_year_first(as_shown(cell)) for cell in column.sample)
    is_due = "due" in words or _abbreviates(column, "period")
    return is_due, words.isdisjoint(OF_THE_ORDER), max(days)


def _year_first(text: str) -> list[int]:
    """Enough to tell which of two dates in one spelling is later, unless that puts the month first."""
    numbers = [int(own) for own in re.findall(r"\d{1,8}", text, re.ASCII)[:3]]
    return numbers[::-1] if len(numbers) == 3 and numbers[0] < 100 else numbers


def _abbreviates(column: Column, name: str) -> bool:
    return any(part in folded(column.heading) for part in ABBREVIATIONS.get(name, "").split())


def is_harmless(column: Column) -> bool:
    """Whether its heading says that it describes or totals, and so does not bear on a plan."""
    words = set(words_of(column.heading))
    if is_error(column.heading) or (
        words & AMOUNT_WORDS and not words & {"id", "total", "value", "price", "line"}
    ):
        return False
    return bool(words & HARMLESS_WORDS or "#" in column.heading)


def _may_be_in(heading: str, unit: Unit) -> bool:
    return isinstance(stated_in(heading, unit), Measure)


def _states_a_time(heading: str, unit: Unit) -> bool:
    return isinstance(measure := stated_in(heading, unit), Measure) and measure.time is not None


def _repeats(column: Column) -> bool:
    return len(set(map(as_text, column.sample))) < len(column.sample)


def _likeness(column: Column, name: str) -> float:
    """By its words, and by whether its numbers are of the kind that the field has."""
    words = set(words_of(column.heading))
    shared = len(words & {*words_of(name), *KINDRED.get(name, ())}) - bool(words & FOREIGN.get(name, set()))
    shared += _abbreviates(column, name)
    spelling = SequenceMatcher(None, column.heading.casefold(), name).ratio()
    values = [number_in(cell) for cell in column.sample]
    is_small, has_zero = max(values) < 20 and any(value % 1 for value in values), 0 in values
    is_code = (
        len(values) > 2
        and min(values) >= 10_000
        and len({len(str(value)) for value in values}) == 1
        and not _repeats(column)
    )
    fit = {"holding_cost": is_small, "units_per_hour": not (is_small or has_zero), "initial_stock": has_zero}
    shared += name in UNITS and UNITS[name].time != 0 and _states_a_time(column.text, UNITS[name])
    return shared + spelling * (spelling > 0.7) + fit.get(name, 0) / 2 - is_code * (name in UNITS)
