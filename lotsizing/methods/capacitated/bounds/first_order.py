"""A first-order LP method: restarted Halpern PDHG with reflection (Lu and Yang).

On these LPs it reaches four digits many times sooner than the simplex, takes new rows and columns without
losing its place, and ends near the middle of the optimal face, where cuts bite deepest. Its duals need not
be exact, since the bound is computed from them afresh.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from models.fields.numbers import Array
from preprocessing.jit import compiled

STEP = 0.995
"""Scaling leaves the matrix's norm at 1 or below."""
CHECK_EVERY = 40


class Side(NamedTuple):
    """The columns, or the rows: their lines of the matrix, their bounds, and their values."""

    starts: Array
    others: Array
    entries: Array
    lower: Array
    upper: Array
    current: Array
    anchor: Array
    stepped: Array
    reflected: Array


class FirstOrderLP:
    """One LP, started from an earlier one's `values`, `duals` and `balance` of primal to dual steps."""

    def __init__(
        self, matrix: Any, cost: Array, columns: tuple[Array, ...], rows: tuple[Array, ...], balance: float
    ) -> None:
        """`columns` and `rows` each hold lower bounds, upper bounds and starting values."""
        self._row_scale, self._column_scale, scaled = _equilibrated(matrix)
        self._cost = cost * self._column_scale
        lower, upper, values = (part / self._column_scale for part in columns)
        self._columns = _side(scaled.T.tocsr(), lower, upper, values)
        self._rows = _side(
            scaled, rows[0] * self._row_scale, rows[1] * self._row_scale, rows[2] / self._row_scale
        )
        sides = np.append(self._rows.lower, self._rows.upper)
        self.balance = balance or float(
            (np.linalg.norm(self._cost) or 1) / (np.linalg.norm(sides[np.isfinite(sides)]) or 1)
        )
        self.work_per_check = CHECK_EVERY * (2 * scaled.nnz + 4 * sum(scaled.shape))
        self._steps = self._since_restart = 0
        self._first_error = self._last_error = np.inf

    @property
    def values(self) -> Array:
        return self._columns.stepped * self._column_scale

    @property
    def duals(self) -> Array:
        return self._rows.stepped * self._row_scale

    def advance(self, checks: int) -> None:
        for _ in range(checks):
            primal, dual = _iterate(
                self._columns, self._rows, self._cost, self.balance, self._since_restart, CHECK_EVERY
            )
            self._steps += CHECK_EVERY
            self._since_restart += CHECK_EVERY
            error = np.sqrt(self.balance * primal + dual / self.balance)
            stalled = self._last_error < error <= 0.8 * self._first_error
            if error <= 0.2 * self._first_error or stalled or self._since_restart >= 0.36 * self._steps:
                self._restart()
                self._first_error = error
            self._last_error = error

    def _restart(self) -> None:
        primal, dual = (np.linalg.norm(side.stepped - side.anchor) for side in (self._columns, self._rows))
        if primal > 1e-12 and dual > 1e-12:
            self.balance *= float(np.clip(dual / primal / self.balance, 0.01, 100)) ** 0.1
        for side in (self._columns, self._rows):
            side.current[:] = side.anchor[:] = side.stepped
        self._since_restart = 0


def _side(matrix: Any, lower: Array, upper: Array, values: Array) -> Side:
    lines = (matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data)
    return Side(*lines, lower, upper, *(values.copy() for _ in range(4)))


def _equilibrated(matrix: Any) -> tuple[Array, Array, Any]:
    """Rows scaled to a largest entry of 1, and then Pock and Chambolle's scaling, which bounds the norm."""
    sizes = abs(matrix)
    largest = sizes.max(axis=1).toarray().ravel()
    row_scale = 1 / np.where(largest > 0, largest, 1.0)
    sums = (row_scale * (sizes @ np.ones(matrix.shape[1])), sizes.T @ row_scale)
    by_row, column_scale = (1 / np.sqrt(np.where(total > 0, total, 1.0)) for total in sums)
    row_scale *= by_row
    scaled = matrix.copy()
    scaled.data *= np.repeat(row_scale, np.diff(matrix.indptr)) * column_scale[matrix.indices]
    return row_scale, column_scale, scaled


@compiled
def _iterate(
    columns: Side, rows: Side, cost: Array, balance: float, done: int, count: int
) -> tuple[float, float]:
    """Returns the squared lengths of the last primal and dual steps."""
    primal_step, dual_step = STEP / balance, STEP * balance
    primal = dual = 0.0
    for k in range(done, done + count):
        pull, primal, dual = 1.0 / (k + 2), 0.0, 0.0
        for j in range(len(cost)):
            reduced, old = cost[j], columns.current[j]
            for entry in range(columns.starts[j], columns.starts[j + 1]):
                reduced -= columns.entries[entry] * rows.current[columns.others[entry]]
            new = columns.stepped[j] = min(
                max(old - primal_step * reduced, columns.lower[j]), columns.upper[j]
            )
            columns.reflected[j] = 2 * new - old
            columns.current[j] = (1 - pull) * (2 * new - old) + pull * columns.anchor[j]
            primal += (new - old) ** 2
        for i in range(len(rows.lower)):
            activity, old = 0.0, rows.current[i]
            for entry in range(rows.starts[i], rows.starts[i + 1]):
                activity += rows.entries[entry] * columns.reflected[rows.others[entry]]
            wanted = activity - old / dual_step
            new = rows.stepped[i] = dual_step * (min(max(wanted, rows.lower[i]), rows.upper[i]) - wanted)
            rows.current[i] = (1 - pull) * (2 * new - old) + pull * rows.anchor[i]
            dual += (new - old) ** 2
    return primal, dual


def warm_up() -> None:
    one = (np.zeros(1), np.ones(1), np.zeros(1))
    FirstOrderLP(sparse.csr_matrix(np.ones((1, 1))), np.ones(1), one, one, 1.0).advance(1)
