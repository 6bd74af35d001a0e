"""Added rows: what a rule or a user asks beyond what `auto` was taught, as a matrix over terms and own columns."""

from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from lotsizing.methods.capacitated.terms import AMOUNTS, NO_TERM, TIMES, are, index_of, no_terms
from lotsizing.solvers.program import Program
from models.constraints.big_m import Leeway
from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from preprocessing.propagation import Entries, enough, implied_bounds, one_sided
from preprocessing.tolerance import BEYOND_DOUBT


class AddedRows:
    """`program` has a column for each of `terms`. Its cost comes on top of the problem's own.

    A term's bounds there are those that it has anyway. A tighter one is a row.
    """

    def __init__(self, program: Program, terms: Array, rewarded: Array | bool = False) -> None:
        """`rewarded` marks the columns whose cost, with the problem's own, is negative."""
        self._rewarded = rewarded
        self.terms, self.own = terms, terms["kind"] == NO_TERM
        self.matrix = program.matrix.copy()
        self.matrix.eliminate_zeros()
        self.row_sizes, sizes = self._sizes(program)
        """What one unit of each row's violation is like: an item's usual amount, or one setup."""
        self.program = replace(program.with_matrix(self.matrix), sizes=sizes)

    @classmethod
    def none(cls) -> Self:
        empty, whole = np.zeros(0), np.zeros(0, np.int64)
        matrix = np.zeros(1, np.int64), whole, empty
        return cls(Program(empty, 0.0, empty, empty, empty > 0, *matrix, empty, empty, empty), no_terms(0))

    @classmethod
    def among(cls, program: Program, terms: Array, rows: Array, rewarded: Array | None = None) -> Self:
        """These rows of a larger program, with the columns that they or the cost touch, and amounts that are whole."""
        used = (program.cost != 0) | (program.integer & are(terms, *AMOUNTS, *TIMES))
        used[program.matrix[rows].indices] = True
        return cls(program.part(rows, used), terms[used], rewarded is not None and rewarded[used])

    def __bool__(self) -> bool:
        return bool(len(self.terms) or len(self.program.row_lower) or self.program.offset)

    def of(self, kind: str) -> tuple[Array, tuple[Array, ...]]:
        """The columns of that kind of term, and their places in an array of it."""
        columns = np.flatnonzero(are(self.terms, kind))
        return columns, index_of(self.terms[columns], kind)

    def spread(self, kind: str, values: Array, shape: tuple[int, ...], otherwise: float = 0.0) -> Array:
        """A value for each column, as an array of that kind of term."""
        table, (columns, places) = np.full(shape, otherwise), self.of(kind)
        table[places] = values[columns]
        return table

    @cached_property
    def _entries(self) -> Entries:
        entries = self.matrix.tocoo()
        return one_sided(
            entries.row, entries.col, entries.data, self.program.row_lower, self.program.row_upper
        )

    @cached_property
    def _implied(self) -> tuple[Array, Array]:
        return implied_bounds(self._entries, self.program.lower, self.program.upper, self.program.integer)

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """Those that the rows imply, unless they contradict each other."""
        lower, upper = self._implied
        return (self.program.lower, self.program.upper) if (lower > upper).any() else (lower, upper)

    @property
    def cannot_hold(self) -> bool:
        """Whether the columns' bounds alone show that."""
        program, (lower, upper) = self.program, self._implied
        size = np.maximum(np.asarray(program.sizes), np.minimum(abs(lower), abs(upper)))
        unmet = np.maximum(program.row_lower, -program.row_upper)[np.diff(program.row_starts) == 0]
        return bool((lower > upper + BEYOND_DOUBT * size).any() or (unmet > BEYOND_DOUBT).any())

    def plain_bounds(self, *kinds: str) -> tuple[Array, Array, Array]:
        """A mask of the rows that only bound one term of these kinds; and by column, the bounds that they say."""
        matrix, program = self.matrix, self.program
        rows = np.flatnonzero(np.diff(matrix.indptr) == 1)
        rows = rows[are(self.terms, *kinds)[matrix.indices[matrix.indptr[rows]]]]
        columns, weights = matrix.indices[matrix.indptr[rows]], matrix.data[matrix.indptr[rows]]
        ends = np.sort([program.row_lower[rows] / weights, program.row_upper[rows] / weights], axis=0)
        lower, upper = np.full(len(self.terms), -np.inf), np.full(len(self.terms), np.inf)
        np.maximum.at(lower, columns, ends[0])
        np.minimum.at(upper, columns, ends[1])
        return np.isin(np.arange(matrix.shape[0]), rows), lower, upper

    def switches(self) -> list[tuple[int, int]]:
        """Pairs of columns: an amount made, and an own binary without which it is 0."""
        program, rows = self.program, self._entries
        is_binary = self.own & program.integer & (self.bounds[0] >= 0) & (self.bounds[1] <= 1)
        paired = (np.bincount(rows.row)[rows.row] == 2) & (rows.level[rows.row] == 0)
        made, binaries = (
            dict(zip(rows.row[chosen].tolist(), rows.column[chosen].tolist(), strict=True))
            for chosen in (
                paired & are(self.terms, "made")[rows.column] & (rows.weight > 0),
                paired & is_binary[rows.column],
            )
        )
        return [(column, binaries[row]) for row, column in made.items() if row in binaries]

    def leeway(self, problem: CapacitatedProblem) -> Leeway:
        """How far more than the problem needs can pay."""
        lower = self.bounds[0]
        wanted = np.where(self._rewarded, np.inf, enough(self._entries, *self.bounds))
        wanted[self.program.integer & are(self.terms, *AMOUNTS, *TIMES)] = np.inf
        made = self.spread("made", wanted, (len(problem.lines), *problem.demand.shape)).max(axis=0)
        stock = self.spread("stock", wanted, problem.demand.shape).max(axis=1, keepdims=True)
        counts = are(self.terms, "entries", "changeover_time") & (wanted > np.minimum(lower, 0))
        return Leeway(made, stock, bool(counts.any() or are(self.terms, "changeovers").any()))

    def _sizes(self, program: Program) -> tuple[Array, Array]:
        """Rows take their size from their amounts, and own columns that are not whole take theirs from their rows."""
        entries, sizes = abs(self.matrix), np.array(program.sizes)
        known = are(self.terms, *AMOUNTS, *TIMES)
        unknown, rows = self.own & ~program.integer, np.ones(len(program.row_lower))
        for _ in range(3 if entries.nnz else 0):
            counts = (entries != 0) @ known.astype(float)
            largest_inverse = (entries.power(-1) @ sparse.diags(~unknown * 1.0)).max(axis=1).toarray().ravel()
            by_steps = 1 / np.where(largest_inverse > 0, largest_inverse, 1.0)
            rows = np.where(counts > 0, entries @ (sizes * known) / np.maximum(counts, 1), by_steps)
            sized = (counts > 0) | (largest_inverse > 0)
            logs, count = (
                entries.power(-1).multiply(rows[:, None]).tocsr()[sized],
                (entries[sized] != 0).sum(axis=0),
            )
            logs.data = np.log(logs.data)
            found = unknown & (np.ravel(count) > 0)
            sizes[found] = np.exp(np.ravel(logs.sum(axis=0))[found] / np.ravel(count)[found])
            known, unknown = known | found, unknown & ~found
        return rows, sizes


def bounds_as_rows(program: Program, lower: Array, upper: Array) -> tuple[Program, Array]:
    """Columns that are held tighter than `lower` and `upper` get those, and a row each. Returns the columns too."""
    columns = np.flatnonzero((program.lower > lower) | (program.upper < upper))
    rows = sparse.identity(len(lower), format="csr")[columns]
    floors = np.where(program.lower > lower, program.lower, -np.inf)
    ceilings = np.where(program.upper < upper, program.upper, np.inf)
    wide = replace(program, lower=np.minimum(lower, program.lower), upper=np.maximum(upper, program.upper))
    return wide.with_rows(rows, floors[columns], ceilings[columns]), columns
