"""From the values of a solved capacitated model to lots in running order."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from models.lots import Loss, Lot
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import loss_kinds
from models.rules.lot_limits import run_multiple
from preprocessing.tolerance import count_of

Order = list[str]
"""The items that a line is set up for in one period, starting with the one carried in."""
COLD = ""
"""In an order, it stands first where the line begins without a setup, and last where it then loses that."""
Values = Callable[[str], Mapping[Any, float]]
"""A line's solution: for a variable's name, its values by index. One that the model lacks has none."""


def values_of(block: Any) -> Values:
    @cache
    def values(name: str) -> dict[Any, float]:
        return {key: variable.value or 0.0 for key, variable in getattr(block, name, {}).items()}

    return values


def carried_items(values: Values) -> dict[int, str]:
    """By the end of each period, and 0 for the start."""
    return {t: i for (i, t), value in values("carried").items() if value > 0.5}


def euler_orders(values: Values, periods: Iterable[int]) -> dict[int, Order]:
    """Each period's order, as an Euler walk over its changeovers."""
    steps: dict[int, list[tuple[str, str]]] = defaultdict(list)
    for (i, j, t), count in values("changeovers").items():
        if count > 0.5:
            steps[t] += [(i, j)] * round(count)
    carried = carried_items(values)
    openings = {t: [carried.get(t - 1, COLD)] for t in periods}
    if [COLD] in openings.values():
        for (i, t), value in values("startups").items():
            openings[t] += [i] * (value > 0.5)
    for (i, j, t), value in values("first_changeover").items() if values("way_back") else ():
        if value > 0.5:
            openings[t].append(j)
            steps[t].remove((i, j))
    return {
        t: opening[:-1] + _walk(opening[-1], steps[t]) + [COLD] * (t not in carried)
        for t, opening in openings.items()
    }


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


def losses_from(plant: Values, problem: CapacitatedProblem) -> list[Loss]:
    """`plant` has the model's own variables."""
    numbers = {name: number for number, name in enumerate(problem.items)}
    return [
        Loss(t - 1, numbers[i], amount, kind)
        for kind in loss_kinds(problem)
        for (i, t), amount in plant(kind).items()
        if amount > 0
    ]


def lots_from_orders(
    values: Values, problem: CapacitatedProblem, orders: dict[int, Order], line: int = 0
) -> list[Lot]:
    numbers = {name: number for number, name in enumerate(problem.items)}
    lots, multiples = [], run_multiple(problem.lines[line])
    for t, order in sorted(orders.items()):
        places = defaultdict(list)
        for place, i in enumerate(order):
            places[i].append(place)
        places.pop(COLD, None)
        sizes = [0.0] * len(order)
        for i, visits in places.items():
            multiple, batch = multiples[numbers[i]], problem.lines[line].batch_size[numbers[i]]
            modelled = (i, t, "head") in values("batches") or (i, t, "head") in values("lot_batches")
            step = batch or multiple * (not modelled)
            grain = multiple * modelled or float(
                problem.whole_units and _is_whole(values("inner").get((i, t), 0.0))
            )
            for place, size in _share_out(values, i, t, visits, len(order) - 1, grain):
                sizes[place] = round(size / step) * step if step else size
        lots += [
            Lot(t - 1, numbers[i], size, line) for i, size in zip(order, sizes, strict=True) if i != COLD
        ]
    return lots


def _is_whole(amount: float) -> bool:
    return not count_of(amount, 1.0) % 1


def _share_out(
    values: Values, i: str, t: int, visits: list[int], end: int, multiple: float
) -> Iterable[tuple[int, float]]:
    """An item's production in a period, spread over its visits so that each run keeps its limits."""

    def amount(name: str) -> float:
        return max(0.0, values(name)[i, t])

    if (i, t) not in values("head"):
        yield visits[-1 if values("lent").get(t, 0.0) > 0 else 0], amount("made")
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
