"""From the values of a solved capacitated model to lots in running order."""

from collections import defaultdict
from collections.abc import Iterable

import networkx as nx
from pyomo.environ import Block, Var

from models.capacitated import CapacitatedProblem
from models.lots import Lot

Order = list[str]
"""The items that a line is set up for in one period, starting with the one carried in."""


def amount(variable: Var) -> float:
    return max(0.0, variable.value or 0.0)


def carried_item(block: Block, t: int) -> str:
    return str(max(block.products, key=lambda i: amount(block.carried[i, t])))


def euler_orders(block: Block) -> dict[int, Order]:
    """Each period's order, as an Euler walk over its changeovers."""
    graphs: dict[int, nx.MultiDiGraph] = defaultdict(nx.MultiDiGraph)
    for (i, j, t), count in block.changeovers.items():
        if (count.value or 0) > 0.5:
            graphs[t].add_edges_from([(i, j)] * round(count.value))
    orders = {}
    for t in block.arc_periods:
        first = carried_item(block, t - 1)
        # A solver's tolerance can leave a loop adrift. Without it, the checker finds what is missing.
        walk = graphs[t].subgraph({first} | nx.descendants(graphs[t], first)) if first in graphs[t] else None
        orders[t] = [first] + ([j for _, j in nx.eulerian_path(walk, source=first)] if walk else [])
    return orders


def lots_from_orders(
    block: Block, problem: CapacitatedProblem, orders: dict[int, Order], line: int = 0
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
            modelled = hasattr(block, "batches") and (i, t, "head") in block.batches
            for place, size in _share_out(block, i, t, visits, len(order) - 1, multiple * modelled):
                sizes[place] = round(size / multiple) * multiple if multiple and not modelled else size
        lots += [Lot(t - 1, numbers[i], size, line) for i, size in zip(order, sizes, strict=True)]
    return lots


def _share_out(
    block: Block, i: str, t: int, visits: list[int], end: int, multiple: float
) -> Iterable[tuple[int, float]]:
    """An item's production in a period, spread over its visits so that each run keeps its limits."""
    if not hasattr(block, "head") or (i, t) not in block.head:
        yield visits[0], amount(block.made[i, t])
        return
    if visits[0] == 0:
        yield 0, amount(block.head[i, t])
    if visits[-1] == end > 0:
        yield end, amount(block.tail[i, t])
    inner = [place for place in visits if 0 < place < end]
    total = amount(block.inner[i, t])
    for rank, place in enumerate(inner):
        yield (
            place,
            (round(total / multiple) + rank) // len(inner) * multiple if multiple else total / len(inner),
        )
