"""A discrete problem in reversed time, or a window of one.

Step s = 1 is the last period. A changeover leads from a later item to the one made before it.
"""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.problems.discrete import DiscreteProblem

Schedule = list[tuple[int, int]]
"""The step and the item of each unit, in order of steps."""


class Machine(NamedTuple):
    """An automaton that moves once a step. States below the number of items are being set up for that item.

    The next is *free*: no later unit waits for a setup. The rest count down a changeover or a restart.
    """

    first: Array
    """The moves from state m are first[m]:first[m + 1]."""
    arrival: Array
    """Twice the state that the move leads to, plus 1 if it enters an item."""
    cost: Array
    makes: Array
    """The item that the move makes a unit of, or -1."""
    least_setup: Array
    """Per item, the fewest steps between its unit and another item's."""
    keeps_setup: bool


class Units(NamedTuple):
    """Item i's counts 0, 1, … of units made have the positions offset[i]:offset[i + 1]."""

    offset: Array
    release: Array
    """By position: the first step at which the next unit can be made; past the end if there is none."""
    holding_cost: Array
    fewest: Array
    """By [step, item]: the range of counts that can lead to a plan."""
    most: Array
    finish: Array
    """By [step, item]: the cost of stopping there, which is the link to whatever lies beyond the end."""
    start: int


def machine_of(problem: DiscreteProblem) -> Machine:
    size, free = problem.n_items, problem.n_items
    moves: list[list[tuple[int, float, int]]] = [[] for _ in range(size + 1)]
    countdowns: list[list[int]] = [[] for _ in range(size + 1)]

    def towards(target: int, steps: int, cost: float) -> tuple[int, float, int]:
        """The move that reaches `target` after `steps` more steps."""
        if steps == 0:
            return (2 * free, cost, -1) if target == free else (2 * target + 1, cost, target)
        while len(countdowns[target]) < steps:
            moves.append([towards(target, len(countdowns[target]), 0.0)])
            countdowns[target].append(len(moves) - 1)
        return 2 * countdowns[target][steps - 1], cost, -1

    wanted = np.flatnonzero(problem.demand.any(axis=1)).tolist()
    times, costs = problem.setup_time.tolist(), problem.setup_cost.tolist()
    for later in wanted:
        moves[later].append((2 * later, 0.0, later))
        if not problem.loses_setup:
            moves[later].append((2 * later, 0.0, -1))
        elif problem.startup_time[later] < problem.n_periods:
            moves[later].append(towards(free, int(problem.startup_time[later]), problem.startup_cost[later]))
        reachable = [i for i in wanted if i != later and times[i][later] < problem.n_periods]
        moves[later] += [towards(i, times[i][later], costs[i][later]) for i in reachable]
    moves[free] += [(2 * free, 0.0, -1), *(towards(i, 0, 0.0) for i in wanted)]
    arrival, cost, makes = np.array([move for state in moves for move in state]).T
    first = np.cumsum([0, *map(len, moves)])
    indices = (first.astype(np.uint32), arrival.astype(np.uint32))
    return Machine(
        *indices, cost.copy(), makes.astype(np.int64), _least_setup(problem), not problem.loses_setup
    )


def _least_setup(problem: DiscreteProblem) -> Array:
    gaps = (
        np.minimum(problem.setup_time, problem.startup_time + 1)
        if problem.loses_setup
        else problem.setup_time
    )
    return np.where(np.eye(problem.n_items, dtype=bool), problem.n_periods, gaps).min(axis=1) * (
        problem.n_items > 1
    )


def link_costs(problem: DiscreteProblem, before: int | None, gaps: Array) -> Array:
    """By [gap, item]: the cost of making the item that many periods after `before`. None is the idle start."""
    gaps = gaps[:, None]
    restart = np.where(gaps >= problem.startup_time + (before is not None), problem.startup_cost, np.inf)
    if before is None:
        return restart
    if not problem.loses_setup:
        return np.where(gaps >= problem.setup_time[before], problem.setup_cost[before], np.inf)
    return np.minimum(
        restart, np.where(gaps == problem.setup_time[before], problem.setup_cost[before], np.inf)
    )


def whole_problem(problem: DiscreteProblem) -> Units:
    steps = np.arange(1, problem.n_periods + 1)
    releases = [np.repeat(steps, row[::-1]) for row in problem.demand]
    return _units(problem, releases, problem.n_periods, problem.n_items, _initial(problem))


def window(
    problem: DiscreteProblem, whole: Units, schedule: Schedule, begin: int, end: int
) -> tuple[Units, int]:
    """The problem of placing the units schedule[begin:end] between their neighbours, and the step before it."""
    origin, start = schedule[begin - 1] if begin else (0, problem.n_items)
    beyond, before = schedule[end] if end < len(schedule) else (problem.n_periods + 1, _initial(problem))
    items = np.array([item for _, item in schedule])
    low, high = (
        whole.offset[:-1] + np.bincount(items[:cut], minlength=problem.n_items) for cut in (begin, end)
    )
    releases = [whole.release[a:b] - origin for a, b in zip(low, high, strict=True)]
    return _units(problem, releases, beyond - origin - 1, start, before), origin


def cost_of(problem: DiscreteProblem, units: Units, schedule: Schedule) -> float:
    cost, position, (last_step, later) = 0.0, units.offset.copy(), (0, units.start)
    for step, item in schedule:
        cost += units.holding_cost[item] * (step - units.release[position[item]])
        position[item] += 1
        if later < problem.n_items:
            cost += link_costs(problem, item, np.array([step - last_step - 1]))[0, later]
        last_step, later = step, item
    return float(cost + units.finish[last_step, later])


def _initial(problem: DiscreteProblem) -> int | None:
    return None if problem.initial_setup is None else problem.items.index(problem.initial_setup)


def _units(
    problem: DiscreteProblem, releases: list[Array], steps: int, start: int, before: int | None
) -> Units:
    clock = np.arange(steps + 1)
    counts = np.array([len(release) for release in releases])
    most = np.column_stack([np.searchsorted(release, clock, side="right") for release in releases])
    # The units that are released but not yet made must fit beside all those still to be released.
    spare = (steps - clock) - (counts.sum() - most.sum(axis=1))
    fewest = np.maximum(0, most - spare[:, None])
    release = np.concatenate([np.append(release, steps + 1) for release in releases])
    finish = link_costs(problem, before, steps - clock)
    return Units(
        np.cumsum([0, *counts + 1]), release, problem.holding_cost.copy(), fewest, most, finish, start
    )
