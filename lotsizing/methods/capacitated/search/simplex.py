"""The dual simplex method on a network with gains, with undo.

An arc is a column with two entries, and a node is a row. Node 0 is the ground, which has no row. The basis
gives each node a `parent` arc; following those leads to the ground or round a cycle. The cost only rises
while the method runs, so a change is given up as soon as it passes what the annealing would accept
(as in Meyr's dual reoptimisation, which Guimarães et al. describe in section 1.1).
"""

from typing import Any, NamedTuple

import numpy as np

from models.fields.numbers import Array
from preprocessing.jit import inlined, record, step

GROUND = 0
FEASIBLE = 1e-9
SMALLEST_PIVOT = 1e-9


ARC = record(
    "saved",
    "tail_weight head_weight cost lower upper flow breach late old_flow old_lower old_upper",
    small="tail head queued at_tail at_head",
)
"""`breach` is 1 on arcs whose flow breaks a rule, and `late` the part of their true cost that is for being late or low.

`saved` is the move in which the `old_` fields were set. `at_tail` and `at_head` are its places in `incident`.
"""
NODE = record("first end parent old_parent saved mark", "need price old_price value")
TALLY = record(
    "move mark changed_arcs changed_nodes queue_start queue_size work",
    "cost breach late old_cost old_breach old_late",
)


class Network(NamedTuple):
    arcs: Array
    nodes: Array
    incident: Array
    """The arcs of node v are incident[first:end]."""
    live: Array
    """Beside `incident`: false only for arcs that are outside the basis and cannot move, as most production cannot."""
    tally: Array
    changed_arcs: Array
    changed_nodes: Array
    queue: Array
    """Basic arcs that may be out of bounds."""
    subtree: Array


@inlined
def begin(net: Network) -> None:
    """Start a change that `undo` can take back."""
    tally = net.tally[0]
    tally.move += 1
    tally.changed_arcs = tally.changed_nodes = 0
    tally.old_cost, tally.old_breach, tally.old_late = tally.cost, tally.breach, tally.late


@inlined
def _revive(net: Network, arc: Any) -> None:
    if arc.lower == arc.upper:
        net.live[arc.at_tail] = net.live[arc.at_head] = True


@step
def undo(net: Network) -> None:
    tally = net.tally[0]
    for k in range(tally.changed_arcs):
        arc = net.arcs[net.changed_arcs[k]]
        _revive(net, arc)
        arc.flow, arc.lower, arc.upper, arc.queued = arc.old_flow, arc.old_lower, arc.old_upper, 0
    for k in range(tally.changed_nodes):
        node = net.nodes[net.changed_nodes[k]]
        node.price, node.parent = node.old_price, node.old_parent
    tally.cost, tally.breach, tally.late = tally.old_cost, tally.old_breach, tally.old_late
    tally.queue_size = 0


@inlined
def _save_arc(net: Network, a: int) -> None:
    arc, tally = net.arcs[a], net.tally[0]
    if arc.saved != tally.move:
        arc.saved, arc.old_flow, arc.old_lower, arc.old_upper = tally.move, arc.flow, arc.lower, arc.upper
        net.changed_arcs[tally.changed_arcs] = a
        tally.changed_arcs += 1


@inlined
def save_node(net: Network, v: int) -> None:
    node, tally = net.nodes[v], net.tally[0]
    if node.saved != tally.move:
        node.saved, node.old_price, node.old_parent = tally.move, node.price, node.parent
        net.changed_nodes[tally.changed_nodes] = v
        tally.changed_nodes += 1


@inlined
def _add_flow(net: Network, a: int, amount: float) -> None:
    _save_arc(net, a)
    arc, tally = net.arcs[a], net.tally[0]
    arc.flow += amount
    tally.cost += arc.cost * amount
    tally.breach += arc.breach * amount
    tally.late += arc.late * amount
    if not arc.queued and (arc.flow < arc.lower - FEASIBLE or arc.flow > arc.upper + FEASIBLE):
        arc.queued = 1
        place = tally.queue_start + tally.queue_size
        net.queue[place if place < len(net.queue) else place - len(net.queue)] = a
        tally.queue_size += 1


