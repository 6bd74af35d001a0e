"""One pass of the program over all steps, no wider than time and memory allow."""

import math
from dataclasses import dataclass

import numpy as np

from lotsizing.methods.discrete.dp.layers import BINS, STATE, TALLY, Layers, advance
from lotsizing.methods.discrete.dp.mirror import Machine, Schedule, Units
from lotsizing.methods.discrete.dp.relaxed import ToGo
from lotsizing.solving.run import Run

TRAIL_BYTES = 6
"""Per state and step, to trace a plan back."""
SECONDS_PER_MOVE = 6e-9


@dataclass(frozen=True)
class Outcome:
    schedule: Schedule | None
    cost: float
    dropped: float
    """The least bound of the states that were given up for width or time. Infinite if none were."""
    widest: int


def bytes_per_state(units: Units) -> int:
    """In the workspace: two layers, each with room for twice the width, and the hash table."""
    return 4 * STATE.itemsize + 4 * len(units.holding_cost) + 16


def sweep(
    run: Run,
    machine: Machine,
    units: Units,
    to_go: ToGo,
    width: int,
    cutoff: float,
    margin: float,
    memory: float,
    haste: float = 0.0,
) -> Outcome:
    """Look for a plan that costs at most `cutoff`, and then for one `margin` cheaper, within `memory` bytes.

    `haste` ranks states with fewer units left higher, which helps where plans are hard to find.
    """
    steps = len(units.most) - 1
    width = max(1, min(width, int(memory / 2 / bytes_per_state(units))))
    memory -= width * bytes_per_state(units)
    layers = _workspace(units, width, min(cutoff, 1e300), margin, haste)
    tally, table, trail = layers.tally[0], layers.table, []
    count = widest = 1
    began, expanded = run.seconds, 0
    for s in range(1, steps + 1):
        if run.stopped():
            tally["dropped"] = min(tally["dropped"], layers.states["bound"][:count].min())
            break
        affordable = memory / TRAIL_BYTES
        if expanded > 100_000:
            affordable = min(affordable, 0.9 * run.remaining * expanded / max(run.seconds - began, 1e-6))
        # A pass that has dropped nothing may yet be a proof, and its layers mostly thin out: let it run ahead.
        ahead = 3 if tally["dropped"] == math.inf else 1
        tally["width"] = max(1, min(width, int(affordable * min(0.5, ahead / (steps + 1 - s)))))
        most = min(2 * tally["width"], count * (len(units.holding_cost) + 2))
        expanded += count
        run.spend(count * (len(units.holding_cost) + 20) * SECONDS_PER_MOVE + 2e-5)
        count = advance(machine, units, to_go, layers._replace(table=table[: 2 * most]), s, count)
        layers = Layers(layers.new_states, layers.new_counts, layers.states, layers.counts, *layers[4:])
        trail.append((layers.states["parent"][:count].copy(), layers.states["made"][:count].astype(np.int16)))
        memory, widest = memory - count * TRAIL_BYTES, max(widest, count)
        if count == 0:
            break
    return Outcome(_trace(tally, trail), float(tally["best"]), float(tally["dropped"]), widest)


def _workspace(units: Units, width: int, cutoff: float, margin: float, haste: float) -> Layers:
    size = len(units.holding_cost)
    tally = np.zeros(1, TALLY)
    tally["cutoff"], tally["margin"], tally["haste"] = cutoff, margin, haste
    tally["best"] = tally["dropped"] = math.inf
    one, other = ((np.zeros(2 * width, STATE), np.zeros((width, size), np.uint16)) for _ in range(2))
    one[0][0] = (0.0, -math.inf, 0.0, 0, 0, units.start, -1, units.offset[-1] - size)
    keys = np.random.default_rng(0).integers(0, 2**64, size, dtype=np.uint64)
    return Layers(*one, *other, np.empty(4 * width, np.int32), keys, np.zeros(BINS, np.int64), tally)


def _trace(tally: np.void, trail: list[tuple[np.ndarray, np.ndarray]]) -> Schedule | None:
    if tally["best"] == math.inf:
        return None
    schedule, state = [(int(tally["last_step"]), int(tally["last_item"]))], tally["last_parent"]
    for s in range(tally["last_step"] - 1, 0, -1):
        parents, made = trail[s - 1]
        if made[state] >= 0:
            schedule.append((s, int(made[state])))
        state = parents[state]
    return schedule[::-1]
