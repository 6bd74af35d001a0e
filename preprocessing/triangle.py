"""The triangle inequality, and the form of setup cost that Kovács et al. assume."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from preprocessing.tolerance import NOISE, fits

Array = NDArray[Any]
MOST_ITEMS_LOOKED_AT = 250


def shortest_paths(matrix: Array, through: Array | None = None) -> Array:
    """The matrix closed under detours (Floyd–Warshall): `through` the items of that mask, or through any."""
    closed = np.array(matrix)
    for via in range(len(closed)) if through is None else np.flatnonzero(through).tolist():
        np.minimum(closed, closed[:, via, None] + closed[via], out=closed)
    return closed


def find_shortcut(matrix: Array) -> tuple[int, int, int] | None:
    """Some (from, via, to) whose detour is shorter than the direct way, if there is one."""
    for via in range(len(matrix)):
        shorter = ~fits(matrix, matrix[:, via, None] + matrix[via], NOISE)
        if shorter.any():
            source, target = np.argwhere(shorter)[0]
            return int(source), via, int(target)
    return None


def is_triangular(*matrices: Array) -> bool:
    return all(find_shortcut(matrix) is None for matrix in matrices)


def is_surely_triangular(*matrices: Array) -> bool:
    """False for matrices so large that looking would take longer than allowing for detours does."""
    return len(matrices[0]) <= MOST_ITEMS_LOOKED_AT and is_triangular(*matrices)


def split_setup_cost(cost: Array, time: Array) -> tuple[Array, float] | None:
    """Non-negative q and r with cost[i, j] = q[j] + r × time[i, j], if there are any."""
    size = len(cost)
    if size == 1:
        return np.zeros(1), 0.0
    off_diagonal = ~np.eye(size, dtype=bool)
    costs, times = (matrix.T[off_diagonal].reshape(size, size - 1) for matrix in (cost, time))
    spread = times - times.mean(axis=1, keepdims=True)
    varies = np.abs(spread).max() > NOISE * times.max()
    rate = max(0.0, float((spread * costs).sum() / (spread**2).sum())) if varies else 0.0
    direct = np.maximum(0.0, (costs - rate * times).mean(axis=1))
    error = np.abs(direct[:, None] + rate * times - costs)
    # Against each item's own costs, so that one dear item does not hide the misfit of the others.
    return (direct, rate) if (error <= NOISE * costs.max(axis=1, keepdims=True)).all() else None
