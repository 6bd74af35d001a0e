"""The run list for the shop floor: a page for each line and week."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from typing import NamedTuple

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting.details import description_of
from lotsizing.reporting.naming import period_title
from models.fields.moments import as_moment
from models.problems.capacitated import CapacitatedProblem
from models.problems.clock import Clock, extent
from models.steps import Step, steps_of

COLD = "start-up"


class Week(NamedTuple):
    """The days of one week, or a longer period by itself."""

    title: str
    periods: range


class Run(NamedTuple):
    """Times are moments on a line with shifts. On another they count from the start of the period."""

    lot: int
    """Its place in the plan, from 1."""
    step: Step
    changeover_from: str
    changeover_start: datetime | float | None
    start: datetime | float
    end: datetime | float
    description: str
    note: str

    @property
    def changeover_time(self) -> float:
        return self.step.start - self.step.begins


class Page(NamedTuple):
    week: int
    line: int
    runs: list[Run]


def weeks_of(problem: CapacitatedProblem) -> list[Week]:
    """Periods share a page only where their dates show that they are shorter than a week."""
    starts = problem.edges[:-1] or [as_moment(label) for label in problem.period_labels or ()]
    groups: dict[date | int, list[int]] = defaultdict(list)
    for t in range(problem.n_periods):
        start = starts[t] if starts and all(starts) else None
        groups[t if start is None else start.date() - timedelta(start.weekday())].append(t)
    if any(own[-1] - own[0] >= len(own) for own in groups.values()):  # labels that are dates out of order
        groups = {t: [t] for t in range(problem.n_periods)}
    return [Week(_title(problem, monday, own), range(own[0], own[-1] + 1)) for monday, own in groups.items()]


def _title(problem: CapacitatedProblem, monday: date | int, periods: list[int]) -> str:
    first, edges = periods[0], problem.edges
    is_short = len(periods) > 1 or bool(edges and edges[first + 1] - edges[first] <= timedelta(days=1))
    if is_short and isinstance(monday, date):
        return "{}-W{:02}".format(*monday.isocalendar())
    return period_title(problem, first)


def pages_of(plan: CheckedPlan) -> list[Page]:
    """By week and then by line. A line that stands idle all week has none."""
    problem = plan.problem
    assert isinstance(problem, CapacitatedProblem)
    steps = steps_of(problem, plan.numbered_lots)
    clock, pages = Clock(problem, steps), defaultdict(list)
    week_of = {t: number for number, week in enumerate(weeks_of(problem)) for t in week.periods}
    descriptions = description_of(problem)
    for k, (step, named) in enumerate(zip(steps, plan.record.lots, strict=True), start=1):
        lot = step.lot
        times: tuple[datetime, ...] | tuple[float, ...] = (step.begins, step.start, step.end)
        if clock.runs(lot.line):
            times = (clock.changeover(step)[0][0], *extent(clock.production(step)))
        source = COLD * step.is_startup if step.previous is None else problem.items[step.previous]
        needs = getattr(named, "waits_for", None)
        note = f"waits for {needs}" if needs else "" if lot.quantity else "set up only"
        begins = times[0] if step.changes else None
        pages[week_of[lot.period], lot.line].append(
            Run(k, step, source, begins, times[1], times[2], descriptions[lot.item], note)
        )
    return [Page(*key, runs) for key, runs in sorted(pages.items())]
