"""A problem's numbers under the keys that the Pyomo models use: item names, and periods from 1."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from models.capacitated import CapacitatedProblem
from models.limits import binding_sizes, most_entries, most_made, net_demand, opening_left, useful_stock
from models.numbers import Array


def keyed(array: Array, *axes: Sequence[Any]) -> dict[Any, Any]:
    keys = axes[0] if len(axes) == 1 else product(*axes)
    return dict(zip(keys, np.ravel(array).tolist(), strict=True))


class ItemTables:
    """What holds for an item, whichever line makes it."""

    def __init__(self, problem: CapacitatedProblem, prune: bool = True) -> None:
        items, periods = problem.items, range(1, problem.n_periods + 1)
        self.problem = problem
        self.demand = keyed(problem.demand, items, periods)
        self.net_demand = keyed(net_demand(problem), items, periods)
        self.due_by = keyed(net_demand(problem).cumsum(axis=1), items, periods)
        self.opening_left = keyed(opening_left(problem), items, periods)
        self.useful_stock = keyed(useful_stock(problem, prune), items, periods)
        self.holding_cost = keyed(problem.holding_cost, items)
        self.initial_stock = keyed(problem.initial_stock, items)
        self.backlog_cost = {} if problem.backlog_cost is None else keyed(problem.backlog_cost, items)
        self.safety_stock = keyed(problem.safety_stock, items)
        self.safety_cost = keyed(problem.safety_cost, items)


class LineTables:
    """What holds on one line."""

    def __init__(self, problem: CapacitatedProblem, position: int = 0, prune: bool = True) -> None:
        items, periods = problem.items, range(1, problem.n_periods + 1)
        line = self.line = problem.lines[position]
        self.position = position
        self.items = items
        self.item_number = {name: number for number, name in enumerate(items)}
        self.products = [name for name, runs in zip(items, line.runs, strict=True) if runs]
        self.initial_setup = line.initial_setup
        self.capacity = keyed(line.capacity, periods)
        self.overtime_limit = keyed(line.overtime_limit, periods)
        self.overtime_cost = keyed(line.overtime_cost, periods)
        self.unit_time = keyed(line.unit_time, items)
        self.unit_cost = keyed(line.unit_cost, items)
        self.setup_time = keyed(line.setup_time, items, items)
        self.setup_cost = keyed(line.setup_cost, items, items)
        made = most_made(problem, line, prune)
        sizes = binding_sizes(problem, line, made)
        self.min_lot, self.max_lot, self.lot_multiple = (keyed(size, items) for size in sizes)
        self.released = keyed(problem.released()[position], items, periods) if problem.fixed_lots else {}
        self.most_made = keyed(made, items, periods)
        self.most_entries = keyed(most_entries(problem, line, prune), items, periods)

    def arcs(self, chosen: Array | None = None) -> list[tuple[str, str, int]]:
        """The changeovers (from, to, period) that are allowed and fit, among `chosen` [period, from, to]."""
        found = np.argwhere(self.line.possible if chosen is None else self.line.possible & chosen).tolist()
        return [(self.items[i], self.items[j], t + 1) for t, i, j in found]
