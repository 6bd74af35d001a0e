"""A problem in words, before it is solved: its gist, its totals and each line's load."""

import textwrap
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from lotsizing.reporting.naming import moment_in_words
from lotsizing.reporting.workload import to_make, work_by_line
from models.fields.numbers import Array
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.wording import amount, printable


def gist(problem: Problem, time_unit: str | None) -> str:
    if isinstance(problem, BatchProblem):
        return f"Read {problem.size}."
    text = f"Read {problem.n_items:,} items and {problem.n_periods:,} periods"
    if not isinstance(problem, CapacitatedProblem):
        return f"{text}, with a demand of {amount(problem.demand.sum())}."
    count, hours = len(problem.lines), sum(line.capacity.sum() for line in problem.lines)
    work = work_by_line(problem).sum()
    load = f": a load of {100 * work / hours:,.0f} % before changeovers" if hours else ""
    need = f"{amount(work)} of {amount(hours)}{f' {time_unit}s' if time_unit else ' units of time'}"
    return f"{text} on {count} line{'s' * (count > 1)}. The orders need {need}{load}."


def totals(problem: Problem, time_unit: str | None, quantity_unit: str) -> list[tuple[str, str]]:
    if isinstance(problem, BatchProblem):
        return [
            ("Work", amount(sum(job.duration for job in problem.jobs))),
            ("Changeovers", _range(problem.setup_time, True)),
        ]
    rows = [("Periods", f"{problem.label(0)} to {problem.label(problem.n_periods - 1)}")]
    rows += _clock(problem) if isinstance(problem, CapacitatedProblem) else []
    rows += [("Demand", f"{amount(problem.demand.sum())} {quantity_unit}")]
    if not isinstance(problem, CapacitatedProblem):
        return [
            *rows,
            ("Holding cost", _range(problem.holding_cost)),
            ("Changeover cost", _range(problem.setup_cost, True)),
        ]
    lines, unit = problem.lines, f" {time_unit}s" if time_unit else ""
    rows += [("Opening stock", amount(problem.initial_stock.sum()))]
    rows += [("Receipts", amount(problem.receipts.sum()))] * bool(problem.receipts.any())
    times = np.concatenate([line.unit_time[line.runs] for line in lines])
    forbidden = sum(
        int(line.runs.sum()) * int(line.runs.sum() - 1) - int(line.allowed.sum()) for line in lines
    )
    setups = {
        name: np.concatenate([getattr(line, name)[line.allowed] for line in lines])
        for name in ("setup_time", "setup_cost")
    }
    rows += [
        ("To make", amount(to_make(problem).sum())),
        ("Rate", f"{_range(1 / times[times > 0])} per {time_unit or 'unit of time'}"),
        (
            "Capacity",
            f"{_range(np.concatenate([line.capacity for line in lines]))}{unit} per line and period",
        ),
        (
            "Changeover time",
            _range(setups["setup_time"]) + unit + f"; {forbidden:,} forbidden" * bool(forbidden),
        ),
        ("Longest changeover", _longest(problem)),
        ("Changeover cost", _range(setups["setup_cost"])),
        ("Holding cost", f"{_range(problem.holding_cost)} per unit and period"),
    ]
    rules = [rule.name for rule in problem.rules]
    details = [name for own in problem.details.items.values() for name in own]
    details += [name for own in problem.details.lines.values() for name in own]
    details += [name for order in problem.details.orders for name in order.columns]
    return rows + [
        (title, ", ".join(dict.fromkeys(names)))
        for title, names in (("Rules", rules), ("Carried along", details))
        if names
    ]


def _clock(problem: CapacitatedProblem) -> list[tuple[str, str]]:
    """Each line's first shifts show whether days and times were read right."""

    def span(start: datetime, end: datetime) -> str:
        return f"{moment_in_words(start)} to {moment_in_words(end)}"

    rows = [
        ("Calendar", f"{span(edges[0], edges[-1])} {edges[-1].year}")
        for edges in filter(None, [problem.edges])
    ]
    for line in (line for line in problem.lines if line.shifts is not None):
        first = f"; the first is {span(*line.shifts[0])}" if line.shifts else ""
        rows.append(
            (f"Shifts{f' of {line.name}' * bool(line.name)}", f"{amount(line.capacity.sum())} hours{first}")
        )
    return rows


def _longest(problem: CapacitatedProblem) -> str:
    """With its way back, which shows whether the matrix was read the right way round."""
    line = max(problem.lines, key=lambda line: line.setup_time[line.allowed].max(initial=-1))
    if not line.allowed.any():
        return "none"
    a, b = np.unravel_index(np.where(line.allowed, line.setup_time, -1).argmax(), line.allowed.shape)
    back = amount(line.setup_time[b, a]) if line.allowed[b, a] else "forbidden"
    return f"from {problem.items[a]} to {problem.items[b]}: {amount(line.setup_time[a, b])}; back: {back}"


def _range(values: Array, is_matrix: bool = False) -> str:
    values = values[~np.eye(len(values), dtype=bool)] if is_matrix else values
    return " to ".join(dict.fromkeys(map(amount, (values.min(), values.max())))) if values.size else "none"


def load_table(problem: Problem) -> tuple[list[str], list[str], Array]:
    """The lines, the periods, and the loads. Work in a period without capacity is an infinite load."""
    if not isinstance(problem, CapacitatedProblem):
        return [], [], np.zeros((0, 0))
    work, hours = work_by_line(problem), np.array([line.capacity for line in problem.lines])
    with np.errstate(divide="ignore", invalid="ignore"):
        loads = np.where(work > 0, work / hours, 0.0)
    return (
        [line.name or "" for line in problem.lines],
        [problem.label(t) for t in range(problem.n_periods)],
        loads,
    )


def load_in_words(problem: Problem, width: int) -> str:
    """Periods run down, so that any number of them fits."""
    names, labels, loads = load_table(problem)
    if not isinstance(problem, CapacitatedProblem):
        return ""
    hours = np.array([line.capacity for line in problem.lines])
    whole = work_by_line(problem).sum(axis=1) / np.where(hours.any(axis=1), hours.sum(axis=1), np.inf)
    cells = [
        [
            f"{100 * load:,.0f} %" if is_open else "closed"
            for load, is_open in zip(row, open_lines, strict=True)
        ]
        for row, open_lines in zip((*loads.T, whole), (*hours.T, hours.sum(axis=1)), strict=True)
    ]
    rows = [["", *names], *([label, *own] for label, own in zip([*labels, "All"], cells, strict=True))]
    step = max(1, (width - max(map(len, labels))) // (max(8, *map(len, names)) + 2))
    blocks = [
        aligned([[row[0], *row[k : k + step]] for row in rows[not names[0] :]], right=True)
        for k in range(1, len(names) + 1, step)
    ]
    return "Load: the time to make each period's orders, less stock and before changeovers\n" + "\n\n".join(
        blocks
    )


def aligned(rows: Sequence[Sequence[str]], right: bool = False) -> str:
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if right and k else cell.ljust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    )


def bullet(text: str, width: int) -> str:
    return textwrap.fill(text, width, initial_indent="- ", subsequent_indent="  ")
