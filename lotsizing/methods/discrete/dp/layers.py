"""One step of the program over (units made of each item, machine state)."""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.discrete.dp.mirror import Machine, Units
from lotsizing.methods.discrete.dp.relaxed import ToGo
from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, record, step

STATE = np.dtype(
    [
        ("cost", "f8"),
        ("bound", "f8"),
        ("rank", "f8"),
        ("key", "u8"),
        ("parent", "i4"),
        ("machine", "i4"),
        ("made", "i4"),
        ("left", "i4"),
    ]
)
"""`key` hashes the counts, `made` is the item of this step or -1, and `left` counts the units to come."""
TALLY = record("size width last_parent last_item last_step", "cutoff threshold dropped haste best margin")
"""States with a bound above `cutoff` cannot matter. `dropped` is the least bound of those cut for width."""
BINS = 1024


class Layers(NamedTuple):
    states: Array
    counts: Array
    new_states: Array
    new_counts: Array
    table: Array
    """Open addressing over `new_states`; -1 is empty."""
    item_keys: Array
    histogram: Array
    tally: Array


@kernel
def advance(machine: Machine, units: Units, to_go: ToGo, layers: Layers, s: int, count: int) -> int:
    """From the `count` states after step s - 1 to at most `width` after step s. Returns how many."""
    tally = layers.tally[0]
    tally.size, tally.threshold = 0, np.inf
    _rebuild_table(layers)
    for parent in range(count):
        _expand(machine, units, to_go, layers, s, parent)
    if tally.size > tally.width:
        _narrow(layers)
    for k in range(tally.size):
        state = layers.new_states[k]
        for i in range(layers.counts.shape[1]):
            layers.new_counts[k, i] = layers.counts[state.parent, i] + (i == state.made)
    return int(tally.size)


@inlined
def _expand(machine: Machine, units: Units, to_go: ToGo, layers: Layers, s: int, parent: int) -> None:
    state, tally, size = layers.states[parent], layers.tally[0], len(units.holding_cost)
    resting, urgent, setups = _without_setups(machine, units, to_go, layers.counts[parent], s)
    spare = len(units.most) - 1 - s - state.left - setups
    for move in range(machine.first[state.machine], machine.first[state.machine + 1]):
        target, made = machine.arrival[move] // 2, machine.makes[move]
        if spare + (made >= 0) < 0 or (urgent != -1 and urgent != target):
            continue
        cost, rest = state.cost + machine.cost[move], resting
        if target < size:
            position = units.offset[target] + layers.counts[parent, target]
            rest -= to_go.without_setup[s, position] if urgent == -1 else 0.0
            if made >= 0:
                if units.release[position] > s:
                    continue
                cost += units.holding_cost[made] * (s - units.release[position])
            rest += to_go.with_setup[s, position + (made >= 0)]
        bound = cost + rest + to_go.path[s, target]
        if made >= 0 and state.left == 1:
            _finish(layers, cost + units.finish[s, made], s, parent, made)
        elif bound <= tally.cutoff:
            _offer(layers, parent, target, made, cost, bound)


@inlined
def _without_setups(
    machine: Machine, units: Units, to_go: ToGo, counts: Array, s: int
) -> tuple[float, int, int]:
    """The items' costs to go if none has the setup; the one that must have it; and setup steps still to come.

    The second is -1 if no item must, and -2 if several must.
    """
    total, urgent, setups, longest = 0.0, -1, 0, 0
    for i in range(len(counts)):
        position = units.offset[i] + counts[i]
        cost = to_go.without_setup[s, position]
        if cost < np.inf:
            total += cost
        else:
            urgent = i if urgent == -1 else -2
        least = machine.least_setup[i] if position + 1 < units.offset[i + 1] else 0
        setups, longest = setups + least, max(longest, least)
    return total, urgent, setups - longest


@inlined
def _finish(layers: Layers, cost: float, s: int, parent: int, made: int) -> None:
    tally = layers.tally[0]
    if cost <= tally.cutoff and cost < tally.best:
        tally.best, tally.cutoff = cost, cost - tally.margin
        tally.last_step, tally.last_parent, tally.last_item = s, parent, made


@inlined
def _offer(layers: Layers, parent: int, target: int, made: int, cost: float, bound: float) -> None:
    tally, source = layers.tally[0], layers.states[parent]
    left = source.left - (made >= 0)
    rank = bound + tally.haste * left
    if rank >= tally.threshold:
        tally.dropped = min(tally.dropped, bound)
        return
    key = source.key + (layers.item_keys[made] if made >= 0 else np.uint64(0))
    slot = _first_slot(layers, key, target)
    while layers.table[slot] >= 0 and not _is_same(layers, layers.table[slot], key, target, parent, made):
        slot = slot + 1 if slot + 1 < len(layers.table) else 0
    if layers.table[slot] < 0:
        layers.table[slot] = tally.size
        tally.size += 1
    elif layers.new_states[layers.table[slot]].cost <= cost:
        return
    state = layers.new_states[layers.table[slot]]
    state.cost, state.bound, state.rank, state.key = cost, bound, rank, key
    state.parent, state.machine, state.made, state.left = parent, target, made, left
    if tally.size == min(len(layers.new_states), 2 * tally.width):
        _narrow(layers)
        _rebuild_table(layers)


@inlined
def _first_slot(layers: Layers, key: int, machine: int) -> int:
    mixed = (np.uint64(key) + np.uint64(machine)) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(mixed >> np.uint64(33)) * len(layers.table) >> 31)


@inlined
def _is_same(layers: Layers, k: int, key: int, target: int, parent: int, made: int) -> bool:
    """Equal keys make it all but certain. A proof needs the counts compared."""
    other = layers.new_states[k]
    if other.key != np.uint64(key) or other.machine != target:
        return False
    for i in range(layers.counts.shape[1]):
        if layers.counts[other.parent, i] + (i == other.made) != layers.counts[parent, i] + (i == made):
            return False
    return True


@step
def _rebuild_table(layers: Layers) -> None:
    table = layers.table
    for slot in range(len(table)):
        table[slot] = -1
    for k in range(layers.tally[0].size):
        slot = _first_slot(layers, layers.new_states[k].key, layers.new_states[k].machine)
        while table[slot] >= 0:
            slot = slot + 1 if slot + 1 < len(table) else 0
        table[slot] = k


@step
def _narrow(layers: Layers) -> None:
    """Keep the `width` states of least rank, found by a histogram."""
    tally, states, histogram = layers.tally[0], layers.new_states, layers.histogram
    low, high = np.inf, -np.inf
    for k in range(tally.size):
        low, high = min(low, states[k].rank), max(high, states[k].rank)
    scale = (BINS - 1) / (high - low) if high > low else 0.0
    for b in range(BINS):
        histogram[b] = 0
    for k in range(tally.size):
        histogram[int((states[k].rank - low) * scale)] += 1
    last, room = 0, tally.width
    while histogram[last] < room:
        last, room = last + 1, room - histogram[last]
    kept, tally.threshold = 0, low
    for k in range(tally.size):
        b = int((states[k].rank - low) * scale)
        if b < last or (b == last and room > 0):
            room -= b == last
            tally.threshold = max(tally.threshold, states[k].rank)
            states[kept] = states[k]
            kept += 1
        else:
            tally.dropped = min(tally.dropped, states[k].bound)
    tally.size = kept
