"""How surely a fractional line reaches an item within a span of periods: a maximum flow over time.

A node is an item in a period. The line enters at the span's start by `carried`, follows changeovers within
a period and `carried` between periods, and reaches item k through `on`. A whole plan that makes k in the
span sends a full unit. The minimum cut shows where a fractional one falls short.
"""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, step


class Graph(NamedTuple):
    """One line. Node t × items + i is item i in period t; edges come in pairs, each the other's reverse."""

    first: Array
    """The edges that leave node v are first[v]:first[v + 1]."""
    target: Array
    reverse: Array
    capacity: Array
    carried: Array
    """By node: the share of the line that starts the period in the item."""
    on: Array
    residual: Array
    supply: Array
    """What is left of `carried` at the span's start, by item, and of `on` at the item, by period."""
    demand: Array
    came_by: Array
    found: Array
    trace: float
    """Less room than this on an edge counts as none."""


def graph_of(arcs: Array, flow: Array, startups: Array, carried: Array, on: Array, trace: float) -> Graph:
    """`arcs` has rows (period, from, to), and the others are by [item, period].

    The graph has one more item, which is always carried. Start-ups are the changeovers from that.
    """
    item, period = np.nonzero(startups)
    arcs = np.vstack([arcs, np.column_stack([period, np.full(len(item), len(on)), item])])
    flow = np.append(flow, startups[item, period])
    carried = np.pad(carried, ((0, 1), (0, 0)), constant_values=float(len(item) > 0))
    on = np.pad(on, ((0, 1), (0, 0)))
    size, periods = on.shape
    nodes = size * periods
    starts = carried[:, :-1].T.ravel()
    tails = np.append(arcs[:, 0] * size + arcs[:, 1], np.arange(nodes - size))
    heads = np.append(arcs[:, 0] * size + arcs[:, 2], np.arange(size, nodes))
    amounts = np.append(flow, starts[size:])
    used = amounts > 1e-4
    tails, heads, amounts = tails[used], heads[used], amounts[used]
    sources = np.append(tails, heads)
    order = np.argsort(sources, kind="stable")
    reverse = np.argsort(order)[(order + len(tails)) % max(1, len(order))]
    capacity = np.append(amounts, np.zeros(len(amounts)))[order]
    edges = (
        np.searchsorted(sources[order], np.arange(nodes + 1)),
        np.append(heads, tails)[order],
        reverse,
        capacity,
    )
    scratch = (
        capacity.copy(),
        np.zeros(size),
        np.zeros(periods),
        np.full(nodes, -1),
        np.zeros(nodes, np.int64),
    )
    return Graph(*edges, starts.copy(), on.T.ravel().copy(), *scratch, trace)


@kernel
def reach_from(graph: Graph, start: int, items: Array, reached: Array, sides: Array) -> None:
    """For each of `items` and each span from `start`: the flow, in reached[item, length - 1].

    Where it is below 1, sides[item, length - 1, offset, i] marks the nodes on the item's side of the cut.
    """
    size = len(graph.supply)
    span = min(reached.shape[1], len(graph.demand) - start)
    for item in items:
        for edge in range(graph.first[start * size], graph.first[(start + span) * size]):
            graph.residual[edge] = graph.capacity[edge]
        for i in range(size):
            graph.supply[i] = graph.carried[start * size + i]
        flow = 0.0
        for length in range(span):
            graph.demand[start + length] = graph.on[(start + length) * size + item]
            while flow < 1 - graph.trace:
                source, count = _search_back(graph, item, start, start + length)
                if source >= 0:
                    flow += _augment(graph, source, size)
                for k in range(count):
                    node = graph.found[k]
                    graph.came_by[node] = -1
                    if source < 0:
                        sides[item, length, node // size - start, node % size] = True
                if source < 0:
                    break
            reached[item, length] = flow


@step
def _search_back(graph: Graph, item: int, start: int, end: int) -> tuple[int, int]:
    """Breadth first, from the item's nodes against the edges. Returns a node with supply, or -1; and a count."""
    size, count, done = len(graph.supply), 0, 0
    for t in range(start, end + 1):
        if graph.demand[t] > graph.trace:
            graph.found[count], graph.came_by[t * size + item] = t * size + item, -2
            count += 1
    while done < count:
        node = graph.found[done]
        if node < (start + 1) * size and graph.supply[node - start * size] > graph.trace:
            return node, count
        for edge in range(graph.first[node], graph.first[node + 1]):
            before, forward = graph.target[edge], graph.reverse[edge]
            inside = start * size <= before < (end + 1) * size
            if inside and graph.came_by[before] == -1 and graph.residual[forward] > graph.trace:
                graph.found[count], graph.came_by[before] = before, forward
                count += 1
        done += 1
    return -1, count


@inlined
def _augment(graph: Graph, source: int, size: int) -> float:
    amount, node = graph.supply[source % size], source
    while graph.came_by[node] >= 0:
        amount, node = min(amount, graph.residual[graph.came_by[node]]), graph.target[graph.came_by[node]]
    amount = min(amount, graph.demand[node // size])
    graph.supply[source % size] -= amount
    graph.demand[node // size] -= amount
    node = source
    while graph.came_by[node] >= 0:
        edge = graph.came_by[node]
        graph.residual[edge] -= amount
        graph.residual[graph.reverse[edge]] += amount
        node = graph.target[edge]
    return float(amount)


def warm_up() -> None:
    graph = graph_of(
        np.zeros((0, 3), np.int64), np.zeros(0), np.zeros((1, 1)), np.ones((1, 2)), np.ones((1, 1)), 0.01
    )
    reach_from(graph, 0, np.zeros(1, np.int64), np.zeros((1, 1)), np.zeros((1, 1, 1, 2), dtype=bool))
