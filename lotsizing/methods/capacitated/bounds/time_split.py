"""A MIP split into spans of periods, whose optima add up to a bound (Lagrangian decomposition).

Each row belongs to the span of its latest column. A span has its own copy of any earlier column in its rows, such as
the stock that it opens with, and pays for that what the LP's duals say. The column's own span gets that back.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lotsizing.solvers.program import Program
from models.fields.numbers import Array


class Span(NamedTuple):
    program: Program
    value: float
    """What the LP's solution costs in it."""
    floor: float
    """What the duals alone prove of it, for when a solver gets nowhere."""


def split_in_time(program: Program, values: Array, duals: Array, periods: Array, length: int) -> list[Span]:
    """`periods` is by column, and -1 where it is not known. Any duals give a bound."""
    matrix, count = program.matrix, -(-(periods.max() + 1) // length)
    entries, span_of = matrix.tocoo(), periods * count // (periods.max() + 1)
    rows, home = np.zeros(matrix.shape[0], dtype=int), np.full(len(periods), count - 1)
    np.maximum.at(rows, entries.row, span_of[entries.col])
    np.minimum.at(home, entries.col, rows[entries.row])
    reduced, spans = program.cost - matrix.T @ duals, []
    paid = duals * np.where(duals > 0, program.row_lower, np.where(duals < 0, program.row_upper, 0.0))
    for span in range(count):
        own, columns = rows == span, home == span
        cost = matrix[own].T @ duals[own] + reduced * columns
        columns[matrix[own].indices] = True
        part = replace(program, cost=cost, offset=program.offset * (span == 0)).part(own, columns)
        floor = replace(part, cost=(reduced * (home == span))[columns]).least_objective + paid[own].sum()
        spans.append(Span(part, part.objective(values[columns]), floor))
    return spans
