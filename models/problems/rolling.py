"""The problem that is left once its first periods have run."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import numpy as np

from models.fields.record import Record
from models.lots import Entry, lots_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from models.problems.settling import stock_after
from models.problems.timeline import made_in, stock_changes, stock_levels
from models.rules.rule import Past
from models.spans import within
from models.steps import steps_of
from preprocessing.tolerance import ALLOWANCE, SUM_DIGITS, cleared, significant


def rolled(
    problem: CapacitatedProblem,
    entries: list[Entry],
    periods: int,
    counted: Mapping[int, float] | None = None,
) -> CapacitatedProblem:
    """Every field by period loses its first entries. Stock, setups and the rules' own state carry over.

    Of the plan's later periods, only the components that have been drawn for them count.
    `counted` has, for some items, the stock that takes the place of what the plan leaves.
    """
    done = [entry for entry in entries if entry.period < periods]
    changes = _later_periods(problem, periods) | {
        "period_labels": [problem.label(t) for t in range(periods, problem.n_periods)],
        "initial_stock": [
            (counted or {}).get(i, own) for i, own in enumerate(opening_stock(problem, done, periods))
        ],
        "details": problem.details.after(periods),
    }
    past = Past(
        periods,
        steps_of(problem, lots_in(done)),
        made_in(problem, entries),
        stock_levels(problem, entries),
        changes,
    )
    for rule in problem.rules:
        changes |= rule.rolled(problem, past)
    positions = {line.name: position for position, line in enumerate(problem.lines)}

    def line_changes(line: Line) -> dict[str, Any]:
        own = [step for step in past.steps if step.lot.line == positions[line.name]]
        changes = _later_periods(line, periods)
        if own:  # what really ran may be an item that the line is not meant for
            changes["initial_setup"] = (
                problem.items[own[-1].lot.item] if line.runs[own[-1].lot.item] else None
            )
        if line.shifts is not None:
            changes |= {"capacity": None, "shifts": within(line.shifts, problem.edges[periods], datetime.max)}
        for rule in problem.rules:
            changes |= rule.rolled_line(problem, line, past._replace(steps=own, fields=changes))
        return changes

    return problem.with_lines(line_changes, **changes)


def opening_stock(problem: CapacitatedProblem, done: list[Entry], periods: int) -> list[float]:
    into, out = (changes[:, :periods].sum(axis=1) for changes in stock_changes(problem, done))
    stock = stock_after(problem.initial_stock, problem.demand, into - out, periods)
    stock = np.where(stock < 0, cleared(stock, out, ALLOWANCE), cleared(stock, out))
    return [significant(amount, SUM_DIGITS) for amount in stock.tolist()]


def _later_periods(record: Record, periods: int) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in record.declared() if record.has(name)}
    later = {name: record.declared()[name].after(value, periods) for name, value in values.items()}
    return {name: value for name, value in later.items() if value is not values[name]}
