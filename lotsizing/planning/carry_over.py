"""An earlier plan, in the periods of today's problem: what is past is dropped, and the rest is found by its label."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from lotsizing.checking.losses import entries_of
from models.fields.moments import as_moment
from models.lots import LOSSES, NamedJob
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import PlanRecord
from models.spans import hours_in, within
from models.wording import listing


class CarriedOver:
    """`entries` are its lots and losses by position. `notes` say what was left out, other than the past."""

    def __init__(self, problem: CapacitatedProblem, record: PlanRecord) -> None:
        self._problem, self.notes = problem, list[str]()
        self._periods = {problem.label(t): t for t in range(problem.n_periods)}
        self._lines = {line.name: line for line in problem.lines}
        if not any(isinstance(lot, NamedJob) for lot in record.lots):
            # A solve leaves out the labels only where they are the periods' numbers.
            self._numbers_are_labels = record.method is not None and all(map(str.isdigit, self._periods))
            self._choose_way(record.lots)
            lists = {name: own for name in ("lots", *LOSSES) if (own := getattr(record, name)) is not None}
            record = record.model_copy(update={name: self._moved(own) for name, own in lists.items()})
        self.entries = entries_of(problem, record)

    def _label(self, entry: Any) -> str | None:
        return entry.label or (str(entry.period) if self._numbers_are_labels else None)

    def _choose_way(self, lots: Sequence[Any]) -> None:
        """In a plan for these same periods, a number that someone has changed wins over its label."""
        labelled = [lot for lot in lots if self._label(lot)]
        shifts = [
            t + 1 - lot.period
            for lot in labelled
            if (t := self._periods.get(self._label(lot) or "")) is not None
        ]
        self._is_same = 2 * shifts.count(0) > len(labelled)
        self._by_number = bool(labelled) and not shifts and not any(map(self._by_clock, labelled))
        if self._by_number:
            self.notes.append(
                "No period of the earlier plan has a label of this problem, so they are matched by number."
            )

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
                    f"The earlier plan has the {key} {listing(map(repr, gone))}, which is gone. It is left out."
                )
                entries = [entry for entry in entries if getattr(entry, key) not in gone]
        return entries

    def _places(self, entry: Any) -> list[tuple[int, float]]:
        label = self._label(entry)
        t = self._periods.get(label or "")
        if label is None or self._by_number or (self._is_same and t is not None):
            return [(entry.period - 1, entry.quantity)] * (entry.period <= self._problem.n_periods)
        timed = self._by_clock(entry)
        return timed if timed or t is None else [(t, entry.quantity)]

    def _by_clock(self, lot: Any) -> list[tuple[int, float]]:
        """What was a week may be days by now. A lot is shared out among them by the hours that it runs in each."""
        start, end = (as_moment(getattr(lot, name, None)) for name in ("starts_at", "ends_at"))
        line, edges = self._lines.get(getattr(lot, "line", None)), self._problem.edges
        if (
            line is None
            or start is None
            or end is None
            or not edges
            or not edges[0] <= end
            or start >= edges[-1]
        ):
            return []
        if start < edges[0] == end:
            return []
        ends = list(pairwise(edges))
        hours = np.array([hours_in(within(line.shifts or (), max(a, start), min(b, end))) for a, b in ends])
        if not hours.any() or not lot.quantity:
            return [(max(0, bisect_right(edges, start) - 1), lot.quantity)] * (start >= edges[0])
        share = min(1.0, hours.sum() / own) if start < edges[0] and (own := self._hours(lot, line)) else 1.0
        return list(self._shared(lot.quantity * share, hours))

    def _hours(self, lot: Any, line: Any) -> float:
        items = self._problem.items
        return (
            float(np.nan_to_num(line.unit_time[items.index(lot.item)], posinf=0) * lot.quantity)
            if lot.item in items
            else 0.0
        )

    def _shared(self, quantity: float, hours: np.ndarray) -> Iterator[tuple[int, float]]:
        totals = quantity * (hours.cumsum() / hours.cumsum()[-1])
        amounts = np.diff(totals.round() if self._problem.whole_units else totals, prepend=0)
        return ((t, float(amounts[t])) for t in np.flatnonzero(hours).tolist())
