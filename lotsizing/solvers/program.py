"""What goes to a solver, and what comes back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np

from models.numbers import Array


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

    @property
    def matrix(self) -> Any:
        from scipy.sparse import csr_matrix

        return csr_matrix(
            (self.values, self.columns, self.row_starts), shape=(len(self.row_lower), len(self.cost))
        )

    def relaxed(self) -> Self:
        return replace(self, integer=np.zeros_like(self.integer))

    def fixing(self, which: Array, values: Array) -> Self:
        """The program with the columns in the mask `which` held at their `values`."""
        return replace(
            self, lower=np.where(which, values, self.lower), upper=np.where(which, values, self.upper)
        )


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
    nodes: int | None = None
    spend: Callable[[float], None] | None = None
    """If given, `seconds` is an amount of work, which a limit on nodes stands for, and this is told of it."""
    options: dict[str, Any] = field(default_factory=dict)
    """The user's own, under the solver's names."""


@dataclass(frozen=True)
class Answer:
    """A solver's state: `stopped` covers every limit, and also a report from the middle of a solve."""

    status: Literal["optimal", "infeasible", "stopped"] = "stopped"
    bound: float = -np.inf
    values: Array | None = None
