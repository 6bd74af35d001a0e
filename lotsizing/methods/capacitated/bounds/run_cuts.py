"""Cuts on what a run makes, and on the time that it blocks.

They stand for the model's rows on the sizes of runs, which are many and weak in an LP. The runs that lie inside a span
are its entries, less the run that is carried out of it. The last period ends every run.
"""

import numpy as np

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.covers import Position, from_each_on
from lotsizing.methods.capacitated.bounds.cuts import CutWriter
from models.fields.numbers import Array
from models.problems.amounts import times_in
from models.rules.lot_limits import run_sizes_by_line
from preprocessing.tolerance import excess

SPAN = 8
VIOLATION = 0.01


class RunCuts:
    """For one solution, whose terms have these values. Each method writes the most broken rows for one period."""

    def __init__(self, model: ArcProgram, writer: CutWriter, value: dict[str, Array]) -> None:
        self._writer, self._value, lines = writer, value, model.problem.lines
        self._least, most = run_sizes_by_line(model.problem)
        self._most = np.nan_to_num(most, posinf=0.0)
        self._periods = model.problem.n_periods
        self._unit_time = np.array([np.where(line.runs, line.unit_time, 0.0) for line in lines])
        self._unit_time[[line.changeovers_span_periods for line in lines]] = (
            0.0  # their idle time is not lost
        )
        self._capacity = np.array([line.capacity for line in lines])

    def made(self, end: int) -> None:
        """In a span, a line makes its least for each run that lies inside, and its most for each that reaches in."""
        periods = np.arange(end, max(-1, end - SPAN), -1)
        for size, sign, edge in ((self._least, 1, np.full_like(periods, end + 1)), (self._most, -1, periods)):
            slots = np.nonzero(size)
            made, entries, carried = (self._value[part][slots] for part in ("made", "entries", "carried"))
            spare = sign * (made[:, periods] / size[slots][:, None] - entries[:, periods]).cumsum(axis=1)
            spare += carried[:, edge] * (edge < self._periods)
            broken = spare.min(axis=1) < -VIOLATION
            line, item, length = slots[0][broken], slots[1][broken], spare.argmin(axis=1)[broken]
            rows, numbers = self._writer.new_rows(np.zeros(len(line))), self._writer.numbers
            inside = sign * (np.arange(len(periods)) <= length[:, None])
            self._writer.add(
                rows[:, None], numbers["made"][line, item][:, periods], inside / size[line, item, None]
            )
            self._writer.add(rows[:, None], numbers["entries"][line, item][:, periods], -inside)
            self._writer.add(
                rows, numbers["carried"][line, item, edge[length]], 1.0 * (edge[length] < self._periods)
            )

    def surplus(self, position: Position, end: int) -> None:
        """What a run that has ended made beyond the demand since its start is in stock (after Constantino)."""
        value, numbers, periods = self._value, self._writer.numbers, np.arange(end, max(-1, end - SPAN), -1)
        least = self._least * position.demand.any(axis=1) * position.keeps
        beyond = excess(least[:, :, None], position.demand[:, periods].cumsum(axis=1))
        goes_on = end + 1 < self._periods
        ended = (
            value["entries"][:, :, periods].cumsum(axis=2) - goes_on * value["carried"][:, :, end + 1, None]
        )
        steps = -np.diff(beyond, append=0) * (ended > 0)
        beyond = from_each_on(steps)
        before = beyond.any(axis=0) * (periods > 0)
        late, held = position.late[:, periods - 1], position.held[:, end + 1]
        size = beyond.max(axis=(0, 2))
        short = (steps * ended).sum(axis=(0, 2)) - held - (late * before).sum(axis=1)
        items = np.flatnonzero((size > 0) & (short > VIOLATION * size))
        scale = 1 / size[items]
        rows = position.new_rows(end + 1, items, 0.0, scale)
        position.add("late", rows, items, periods - 1, before[items] * scale[:, None])
        weights = beyond[:, items] * scale[:, None]
        self._writer.add(rows[:, None], numbers["entries"][:, items][:, :, periods], -weights)
        self._writer.add(rows, numbers["carried"][:, items, end + 1], goes_on * weights[:, :, 0])

    def staying(self, position: Position, start: int) -> None:
        """A line that stays on an item all through a period makes that, or is `idle`.

        These are start-up covers in which that period counts by its hours, of which those beyond the demand are lost.
        """
        value, numbers, span = self._value, self._writer.numbers, slice(start, start + SPAN)
        stays = value["carried"][:, :, start + 1] - value["entries"][:, :, start]
        line, item = np.nonzero(
            (stays > VIOLATION) & (self._unit_time > 0) & (self._capacity[:, start, None] > 0)
        )
        each = self._unit_time[line, item]
        full, demand = times_in(self._capacity[line, start], each), position.demand[item, span]
        # By [line, row, offset]: where the line's first setup counts by `on`, and where its later ones by `entries`.
        offsets = np.arange(demand.shape[1]) - (np.arange(len(stays))[:, None] == line)[:, :, None]
        setups, reach = (
            np.where(offsets > 0, table["entries"][:, item, span], table["on"][:, item, span])
            for table in (numbers, value)
        )
        late = position.late[item, span] + position.spared[item, span]
        uncovered = demand * (1 - (reach * (offsets >= 0)).sum(axis=0).cumsum(axis=1)) - late
        counted = uncovered > 0
        short = (uncovered * counted).sum(axis=1) - position.held[item, start]
        counted &= short[:, None] > 0
        due = demand * counted
        lost = (full - due[:, 0]).clip(0)
        short = short.clip(0) + lost * stays[line, item]
        kept = (
            short - value["made"][line, item, start] - value["idle"][line, item, start] / each
            > VIOLATION * full
        )
        line, item, due, scale = line[kept], item[kept], due[kept], 1 / full[kept]
        rows = position.open_rows(start, item, due, scale)
        to_come = from_each_on(due) * scale[:, None]
        self._writer.add(rows[:, None], setups[:, kept], to_come * (offsets[:, kept] >= 0))
        for part, period, weights in (
            ("made", start, 1.0),
            ("idle", start, 1 / each[kept]),
            ("entries", start, lost[kept]),
            ("carried", start + 1, -lost[kept]),
        ):
            self._writer.add(rows, numbers[part][line, item, period], weights * scale)
