"""An earlier plan, in the periods of today's problem: what is past is dropped, and the rest is found by its label."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from lotsizing.checking.losses import entries_of
from models.fields.moments import as_moment
from models.lots import LOSSES, NamedJob
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import PlanRecord
from models.spans import Span, hours_in, within
from models.wording import listing

BY_NUMBER = "No period of the earlier plan has a label of this problem, so they are matched by number."
Place = tuple[int, float]
"""A period from 0, and a quantity."""


class CarriedOver:
    """`entries` are its lots and losses by position. `notes` say what was left out, other than the past."""

    def __init__(self, problem: CapacitatedProblem, record: PlanRecord) -> None:
        self._problem, self.notes = problem, list[str]()
        self._periods = {problem.label(t): t for t in range(problem.n_periods)}
        self._lines = {line.name: line for line in problem.lines}
        # A solve leaves out the labels only where they are the periods' numbers.
        self._numbers_are_labels = record.method is not None and all(map(str.isdigit, self._periods))
        if not any(isinstance(lot, NamedJob) for lot in record.lots):
            self._choose_way(record.lots)
            lists = {name: own for name in ("lots", *LOSSES) if (own := getattr(record, name)) is not None}
            record = record.model_copy(update={name: self._moved(own) for name, own in lists.items()})
        self.entries = entries_of(problem, record)

    def _label(self, entry: Any) -> str | None:
        return entry.label or (str(entry.period) if self._numbers_are_labels else None)

    def _span(self, entry: Any) -> Span | None:
        """When it was to run, if the problem has a calendar too."""
        start, end = (as_moment(getattr(entry, name, None)) for name in ("starts_at", "ends_at"))
        return (start, end) if start and end and self._problem.edges else None

    def _is_in_place(self, lot: Any) -> bool:
        """Whether its number is still that of its period."""
        span, ends = self._span(lot), self._problem.edges[lot.period - 1 : lot.period + 1]
        is_within = span is None or (len(ends) == 2 and ends[0] <= span[0] and span[1] <= ends[1])
        return is_within and (
            not self._label(lot) or self._periods.get(self._label(lot) or "") == lot.period - 1
        )

    def _choose_way(self, lots: Sequence[Any]) -> None:
        """In a plan for these same periods, a number that someone has changed wins over its label."""
        self._is_same = 2 * sum(map(self._is_in_place, lots)) > len(lots)
        is_known = any(self._label(lot) in self._periods or self._span(lot) for lot in lots)
        self._by_number = not is_known
        self.notes += [BY_NUMBER] * (not is_known and any(map(self._label, lots)))

    def _moved(self, entries: Sequence[Any]) -> tuple[Any, ...]:
        moved = [
            entry.model_copy(update={"period": t + 1, "quantity": amount})
            for entry in self._known(entries)
            for t, amount in self._places(entry)
        ]
        return tuple(sorted(moved, key=lambda entry: entry.period))

    def _known(self, entries: Sequence[Any]) -> Sequence[Any]:
        for key, names in (("item", set(self._problem.items)), ("line", {None, *self._lines})):
            if gone := dict.fromkeys(
                own for entry in entries if (own := getattr(entry, key, None)) not in names
            ):
                self.notes.append(
                    f"Left out of the earlier plan, as the problem has no such {key}: {listing(map(str, gone))}."
                )
                entries = [entry for entry in entries if getattr(entry, key, None) not in gone]
        return entries

    def _places(self, entry: Any) -> list[Place]:
        label, span = self._label(entry), self._span(entry)
        t = self._periods.get(label or "")
        if self._by_number or not (label or span) or (self._is_same and (t is not None or not label)):
            return [(entry.period - 1, entry.quantity)] * (entry.period <= self._problem.n_periods)
        if span:
            return self._by_clock(entry, *span)
        return [] if t is None else [(t, entry.quantity)]

    def _by_clock(self, lot: Any, start: Any, end: Any) -> list[Place]:
        """What was a week may be days by now. A lot is shared out among them by the hours that it runs in each."""
        edges, line = self._problem.edges, self._lines.get(lot.line, self._problem.lines[0])
        first, last = max(0, bisect_right(edges, start) - 1), bisect_right(edges, end)
        ends = pairwise(edges[first : last + 1])
        hours = np.array([hours_in(within(line.shifts or (), max(a, start), min(b, end))) for a, b in ends])
        if not hours.any() or not lot.quantity:
            return [(first, lot.quantity)] * bool(edges[0] <= start < edges[-1])
        quantity, each = lot.quantity, line.unit_time[self._problem.items.index(lot.item)]
        if start < edges[0] and each:  # only its rest is still to run
            quantity = min(quantity, hours.sum() / each)
        totals = quantity * (hours.cumsum() / hours.cumsum()[-1])
        amounts = np.diff(totals.round() if self._problem.whole_units else totals, prepend=0)
        return [(first + k, float(amounts[k])) for k in np.flatnonzero(hours).tolist()]
