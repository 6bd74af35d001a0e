"""A MIP split into spans of periods, whose optima add up to a bound (Lagrangian decomposition).

Each row belongs to the period of its latest column. A span has its own copy of any earlier column in its rows, such as
the stock that it opens with, and pays for that what the LP's duals say. The column's own span gets that back.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lotsizing.solvers.program import Program
from models.fields.numbers import Array


class Span(NamedTuple):
    program: Program
    columns: Array
    """Which of the whole program's it has."""
    value: float
    """What the LP's solution costs in it."""
    floor: float
    """What the duals alone prove of it, for when a solver gets nowhere."""


class TimeSplit:
    """`periods` is by column, and -1 where it is not known. Any duals give a bound, with any cuts between spans."""

    def __init__(self, program: Program, values: Array, duals: Array, periods: Array) -> None:
        self._program, self._values, self._duals = program, values, duals
        self.periods = int(periods.max()) + 1
        entries = program.matrix.tocoo()
        self._row_periods, self._homes = np.zeros(len(duals), dtype=int), np.full(len(periods), self.periods)
        np.maximum.at(self._row_periods, entries.row, periods[entries.col])
        np.minimum.at(self._homes, entries.col, self._row_periods[entries.row])
        self._homes[np.bincount(entries.col, minlength=len(periods)) == 0] = self.periods - 1
        self._reduced = program.cost - program.matrix.T @ duals
        self._paid = duals * np.where(
            duals > 0, program.row_lower, np.where(duals < 0, program.row_upper, 0.0)
        )

    def span(self, first: int, end: int) -> Span:
        program = self._program
        rows, at_home = ((first <= own) & (own < end) for own in (self._row_periods, self._homes))
        matrix, columns = program.matrix[rows], at_home.copy()
        columns[matrix.indices] = True
        cost = matrix.T @ self._duals[rows] + self._reduced * at_home
        part = replace(program, cost=cost, offset=program.offset * (first == 0)).part(rows, columns)
        floor = (
            replace(part, cost=(self._reduced * at_home)[columns]).least_objective + self._paid[rows].sum()
        )
        return Span(part, np.flatnonzero(columns), part.objective(self._values[columns]), floor)
