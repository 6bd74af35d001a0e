"""The dual simplex steps that side rows add to the network's.

The network pivots with the rows' prices as they are. When it is done, a held row may be off its end. *Free* arcs,
which are outside the network's basis and cost nothing to move, may bring it back, and disturb other held rows,
whose free arcs then join in. If that is not enough, the prices move in a direction that leaves those arcs free,
until one more is free or a row is let go. The cost only rises, so a move can be given up at any step.
"""

from typing import Any, NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.side_rows import Side, is_plain, save_column, save_row
from lotsizing.methods.capacitated.search.simplex import (
    FEASIBLE,
    GROUND,
    SMALLEST_PIVOT,
    Network,
    mark_subtree,
    move_nonbasic,
    pass_node,
    reduced_cost,
    row_entry,
    save_node,
    seen_from,
)
from models.fields.numbers import Array
from preprocessing.jit import inlined, step

ROWS_AT_ONCE = 16
"""To bring back together. More save passes over the network, and make the elimination larger."""
NO_RATE = 1e-13


class Scratch(NamedTuple):
    """Elimination over the held rows at hand, with a line for each free arc, and one for what is missing."""

    held: Array
    free: Array
    lines: Array
    factors: Array
    pivots: Array
    direction: Array
    node_rates: Array
    rated_nodes: Array
    rated_arcs: Array


@inlined
def _missing(row: Any) -> float:
    return float((row.lower if row.side > 0 else row.upper) - row.activity)


@step
def find_rows_off(side: Side, work: Scratch) -> bool:
    """Hold the rows that have left the range in which their price is right. Returns whether a held row is off."""
    state = side.state[0]
    state.held = 0
    for k in range(state.changed_rows):
        row = side.rows[side.changed_rows[k]]
        if not is_plain(row) and state.held < ROWS_AT_ONCE:
            row.side = row.side or _end_passed(row)
            if row.side and abs(_missing(row)) > FEASIBLE:
                row.place, work.held[state.held] = state.held, side.changed_rows[k]
                state.held += 1
    return bool(state.held)


@inlined
def _end_passed(row: Any) -> int:
    if row.price > 0.0:
        return 1 if row.activity > row.lower + FEASIBLE else 0
    if row.price < 0.0:
        return -1 if row.activity < row.upper - FEASIBLE else 0
    return 1 if row.activity < row.lower - FEASIBLE else -1 if row.activity > row.upper + FEASIBLE else 0


@step
def bring_rows_back(net: Network, side: Side, work: Scratch, cutoff: float, most_steps: int) -> int:
    """Returns the steps that it took, or more than `most_steps` if it gave up. The network may need pivots after it."""
    state, done = side.state[0], 0
    state.free, state.listing = 0, state.listing + 1
    for steps in range(1, most_steps + 1):
        done = _gather(net, side, work, done)
        if state.held + 1 == len(work.held):
            break
        for place in range(state.held):
            work.lines[done, place] = _missing(side.rows[work.held[place]])
        worst = _eliminate(net, work, done, state.held)
        if state.held == 0 or abs(work.lines[done, worst]) <= FEASIBLE:
            _move_free_arcs(net, side, work)
            return steps
        held = state.held
        if not _move_prices(net, side, work, worst, cutoff):
            break
        done = done if state.held == held else 0
    return most_steps + 1


@inlined
def _is_basic(net: Network, a: int) -> bool:
    arc = net.arcs[a]
    return bool(net.nodes[arc.tail].parent == a or net.nodes[arc.head].parent == a)


@step
def _gather(net: Network, side: Side, work: Scratch, done: int) -> int:
    """Write the lines of the free arcs from `done` on, and of the partners of all rows at hand. Returns how many."""
    state, asked = side.state[0], 0
    while done < state.free or asked < state.held:
        if done < state.free:
            done += _take_free_arc(net, side, work, done)
            continue
        a = side.rows[work.held[asked]].partner
        is_between = net.arcs[a].lower < net.arcs[a].flow < net.arcs[a].upper
        if is_between and side.columns[a].listed != state.listing and not _is_basic(net, a):
            work.free[state.free] = a
            state.free += 1
        asked += 1
    return done


@step
def _take_free_arc(net: Network, side: Side, work: Scratch, k: int) -> int:
    """Write what one more unit on free arc k does to the held rows. One that adds nothing new is dropped."""
    state, a = side.state[0], work.free[k]
    side.columns[a].listed = state.listing
    for place in range(state.held):
        work.lines[k, place] = 0.0
    _add_entries(side, work, k, a, 1.0)
    _follow_basis(net, side, work, k, net.arcs[a].head, -net.arcs[a].head_weight)
    _follow_basis(net, side, work, k, net.arcs[a].tail, -net.arcs[a].tail_weight)
    pivot = work.pivots[k] = _eliminate(net, work, k, state.held)
    if state.held and abs(work.lines[k, pivot]) > SMALLEST_PIVOT:
        save_row(net, side, work.held[pivot])
        side.rows[work.held[pivot]].partner = a
        return 1
    state.free -= 1
    work.free[k] = work.free[state.free]
    return 0


