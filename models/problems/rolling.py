"""The problem that is left once its first periods have run."""

from typing import Any

import numpy as np

from models.fields.record import Record
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from models.problems.settling import stock_after
from preprocessing.tolerance import SUM_DIGITS, significant


def rolled(problem: CapacitatedProblem, done: list[Lot], periods: int) -> CapacitatedProblem:
    """Every field by period loses its first entries. Stock, setups and the rules' own state carry over."""
    made = np.zeros(problem.n_items)
    for lot in done:
        made[lot.item] += lot.quantity
    stock = stock_after(problem.initial_stock, problem.demand, made, periods)
    changes = _later_periods(problem, periods) | {
        "period_labels": [problem.label(t) for t in range(periods, problem.n_periods)],
        "initial_stock": [significant(amount, SUM_DIGITS) for amount in stock.tolist()],
    }
    for rule in problem.rules:
        changes |= rule.rolled(problem, done, periods)
    positions = {line.name: position for position, line in enumerate(problem.lines)}

    def line_changes(line: Line) -> dict[str, Any]:
        own = [lot for lot in done if lot.line == positions[line.name]]
        changes = _later_periods(line, periods) | (
            {"initial_setup": problem.items[own[-1].item]} if own else {}
        )
        for rule in problem.rules:
            changes |= rule.rolled_line(problem, line, own)
        return changes

    return problem.with_lines(line_changes, **changes)


def _later_periods(record: Record, periods: int) -> dict[str, Any]:
    return {
        name: getattr(record, name)[..., periods:]
        for name, field in record.declared().items()
        if "period" in field.axes and record.has(name)
    }
