"""From the values of a solved capacitated model to lots in running order."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem

Order = list[str]
"""The items that a line is set up for in one period, starting with the one carried in."""
Values = Callable[[str], Mapping[Any, float]]
"""A line's solution: for a variable's name, its values by index. One that the model lacks has none."""


def values_of(block: Any) -> Values:
    @cache
    def values(name: str) -> dict[Any, float]:
        return {key: variable.value or 0.0 for key, variable in getattr(block, name, {}).items()}

    return values


def carried_items(values: Values) -> dict[int, str]:
    """By the end of each period, and 0 for the start."""
    carried = values("carried")
    return {t: i for i, t in sorted(carried, key=carried.__getitem__)}


def euler_orders(values: Values, periods: Iterable[int]) -> dict[int, Order]:
    """Each period's order, as an Euler walk over its changeovers."""
    steps: dict[int, list[tuple[str, str]]] = defaultdict(list)
    for (i, j, t), count in values("changeovers").items():
        if count > 0.5:
            steps[t] += [(i, j)] * round(count)
    carried = carried_items(values)
    return {t: _walk(carried[t - 1], steps[t]) for t in periods}


def _walk(first: str, steps: list[tuple[str, str]]) -> Order:
    """A solver's tolerance can leave a loop adrift. It is left out, and the checker finds what is missing."""
    following = dict(steps)
    if len(following) == len(steps):  # no choice anywhere, and so no need to wait for networkx to load
        order = [first]
        while order[-1] in following:
            order.append(following.pop(order[-1]))
        return order
    import networkx as nx

    graph = nx.MultiDiGraph()
    graph.add_edges_from(steps)
    walk = graph.subgraph({first} | nx.descendants(graph, first)) if first in graph else None
    return [first] + ([j for _, j in nx.eulerian_path(walk, source=first)] if walk else [])


def lots_from_changeovers(lines: Iterable[Values], problem: CapacitatedProblem) -> list[Lot]:
    periods = range(1, problem.n_periods + 1)
    return [
        lot
        for position, values in enumerate(lines)
        for lot in lots_from_orders(values, problem, euler_orders(values, periods), position)
    ]


def lots_from_orders(
    values: Values, problem: CapacitatedProblem, orders: dict[int, Order], line: int = 0
) -> list[Lot]:
    numbers = {name: number for number, name in enumerate(problem.items)}
    lots = []
    for t, order in sorted(orders.items()):
        places = defaultdict(list)
        for place, i in enumerate(order):
            places[i].append(place)
        sizes = [0.0] * len(order)
        for i, visits in places.items():
            multiple = problem.lines[line].lot_multiple[numbers[i]]
            modelled = (i, t, "head") in values("batches")
            for place, size in _share_out(values, i, t, visits, len(order) - 1, multiple * modelled):
                sizes[place] = round(size / multiple) * multiple if multiple and not modelled else size
        lots += [Lot(t - 1, numbers[i], size, line) for i, size in zip(order, sizes, strict=True)]
    return lots


def _share_out(
    values: Values, i: str, t: int, visits: list[int], end: int, multiple: float
) -> Iterable[tuple[int, float]]:
    """An item's production in a period, spread over its visits so that each run keeps its limits."""

    def amount(name: str) -> float:
        return max(0.0, values(name)[i, t])

    if (i, t) not in values("head"):
        yield visits[0], amount("made")
        return
    if visits[0] == 0:
        yield 0, amount("head")
    if visits[-1] == end > 0:
        yield end, amount("tail")
    inner = [place for place in visits if 0 < place < end]
    total = amount("inner")
    for rank, place in enumerate(inner):
        yield (
            place,
            (round(total / multiple) + rank) // len(inner) * multiple if multiple else total / len(inner),
        )
