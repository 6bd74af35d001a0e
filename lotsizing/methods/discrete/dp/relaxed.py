"""The two halves of the Lagrangian relaxation, each solved backwards for its costs to go.

An item pays prices[0, s, i] for having the setup at step s, and prices[1, s, i] for getting it then. The
machine's path earns the same, so in a true plan they cancel.
"""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.discrete.dp.mirror import Machine, Units
from models.fields.numbers import Array
from preprocessing.jit import inlined, step


class ToGo(NamedTuple):
    """Costs after each step: of the path by state, and of an item by position, with and without the setup."""

    path: Array
    with_setup: Array
    without_setup: Array
    arriving: Array


def new_tables(machine: Machine, units: Units) -> ToGo:
    steps, states = len(units.most), len(machine.first) - 1
    with_setup, without_setup = (np.full((steps, len(units.release) + 1), np.inf) for _ in range(2))
    return ToGo(np.full((steps, states), np.inf), with_setup, without_setup, np.zeros((steps, 2 * states)))


@step
def solve_relaxation(machine: Machine, units: Units, prices: Array, to_go: ToGo) -> float:
    """Fills the tables, and returns the bound."""
    last, size = len(units.most) - 1, len(units.holding_cost)
    for i in range(size):
        to_go.with_setup[last, units.offset[i + 1] - 1] = to_go.without_setup[
            last, units.offset[i + 1] - 1
        ] = 0.0
        to_go.path[last, i] = units.finish[last, i]
    for s in range(last - 1, -1, -1):
        _path_step(machine, units, prices, to_go, s)
        for i in range(size):
            _item_step(machine.keeps_setup, units, prices, to_go, s, i)
    bound = to_go.path[0, units.start]
    for i in range(size):
        bound += (to_go.with_setup if i == units.start else to_go.without_setup)[0, units.offset[i]]
    return float(bound)


@inlined
def _path_step(machine: Machine, units: Units, prices: Array, to_go: ToGo, s: int) -> None:
    size, arriving, arrival, cost = len(units.holding_cost), to_go.arriving[s], machine.arrival, machine.cost
    for state in range(to_go.path.shape[1]):
        arriving[2 * state] = to_go.path[s + 1, state]
    for i in range(size):
        arriving[2 * i] -= prices[0, s + 1, i]
        arriving[2 * i + 1] = arriving[2 * i] - prices[1, s + 1, i]
    for state in range(to_go.path.shape[1]):
        best = units.finish[s, state] if state < size else np.inf
        for move in range(machine.first[state], machine.first[state + 1]):
            value = cost[move] + arriving[arrival[move]]
            best = value if value < best else best
        to_go.path[s, state] = best


@inlined
def _item_step(keeps_setup: bool, units: Units, prices: Array, to_go: ToGo, s: int, i: int) -> None:
    on, off, next_on, next_off = (
        to_go.with_setup[s],
        to_go.without_setup[s],
        to_go.with_setup[s + 1],
        to_go.without_setup[s + 1],
    )
    rent, entry, holding, release = (
        prices[0, s + 1, i],
        prices[1, s + 1, i],
        units.holding_cost[i],
        units.release,
    )
    waiting = rent if keeps_setup else np.inf
    for position in range(
        np.uint32(units.offset[i] + units.fewest[s, i]), np.uint32(units.offset[i] + units.most[s, i] + 1)
    ):
        waited = s + 1 - release[position]
        making = holding * waited + rent + next_on[position + 1] if waited >= 0 else np.inf
        off[position] = min(next_off[position], making + entry)
        on[position] = min(next_off[position], making, waiting + next_on[position])


@step
def trace_disagreement(machine: Machine, units: Units, prices: Array, to_go: ToGo, gradient: Array) -> None:
    """What the items' best plans use, less what the path's offers: a subgradient."""
    for i in range(len(units.holding_cost)):
        _trace_item(units, prices, to_go, gradient, i)
    state = units.start
    for s in range(len(units.most) - 1):
        chosen = -1
        for move in range(machine.first[state], machine.first[state + 1]):
            if machine.cost[move] + to_go.arriving[s, machine.arrival[move]] == to_go.path[s, state]:
                chosen = machine.arrival[move]
                break
        if chosen < 0:
            return
        state = chosen // 2
        if state < len(units.holding_cost):
            gradient[0, s + 1, state] -= 1
            gradient[1, s + 1, state] -= chosen % 2


@inlined
def _trace_item(units: Units, prices: Array, to_go: ToGo, gradient: Array, i: int) -> None:
    position, has_setup = units.offset[i], i == units.start
    for s in range(1, len(units.most)):
        value = (to_go.with_setup if has_setup else to_go.without_setup)[s - 1, position]
        is_on = value != to_go.without_setup[s, position]
        gradient[0, s, i], gradient[1, s, i] = is_on, is_on and not has_setup
        if is_on:
            waited = s - units.release[position]
            making = units.holding_cost[i] * waited + prices[0, s, i] + to_go.with_setup[s, position + 1]
            position += not has_setup or (waited >= 0 and value == making)
        has_setup = is_on
