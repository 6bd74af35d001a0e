"""A first-order LP method: restarted Halpern PDHG with reflection (Lu and Yang).

On these LPs it reaches four digits many times sooner than the simplex, takes new rows and columns without
losing its place, and ends near the middle of the optimal face, where cuts bite deepest. Its duals need not
be exact, since the bound is computed from them afresh.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel

STEP = 0.995
"""Scaling leaves the matrix's norm at 1 or below."""
CHECK_EVERY = 40
REBALANCING = 0.1
"""How far a restart moves the balance towards what it has measured. More swings too far."""


class Factored(NamedTuple):
    """The matrix `direct` + `by_sums` @ `sums`. Many rows have the same long sums, which are then added up once."""

    direct: Any
    by_sums: Any
    sums: Any

    def __abs__(self) -> "Factored":
        """No entry of it is under the matrix's own in size."""
        return Factored(*map(abs, self))

    def times(self, values: Array) -> Array:
        return np.asarray(self.direct @ values + self.by_sums @ (self.sums @ values))

    @property
    def transposed(self) -> "Factored":
        return Factored(self.direct.T, self.sums.T, self.by_sums.T)

    def scaled(self, rows: Array, columns: Array) -> "Factored":
        left, right = sparse.diags(rows), sparse.diags(columns)
        return Factored(left @ self.direct @ right, left @ self.by_sums, self.sums @ right)


class Side(NamedTuple):
    """The columns, or the rows: their lines of the matrix, their bounds, and their values.

    After its own lines come those of the sums. After the values that the other side reads come their sums.
    """

    starts: Array
    others: Array
    entries: Array
    lower: Array
    upper: Array
    current: Array
    anchor: Array
    stepped: Array
    shown: Array


class FirstOrderLP:
    """One LP, started from an earlier one's `values`, `duals` and `balance` of primal to dual steps."""

    def __init__(
        self,
        matrix: Factored,
        cost: Array,
        columns: tuple[Array, ...],
        rows: tuple[Array, ...],
        balance: float,
    ) -> None:
        """`columns` holds lower bounds, upper bounds, starting values and usual sizes; `rows` the first three."""
        self._row_scale, self._column_scale = _equilibrated(matrix, columns[3])
        scaled = matrix.scaled(self._row_scale, self._column_scale)
        self._cost = cost * self._column_scale
        self._columns = _side(scaled.transposed, *(part / self._column_scale for part in columns[:3]))
        self._rows = _side(
            scaled, rows[0] * self._row_scale, rows[1] * self._row_scale, rows[2] / self._row_scale
        )
        self.balance = balance
        self.work_per_check = CHECK_EVERY * (2 * len(self._rows.entries) + 4 * sum(scaled.direct.shape))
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
            self.balance *= float(np.clip(dual / primal / self.balance, 0.01, 100)) ** REBALANCING
        for side in (self._columns, self._rows):
            side.current[:] = side.anchor[:] = side.shown[: len(side.stepped)] = side.stepped
        self._since_restart = 0


def _side(matrix: Factored, lower: Array, upper: Array, values: Array) -> Side:
    own, sums = sparse.hstack(matrix[:2], "csr"), matrix.sums.tocsr()
    starts, others = np.append(own.indptr, own.nnz + sums.indptr[1:]), np.append(own.indices, sums.indices)
    lines = (starts.astype(np.uint32), others.astype(np.uint32), np.append(own.data, sums.data))
    return Side(
        *lines,
        lower,
        upper,
        values.copy(),
        values.copy(),
        values.copy(),
        np.append(values, np.zeros(sums.shape[0])),
    )


def _equilibrated(matrix: Factored, sizes: Array) -> tuple[Array, Array]:
    """Rows scaled to a largest entry of 1, and then Pock and Chambolle's scaling, which bounds the norm."""
    plain = abs(matrix).scaled(np.ones(matrix.direct.shape[0]), sizes)
    largest = sparse.hstack(plain[:2], "csr").max(axis=1).toarray().ravel()
    row_scale = 1 / np.where(largest > 0, largest, 1.0)
    sums = (row_scale * plain.times(np.ones(len(sizes))), plain.transposed.times(row_scale))
    by_row, by_column = (1 / np.sqrt(np.where(total > 0, total, 1.0)) for total in sums)
    return row_scale * by_row, sizes * by_column


@kernel
def _iterate(
    columns: Side, rows: Side, cost: Array, balance: float, done: int, count: int
) -> tuple[float, float]:
    """Returns the squared lengths of the last primal and dual steps."""
    primal = dual = 0.0
    for k in range(done, done + count):
        _add_up(columns, rows.shown, len(rows.lower))
        primal = _step_columns(columns, rows.shown, cost, STEP / balance, 1.0 / (k + 2))
        _add_up(rows, columns.shown, len(columns.lower))
        dual = _step_rows(rows, columns.shown, STEP * balance, 1.0 / (k + 2))
    return primal, dual


@inlined
def _product(side: Side, line: int, values: Array) -> float:
    total = 0.0
    for entry in range(side.starts[line], side.starts[line + 1]):
        total += side.entries[entry] * values[side.others[entry]]
    return total


@inlined
def _add_up(side: Side, values: Array, first: int) -> None:
    for k in range(len(values) - first):
        values[first + k] = _product(side, len(side.lower) + k, values)


@inlined
def _step_columns(columns: Side, duals: Array, cost: Array, length: float, pull: float) -> float:
    moved = 0.0
    for j in range(len(cost)):
        old = columns.current[j]
        new = old - length * (cost[j] - _product(columns, j, duals))
        new = columns.stepped[j] = min(max(new, columns.lower[j]), columns.upper[j])
        columns.shown[j] = 2 * new - old
        columns.current[j] = (1 - pull) * (2 * new - old) + pull * columns.anchor[j]
        moved += (new - old) ** 2
    return moved


@inlined
def _step_rows(rows: Side, values: Array, length: float, pull: float) -> float:
    moved, inverse = 0.0, 1 / length
    for i in range(len(rows.lower)):
        old = rows.current[i]
        wanted = _product(rows, i, values) - old * inverse
        new = rows.stepped[i] = length * (min(max(wanted, rows.lower[i]), rows.upper[i]) - wanted)
        rows.shown[i] = rows.current[i] = (1 - pull) * (2 * new - old) + pull * rows.anchor[i]
        moved += (new - old) ** 2
    return moved


def warm_up() -> None:
    one, matrix = (np.zeros(1), np.ones(1), np.zeros(1)), sparse.csr_matrix(np.ones((1, 1)))
    FirstOrderLP(Factored(matrix, matrix, matrix), np.ones(1), (*one, np.ones(1)), one, 1.0).advance(1)
