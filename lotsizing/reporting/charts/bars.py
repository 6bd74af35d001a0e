"""The rows and bars of a schedule: on the calendar, within each period, or by item."""

from datetime import datetime
from typing import NamedTuple

from lotsizing.reporting.charts.style import literal
from lotsizing.reporting.details import description_of
from lotsizing.reporting.naming import moment_in_words, period_title
from lotsizing.reporting.run_list import weeks_of
from models.lots import Lots, TimedJob
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.clock import Clock, extent
from models.problems.discrete import DiscreteProblem
from models.problems.timeline import job_setups, timeline
from models.spans import joined
from models.steps import Step, changeover_pieces, steps_of
from models.wording import amount

NONE = -1


class Bar(NamedTuple):
    row: int
    start: float | datetime
    end: float | datetime
    note: str
    line: int = NONE
    week: int = NONE
    item: int = NONE


class Schedule(NamedTuple):
    rows: list[str]
    available: list[Bar]
    lots: list[Bar]
    changeovers: list[Bar]
    across: str | None
    """The title of the axis of time. A calendar needs none."""


def is_on_calendar(problem: CapacitatedProblem) -> bool:
    return all(line.shifts is not None for line in problem.lines)


def on_calendar(problem: CapacitatedProblem, lots: Lots) -> Schedule:
    """A row for each line. A lot has a bar for each stretch of shifts that it runs in."""
    steps, notes = steps_of(problem, lots), _Notes(problem)
    clock, found = (
        Clock(problem, steps),
        Schedule([literal(own.name or "") for own in problem.lines], [], [], [], None),
    )
    for k in range(len(problem.lines)):
        for number, week in enumerate(weeks_of(problem)):
            spans = joined(span for t in week.periods for span in clock.working(k, t))
            found.available.extend(Bar(k, *span, "idle", k, number) for span in spans)
    for step in steps:
        keys = notes.keys(step)
        for bars, pieces, note in (
            (found.lots, clock.production(step) * bool(step.lot.quantity), notes.of_lot(step)),
            (
                found.changeovers,
                clock.changeover(step) * (step.start > step.begins),
                notes.of_changeover(step),
            ),
        ):
            when = " to ".join(map(moment_in_words, extent(pieces))) if pieces else ""
            bars.extend(Bar(step.lot.line, *span, f"{note}<br>{when}", *keys) for span in pieces)
    return found


def within_periods(problem: CapacitatedProblem, lots: Lots) -> Schedule:
    """A row for each line and period, in the line's time."""
    notes, found = _Notes(problem), Schedule([], [], [], [], "Time within the period")
    for k, line in enumerate(problem.lines):
        for t, hours in enumerate(line.hours.tolist()):
            found.available.append(Bar(len(found.rows), 0.0, hours, "idle", k, notes.week_of[t]))
            found.rows.append(literal(" · ".join(filter(None, (line.name, period_title(problem, t))))))
    for step in steps_of(problem, lots):
        lot, first = step.lot, step.lot.line * problem.n_periods
        if lot.quantity:
            found.lots.append(
                Bar(first + lot.period, step.start, step.end, notes.of_lot(step), *notes.keys(step))
            )
        for t, start, end in (
            changeover_pieces(problem.lines[lot.line].capacity, step) if step.start > step.begins else ()
        ):
            keys = lot.line, notes.week_of[t], lot.item
            found.changeovers.append(
                Bar(first + t, float(start), float(end), notes.of_changeover(step), *keys)
            )
    return found


def by_item(problem: DiscreteProblem, lots: Lots) -> Schedule:
    notes, end = _Notes(problem), problem.n_periods + 0.5
    available = [Bar(i, 0.5, end, "not being made") for i in range(problem.n_items)]
    found = Schedule(list(map(literal, problem.items)), available, [], [], "Period")
    for step in timeline(problem, lots):
        i, shift = step.lot.item, step.lot.period + 0.5
        found.lots.append(Bar(i, shift + step.start, shift + step.end, notes.of_lot(step), item=i))
        if step.start > step.begins:
            found.changeovers.append(
                Bar(i, shift + step.begins, shift + step.start, notes.of_changeover(step))
            )
    return found


def by_family(problem: BatchProblem, jobs: list[TimedJob]) -> Schedule:
    machines = [f"Machine {m + 1} · " if problem.machines > 1 else "" for m in range(problem.machines)]
    rows = [literal(machine + family) for machine in machines for family in problem.families]
    end, families = max((job.deadline for job in problem.jobs), default=1.0), problem.job_arrays()[0].tolist()
    found = Schedule(rows, [Bar(row, 0.0, end, "not being made") for row in range(len(rows))], [], [], "Time")
    for lot, setup in zip(jobs, job_setups(problem, jobs), strict=True):
        job, family = problem.jobs[lot.job], families[lot.job]
        row, note = (
            lot.machine * len(problem.families) + family,
            f"{literal(job.name)}, due at {amount(job.deadline)}",
        )
        found.lots.append(Bar(row, lot.start, lot.end, note, item=family))
        if setup:
            found.changeovers.append(Bar(row, lot.start - setup, lot.start, f"setup: time {amount(setup)}"))
    return found


class _Notes:
    """What a bar says when it is pointed at."""

    def __init__(self, problem: CapacitatedProblem | DiscreteProblem) -> None:
        self._names = list(map(literal, problem.items))
        self._descriptions = [f"<br>{literal(own)}" * bool(own) for own in description_of(problem)]
        self._periods = [literal(period_title(problem, t)) for t in range(problem.n_periods)]
        weeks = weeks_of(problem) if isinstance(problem, CapacitatedProblem) else []
        self.week_of = {t: number for number, week in enumerate(weeks) for t in week.periods}

    def keys(self, step: Step) -> tuple[int, int, int]:
        return step.lot.line, self.week_of[step.lot.period], step.lot.item

    def of_lot(self, step: Step) -> str:
        lot = step.lot
        made = f"{self._names[lot.item]}: {amount(lot.quantity)} in {self._periods[lot.period]}"
        return made + self._descriptions[lot.item]

    def of_changeover(self, step: Step) -> str:
        source = "idle" if step.previous is None else self._names[step.previous]
        size = f"time {amount(step.start - step.begins)}, cost {amount(step.setup_cost)}"
        return f"{source} → {self._names[step.lot.item]}: {size}"
