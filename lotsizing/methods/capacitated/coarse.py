"""The plant with each family as one item. A plan of that is a start for the search of the whole.

There one move shifts a whole family, at the price of its best lots. Among the items it takes many, and the first of
them is dear. It is a likeness, and bounds nothing: it leaves out lot limits, ceilings and added rows.
"""

from collections import defaultdict
from itertools import pairwise
from typing import Any, Self

import numpy as np
from scipy import sparse

from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.single_items import single_items
from models.errors import InputError
from models.fields.numbers import Array
from models.lots import Lot
from models.problems.amounts import typical
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from preprocessing.families import family_numbers

FEWEST_FAMILIES, LEAST_MEAN_SIZE = 3, 2.0
"""With fewer or smaller families, it tells the search little."""
INSIDE = 0.4
"""What a visit pays of the mean changeover to each further item of its family. It skips some, and orders the rest."""
PARTIAL = 2.0
"""A line pays for the share of a family that it cannot make: for all of it, this many changeovers in each period.

So it runs the family only as far as the lines that make more of it have no time.
"""


class Coarse:
    """Amounts are in hours of the fastest line. `family` is by item, and -1 for one that is not made."""

    def __init__(self, problem: CapacitatedProblem, family: Array) -> None:
        self._whole, self._family, self._items = problem, family, single_items(problem, with_safety=True)
        items, made = self._items, np.flatnonzero(family >= 0)
        self._members = sparse.csr_matrix(
            (np.ones(len(made)), (family[made], made)), (family.max() + 1, len(family))
        )
        fastest = np.min([line.unit_time for line in problem.lines], axis=0)
        self._hours = np.where((fastest > 0) & (family >= 0), fastest, typical(fastest))
        self._amounts = items.demand.sum(axis=1) + 1e-6 * typical(items.demand)
        shares = np.array([self._per_hour(self._hours * line.runs) for line in problem.lines])
        self.problem = CapacitatedProblem(
            items=[str(number) for number in range(shares.shape[1])],
            demand=self._members @ (items.demand * self._hours[:, None]),
            holding_cost=self._per_hour(items.holding.clip(0)),
            backlog_cost=self._per_hour(items.late),
            lost_sale_cost=self._per_hour(items.lost),
            final_backlog=bool(items.may_end_late.any()),
            period_lengths=problem.period_lengths,
            lines=[self._line(position, own) for position, own in enumerate(shares / shares.max(axis=0))],
        )

    @classmethod
    def of(cls, problem: CapacitatedProblem) -> Self | None:
        """None if the plant has no families to speak of."""
        name = (
            "setup_cost"
            if any(line.setup_cost[line.allowed].any() for line in problem.lines)
            else "setup_time"
        )
        effort = np.full((problem.n_items,) * 2, np.inf)
        for line in problem.lines:
            np.minimum(effort, getattr(line, name), out=effort, where=line.allowed)
        made = np.flatnonzero(np.any([line.runs for line in problem.lines], axis=0))
        own, family = family_numbers(effort[np.ix_(made, made)]), np.full(problem.n_items, -1)
        family[made] = np.where(own < 0, own.max() + np.cumsum(own < 0), own)
        if not FEWEST_FAMILIES <= family.max() + 1 <= len(made) / LEAST_MEAN_SIZE:
            return None
        try:
            return cls(problem, family)
        except InputError:  # in hours, its figures may be out of a field's range
            return None

    def _per_hour(self, per_unit: Array) -> Array:
        return np.asarray(
            self._members @ (per_unit * self._amounts) / (self._members @ (self._hours * self._amounts))
        )

    def _line(self, position: int, shares: Array) -> dict[str, Any]:
        """`shares` are what it can make of each family, against the best line."""
        line, first, runs = self._whole.lines[position], self._whole.starts[position], shares > 0
        starts = first is not None and runs[self._family[first]]
        fields: dict[str, Any] = {
            name: getattr(line, name) for name in ("capacity", "overtime_limit", "overtime_cost")
        } | {
            "name": str(position),
            "unit_time": np.where(
                runs, self._per_hour(np.where(line.runs, line.unit_time, self._hours)), np.inf
            ),
            "initial_setup": str(self._family[first]) if starts else None,
        }
        sizes = np.maximum(self._members @ line.runs, 1)
        for kind in ("time", "cost"):
            between = self._between(line, getattr(line, f"setup_{kind}"))
            visit = INSIDE * (sizes - 1) * np.nan_to_num(between.diagonal(), posinf=0.0)
            fields[f"setup_{kind}"] = np.where(np.outer(runs, runs) > np.eye(len(runs)), between + visit, 0.0)
            if line.cold_starts.any():
                startups = self._members @ np.where(line.runs, getattr(line, f"startup_{kind}"), 0.0)
                fields[f"startup_{kind}"] = startups / sizes + visit
        fields["setup_cost"][np.isinf(fields["setup_cost"])] = 0.0
        partial = PARTIAL * (1 - shares) * typical(fields["setup_cost"]) / typical(line.capacity)
        fields["unit_cost"] = (self._per_hour(line.unit_cost) + partial) * runs
        return fields | {"cold_starts": (np.flatnonzero(line.cold_starts) + 1).tolist()}

    def _between(self, line: Line, effort: Array) -> Array:
        """The mean of the allowed changeovers from each family to each, or infinity."""
        total, count = (
            self._members @ own @ self._members.T
            for own in (np.where(line.allowed, effort, 0.0), 1.0 * line.allowed)
        )
        return np.where(count > 0, total / np.maximum(count, 1), np.inf)

    def guide(self, guide: Guide) -> Guide:
        """From that of the items."""
        groups = np.split(self._members.indices, self._members.indptr[1:-1])
        return Guide(
            np.stack([guide.on[:, own].max(axis=1) for own in groups], axis=1),
            np.stack([guide.carried[:, own].sum(axis=1) for own in groups], axis=1),
        )

    def lots_of_items(self, lots: list[Lot]) -> list[Lot]:
        """For these lots of families. Their sizes mean nothing."""
        chosen, found = self._items_of_visits(lots), list[Lot]()
        setups = list(self._whole.starts)
        for k, lot in enumerate(lots):
            line, items = self._whole.lines[lot.line], chosen[k]
            while items:
                before = setups[lot.line]
                item = items[0] if before is None else min(items, key=lambda i: _effort(line, before, i))
                items.remove(item)
                setups[lot.line] = item
                found.append(Lot(lot.period, item, 1.0, lot.line))
        return found

    def _items_of_visits(self, lots: list[Lot]) -> dict[int, list[int]]:
        """By place in `lots`. An item is made for what falls due before its family's next visit."""
        visits: dict[int, list[int]] = defaultdict(list)
        for k in sorted(range(len(lots)), key=lambda k: lots[k].period):
            visits[lots[k].item] += [k] * (lots[k].quantity > 0)
        due = np.pad(self._items.demand.cumsum(axis=1), ((0, 0), (1, 0))) * self._hours[:, None]
        chosen: dict[int, list[int]] = defaultdict(list)
        for family, own in visits.items():
            members = np.flatnonzero(self._family == family)
            edges = [0, *(lots[k].period for k in own[1:]), self._whole.n_periods]
            for k, (start, end) in zip(own, pairwise(edges), strict=False):
                items = members[self._whole.lines[lots[k].line].runs[members]]
                hours = due[items, max(end, start + 1)] - due[items, start]
                chosen[k] = items[(hours > 0) | (hours == hours.max())].tolist()
        return chosen


def _effort(line: Line, before: int, item: int) -> float:
    return (
        0.0 if before == item else float(line.setup_cost[before, item] + 1e-6 * line.setup_time[before, item])
    )
