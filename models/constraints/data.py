"""A problem's numbers under the keys that the Pyomo models use: item names, and periods from 1."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from models.constraints.big_m import Prune, most_entries, most_made, most_owed, most_stock
from models.constraints.unordered import unordered_periods
from models.fields.numbers import Array
from models.fields.record import OpenRecord
from models.problems.amounts import net_demand, smallest_amounts
from models.problems.capacitated import CapacitatedProblem


def keyed(array: Array, *axes: Sequence[Any]) -> dict[Any, Any]:
    keys = axes[0] if len(axes) == 1 else product(*axes)
    return dict(zip(keys, np.ravel(array).tolist(), strict=True))


class _Data:
    """Each declared field is an attribute: `data.demand[i, t]`."""

    def __init__(self, problem: CapacitatedProblem, record: OpenRecord) -> None:
        self.problem, self._record = problem, record
        self.items, self.periods = problem.items, range(1, problem.n_periods + 1)

    def keyed(self, array: Array | None, *axes: str) -> dict[Any, Any]:
        """An array along these axes, by the models' keys. A field that is absent is empty."""
        keys = (self.periods if axis == "period" else self.items for axis in axes)
        return {} if array is None else keyed(array, *keys)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._record.declared():
            raise AttributeError(name)
        axes = self._record.declared()[name].axes_of(value := getattr(self._record, name))
        setattr(self, name, self.keyed(value, *axes) if axes else value)
        return getattr(self, name)


class ItemData(_Data):
    """What holds for an item, whichever line makes it."""

    def __init__(self, problem: CapacitatedProblem, prune: Prune = True) -> None:
        super().__init__(problem, problem)
        self.net_demand = self.keyed(net_demand(problem), "item", "period")
        self.most_owed = self.keyed(most_owed(problem), "item", "period")
        stock, flows = most_stock(problem, prune)
        self.most_stock = self.keyed(stock, "item", "period")
        self.most_flows = {flow: self.keyed(most, "item", "period") for flow, most in flows.items()}

    def flow_in(self, model: Any, i: str, t: int, sign: int = 0) -> Any:
        """What the rules' flows bring into stock, less what they take out. With a `sign`, only those of it."""
        flows = (flow for flow in self.most_flows if sign in (0, flow.sign))
        return sum(flow.sign * own[i, t] for flow in flows if (i, t) in (own := getattr(model, flow.name)))


class LineData(_Data):
    """What holds on one line."""

    def __init__(self, problem: CapacitatedProblem, position: int = 0, prune: Prune = True) -> None:
        line = self.line = problem.lines[position]
        super().__init__(problem, line)
        self.position = position
        self.products = [name for name, runs in zip(self.items, line.runs, strict=True) if runs]
        self.hours = self.keyed(line.hours + line.early_hours, "period")
        self.smallest_amount = self.keyed(smallest_amounts(problem), "item")
        self.most_made = self.keyed(most_made(problem, line, prune), "item", "period")
        self._unordered = unordered_periods(problem, line, prune)
        self.is_unordered = self.keyed(self._unordered, "period")
        self.most_entries = self.keyed(most_entries(problem, line, prune), "item", "period")

    def arcs(self, chosen: Array | None = None) -> list[tuple[str, str, int]]:
        """The changeovers (from, to, period) that are allowed and fit, among `chosen` [period, from, to]."""
        possible = self.line.possible & ~self._unordered[:, None, None]
        found = np.argwhere(possible if chosen is None else possible & chosen).tolist()
        return [(self.items[i], self.items[j], t + 1) for t, i, j in found]
