"""A problem as sheets, in the layout that `reading` takes."""

from statistics import mode
from typing import Any

import numpy as np

from lotsizing.io.sheets.placement import (
    ALL_FIELDS,
    CALENDAR_FIELDS,
    ITEM_FIELDS,
    LINE_STATE,
    LOT_SHEETS,
    RATE_FIELDS,
    SETUP_FIELDS,
    TABLE_SHEETS,
)
from lotsizing.io.sheets.words.vocabulary import COMPONENT_COLUMNS, ITEM_DEFAULTS, SETTINGS
from lotsizing.io.sheets.writing.details import with_details
from lotsizing.io.sheets.writing.limits import limit_rows
from lotsizing.io.sheets.writing.saving import Sheets
from models.fields.field import PeriodSet
from models.fields.moments import moment_text
from models.problems.base import PeriodProblem
from models.problems.batch import JOB_NUMBERS, BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import GROUPS
from models.problems.kinds import Problem
from models.problems.line import Line
from preprocessing.tolerance import cleared


def sheets_of(problem: Problem) -> Sheets:
    fields = problem.to_dict()
    names = problem.families if isinstance(problem, BatchProblem) else problem.items
    settings = [
        [name, value]
        for name, value in fields.items()
        if name in SETTINGS and name not in (*CALENDAR_FIELDS, *SETUP_FIELDS, *ITEM_DEFAULTS)
    ]
    sheets: Sheets = {"settings": [["setting", "value"], *settings, ["decimal", "point"]]}
    lines = fields.get("lines")
    if isinstance(problem, CapacitatedProblem) and not lines:
        fields.setdefault("unit_time", [1] * len(names))
    tables = [name for name in TABLE_SHEETS if np.ndim(fields.get(name, 0)) > 1]
    by_item = fields | {name: [_usual(row) for row in fields[name]] for name in tables}
    columns = [name for name in dict.fromkeys((*ITEM_FIELDS[problem.kind], *RATE_FIELDS)) if name in fields]
    sheets["items"] = [
        ["item", *columns],
        *([item, *(_word(name, by_item[name][i]) for name in columns)] for i, item in enumerate(names)),
    ]
    if isinstance(problem, BatchProblem):
        sheets["jobs"] = [["job", "family", *JOB_NUMBERS], *(list(job.values()) for job in fields["jobs"])]
    else:
        labels = [problem.label(t) for t in range(problem.n_periods)]
        sheets["periods"] = _periods(labels, fields)
        for name in ("demand", *tables):
            sheets[name] = [
                ["item", *labels],
                *([item, *row] for item, row in zip(names, fields[name], strict=True)),
            ]
    if isinstance(problem, CapacitatedProblem):
        sheets |= _line_sheets(problem)
        if not lines:
            sheets["settings"] += [[name, "all"] for name in _always(problem.lines[0])]
    for field in SETUP_FIELDS:
        sheets[field] = [[*["line"] * bool(lines), "from \\ to", *names]]
        for line in lines or [fields]:
            for item, row in zip(names, line[field], strict=True):
                sheets[field].append(
                    [*([line["name"]] if lines else []), item, *(_word(field, value) for value in row)]
                )
    return _with_details(sheets, problem)


def _periods(labels: list[str], fields: dict[str, Any]) -> list[list[Any]]:
    edges = fields.get("calendar")
    columns = {"period": labels} | ({"starts_at": edges[:-1], "ends_at": edges[1:]} if edges else {})
    columns |= {name: fields[name] for name in ("period_lengths",) if name in fields}
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _shifts(problem: CapacitatedProblem) -> list[list[Any]]:
    """A row for each. A line that has none left says so."""
    named, rows = int(problem.has_named_lines), list[list[Any]]()
    for line in (line for line in problem.lines if line.shifts is not None):
        own = [[None, *map(moment_text, span)] for span in line.shifts or ()] or [["none", None, None]]
        rows += [[*[line.name] * named, *row] for row in own]
    return [[*["line"] * named, "days", "start", "end"], *rows]


def _with_details(sheets: Sheets, problem: Problem) -> Sheets:
    for name in sheets.keys() & GROUPS.values():
        entries = getattr(problem.details, name)
        sheets[name] = with_details(sheets[name], (entries.get(row[0], {}) for row in sheets[name][1:]), name)
    if isinstance(problem, PeriodProblem) and problem.details.orders_within(problem.items, problem.n_periods):
        sheets["demand"] = _orders(problem)
    return sheets


