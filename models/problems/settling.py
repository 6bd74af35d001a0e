"""Opening positions as they are meant: a stock of 33.33333 covers a demand of 100 / 3."""

from typing import TypeVar

import numpy as np

from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from models.rules.whole_units import whole_sizes
from preprocessing.tolerance import allowed_error, cleared, count_of

AnyProblem = TypeVar("AnyProblem")


def settled(problem: AnyProblem) -> AnyProblem:
    """The problem without the slivers of demand, or of a batch, that the checker would not ask a plan to make.

    Each would otherwise cost a setup.
    """
    if not isinstance(problem, CapacitatedProblem):
        return problem
    largest = problem.demand.max(axis=1)
    demand = cleared(problem.demand, largest[:, None])
    stock = stock_after(cleared(problem.initial_stock, largest), demand, 0.0, periods=0)
    lines = tuple(_whole_batches(problem, line) for line in problem.lines)
    if problem.whole_units:
        lines = tuple(line.model_copy(update=whole_sizes(line)) for line in lines)
    return problem.model_copy(update={"demand": demand, "initial_stock": stock, "lines": lines})


def stock_after(opening: Array, demand: Array, made: Array | float, periods: int) -> Array:
    """Each item's stock after that many periods. One that all but covers some orders covers them exactly."""
    orders = np.column_stack([np.maximum(0.0, -opening), demand])
    due, supply = orders.cumsum(axis=1), np.maximum(0.0, opening) + made
    short = cleared(due - supply[:, None], due)
    covered = (short >= 0) & (short <= allowed_error(due, orders)) & (due > 0)
    last = np.where(covered, np.arange(orders.shape[1]), -1).max(axis=1)
    stock = supply - due[:, periods]
    for i in np.flatnonzero(last >= 0):
        stock[i] = orders[i, periods + 1 : last[i] + 1].sum() - orders[i, last[i] + 1 : periods + 1].sum()
    return np.asarray(stock)


def _whole_batches(problem: CapacitatedProblem, line: Line) -> Line:
    multiple = (
        float(line.lot_multiple[problem.items.index(line.initial_setup)]) if line.initial_setup else 0.0
    )
    if not multiple or not (batches := float(count_of(line.run_made, multiple))).is_integer():
        return line
    return line.model_copy(update={"run_made": batches * multiple})
