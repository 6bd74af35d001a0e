"""Which column of a table is which: by the mapping, by its heading, and where several compete, by its cells."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from lotsizing.io.sheets.faults import column_letters
from lotsizing.io.sheets.mapping import Role, SheetMap, key_for, matches
from lotsizing.io.sheets.tables.header import WIDEST_SEARCH
from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.outline import Outline
from lotsizing.io.sheets.units.basis import CLOCK_UNITS
from lotsizing.io.sheets.units.sizes import size_named
from lotsizing.io.sheets.words.cells import is_number
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import LISTED, LOOSE, OWN_NAME, Headings, claim
from lotsizing.io.sheets.words.measures import Measure, stated_in
from lotsizing.io.sheets.words.period_names import WEEKDAYS
from lotsizing.io.sheets.words.text import BLANKS, as_shown, as_text, folded, is_error, unaccented
from lotsizing.io.sheets.words.unit_names import PACKS
from lotsizing.io.sheets.words.vocabulary import CARRIED, ERP_NAMES, NEVER, RUN_TIMES, UNITS

INVERSES = {"unit_time": "units_per_hour", "units_per_hour": "unit_time"}
"""The unit says which it is: 'Rate (s per piece)' is a time."""
NET = re.compile(r"\b(net|netto\w*|liquid[ao]s?|net[ao]s?|effective|efetivas?|efectivas?)\b")
LEFT_OVER = re.compile(r"\b(free|frei\w*|livres?|libres?)\b")
"""Free capacity is what the present plan leaves."""
LONG_SPANS = ("month", "week", "day")
"""'Hours per week' is a capacity, if no other column is one."""


class Column:
    def __init__(self, outline: Outline, position: int, mapped: SheetMap) -> None:
        self._outline, self.position = outline, position
        self.heading = as_shown(outline.heading(position))
        letters = f"column {column_letters(position)}"
        is_repeated = position < WIDEST_SEARCH and outline.header.count(outline.heading(position)) > 1
        self.key = self.heading if self.heading and not is_repeated else letters
        """What a mapping calls it."""
        self.mapped_key = key_for(mapped.columns, letters) or (
            key_for(mapped.columns, self.heading) if self.heading else None
        )
        self.role = None if self.mapped_key is None else Role.read(mapped.columns[self.mapped_key])
        unit = outline.units.get(position)
        self.label = ERP_NAMES.get(self.heading) or self.heading.removeprefix(outline.prefix)
        self.text = f"{self.label} ({unit.strip('()[]')})" if unit else self.label
        """With its cell of the row of units."""
        self.group = outline.group_of(position)

    @property
    def is_carried(self) -> bool:
        return self.heading.casefold().startswith(CARRIED.strip())

    def is_called(self, key: str) -> bool:
        return matches(key, self.key) or matches(key, f"column {column_letters(self.position)}")

    @property
    def is_net(self) -> bool:
        return NET.search(unaccented(self.heading)) is not None

    @property
    def is_left_over(self) -> bool:
        return LEFT_OVER.search(unaccented(self.heading)) is not None

    @cached_property
    def sample(self) -> list[Any]:
        """Its first cells that are not empty."""
        cells = (self._outline.cell(row, self.position) for row in self._outline.rows)
        return [cell for cell, _ in zip(filter(as_text, cells), range(WIDEST_SEARCH), strict=False)]

    @cached_property
    def has_numbers(self) -> bool:
        telling = [cell for cell in self.sample if folded(as_text(cell)) not in (*NEVER, *BLANKS)]
        return 2 * sum(is_number(cell) or is_error(cell) for cell in telling) >= max(1, len(telling))

    def share_in(self, names: Names) -> float:
        return sum(cell in names for cell in self.sample) / max(1, len(self.sample))


def find_columns(
    columns: Sequence[Column],
    known: Sequence[str],
    headings: Headings,
    labels: Names,
    evidence: Mapping[str, Names],
) -> tuple[dict[str, int], list[tuple[str, int]]]:
    """With the columns that have as good a claim as the one that was taken."""
    claims = []
    for column in columns[:WIDEST_SEARCH]:
        for name in known:
            if (rank := _rank(column, name, headings[name][0], labels)) is not None:
                name = oriented(column, name, known)
                claims.append(
                    (_merit(column, name, rank, evidence), known.index(name), column.position, name)
                )
    found: dict[str, int] = {}
    merits, rivals = {}, []
    for merit, _, position, name in sorted(claims):
        if position in found.values():
            continue
        if name not in found:
            found[name], merits[name] = position, merit
        elif merit == merits[name] and name != "item" and (name not in evidence or merit[1] < LOOSE):
            rivals.append((name, position))
    return found, [(name, position) for name, position in rivals if position not in found.values()]


def _rank(column: Column, name: str, others: str, labels: Names) -> int | None:
    if role := column.role:  # In a sheet of stock, 'quantity' is a heading of that.
        is_it = role.name == name or (
            role.name == "quantity" and name == "initial_stock" and claim(role.name, name, others) is not None
        )
        return OWN_NAME - 1 if is_it and not (name == "period" and role.unit) else None
    is_label = column.heading in labels and labels.is_all
    if column.is_carried or not column.heading or (is_label and column.position > 1):
        return None
    rank = claim(column.text, name, others)
    if (
        rank is None
        and column.group
        and (rank := claim(f"{column.group} {column.text}", name, others)) is not None
    ):
        rank += LOOSE
    if rank is None or rank <= LISTED:
        return rank
    if name == "capacity" and column.is_left_over:
        return None
    size = size_named(column.text)
    if is_label or (size and not (name == "capacity" and size[1] in LONG_SPANS)):
        return None
    is_empty_or_numbers = column.has_numbers or not column.sample
    return (
        None
        if (name in UNITS and not is_empty_or_numbers) or (name == "unit" and column.has_numbers)
        else rank
    )


def oriented(column: Column, name: str, known: Sequence[str], is_guess: bool = False) -> str:
    """A rate in minutes is only guessed to be a time, since it may be per minute."""
    other, text = (
        INVERSES.get(name, ""),
        column.role.unit if column.role and column.role.unit else column.text,
    )
    if RUN_TIMES.get(name) in known and not isinstance(stated_in(text, UNITS[name]), Measure):
        in_time = stated_in(text, UNITS[RUN_TIMES[name]])
        return RUN_TIMES[name] if isinstance(in_time, Measure) and in_time.time else name
    if other not in known:
        return name
    own = stated_in(text, UNITS[name])
    if isinstance(own, Measure) and (own.time or not is_guess):
        return name
    measure = stated_in(text, UNITS[other])
    if not isinstance(measure, Measure) or not (measure.time or measure.amount_scale):
        return name
    return other if is_guess or measure.amount or measure.amount_scale or other == "units_per_hour" else name


def _merit(column: Column, name: str, rank: int, evidence: Mapping[str, Names]) -> tuple[Any, ...]:
    """The lower the better."""
    if column.role:
        return False, rank
    tier, share = min(rank, LOOSE), column.share_in(evidence[name]) if name in evidence else 0.0
    if name == "period":
        is_weekday = any(unaccented(as_text(cell)) in WEEKDAYS for cell in column.sample[:1])
        is_due = "due" in words_of(column.label)
        is_coarse = is_weekday or (
            len(set(map(as_text, column.sample))) < len(column.sample)
            and "date" not in words_of(column.heading)
        )
        return (
            False,
            tier > OWN_NAME,
            not is_due,
            LISTED if is_due else tier,
            is_coarse,
            rank * (tier >= LOOSE and not is_due),
        )
    if name not in UNITS:
        return bool(name in evidence and tier > OWN_NAME and not share), tier, -share, rank
    measure, size = stated_in(column.text, UNITS[name]), size_named(column.text)
    if not isinstance(measure, Measure):
        return True, tier
    is_coarse = (
        folded(column.heading) == "amount"
        or measure.amount in PACKS
        or measure.time not in (None, *CLOCK_UNITS)
    )
    is_gross = name == "capacity" and not column.is_net
    return (
        False,
        tier,
        is_gross,
        LONG_SPANS.index(size[1]) if size and size[1] in LONG_SPANS else -1,
        is_coarse,
        rank,
    )