def _orders(problem: PeriodProblem) -> list[list[Any]]:
    """A row for each, and one for the rest of a period's demand."""
    orders, rest = (
        problem.details.orders_within(problem.items, problem.n_periods),
        problem.demand.astype(float),
    )
    positions = {name: position for position, name in enumerate(problem.items)}
    for order in orders:
        rest[positions[order.item], order.period - 1] -= order.quantity
    rest = cleared(
        rest, problem.demand + max(abs(order.quantity) for order in orders) * (rest != problem.demand)
    )
    rows = [[order.item, problem.label(order.period - 1), order.quantity] for order in orders]
    others = [[problem.items[i], problem.label(t), rest[i, t]] for i, t in np.argwhere(rest)]
    return with_details(
        [["item", "period", "quantity"], *rows, *others],
        [*(own.columns for own in orders), *[{}] * len(others)],
        "demand",
    )


def _usual(levels: list[float | None]) -> float | None:
    """The level that a period gets when the planner adds one: the most common, and of those the latest."""
    return None if None in levels else mode(reversed(levels))


def _always(line: Line) -> list[str]:
    """Its lists that have every period, and so shall have those that are added."""
    lists = (name for name, field in CALENDAR_FIELDS.items() if isinstance(field, PeriodSet))
    return [name for name in lists if getattr(line, name).all()]


def _word(name: str, value: Any) -> Any:
    if isinstance(value, np.bool_):
        return bool(value) or None
    return getattr(ALL_FIELDS[name], "null_word", None) if value is None or value == np.inf else value


def _line_sheets(problem: CapacitatedProblem) -> Sheets:
    named = int(problem.has_named_lines)
    used = {name for name in CALENDAR_FIELDS if any(line.has(name) for line in problem.lines)}
    used |= {field.needs or "" for name, field in CALENDAR_FIELDS.items() if name in used}
    calendar = [name for name, field in CALENDAR_FIELDS.items() if name in used or field.needs in used]
    sheets: Sheets = {"capacity": [[*["line"] * named, "period", *calendar]]}
    for line in problem.lines:
        for t in range(problem.n_periods):
            sheets["capacity"].append(
                [
                    *[line.name] * named,
                    problem.label(t),
                    *(
                        None
                        if name == "capacity" and line.shifts is not None
                        else _word(name, getattr(line, name)[t])
                        for name in calendar
                    ),
                ]
            )
    if all(line.shifts is not None for line in problem.lines):
        rows = [row[: named + 1] + row[named + 2 :] for row in sheets.pop("capacity")]
        sheets |= {"capacity": rows} if calendar[1:] else {}
    sheets |= {"shifts": _shifts(problem)} if problem.has_shifts else {}
    if named:
        state, rates = (
            [
                name
                for name, field in own.items()
                if field.version == 1 or any(line.has(name) for line in problem.lines)
            ]
            for own in (LINE_STATE, RATE_FIELDS)
        )
        state.insert(0, "initial_setup")
        lists = list(dict.fromkeys(name for line in problem.lines for name in _always(line)))
        sheets["lines"] = [["line", *state, *lists]] + [
            [
                line.name,
                *(_word(name, getattr(line, name)) if line.has(name) else None for name in state),
                *("all" if name in _always(line) else None for name in lists),
            ]
            for line in problem.lines
        ]
        sheets["rates"] = [["line", "item", *rates]] + [
            [line.name, item, *(_word(name, getattr(line, name)[i]) for name in rates)]
            for line in problem.lines
            for i, item in enumerate(problem.items)
        ]
    for name in filter(problem.has, LOT_SHEETS):
        lots = (
            [problem.label(lot.period - 1), *[lot.line] * named, lot.item, lot.quantity]
            for lot in getattr(problem, name)
        )
        sheets[name] = [["period", *["line"] * named, "item", "quantity"], *lots]
    if problem.components:
        sheets["components"] = [
            list(COMPONENT_COLUMNS),
            *(list(own.to_dict().values()) for own in problem.components),
        ]
    return sheets | ({"limits": limit_rows(problem)} if problem.limits else {})