@inlined
def seen_from(arc: Any, v: int) -> tuple[float, int, float]:
    """The arc's weight at v, its other end, and its weight there."""
    if arc.tail == v:
        return arc.tail_weight, arc.head, arc.head_weight
    return arc.head_weight, arc.tail, arc.tail_weight


@inlined
def reduced_cost(nodes: Array, arc: Any) -> Any:
    return arc.cost - arc.tail_weight * nodes[arc.tail].price - arc.head_weight * nodes[arc.head].price


@inlined
def pass_node(node: Any, mark: int, v: int, amount: float, stop: int) -> tuple[float, int]:
    """On a way along basic arcs: the amount to go on with, and the node at which the way ends."""
    if stop == GROUND and node.mark == mark:
        # Back at a node of the cycle: one more round stands for all the rounds to come.
        amount, stop = amount / (1.0 - amount / node.value), v
    node.mark, node.value = mark, amount
    return amount, stop


@step
def push(net: Network, v: int, amount: float) -> None:
    """Have the basic arcs bring `amount` more into node v."""
    tally = net.tally[0]
    tally.mark += 1
    stop = GROUND
    while v != GROUND and amount != 0.0:
        node = net.nodes[v]
        amount, stop = pass_node(node, tally.mark, v, amount, stop)
        weight, v, other_weight = seen_from(net.arcs[node.parent], v)
        _add_flow(net, node.parent, amount / weight)
        amount *= -other_weight / weight
        tally.work += 1
        if v == stop:
            return


@inlined
def move_nonbasic(net: Network, a: int, target: float) -> None:
    arc = net.arcs[a]
    change = target - arc.flow
    if change != 0.0:
        _add_flow(net, a, change)
        arc.flow = target
        push(net, arc.head, -arc.head_weight * change)
        push(net, arc.tail, -arc.tail_weight * change)


@step
def set_bounds(net: Network, a: int, lower: float, upper: float) -> None:
    _save_arc(net, a)
    arc = net.arcs[a]
    _revive(net, arc)
    arc.lower, arc.upper = lower, upper
    if net.nodes[arc.tail].parent == a or net.nodes[arc.head].parent == a:
        _add_flow(net, a, 0.0)
    else:
        move_nonbasic(net, a, upper if reduced_cost(net.nodes, arc) < -1e-11 else lower)


@step
def reoptimise(net: Network, cutoff: float, most_pivots: int) -> bool:
    """Pivot until the flow is within its bounds. False if the cost passes `cutoff` first."""
    tally = net.tally[0]
    while tally.queue_size and tally.cost <= cutoff:
        a = net.queue[tally.queue_start]
        tally.queue_start = tally.queue_start + 1 if tally.queue_start + 1 < len(net.queue) else 0
        tally.queue_size -= 1
        arc = net.arcs[a]
        arc.queued = 0
        if arc.flow < arc.lower - FEASIBLE or arc.flow > arc.upper + FEASIBLE:
            most_pivots -= 1
            if most_pivots < 0 or not _pivot(net, a):
                return False
    return bool(tally.cost <= cutoff)


@inlined
def _pivot(net: Network, leaving: int) -> bool:
    arc = net.arcs[leaving]
    top = arc.tail if net.nodes[arc.tail].parent == leaving else arc.head
    size = mark_subtree(net, top)
    rising = arc.flow < arc.lower
    entering = _ratio_test(net, size, leaving, (row_entry(net, arc) > 0.0) == rising)
    if entering < 0:
        return False
    new = net.arcs[entering]
    change = reduced_cost(net.nodes, new) / row_entry(net, new)
    for k in range(size):
        save_node(net, net.subtree[k])
        node = net.nodes[net.subtree[k]]
        node.price += change * node.value
    _hang(net, new.tail if net.nodes[new.tail].mark == net.tally[0].mark else new.head, entering, leaving)
    move_nonbasic(net, leaving, arc.lower if rising else arc.upper)
    return True


