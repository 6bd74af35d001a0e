"""A line's lots one after the other: what each changes over from, and when within its period it runs."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from models.lots import Lot


class Step(NamedTuple):
    """A lot and the changeover before it, in the period's own time: it changes over from `begins` to `start`.

    `begins` is negative for a changeover that was begun in earlier periods.
    """

    lot: Lot
    previous: int | None
    """The item that it changes from; None without a changeover, and from an idle line."""
    begins: float
    start: float
    end: float
    setup_cost: float
    is_startup: bool = False

    @property
    def changes(self) -> bool:
        return self.is_startup or self.previous is not None


def spells(line: Any) -> list[int]:
    """By period, the number of cold starts so far. A line keeps its setup within each such *spell*."""
    return list(np.cumsum(line.cold_starts).tolist())


def steps_of(problem: Any, lots: Iterable[Lot]) -> list[Step]:
    """For a capacitated problem. In a period, everything starts as early as it can."""
    lines = [_Walk(line, start) for line, start in zip(problem.lines, problem.starts, strict=True)]
    return [lines[lot.line].step(lot) for lot in lots]


def idle_before(line: Any, last: Step | None, period: int) -> float:
    """The regular time before that period that has stood idle since the line's last step."""
    if last is None:
        return float(line.idle_before + line.capacity[:period].sum())
    if last.lot.period >= period:
        return 0.0
    left = max(0.0, line.capacity[last.lot.period] - last.end)
    return float(left + line.capacity[last.lot.period + 1 : period].sum())


def changeover_pieces(capacity: Any, step: Step) -> Iterator[tuple[int, float, float]]:
    """Period, start and end of each part of its changeover. The earlier parts are as late as they can be."""
    yield step.lot.period, max(0.0, step.begins), step.start
    early = -step.begins
    for period in range(step.lot.period - 1, -1, -1):
        if early <= 0:
            return
        yield period, max(0.0, capacity[period] - early), capacity[period]
        early -= capacity[period]


class _Walk:
    def __init__(self, line: Any, setup: int | None) -> None:
        self._line, self._setup, self._spells, self._spell = line, setup, spells(line), 0
        self._last: Step | None = None

    def step(self, lot: Lot) -> Step:
        line, last, item = self._line, self._last, lot.item
        begins = last.end if last and last.lot.period == lot.period else 0.0
        is_startup, time, cost = self._spells[lot.period] != self._spell, 0.0, 0.0
        previous = None if is_startup or self._setup == item else self._setup
        if is_startup:
            time, cost = float(line.startup_time[item]), float(line.startup_cost[item])
        elif previous is not None:
            time, cost = float(line.setup_time[previous, item]), float(line.setup_cost[previous, item])
            if line.changeovers_span_periods:
                begins -= min(time, idle_before(line, last, lot.period))
        end = begins + time + float(line.unit_time[item]) * lot.quantity
        self._last = Step(lot, previous, begins, begins + time, end, cost, is_startup)
        self._setup, self._spell = item, self._spells[lot.period]
        return self._last
