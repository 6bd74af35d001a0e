"""Changeovers as a flow through each period, and the two ways to keep that flow in one piece."""

from collections import defaultdict
from itertools import chain, pairwise
from typing import Any

from pyomo.core import Block, NonNegativeIntegers, NonNegativeReals, Set, Var, quicksum

from models.constraints.clock import look_at_clock, skipped_when_late
from models.constraints.data import LineData
from models.constraints.readout import COLD
from models.rules.cold_starts import started, stopped

Arcs = list[tuple[str, str, int]]


def add_changeover_variables(block: Block, line: LineData, index: Any, dense: bool = True) -> None:
    block.changeovers = Var(
        index,
        domain=NonNegativeIntegers,
        bounds=lambda _, i, j, t: (0, min(line.most_entries[i, t], line.most_entries[j, t])),
        dense=dense,
    )


def add_changeovers(block: Block, line: LineData, arcs: Arcs, periods: list[int] | None = None) -> Any:
    """`changeovers[i, j, t]` lead from the first item to the last (Guimarães et al., B.5).

    They hold in `periods`, by default all. Returns their cost.
    """
    block.arc_periods = Set(initialize=list(block.periods) if periods is None else periods)
    block.arcs = Set(initialize=arcs, dimen=3)
    add_changeover_variables(block, line, block.arcs)
    into, out_of = _neighbours(arcs)

    @block.Constraint(block.products, block.arc_periods)
    @skipped_when_late
    def count_entries(m: Block, j: str, t: int) -> Any:
        return quicksum(m.changeovers[i, j, t] for i in into[j, t]) + started(m, j, t) - m.entries[j, t] == 0

    @block.Constraint(block.products, block.arc_periods)
    @skipped_when_late
    def setup_flow(m: Block, i: str, t: int) -> Any:
        exits = quicksum(m.changeovers[i, j, t] for j in out_of[i, t])
        return exits + stopped(m, i, t) + m.carried[i, t] - m.carried[i, t - 1] - m.entries[i, t] == 0

    @block.Constraint(block.arc_periods)
    @skipped_when_late
    def count_changeover_time(m: Block, t: int) -> Any:
        spent = quicksum(
            line.setup_time[i, j] * m.changeovers[i, j, t] for j in m.products for i in into[j, t]
        )
        return (
            spent + sum(line.startup_time[j] * started(m, j, t) for j in m.products) - m.changeover_time[t]
            == 0
        )

    look_at_clock()
    return quicksum(line.setup_cost[i, j] * block.changeovers[i, j, t] for i, j, t in arcs)


def add_entry_variables(block: Block, line: LineData) -> None:
    block.entries = Var(block.products, block.periods, bounds=lambda _, i, t: (0, line.most_entries[i, t]))


def add_entries(block: Block, line: LineData) -> None:
    """`entries[i, t]` counts changeovers to i. It is on if it has one, or is first (Guimarães et al., B.7, B.8)."""
    add_entry_variables(block, line)

    @block.Constraint(block.products, block.periods)
    @skipped_when_late
    def on_needs_setup(m: Block, i: str, t: int) -> Any:
        return m.on[i, t] <= m.entries[i, t] + m.carried[i, t - 1]

    @block.Constraint(block.products, block.periods)
    def setup_means_on(m: Block, i: str, t: int) -> Any:
        return m.entries[i, t] <= line.most_entries[i, t] * m.on[i, t]


def add_flow_per_item(block: Block) -> None:
    """Each item that is on receives its own unit of flow from the first item (Guimarães et al., B.9–B.13)."""
    look_at_clock()
    into, out_of = _neighbours(list(block.arcs))
    routes = [(i, j, t, k) for i, j, t in block.arcs for k in block.products if k != i]
    block.flow = Var(routes, domain=NonNegativeReals)
    block.source_flow = Var(block.products, block.arc_periods, block.products, domain=NonNegativeReals)

    @block.Constraint(block.products, block.arc_periods, block.products)
    @skipped_when_late
    def flow_starts_at_first(m: Block, j: str, t: int, k: str) -> Any:
        return m.source_flow[j, t, k] <= m.carried[j, t - 1]

    @block.Constraint(routes)
    @skipped_when_late
    def flow_follows_changeovers(m: Block, i: str, j: str, t: int, k: str) -> Any:
        return m.flow[i, j, t, k] <= m.changeovers[i, j, t]

    @block.Constraint(block.products, block.arc_periods, block.products)
    @skipped_when_late
    def flow_balance(m: Block, i: str, t: int, k: str) -> Any:
        arriving = m.source_flow[i, t, k] + quicksum(m.flow[j, i, t, k] for j in into[i, t] if j != k)
        return arriving == (m.on[k, t] if i == k else quicksum(m.flow[i, j, t, k] for j in out_of[i, t]))


def add_single_flow(block: Block) -> None:
    """One flow from the first item leaves a unit at each item that is on. It is weaker, and far smaller."""
    look_at_clock()
    into, out_of = _neighbours(list(block.arcs))
    size = len(block.products)
    block.flow = Var(block.arcs, bounds=(0, size - 1))

    @block.Constraint(block.arcs)
    @skipped_when_late
    def flow_follows_changeovers(m: Block, i: str, j: str, t: int) -> Any:
        return m.flow[i, j, t] <= (size - 1) * m.changeovers[i, j, t]

    @block.Constraint(block.products, block.periods)
    @skipped_when_late
    def flow_balance(m: Block, i: str, t: int) -> Any:
        arriving = size * (m.carried[i, t - 1] + started(m, i, t)) + quicksum(
            m.flow[j, i, t] for j in into[i, t]
        )
        return arriving >= m.on[i, t] + quicksum(m.flow[i, j, t] for j in out_of[i, t])


def flow_parts(block: Block) -> list[Any]:
    """The components of either flow. Any order of items can be given values for them, by `fill_flow`."""
    names = ("flow", "source_flow", "flow_starts_at_first", "flow_follows_changeovers", "flow_balance")
    return [getattr(block, name) for name in names if hasattr(block, name)]


def fill_flow(block: Block, orders: dict[int, list[str]]) -> None:
    """Send each item's unit along the changeovers by which its period's order first reaches it."""
    per_item = hasattr(block, "source_flow")
    for variable in chain(block.flow.values(), block.source_flow.values() if per_item else ()):
        variable.set_value(0.0, skip_validation=True)
    for t, whole in orders.items():
        order = [i for i in whole if i != COLD]
        reached_from = {j: i for i, j in reversed(list(pairwise(order))) if j != order[0]}
        for k in set(order):
            j = k
            while i := reached_from.get(j):
                block.flow[(i, j, t, k) if per_item else (i, j, t)].value += 1.0
                j = i
            if per_item:
                block.source_flow[j, t, k].value = 1.0


def _neighbours(arcs: Arcs) -> tuple[dict[tuple[str, int], list[str]], dict[tuple[str, int], list[str]]]:
    into, out_of = defaultdict(list), defaultdict(list)
    for i, j, t in arcs:
        into[j, t].append(i)
        out_of[i, t].append(j)
    return into, out_of
