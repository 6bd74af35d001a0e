"""Floyd–Warshall, compiled, for lines of many items."""

from preprocessing.jit import compiled
from preprocessing.triangle import Array


@compiled
def shortest_ways(matrix: Array) -> Array:
    """The matrix closed under detours."""
    closed = matrix.copy()
    for via in range(len(closed)):
        onward = closed[via].copy()
        for source in range(len(closed)):
            row, first = closed[source], closed[source, via]
            for target in range(len(row)):
                direct, detour = row[target], first + onward[target]
                row[target] = detour if detour < direct else direct
    return closed
