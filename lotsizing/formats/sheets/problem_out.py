"""A problem as sheets, in the layout that `problem_in` reads."""

from typing import Any

import numpy as np

from lotsizing.formats.sheets.by_period import CALENDAR_FIELDS
from lotsizing.formats.sheets.problem_in import ITEM_FIELDS, JOB_FIELDS, RATE_FIELDS
from lotsizing.formats.sheets.saving import Sheets
from lotsizing.formats.sheets.vocabulary import SETTINGS
from models.batch import BatchProblem
from models.capacitated import CapacitatedProblem
from models.problem import Problem


def sheets_of(problem: Problem) -> Sheets:
    fields = problem.to_dict()
    names = problem.families if isinstance(problem, BatchProblem) else problem.items
    settings = [
        [name, value] for name, value in fields.items() if name in SETTINGS and name not in CALENDAR_FIELDS
    ]
    sheets: Sheets = {"settings": [["setting", "value"], *settings, ["decimal", "point"]]}
    lines = fields.get("lines")
    if isinstance(problem, CapacitatedProblem) and not lines:
        fields.setdefault("unit_time", [1] * len(names))
    columns = [name for name in ITEM_FIELDS[problem.kind] if name in fields]
    sheets["items"] = [
        ["item", *columns],
        *([item, *(_word(name, fields[name][i]) for name in columns)] for i, item in enumerate(names)),
    ]
    if isinstance(problem, BatchProblem):
        sheets["jobs"] = [["job", "family", *JOB_FIELDS], *(list(job.values()) for job in fields["jobs"])]
    else:
        labels = [problem.label(t) for t in range(problem.n_periods)]
        sheets["periods"] = [["period"], *([label] for label in labels)]
        sheets["demand"] = [
            ["item", *labels],
            *([item, *row] for item, row in zip(names, fields["demand"], strict=True)),
        ]
    if isinstance(problem, CapacitatedProblem):
        sheets |= _line_sheets(problem)
    for field in ("setup_time", "setup_cost"):
        sheets[field] = [[*["line"] * bool(lines), "from \\ to", *names]]
        for line in lines or [fields]:
            for item, row in zip(names, line[field], strict=True):
                sheets[field].append(
                    [*([line["name"]] if lines else []), item, *(_word(field, value) for value in row)]
                )
    return sheets


def _word(field: str, value: Any) -> Any:
    return (
        {"unit_time": "never", "setup_time": "forbidden"}.get(field)
        if value is None or value == np.inf
        else value
    )


def _line_sheets(problem: CapacitatedProblem) -> Sheets:
    named = int(problem.has_named_lines)
    overtime = any(line.overtime_limit.any() or line.overtime_cost.any() for line in problem.lines)
    calendar = CALENDAR_FIELDS[: 3 if overtime else 1]
    sheets: Sheets = {"capacity": [[*["line"] * named, "period", *calendar]]}
    for line in problem.lines:
        for t in range(problem.n_periods):
            sheets["capacity"].append(
                [*[line.name] * named, problem.label(t), *(getattr(line, name)[t] for name in calendar)]
            )
    if named:
        state, rates = (
            ("initial_setup", "run_made", "run_owed"),
            [name for name in RATE_FIELDS if name != "units_per_hour"],
        )
        sheets["lines"] = [
            ["line", *state],
            *([line.name, *(getattr(line, name) or None for name in state)] for line in problem.lines),
        ]
        sheets["rates"] = [["line", "item", *rates]] + [
            [line.name, item, *(_word(name, getattr(line, name)[i]) for name in rates)]
            for line in problem.lines
            for i, item in enumerate(problem.items)
        ]
    if problem.fixed_lots:
        rows = (
            [problem.label(lot.period - 1), *[lot.line] * named, lot.item, lot.quantity]
            for lot in problem.fixed_lots
        )
        sheets["fixed_lots"] = [["period", *["line"] * named, "item", "quantity"], *rows]
    return sheets
