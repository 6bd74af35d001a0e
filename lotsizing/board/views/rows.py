"""The schedule as the browser draws it: a row for each line and period, with a bar for each lot."""

import json
from collections import defaultdict
from functools import cached_property
from typing import Any

from nicegui import ui

from lotsizing.editing import EditedPlan
from lotsizing.reporting.attention import waits
from lotsizing.reporting.charts.colours import colour, groups_of
from lotsizing.reporting.details import description_of
from lotsizing.reporting.naming import line_title, period_title
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import line_names
from models.spans import HOUR, within
from models.steps import Step, steps_of
from models.wording import amount, day_in_words
from preprocessing.tolerance import ALLOWANCE, fits

MOST_LOTS, MOST_ROWS, MOST_DAY_MARKS = 2500, 600, 7
"""On one page. Past the first two, drawing takes longer than a drag may."""
Cell = tuple[int, int]
"""A line and a period, by position."""


class Gantt(ui.element, component="gantt.js"):
    """Its data travel as one text, which neither side then watches entry by entry."""

    def draw(self, rows: "Rows", cells: list[Cell], **more: Any) -> None:
        self.props["view"] = json.dumps(rows.view(cells) | more)


class Rows:
    def __init__(self, edited: EditedPlan, unit: str) -> None:
        self.edited, self.problem, self.unit = edited, edited.problem, unit
        self.steps = steps_of(edited.as_it_stands.problem, edited.numbered_lots)
        self.lots_in: dict[Cell, list[int]] = defaultdict(list)
        for row, step in enumerate(self.steps):
            self.lots_in[step.lot.line, step.lot.period].append(row)

    @cached_property
    def pages(self) -> list[range]:
        periods = self.problem.n_periods
        count = max(len(self.steps) / MOST_LOTS, periods * len(self.problem.lines) / MOST_ROWS, 1)
        size = max(1, int(periods / count))
        return [range(first, min(periods, first + size)) for first in range(0, periods, size)]

    def cells(self, periods: range, by_line: bool = False) -> list[Cell]:
        cells = [(k, t) for t in periods for k in range(len(self.problem.lines))]
        return sorted(cells) if by_line else cells

    @cached_property
    def edition(self) -> str:
        """The same for as long as each row means the same lot."""
        return str(hash(tuple(lot._replace(quantity=0) for lot in self.edited.numbered_lots)))

    @cached_property
    def stock(self) -> Any:
        return self.edited.stock.to_numpy()

    @cached_property
    def waits(self) -> dict[tuple[int | None, int | None], str]:
        """By period and item."""
        return {(own.period, own.item): own.text for own in waits(self.edited.as_it_stands).entries}

    def middle(self, row: int) -> float:
        """Of a lot's bar, as a share of its row."""
        step = self.steps[row]
        return (step.begins + step.end) / 2 / (float(self.problem.lines[step.lot.line].hours.max()) or 1)

    def used(self, cell: Cell) -> float:
        return self.steps[self.lots_in[cell][-1]].end if self.lots_in[cell] else 0.0

    def view(self, cells: list[Cell]) -> dict[str, Any]:
        problem, groups = self.problem, groups_of(self.problem)
        lines = [
            {"title": line_title(line.name), "runs": line.runs.astype(int).tolist()} for line in problem.lines
        ]
        return {
            "items": list(zip(problem.items, description_of(problem), groups.of_item, strict=True)),
            "groups": [(name, colour(k)) for k, name in enumerate(groups.names)],
            "lines": lines,
            "hours": longest_periods(problem),
            "rows": [self._row(*cell) for cell in cells],
        }

    @cached_property
    def _broken(self) -> set[tuple[int | None, int, int | None]]:
        """Lines, periods and items. None stands for all."""
        names = line_names(self.problem)
        places = self.edited.verdict.places.values() if self.steps else ()
        return {(names.index(line) if line in names else None, t, item) for t, item, line in places}

    def _row(self, k: int, t: int) -> dict[str, Any]:
        problem, line, used = self.problem, self.problem.lines[k], self.used((k, t))
        capacity = float(line.capacity[t])
        is_over = not fits(used, capacity, ALLOWANCE)
        return {
            "line": k,
            "period": t,
            "title": period_title(problem, t),
            "capacity": capacity,
            "used": used,
            "load": f"{amount(round(used, 1))} / {amount(round(capacity, 1))}{self.unit}",
            "state": "broken" if (k, t, None) in self._broken else "overtime" * is_over,
            "frozen": t < max(self.edited.frozen, problem.frozen_periods),
            "days": _day_marks(problem, k, t),
            "first": next(iter(self.lots_in[k, t]), 0),
            "lots": [self._lot(self.steps[row]) for row in self.lots_in[k, t]],
        }

    def _lot(self, step: Step) -> list[Any]:
        lot = step.lot
        is_broken = not self._broken.isdisjoint({(own, lot.period, lot.item) for own in (lot.line, None)})
        times = (max(0.0, step.begins), step.start, step.end)
        return [lot.item, amount(lot.quantity), *times, self.edited.is_pinned(lot), is_broken]


def longest_periods(problem: CapacitatedProblem) -> list[float]:
    """The time that a row's width stands for, on each line."""
    return [float(line.hours.max()) for line in problem.lines]


def _day_marks(problem: CapacitatedProblem, k: int, t: int) -> list[tuple[float, str]]:
    """The working hours that have passed as each day's first shift begins."""
    marks, hours = dict[str, float](), 0.0
    for start, end in (
        within(problem.lines[k].shifts or (), *problem.edges[t : t + 2]) if problem.edges else ()
    ):
        while start < end:
            marks.setdefault(day_in_words(start).rpartition(" ")[0], hours)
            until = min(end, start.replace(hour=0, minute=0, second=0) + 24 * HOUR)
            start, hours = until, hours + (until - start) / HOUR
    return [(own, day) for day, own in marks.items()] if len(marks) <= MOST_DAY_MARKS else []
