"""Cuts on the hours that a set of items can have, beside what the line's other items need.

An LP fills a line only on average. It makes a large lot of a family in a third of a period, and the other items'
orders in the rest. But in a plan, the set gets only the hours that those orders have left *spare* by its last lot:

    hours of the set in a span ≤ Σ spare[t] × (the set is on, in t or later in the span) + hours of the others' supplies

The supplies are stock, lateness, other lines, and setups after the span. For one item and one period, these are the
cover inequalities of Miller, Nemhauser and Savelsbergh.
"""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.covers import Position, from_each_on
from lotsizing.methods.capacitated.bounds.cuts import CutWriter, counted_times
from models.fields.numbers import Array
from models.problems.line import Line
from preprocessing.families import nested_sets

SPAN, AHEAD = 3, 2
"""Periods: of the set's hours, and after them, of the others' orders."""
VIOLATION, ROWS_PER_CELL = 0.01, 2
SETS_PER_CELL = 40
"""Those that are most crowded are tried."""


def sets_of(line: Line) -> Array:
    """Masks of each item, of each cluster, and of all but each cluster."""
    items = np.flatnonzero(line.runs)
    cost = np.where(line.allowed, line.setup_cost + 1e-6 * line.setup_time, np.inf)[np.ix_(items, items)]
    clusters = nested_sets(cost)
    sets = np.zeros((len(items) + 2 * len(clusters), len(line.runs)), dtype=bool)
    sets[:, items] = np.vstack([np.eye(len(items), dtype=bool), clusters, ~clusters])
    return sets


class Row(NamedTuple):
    worth: float
    members: Array
    start: int
    spare: Array
    """By period of the span, and so is `is_sure`: whether the set counts as on from then, whatever its setups."""
    is_sure: Array
    reach: Array
    """By item, for how many periods from the start its orders count."""


class Crowding:
    """For one line in one solution, whose terms have these values. `arcs` has rows (period, from, to)."""

    def __init__(
        self,
        model: ArcProgram,
        line: int,
        sets: Array,
        value: dict[str, Array],
        arcs: Array,
        flow: Array,
        startups: Array,
    ) -> None:
        own = model.problem.lines[line]
        self._line, self._sets, self._value, self._capacity = line, sets, value, own.hours
        self._each = np.where(own.runs, own.unit_time, 0.0)
        self._other_lines = np.arange(len(value["made"])) != line
        times, startup_times = counted_times(own)
        self._hours = sets @ (value["made"][line] * self._each[:, None] + startups * startup_times[:, None])
        self._carried, self._entries = sets @ value["carried"][line], sets @ startups
        for period in range(model.problem.n_periods):
            here = (arcs[:, 0] == period) & (flow > 0)
            _, source, target = arcs[here].T
            self._entries[:, period] += (sets[:, target] > sets[:, source]) @ flow[here]
            self._hours[:, period] += (sets[:, target] | sets[:, source]) @ (
                flow[here] * times[source, target]
            )

    def write(self, writer: CutWriter, position: Position, end: int) -> None:
        """The most broken rows whose span ends before period `end`."""
        on, hours = (self._carried[:, end - 1] + self._entries[:, end - 1]), self._hours[:, end - 1]
        tried = np.flatnonzero((on > VIOLATION) & (on < 1 - VIOLATION) & (self._capacity[end - 1] > 0))
        if len(tried := tried[np.argsort(-hours[tried] / on[tried] ** 0.5)[:SETS_PER_CELL]]):
            ahead = self._orders_ahead(position, end, on[tried])
            starts = range(max(0, end - SPAN), end)
            rows = [row for start in starts for row in self._broken(position, tried, start, end, ahead)]
            for row in sorted(rows, key=lambda row: -row.worth)[:ROWS_PER_CELL]:
                self._write(writer, position, row)

    def _orders_ahead(self, position: Position, end: int, on: Array) -> tuple[Array, Array, Array]:
        """By set and item: how many periods after the span count, their demand, and what of that is not supplied."""
        demand, after = position.demand[:, end : end + AHEAD], slice(end, end + AHEAD)
        set_up = _setups(self._value, after).sum(axis=0).cumsum(axis=1)
        short = (on[:, None, None] - set_up) * demand - position.late[:, after] - position.spared[:, after]
        short, due = (np.insert(own.cumsum(axis=-1), 0, 0.0, axis=-1) for own in (short, demand))
        periods = short.argmax(axis=2)
        return periods, due[np.arange(len(due)), periods], short.max(axis=2)

    def _broken(
        self, position: Position, tried: Array, start: int, end: int, ahead: tuple[Array, ...]
    ) -> list[Row]:
        span, (periods_ahead, due_ahead, short_ahead) = slice(start, end), ahead
        demand, capacity = position.demand[:, span], self._capacity[span]
        on = (self._carried[tried, span] + from_each_on(self._entries[tried, span])).clip(0, 1)
        elsewhere = self._value["made"][self._other_lines, :, span].sum(axis=0)
        supplied = (position.late[:, span] * (demand > 0) + position.spared[:, span] + elsewhere).sum(axis=1)
        short = on @ demand.T + short_ahead - supplied - position.held[:, start]
        each = self._each * ((short > 0) & ~self._sets[tried])
        needed = each @ demand
        needed[:, -1] += (each * due_ahead).sum(axis=1)
        spare = np.diff(np.maximum.accumulate((capacity - needed).cumsum(axis=1).clip(0), axis=1), prepend=0)
        excess = self._hours[tried, span].sum(axis=1) + (each * short).sum(axis=1)
        violation = (excess - ((spare + needed) * on).sum(axis=1)) / capacity.sum()
        reach = (each > 0) * (end - start + periods_ahead)
        return [
            Row(
                violation[k] * len(capacity) ** 0.5,
                self._sets[tried[k]],
                start,
                spare[k],
                on[k] == 1,
                reach[k],
            )
            for k in np.flatnonzero(violation > VIOLATION).tolist()
        ]

    def _write(self, writer: CutWriter, position: Position, row: Row) -> None:
        line, numbers, start, end = self._line, writer.numbers, row.start, row.start + len(row.spare)
        span, others = slice(start, end), np.flatnonzero(row.reach)
        scale = 1 / self._capacity[span].sum()
        each, spare = self._each * scale, row.spare * ~row.is_sure * scale
        least = each[others] @ position.offset[others, start] - row.spare @ row.is_sure * scale
        number = writer.new_rows(np.array([least]))
        writer.add(number, numbers["made"][line, row.members, span], -each[row.members, None])
        writer.add(number, numbers["carried"][line, row.members, span], spare)
        writer.cross(number, spare.cumsum(), line, np.arange(start, end), row.members)
        writer.cross(number, -scale, line, np.arange(start, end), row.members, timed=True)
        due = position.demand[others, start : end + AHEAD]
        due = due * (np.arange(due.shape[1]) < row.reach[others, None])
        position.add_supplies(number.repeat(len(others)), start, others, due, each[others], each[others])
        writer.add(number, numbers["made"][self._other_lines][:, others, span], each[others, None])
        to_come = from_each_on(due[:, len(spare) :]) * each[others, None]
        writer.add(number, _setups(numbers, slice(end, end + AHEAD))[:, others], to_come)


def _setups(table: dict[str, Array], periods: slice) -> Array:
    """By line, item and period: being on in the first of these, and entries in the others."""
    return np.concatenate(
        [table["on"][..., periods][..., :1], table["entries"][..., periods][..., 1:]], axis=2
    )