@inlined
def mark_subtree(net: Network, top: int) -> int:
    """List the nodes below `top`. Their `value`s become the leaving arc's row of the basis inverse, to scale."""
    tally = net.tally[0]
    tally.mark += 1
    net.subtree[0], size, done = top, 1, 0
    net.nodes[top].mark, net.nodes[top].value = tally.mark, 1.0
    while done < size:
        v = net.subtree[done]
        node = net.nodes[v]
        for k in range(node.first, node.end):
            if not net.live[k]:
                continue
            child = net.nodes[net.incident[k, 1]]
            if child.parent == net.incident[k, 0] and child.mark != tally.mark:
                weight, below, child_weight = seen_from(net.arcs[child.parent], v)
                child.mark, child.value = tally.mark, -node.value * weight / child_weight
                net.subtree[size] = below
                size += 1
        done += 1
    tally.work += 4 * size
    return size


@inlined
def row_entry(net: Network, arc: Any) -> Any:
    tail, head, mark = net.nodes[arc.tail], net.nodes[arc.head], net.tally[0].mark
    at_tail = arc.tail_weight * tail.value if tail.mark == mark else 0.0
    at_head = arc.head_weight * head.value if head.mark == mark else 0.0
    return at_tail + at_head if abs(at_tail + at_head) > SMALLEST_PIVOT * abs(at_tail) else 0.0


@inlined
def _ratio_test(net: Network, size: int, leaving: int, wants_negative: bool) -> int:
    """The arc that can relieve the leaving one at the least cost per unit, or -1."""
    entering, least = -1, np.inf
    for done in range(size):
        node = net.nodes[net.subtree[done]]
        for k in range(node.first, node.end):
            a = net.incident[k, 0]
            if not net.live[k] or a in (node.parent, net.nodes[net.incident[k, 1]].parent, leaving):
                continue
            arc = net.arcs[a]
            if arc.lower == arc.upper:
                net.live[k] = False
                continue
            entry = row_entry(net, arc)
            rises = (entry < 0.0) == wants_negative
            if entry != 0.0 and arc.flow != (arc.upper if rises else arc.lower):
                cost = abs(reduced_cost(net.nodes, arc))
                if cost < least * abs(entry):
                    entering, least = a, cost / abs(entry)
    return entering


@inlined
def _hang(net: Network, v: int, entering: int, leaving: int) -> None:
    """Hang the subtree from `entering` at its node v, by turning round the path from v to the leaving arc."""
    a = entering
    while a != leaving:
        node = net.nodes[v]
        a, node.parent = node.parent, a
        v = seen_from(net.arcs[a], v)[1]


@step
def start_afresh(net: Network) -> None:
    """Set flows and prices for the basis in `parent`, in which each node's parent has a higher number."""
    tally = net.tally[0]
    tally.cost = tally.breach = tally.late = 0.0
    tally.queue_size = 0
    begin(net)
    for a in range(len(net.arcs)):
        arc = net.arcs[a]
        arc.flow, arc.queued, net.live[arc.at_tail], net.live[arc.at_head] = 0.0, 0, True, True
    for v in range(len(net.nodes) - 1, GROUND, -1):
        arc = net.arcs[net.nodes[v].parent]
        weight, other, other_weight = seen_from(arc, v)
        net.nodes[v].price = (arc.cost - other_weight * net.nodes[other].price) / weight
    for v in range(1, len(net.nodes)):
        push(net, v, net.nodes[v].need)
    for a in range(len(net.arcs)):
        set_bounds(net, a, net.arcs[a].lower, net.arcs[a].upper)
