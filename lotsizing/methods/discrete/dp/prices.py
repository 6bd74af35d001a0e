"""Setting the prices, by the volume algorithm of Barahona and Anbil.

At high load the price of time must grow by about one holding cost per period, all through a busy stretch.
Small steps would take for ever to build that. So the prices start from those of the problem without setups,
and each step is smoothed along time, which moves a whole stretch at once.
"""

import heapq
from typing import NamedTuple

import numpy as np

from lotsizing.methods.discrete.dp.mirror import Machine, Units
from lotsizing.methods.discrete.dp.relaxed import ToGo, new_tables, solve_relaxation, trace_disagreement
from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, record, step

STATE = record("iteration failures", "bound pace memory checked_bound")
OWN_DECAY, SHARED_DECAY, SHARED_WEIGHT = 1 - 1 / 8, 1 - 1 / 30, 30.0
"""Of the moving means per item, and over all items."""
FIRST_MEMORY, LAST_MEMORY = 0.04, 0.003
"""The weight of a new subgradient in the average."""
PATIENCE = 20


class Ascent(NamedTuple):
    best: Array
    trial: Array
    gradient: Array
    average: Array
    direction: Array
    common: Array
    state: Array


class Prices:
    def __init__(self, machine: Machine, units: Units, start: Array | None = None) -> None:
        self.machine, self.units = machine, units
        self.values = _prices_of_time(units) if start is None else start.copy()
        trial, gradient, average, direction = (np.zeros_like(self.values) for _ in range(4))
        self._ascent = Ascent(
            self.values, trial, gradient, average, direction, np.zeros(len(units.most)), np.zeros(1, STATE)
        )
        self._ascent.state[0] = (0, 0, -np.inf, 0.1, FIRST_MEMORY, -np.inf)
        self._to_go = new_tables(machine, units)
        self._scale = 3 * float(machine.cost.max() + units.holding_cost.max()) or 1.0
        self.work_per_step = len(machine.cost) * len(units.most) + 3 * (units.most - units.fewest + 12).sum()

    @property
    def bound(self) -> float:
        return float(self._ascent.state["bound"][0])

    @property
    def steps(self) -> int:
        return int(self._ascent.state["iteration"][0])

    @property
    def settled(self) -> bool:
        return bool(self._ascent.state["pace"][0] < 1e-5 or self.bound == np.inf)

    def improve(self, steps: int, known_cost: float) -> None:
        """Aim at the cost of a known plan, or without one at some way above the bound."""
        if self.steps == 0:
            _ascend(self.machine, self.units, self._to_go, self._ascent, 1, known_cost)
        aim = known_cost if known_cost < np.inf else self.bound + 0.2 * abs(self.bound) + self._scale
        _ascend(self.machine, self.units, self._to_go, self._ascent, steps, aim)

    def costs_to_go(self) -> ToGo:
        """Tables of their own, at the best prices so far."""
        to_go = new_tables(self.machine, self.units)
        _fill(self.machine, self.units, self.values.copy(), to_go)
        return to_go


def _prices_of_time(units: Units) -> Array:
    """The duals of making the dearest waiting unit first: each step is worth what waits behind it."""
    released = np.diff(units.most, axis=0, prepend=0)
    waiting: list[float] = []
    dearest_left = np.zeros(len(released))
    for s, counts in enumerate(released):
        for cost in np.repeat(units.holding_cost, counts).tolist():
            heapq.heappush(waiting, -cost)
        if waiting and s:
            heapq.heappop(waiting)
        dearest_left[s] = -waiting[0] if waiting else 0.0
    prices = np.zeros((2, *released.shape))
    for s in range(len(released) - 2, -1, -1):
        prices[0, s] = prices[0, s + 1] + dearest_left[s] if dearest_left[s] else 0.0
    return prices


@kernel
def _fill(machine: Machine, units: Units, prices: Array, to_go: ToGo) -> None:
    solve_relaxation(machine, units, prices, to_go)


@kernel
def _ascend(
    machine: Machine, units: Units, to_go: ToGo, ascent: Ascent, steps: int, known_cost: float
) -> None:
    state = ascent.state[0]
    for _ in range(steps):
        if state.iteration and state.bound >= known_cost:
            return
        _take_step(ascent, known_cost)
        bound = solve_relaxation(machine, units, ascent.trial, to_go)
        if bound < np.inf:
            trace_disagreement(machine, units, ascent.trial, to_go, ascent.gradient)
        _learn(ascent, bound)
        state.iteration += 1


@step
def _take_step(ascent: Ascent, known_cost: float) -> None:
    state = ascent.state[0]
    length = 0.0
    if state.iteration:
        length = state.pace * (known_cost - state.bound) / max(_smooth(ascent), 1e-9)
    for kind in range(2):
        for s in range(ascent.best.shape[1]):
            trial, best, direction = ascent.trial[kind, s], ascent.best[kind, s], ascent.direction[kind, s]
            for i in range(len(best)):
                trial[i] = best[i] + length * direction[i]


@inlined
def _smooth(ascent: Ascent) -> float:
    """The direction: the average subgradient, plus its moving means per item and over all. Returns their product."""
    average, direction, common = ascent.average, ascent.direction, ascent.common
    _, steps, size = average.shape
    own, shared = OWN_DECAY, SHARED_DECAY
    for s in range(1, steps):
        total = 0.0
        for i in range(size):
            total += average[0, s, i]
            direction[0, s, i] = own * direction[0, s - 1, i] + (1 - own) * average[0, s, i]
        common[s] = shared * common[s - 1] + (1 - shared) * total / size
    product = mean = 0.0
    for i in range(size):
        direction[1, 0, i] = 0.0  # step 0 has no prices, so its row holds the running means
    for s in range(steps - 1, 0, -1):
        mean = shared * mean + (1 - shared) * common[s]
        for i in range(size):
            running = direction[1, 0, i] = own * direction[1, 0, i] + (1 - own) * direction[0, s, i]
            direction[0, s, i] = average[0, s, i] + running + SHARED_WEIGHT * mean
            direction[1, s, i] = average[1, s, i]
            product += direction[0, s, i] * average[0, s, i] + average[1, s, i] ** 2
    return product


@step
def _learn(ascent: Ascent, bound: float) -> None:
    """Keep better prices, fold the subgradient into the average, and adjust the pace."""
    state = ascent.state[0]
    improved, agreement = bound > state.bound, 0.0
    weight = state.memory if state.iteration else 1.0
    for kind in range(2):
        for s in range(ascent.best.shape[1]):
            average, gradient, direction = (
                ascent.average[kind, s],
                ascent.gradient[kind, s],
                ascent.direction[kind, s],
            )
            for i in range(len(average)):
                agreement += gradient[i] * direction[i]
                average[i] += weight * (gradient[i] - average[i])
                if improved:
                    ascent.best[kind, s, i] = ascent.trial[kind, s, i]
    state.failures = 0 if improved else state.failures + 1
    if improved:
        state.bound, state.pace = bound, min(2.0, state.pace * (1.1 if agreement > 0 else 1.0))
    elif state.failures >= PATIENCE:
        state.pace, state.failures = state.pace * 0.8, 0
    if state.iteration % 100 == 99:
        if state.bound - state.checked_bound < 0.01 * abs(state.bound):
            state.memory = max(0.75 * state.memory, LAST_MEMORY)
        state.checked_bound = state.bound
