"""What goes to a solver, and what comes back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np

from models.fields.numbers import Array


@dataclass(frozen=True)
class Program:
    """Minimise cost·x + offset over row_lower ≤ A·x ≤ row_upper. A is stored row by row."""

    cost: Array
    offset: float
    lower: Array
    upper: Array
    integer: Array
    row_starts: Array
    columns: Array
    values: Array
    row_lower: Array
    row_upper: Array
    sizes: Array | None = None
    """The usual value of each column that is an amount or a time; 1 for the others."""

    @property
    def matrix(self) -> Any:
        from scipy.sparse import csr_matrix

        return csr_matrix(
            (self.values, self.columns, self.row_starts), shape=(len(self.row_lower), len(self.cost))
        )

    def objective(self, values: Array) -> float:
        return float(self.cost @ values + self.offset)

    @property
    def least_objective(self) -> float:
        """What the columns' own bounds allow."""
        return self.objective(np.where(self.cost > 0, self.lower, np.where(self.cost < 0, self.upper, 0.0)))

    def with_rows(self, matrix: Any, lower: Array, upper: Array) -> Self:
        rows = matrix.tocsr()
        return replace(
            self,
            row_starts=np.append(self.row_starts, self.row_starts[-1] + rows.indptr[1:]),
            columns=np.append(self.columns, rows.indices),
            values=np.append(self.values, rows.data),
            row_lower=np.append(self.row_lower, lower),
            row_upper=np.append(self.row_upper, upper),
        )

    def with_columns(
        self, cost: Array, lower: Any = 0.0, upper: Any = np.inf, integer: Any = False, sizes: Any = 1.0
    ) -> Self:
        """They are in no row yet."""
        assert self.sizes is not None
        new = {"cost": cost, "lower": lower, "upper": upper, "integer": integer, "sizes": sizes}
        longer: dict[str, Any] = {
            name: np.append(getattr(self, name), np.broadcast_to(values, len(cost)))
            for name, values in new.items()
        }
        return replace(self, **longer)

    def with_matrix(self, matrix: Any) -> Self:
        rows = matrix.tocsr()
        return replace(self, row_starts=rows.indptr, columns=rows.indices, values=rows.data)

    def part(self, rows: Array, columns: Array) -> "Program":
        """These rows, over these columns. Each is a mask or a list."""
        assert self.sizes is not None
        matrix = self.matrix[rows][:, columns]
        return Program(
            self.cost[columns],
            self.offset,
            *(self.lower[columns], self.upper[columns], self.integer[columns]),
            *(matrix.indptr, matrix.indices, matrix.data),
            *(self.row_lower[rows], self.row_upper[rows], self.sizes[columns]),
        )

    def without(self, which: Array, values: Array) -> "Program":
        """As `fixing`, but those columns are gone, and so are the rows that have no others."""
        held, matrix = np.where(which, values, 0.0), self.matrix
        used = matrix @ held
        rest = replace(
            self,
            offset=self.objective(held),
            row_lower=self.row_lower - used,
            row_upper=self.row_upper - used,
        )
        return rest.part(abs(matrix) @ ~which > 0, ~which)

    def relaxed(self) -> Self:
        return replace(self, integer=np.zeros_like(self.integer))

    def fixing(self, which: Array, values: Array) -> Self:
        """The program with the columns in the mask `which` held at their `values`."""
        return replace(
            self, lower=np.where(which, values, self.lower), upper=np.where(which, values, self.upper)
        )


@dataclass(frozen=True)
class Money:
    """How the user's figure follows from the one that is minimised. The unit is negative if the user maximises."""

    unit: float = 1.0
    offset: float = 0.0

    def in_full(self, stated: float) -> float:
        return stated * self.unit + self.offset

    def stated(self, in_full: float) -> float:
        return (in_full - self.offset) / self.unit


@dataclass(frozen=True)
class Limits:
    """Settings that mean the same on every solver."""

    solver: str
    seconds: float
    gap: float
    """Relative to the cost, which is how solvers count it."""
    threads: int
    seed: int
    presolve: bool = True
    proving: bool = False
    """The start is most likely optimal, so the solver should spend nothing on finding solutions."""
    probing: bool = True
    """Whether presolve may try out each binary. Over thousands of sequences, that takes longer than the solve."""
    strict: bool = False
    """Whole numbers must be as nearly whole as the solver can have them."""
    nodes: int | None = None
    spend: Callable[[float], None] | None = None
    """If given, `seconds` is an amount of work, which a limit on nodes stands for, and this is told of it."""
    options: dict[str, Any] = field(default_factory=dict)
    """The user's own, under the solver's names."""
    money: Money = field(default_factory=Money)
    """Which the user's options are in."""


@dataclass(frozen=True)
class Answer:
    """A solver's state: `stopped` covers every limit, and also a report from the middle of a solve.

    `unsettled` is infeasible or unbounded. The adapter finds out which, so its callers never see that.
    """

    status: Literal["optimal", "infeasible", "stopped", "unsettled"] = "stopped"
    bound: float = -np.inf
    values: Array | None = None
    hindrance: str | None = None
    """What stopped it, and what to do, where more time would not help."""
    note: str | None = None
