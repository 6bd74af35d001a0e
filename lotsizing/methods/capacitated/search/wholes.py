"""Whole variables of the added rows. They are part of the search's state, and mostly follow its other moves.

One goes back to rest when no row needs it. When a move breaks a row, one of the row's may step in to mend it,
which may break the next row, and so on: that is how one item takes another's place in a day.
"""

from typing import Any

import numpy as np

from lotsizing.methods.capacitated.search.orders import draw, uniform
from lotsizing.methods.capacitated.search.schedule import Schedule
from lotsizing.methods.capacitated.search.side_rows import KEPT, Side, count_flow, excess, is_plain
from lotsizing.methods.capacitated.search.simplex import Network, set_bounds
from preprocessing.jit import inlined, step

NEVER, SOMETIMES, ALWAYS = 0, 1, 2
"""Values of `following`: whether they follow."""
MENDS_FREE_ROW, MENDS_PRICED_ROW = 0.85, 0.15
"""The chance that one steps in. Otherwise the lot sizes must give way, as they already do for a row with a price."""


@inlined
def _whole_of(net: Network, side: Side, a: int) -> Any:
    return side.wholes[a - (len(net.arcs) - len(side.wholes))]


@step
def _set(net: Network, side: Side, a: int, value: float) -> None:
    set_bounds(net, a, value, value)
    count_flow(net, side, a)


@step
def flip(plan: Schedule, net: Network, side: Side) -> None:
    """The move that changes one of them by itself."""
    a = len(net.arcs) - 1 - draw(plan, len(side.wholes))
    whole, value = _whole_of(net, side, a), net.arcs[a].flow
    rising = value <= whole.lowest or (value < whole.highest and draw(plan, 2) == 0)
    whole.locked = net.tally[0].move
    _set(net, side, a, min(value + 1, whole.highest) if rising else value - 1)


@step
def follow(plan: Schedule, net: Network, side: Side, flows_are_known: bool) -> bool:
    """Go through the rows that the move has changed. Returns whether any whole variable followed."""
    state, done, changed = side.state[0], 0, False
    while state.following and done < state.changed_rows:
        r = side.changed_rows[done]
        row = side.rows[r]
        if row.wholes < row.end:
            changed |= _rest(net, side, row)
            if (flows_are_known or is_plain(row)) and _is_to_be_mended(plan, net, side, r):
                changed |= _mend(plan, net, side, row)
            net.tally[0].work += 1 + (row.end - row.wholes) // 2
        done += 1
    return changed


@inlined
def _rest(net: Network, side: Side, row: Any) -> bool:
    changed = False
    for e in range(row.wholes, row.end):
        a = side.by_row[e].other
        whole, value = _whole_of(net, side, a), net.arcs[a].flow
        if value != whole.rest and whole.locked != net.tally[0].move:
            direction = 1.0 if whole.rest > value else -1.0
            steps = _harmless_steps(side, a, direction, abs(whole.rest - value))
            if steps > 0.0:
                _set(net, side, a, value + direction * steps)
                changed = True
    return changed


@step
def _harmless_steps(side: Side, a: int, direction: float, steps: float) -> float:
    for e in range(side.columns[a].first, side.columns[a].end):
        row, change = side.rows[side.by_column[e].other], side.by_column[e].weight * direction
        room = row.upper - row.activity if change > 0.0 else row.activity - row.lower
        steps = min(steps, np.floor((room + KEPT / 10) / abs(change)))
    return steps


@inlined
def _is_to_be_mended(plan: Schedule, net: Network, side: Side, r: int) -> bool:
    row, move = side.rows[r], net.tally[0].move
    off = abs(excess(row, row.activity))
    if side.state[0].following == ALWAYS:
        return off > KEPT
    if row.tried == move or off <= abs(excess(row, side.old_rows[r].activity)) + KEPT:
        return False
    if uniform(plan) < (MENDS_FREE_ROW if row.price == 0.0 else MENDS_PRICED_ROW):
        return True
    row.tried = move
    return False


@step
def _mend(plan: Schedule, net: Network, side: Side, row: Any) -> bool:
    """Any of the row's whole variables that can help goes as far as the row needs."""
    off, move = excess(row, row.activity), net.tally[0].move
    chosen, target, count = -1, 0.0, 0
    for e in range(row.wholes, row.end):
        a, needed = side.by_row[e].other, -off / side.by_row[e].weight
        whole, value = _whole_of(net, side, a), net.arcs[a].flow
        # Where the row is an equation, it may as well stop short, and leave the rest to the lot sizes.
        short = uniform(plan) if row.lower == row.upper else 0.0
        steps = np.ceil(abs(needed) * (1 - KEPT) - short)
        own = min(max(value + (steps if needed > 0.0 else -steps), whole.lowest), whole.highest)
        if own != value and whole.locked != move:
            count += 1
            if draw(plan, count) == 0:
                chosen, target = a, own
    if chosen < 0:
        row.tried = move
        return False
    _whole_of(net, side, chosen).locked = move
    _set(net, side, chosen, target)
    return True
