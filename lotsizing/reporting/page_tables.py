"""The report's tables, as texts: the pages of the run list, the orders, and the problem's details."""

from datetime import datetime, timedelta
from typing import NamedTuple

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import pegging
from lotsizing.reporting.naming import line_title, moment_in_words, period_title
from lotsizing.reporting.run_list import Page, Run, pages_of, weeks_of
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import DUE, GROUPS, by_heading
from models.problems.kinds import Problem
from models.spans import Span
from models.wording import amount, day_in_words

MOST_ORDERS = 20_000
RUN_HEADINGS = [
    "Lot",
    "Period",
    "Start",
    "End",
    "Item",
    "Description",
    "Quantity",
    "Changeover before it",
    "Note",
]
KINDS = dict.fromkeys(("Lot", "Quantity", "Served"), "number") | dict.fromkeys(
    ("Description", "Changeover before it", "Note"), "text"
)
"""On a run list, only a text may wrap."""


class Row(NamedTuple):
    """With the positions that the filters go by."""

    cells: tuple[str, ...]
    item: int | None = None
    week: int | None = None
    is_marked: bool = False


class Table(NamedTuple):
    title: str
    headings: list[str]
    rows: list[Row]
    about: str = ""
    line: int | None = None
    week: int | None = None


def run_pages(plan: CheckedPlan) -> list[Table]:
    problem = plan.problem
    if not isinstance(problem, CapacitatedProblem) or plan.cost is None:
        return []
    weeks = weeks_of(problem)
    return [_page(problem, page, weeks[page.week].title, weeks[page.week].periods) for page in pages_of(plan)]


def _page(problem: CapacitatedProblem, page: Page, title: str, periods: range) -> Table:
    line, rows = problem.lines[page.line], []
    week = None if line.shifts is None else (problem.edges[periods.start], problem.edges[periods.stop])
    for run in page.runs:
        lot = run.step.lot
        day = period_title(problem, lot.period) * (not week and len(periods) > 1)
        made = (
            problem.items[lot.item],
            run.description,
            amount(lot.quantity),
            _changeover(run, week),
            run.note,
        )
        rows.append(Row((str(run.lot), day, _time(run.start, week), _time(run.end, week), *made), lot.item))
    about = "Times count from the start of the period."
    if week:
        last = week[1] - datetime.resolution
        about = f"{day_in_words(week[0])} to {day_in_words(last)} {last.year}. Work pauses outside shifts."
    heading = " · ".join(filter(None, (line_title(line.name), title)))
    return _without_empty_columns(Table(heading, RUN_HEADINGS, rows, about, page.line, page.week))


def _time(time: datetime | float, week: Span | None) -> str:
    """Within the page's week, the day's name is enough."""
    if not isinstance(time, datetime):
        return amount(round(time, 2))
    text = moment_in_words(time)
    is_near = week and week[0] <= time < week[1] <= week[0] + timedelta(days=7)
    return f"{text[:3]} {text[-5:]}" if is_near else text


def _changeover(run: Run, week: Span | None) -> str:
    if run.changeover_start is None:
        return ""
    source = f"from {run.changeover_from}" if run.step.previous is not None else run.changeover_from
    if not week:
        return f"{source}, takes {amount(run.changeover_time)}"
    hours, minutes = divmod(round(60 * run.changeover_time), 60)
    return f"{_time(run.changeover_start, week)} {source}, {hours}:{minutes:02}\xa0h"


def orders(plan: CheckedPlan) -> list[Table]:
    """One, if the problem lists its orders."""
    problem = plan.problem
    if not isinstance(problem, CapacitatedProblem) or not problem.details.orders or plan.cost is None:
        return []
    every = [own for parts in pegging.servings(plan) for own in parts]
    shown, numbers = every[:MOST_ORDERS], {name: i for i, name in enumerate(problem.items)}
    texts = {name: own for name, own in by_heading(own.order.columns for own in shown).items() if name != DUE}
    week_of, rows = {t: k for k, week in enumerate(weeks_of(problem)) for t in week.periods}, []
    for k, own in enumerate(shown):
        order, lot = own.order, None if own.lot is None else plan.numbered_lots[own.lot]
        source = (
            own.source
            if lot is None
            else f"lot {(own.lot or 0) + 1}, {line_title(problem.lines[lot.line].name)}"
        )
        ready = (
            moment_in_words(own.ready_at)
            if own.ready_at
            else ""
            if own.period is None
            else period_title(problem, own.period)
        )
        cells = (
            order.due_in_words or period_title(problem, order.period - 1),
            order.item,
            *(column[k] for column in texts.values()),
        )
        cells += (amount(order.quantity), amount(own.amount), source.rstrip(", "), ready, own.status)
        rows.append(
            Row(cells, numbers[order.item], week_of[order.period - 1], own.status in pegging.PROBLEMS)
        )
    headings = ["Due", "Item", *texts, "Quantity", "Served", "From", "Ready", "Status"]
    about = f"The first {MOST_ORDERS:,} of {len(every):,} rows. The workbook has all." * (
        len(every) > MOST_ORDERS
    )
    return [_without_empty_columns(Table("Which lot serves which order", headings, rows, about))]


def details(problem: Problem) -> list[Table]:
    names = {
        "items": problem.families if isinstance(problem, BatchProblem) else problem.items,
        "lines": [line.name for line in getattr(problem, "lines", ())],
        "jobs": [job.name for job in getattr(problem, "jobs", ())],
    }
    tables = []
    for key, group in GROUPS.items():
        entries = getattr(problem.details, group)
        own = {k: name for k, name in enumerate(names[group]) if name in entries}
        texts = by_heading(entries[name] for name in own.values())
        rows = zip(own, zip(own.values(), *texts.values(), strict=True), strict=True)
        if own:
            tables.append(
                Table(
                    group.title(),
                    [key, *texts],
                    [Row(cells, k if key == "item" else None) for k, cells in rows],
                )
            )
    return tables


def _without_empty_columns(table: Table) -> Table:
    used = [k for k in range(len(table.headings)) if any(row.cells[k] for row in table.rows)]
    rows = [row._replace(cells=tuple(row.cells[k] for k in used)) for row in table.rows]
    return table._replace(headings=[table.headings[k] for k in used], rows=rows)
