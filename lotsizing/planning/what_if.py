"""A problem with some of its demands and capacities changed."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from numbers import Integral, Real
from typing import Any

import numpy as np

from lotsizing.reporting.naming import line_title, period_title
from models.errors import InputError, shorten, suggest
from models.fields.moments import moment_text
from models.fields.numbers import LARGEST
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import Details
from models.problems.line import Line
from models.problems.plan import line_names
from models.spans import HOUR, Span, gaps, hours_in, joined, within, without
from models.wording import amount
from preprocessing.tolerance import fits

Cells = Mapping[tuple[Any, int], float]
"""New values by a name and a period, from 1."""


def changed(problem: CapacitatedProblem, demand: Cells, capacity: Cells) -> CapacitatedProblem:
    demands, hours = problem.demand.copy(), [dict[int, float]() for _ in problem.lines]
    for i, t, value in _cells("demand", demand, problem.items, problem):
        demands[i, t] = value
    for k, t, value in _cells("capacity", capacity, line_names(problem), problem):
        hours[k][t] = value
    by_line = dict(zip(line_names(problem), hours, strict=True))
    fields = {"demand": demands, "details": _with_orders_cut(problem, demands)}
    return problem.with_lines(lambda line: _with_hours(problem, line, by_line[line.name]), **fields)


def position_of(noun: str, name: Any, names: Sequence[str | None]) -> int:
    if name not in names:
        advice = suggest(name, filter(None, names)) if any(names) else "The one line has no name: give None."
        raise InputError(f"unknown {noun} {shorten(name)}. {advice}")
    return names.index(name)


def period_from_one(period: Any, problem: CapacitatedProblem) -> int:
    if (
        isinstance(period, bool)
        or not isinstance(period, Integral)
        or not 1 <= int(period) <= problem.n_periods
    ):
        raise InputError(
            f"period: must be a whole number from 1 to {problem.n_periods}, not {shorten(period)}."
        )
    return int(period) - 1


def read_amount(where: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise InputError(f"{where}: must be a number, 0 or more, not {shorten(value)}.")
    if float(value) > LARGEST:
        raise InputError(f"{where}: must be a number up to {LARGEST:,.0f}.")
    return float(value)


def _cells(
    field: str, cells: Cells, names: Sequence[str | None], problem: CapacitatedProblem
) -> list[tuple[int, int, float]]:
    noun, found = "item" if field == "demand" else "line", []
    if not isinstance(cells, Mapping) or not all(isinstance(key, tuple) and len(key) == 2 for key in cells):
        raise InputError(f"{field}: give a dict of new values by ({noun}, period).")
    for (name, period), value in cells.items():
        row, t = position_of(noun, name, names), period_from_one(period, problem)
        found.append(
            (row, t, read_amount(", ".join(filter(None, (field, name, period_title(problem, t)))), value))
        )
    return found


def _with_orders_cut(problem: CapacitatedProblem, demands: np.ndarray) -> Details:
    """Where demand falls, the orders that are due first keep what is left of it, and returns are settled."""
    left = {
        (problem.items[i], t + 1): float(demands[i, t])
        for i, t in np.argwhere(demands < problem.demand).tolist()
    }
    orders = list(problem.details.orders)
    cut = [k for k, order in enumerate(orders) if (order.item, order.period) in left]
    for k in sorted(cut, key=lambda k: orders[k].due or datetime.max):
        cell = orders[k].item, orders[k].period
        orders[k] = orders[k].model_copy(update={"quantity": max(0.0, min(orders[k].quantity, left[cell]))})
        left[cell] -= orders[k].quantity
    gone = {k for k in cut if not orders[k].quantity}
    kept = tuple(order for k, order in enumerate(orders) if k not in gone)
    return problem.details.model_copy(update={"orders": kept})


def _with_hours(problem: CapacitatedProblem, line: Line, hours: dict[int, float]) -> dict[str, Any]:
    if line.shifts is None:
        return {"capacity": [hours.get(t, own) for t, own in enumerate(line.capacity.tolist())]}
    shifts = list(line.shifts)
    for t, wanted in hours.items():
        ends = problem.edges[t : t + 2]
        if not fits(wanted, most := (ends[1] - ends[0]) / HOUR - (line.hours[t] - line.capacity[t])):
            place = ", ".join(filter(None, ("capacity", line_title(line.name), period_title(problem, t))))
            raise InputError(
                f"{place}: the period has room for {amount(most)} hours of shifts. Give no more."
            )
        if (more := wanted - line.capacity[t]) > 0:
            shifts = joined([*shifts, *_first_hours(gaps(shifts, *ends)[::-1], more)])
        else:
            present = within(shifts, *ends)
            shifts = joined([*without(shifts, present), *_first_hours(present, wanted)])
    return {"shifts": [[moment_text(own) for own in span] for span in shifts]} if hours else {}


def _first_hours(spans: Sequence[Span], hours: float) -> list[Span]:
    """Each is taken from its start, so added hours follow a shift, as overtime does."""
    taken = []
    for start, end in spans:
        if (seconds := round(hours * 3600)) > 0:
            taken.append((start, min(end, start + timedelta(seconds=seconds))))
            hours -= hours_in(taken[-1:])
    return taken