@step
def _add_entries(side: Side, work: Scratch, k: int, a: int, amount: float) -> None:
    """A held row that is not at hand yet comes to hand, while there is room."""
    state = side.state[0]
    for e in range(side.columns[a].first, side.columns[a].end):
        r = side.by_column[e].other
        row = side.rows[r]
        if row.side and (row.place >= state.held or work.held[row.place] != r):
            row.place, work.held[state.held] = state.held, r
            for line in range(k + 1):
                work.lines[line, row.place] = 0.0
            state.held += state.held + 1 < len(work.held)
        if row.side:
            work.lines[k, row.place] += side.by_column[e].weight * amount


@step
def _follow_basis(net: Network, side: Side, work: Scratch, k: int, v: int, amount: float) -> None:
    """The way that `simplex.push` would take, without moving any flow."""
    tally, stop = net.tally[0], GROUND
    tally.mark += 1
    while v != GROUND and amount != 0.0:
        node = net.nodes[v]
        amount, stop = pass_node(node, tally.mark, v, amount, stop)
        weight, v, other_weight = seen_from(net.arcs[node.parent], v)
        _add_entries(side, work, k, node.parent, amount / weight)
        amount *= -other_weight / weight
        tally.work += 1
        if v == stop:
            return


@step
def _eliminate(net: Network, work: Scratch, k: int, size: int) -> int:
    """Take the earlier lines out of line k. Returns the place of the largest entry that is left."""
    for earlier in range(k):
        pivot = work.pivots[earlier]
        work.factors[k, earlier] = 0.0
        if work.lines[k, pivot] != 0.0:
            factor = work.factors[k, earlier] = work.lines[k, pivot] / work.lines[earlier, pivot]
            for place in range(size):
                work.lines[k, place] -= factor * work.lines[earlier, place]
            work.lines[k, pivot] = 0.0
            net.tally[0].work += size // 16
    largest, best = 0.0, 0
    for place in range(size):
        if abs(work.lines[k, place]) > largest:
            largest, best = abs(work.lines[k, place]), place
    net.tally[0].work += 2 + (k + size) // 8
    return best


@inlined
def _move_free_arcs(net: Network, side: Side, work: Scratch) -> None:
    """Each as far as the held rows need, or to its bound."""
    count = side.state[0].free
    for k in range(count - 1, -1, -1):
        change = work.factors[count, k]
        if change != 0.0:
            for earlier in range(k):
                work.factors[count, earlier] -= change * work.factors[k, earlier]
            arc = net.arcs[work.free[k]]
            move_nonbasic(net, work.free[k], min(max(arc.flow + change, arc.lower), arc.upper))


@step
def _move_prices(net: Network, side: Side, work: Scratch, worst: int, cutoff: float) -> bool:
    """One step for the held row `worst`, which the free arcs cannot bring back. False if it passes the cutoff."""
    state, tally = side.state[0], net.tally[0]
    _find_direction(side, work, worst)
    arcs = _rate_arcs(net, side, work)
    length, released = _first_row_to_go(side, work)
    length, entering = _first_arc_to_come(net, side, work, arcs, length)
    tally.cost += length * abs(work.lines[state.free, worst])
    within = tally.cost <= cutoff
    _apply_rates(net, side, work, arcs, length if within else 0.0)
    if within and entering >= 0:
        work.free[state.free] = entering
        state.free += 1
    elif within:
        _release(side, work, released, work.direction[released])
    return bool(within)


@inlined
def _find_direction(side: Side, work: Scratch, worst: int) -> None:
    """For each held row, the rate at which its price moves."""
    state, direction = side.state[0], work.direction
    for place in range(state.held):
        direction[place] = 0.0
    direction[worst] = 1.0 if work.lines[state.free, worst] > 0.0 else -1.0
    for k in range(state.free - 1, -1, -1):
        total = 0.0
        for place in range(state.held):
            total += work.lines[k, place] * direction[place]
        rate = -total / work.lines[k, work.pivots[k]]
        direction[work.pivots[k]] = rate if abs(rate) > NO_RATE else 0.0


