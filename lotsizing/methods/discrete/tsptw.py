"""`tsptw`: the forward dynamic program of Dumas et al. on the network of Salomon et al. (section 3).

A state is (visited set, last node, arrival time). The nodes of an item are visited in order, so the set is a
count per item, packed into one number. Dominance compares states of equal time only: the paper's test, that
earlier and no dearer is better, needs waiting to be free, and idle time here is not.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsizing.methods.timed_build import built_in_time
from lotsizing.solving.run import Run
from models.fields.numbers import Array
from models.formulations import tsptw
from models.lots import Lot
from models.problems.discrete import DiscreteProblem

FIRST_PASS_WIDTH = 300
"""A narrow pass comes first, only so that there is a plan if time runs out. It prunes nothing later."""
STATE = np.dtype([("visited", "i8"), ("cost", "f8"), ("node", "i4"), ("time", "i4"), ("parent", "i4")])


def solve(run: Run, max_states: int = 1_000_000) -> None:
    problem = run.problem
    assert isinstance(problem, DiscreteProblem)
    built = built_in_time(lambda: [_network(problem)], run.stopped)
    if built is None:
        return
    if (network := built[0]) is None:
        run.prove(math.inf, "the time windows")
        return
    for width in (min(FIRST_PASS_WIDTH, max_states), max_states):
        tour, complete = _best_tour(run, network, width)
        cost = None if tour is None else run.offer(network.lots(problem, tour))
        if complete and (tour is None or cost is not None):
            run.prove(math.inf if cost is None else cost, "the dynamic program")


def _network(problem: DiscreteProblem) -> "_Network | None":
    graph = tsptw.build_graph(problem)
    if graph is None:
        return None
    return _Network.of(tsptw.mirror(graph) if problem.holding_cost.any() else graph)


@dataclass
class _Network:
    """The graph as arrays. Node 0 is START, and the last is a stand-in for the end of a chain."""

    names: list[Any]
    turn: int | None
    low: Array
    high: Array
    due: Array
    holding: Array
    time: Array
    cost: Array
    chains: list[Array]

    @classmethod
    def of(cls, graph: Any) -> "_Network":
        names = list(graph)
        number = {name: position for position, name in enumerate(names)}
        rows = [(*node["window"], node["due"], node["holding_cost"]) for node in graph.nodes.values()]
        low, high, due, holding = np.array([*rows, (0, 2**30, 0, 0)]).T
        time, cost = np.zeros((len(low),) * 2, np.int32), np.full((len(low),) * 2, np.inf)
        for source, target, edge in graph.edges(data=True):
            time[number[source], number[target]], cost[number[source], number[target]] = (
                edge["time"],
                edge["cost"],
            )
        chains = []
        for chain in dict.fromkeys(name[0] for name in names[1:]):
            members = [number[name] for name in names[1:] if name[0] == chain]
            chains.append(np.array([*(members[::-1] if graph.graph["mirrored"] else members), len(names)]))
        return cls(names, graph.graph.get("turn"), low, high, due, holding, time, cost, chains)

    def first_states(self) -> Array:
        """The mirror network is left at any time within START's window."""
        times = [0] if self.turn is None else range(int(self.low[0]), int(self.high[0]) + 1)
        return np.array([(0, 0.0, 0, time, 0) for time in times], STATE)

    def closes(self, states: Array) -> Array:
        """Each state's cost with the arc back to START."""
        arrival = states["time"] + self.time[states["node"], 0]
        in_time = (
            (self.low[0] <= arrival) & (arrival <= self.high[0])
            if self.turn is None
            else arrival == self.turn
        )
        return np.where(in_time, states["cost"] + self.cost[states["node"], 0], np.inf)

    def lots(self, problem: DiscreteProblem, tour: list[tuple[int, int]]) -> list[Lot]:
        visits = [
            (time if self.turn is None else self.turn - time, self.names[node][0]) for node, time in tour
        ]
        return sorted(
            Lot(time - 1, problem.items.index(item), 1) for time, item in visits if item is not tsptw.IDLE
        )


def _best_tour(run: Run, network: _Network, width: int) -> tuple[list[tuple[int, int]] | None, bool]:
    """The cheapest tour found, as (node, time) pairs, and whether no state was given up."""
    states, trail, complete = network.first_states(), [], True
    for _ in network.names[1:]:
        successors = _extend(run, network, states)
        if successors is None:
            return None, False
        states = successors
        if len(states) > width:
            states, complete = states[np.argpartition(states["cost"], width)[:width]], False
        trail.append(np.column_stack([states[field] for field in ("node", "time", "parent")]))
    costs = network.closes(states)
    if not np.isfinite(costs).any():
        return None, complete
    tour, state = [], int(costs.argmin())
    for stage in reversed(trail):
        node, time, state = stage[state].tolist()
        tour.append((node, time))
    return tour, complete


def _extend(run: Run, network: _Network, states: Array) -> Array | None:
    """The next stage, after the elimination and dominance tests. None if the solve is stopped."""
    radix = np.cumprod([1, *map(len, network.chains)])
    counts = [
        states["visited"] // unit % len(chain) for unit, chain in zip(radix, network.chains, strict=False)
    ]
    deadlines = np.array(
        [network.high[chain[count]] for chain, count in zip(network.chains, counts, strict=True)]
    )
    stage = []
    for c, chain in enumerate(network.chains):
        if run.stopped():
            return None
        run.spend(1e-7 * len(states) + 1e-4)
        target = chain[counts[c]]
        time = states["time"] + network.time[states["node"], target]
        cost = states["cost"] + network.cost[states["node"], target]
        cost += network.holding[target] * np.abs(network.due[target] - time)
        # Elimination: within this node's window, and before the window of every unvisited node has closed.
        others = np.delete(deadlines, c, axis=0).min(axis=0, initial=np.inf)
        alive = np.flatnonzero(
            np.isfinite(cost)
            & (network.low[target] <= time)
            & (time <= network.high[target])
            & (time < others)
        )
        new = np.empty(len(alive), STATE)
        new["visited"], new["parent"] = states["visited"][alive] + radix[c], alive
        new["cost"], new["node"], new["time"] = cost[alive], target[alive], time[alive]
        # Dominance: of the states with the same set, node and time, the cheapest stays.
        new = new[np.lexsort((new["cost"], new["time"], new["visited"]))]
        stage.append(
            new[(np.diff(new["visited"], prepend=-1) != 0) | (np.diff(new["time"], prepend=-1) != 0)]
        )
    return np.concatenate(stage)