@step
def _rate_arcs(net: Network, side: Side, work: Scratch) -> int:
    """The rates at which arcs' costs and nodes' prices then move. Returns the number of such arcs."""
    state, count = side.state[0], 0
    state.marked += 1
    state.rated_nodes = 0
    for place in range(state.held):
        row = side.rows[work.held[place]]
        for e in range(row.first, row.end if work.direction[place] != 0.0 else row.first):
            column = side.columns[side.by_row[e].other]
            if column.mark != state.marked:
                column.mark, work.rated_arcs[count] = state.marked, side.by_row[e].other
                count += 1
            column.rate -= work.direction[place] * side.by_row[e].weight
    for k in range(count):
        if _is_basic(net, work.rated_arcs[k]):
            _rate_subtree(net, side, work, work.rated_arcs[k])
    net.tally[0].work += 2 * count
    return count


@step
def _rate_subtree(net: Network, side: Side, work: Scratch, a: int) -> None:
    """The nodes below a basic arc follow its cost."""
    arc, state = net.arcs[a], side.state[0]
    size = mark_subtree(net, arc.tail if net.nodes[arc.tail].parent == a else arc.head)
    entry = row_entry(net, arc)
    for k in range(size if entry != 0.0 else 0):
        v = net.subtree[k]
        if work.node_rates[v, 1] != state.marked:
            work.node_rates[v, 1], work.rated_nodes[state.rated_nodes] = state.marked, v
            state.rated_nodes += 1
        work.node_rates[v, 0] += net.nodes[v].value * side.columns[a].rate / entry


@inlined
def _price_range(row: Any) -> tuple[float, float]:
    return (0.0, row.under) if row.side > 0 else (-row.over, 0.0)


@inlined
def _first_row_to_go(side: Side, work: Scratch) -> tuple[float, int]:
    """How far the prices can move until a row's is 0 or its penalty, and that row's place."""
    length, first = np.inf, -1
    for place in range(side.state[0].held):
        rate = work.direction[place]
        if rate != 0.0:
            row = side.rows[work.held[place]]
            lowest, highest = _price_range(row)
            own = max(0.0, ((highest if rate > 0.0 else lowest) - row.price) / rate)
            if own < length:
                length, first = own, place
    return length, first


@step
def _first_arc_to_come(
    net: Network, side: Side, work: Scratch, arcs: int, length: float
) -> tuple[float, int]:
    """The ratio test: an arc that is free before the prices have moved that far, or -1."""
    entering = -1
    for k in range(arcs):
        own = _length_until_free(net, side, work, work.rated_arcs[k])
        if own < length:
            length, entering = own, work.rated_arcs[k]
    for k in range(side.state[0].rated_nodes):
        node = net.nodes[work.rated_nodes[k]]
        for e in range(node.first, node.end):
            own = _length_until_free(net, side, work, net.incident[e, 0]) if net.live[e] else np.inf
            if own < length:
                length, entering = own, int(np.int64(net.incident[e, 0]))
        net.tally[0].work += 4
    return length, entering


@inlined
def _length_until_free(net: Network, side: Side, work: Scratch, a: int) -> float:
    arc = net.arcs[a]
    if arc.lower == arc.upper:
        return np.inf
    own, at_tail = side.columns[a].rate, arc.tail_weight * work.node_rates[arc.tail, 0]
    rate = own - at_tail - arc.head_weight * work.node_rates[arc.head, 0]
    can_follow = arc.flow < arc.upper if rate < 0.0 else arc.flow > arc.lower
    if abs(rate) <= SMALLEST_PIVOT * (10.0 + abs(own) + abs(at_tail)) or not can_follow or _is_basic(net, a):
        return np.inf
    return float(max(0.0, -reduced_cost(net.nodes, arc) / rate))


@step
def _apply_rates(net: Network, side: Side, work: Scratch, arcs: int, length: float) -> None:
    """Also leaves all rates at 0."""
    state = side.state[0]
    for k in range(arcs):
        a = work.rated_arcs[k]
        save_column(net, side, a)
        net.arcs[a].cost += length * side.columns[a].rate
        side.columns[a].rate = 0.0
    for k in range(state.rated_nodes):
        v = work.rated_nodes[k]
        save_node(net, v)
        net.nodes[v].price += length * work.node_rates[v, 0]
        work.node_rates[v, 0] = 0.0
    for place in range(state.held):
        if work.direction[place] != 0.0:
            save_row(net, side, work.held[place])
            side.rows[work.held[place]].price += length * work.direction[place]


@inlined
def _release(side: Side, work: Scratch, place: int, rate: float) -> None:
    state, row = side.state[0], side.rows[work.held[place]]
    lowest, highest = _price_range(row)
    state.held -= 1
    last = work.held[state.held]
    work.held[place], side.rows[last].place = last, place
    row.price, row.side = highest if rate > 0.0 else lowest, 0
