"""Changeovers as the search sees them: each by its best way, which may pass through other items."""

import numpy as np

from lotsizing.methods.capacitated.search.prices import Prices
from lotsizing.methods.capacitated.search.schedule import LINK
from models.fields.numbers import Array
from models.problems.amounts import typical
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from models.rules.cold_starts import ColdStarts
from preprocessing.tolerance import NOISE, fits
from preprocessing.triangle import is_surely_triangular

MOST_WAYS_TRIED, FEWEST_HUBS = 10_000_000, 4
"""On a line, which is a tenth of a second. The search can still visit any other item on the way."""


class Links:
    """`table` is by [table, from, to], with one table for each line, or for each cell if its prices differ."""

    def __init__(self, problem: CapacitatedProblem, prices: Prices, hour: Array, may_pass: bool) -> None:
        size, (lines, periods) = problem.n_items, prices.changeovers.shape[:2]
        self.table = np.zeros((lines * periods, size + 2, size), LINK)
        self.table_of_cell = np.arange(lines)[:, None] * periods + np.arange(problem.n_periods) % periods
        self.repeats_pay = "max_lot" in problem.features or any(
            ColdStarts().makes_revisits_pay(problem, line) for line in problem.lines
        )
        self._passed = []
        for position, line in enumerate(problem.lines):
            own = prices.changeovers[position]
            # Of a way through other items, only the first changeover could begin early.
            passes = may_pass and periods == 1 and not line.changeovers_span_periods
            cost, time, passed = _best_ways(line, own.mean(axis=0), passes)
            costs = np.where(np.isinf(time), np.inf, own if periods > 1 else cost)
            forbidden = np.isinf(costs)
            table = self.table[position * periods : (position + 1) * periods, :size]
            table["cost"] = np.where(forbidden, 0.0, costs / prices.money)
            table["time"] = np.where(forbidden, 0.0, time / hour[position])
            table["forbidden"] = forbidden
            cold = self.table[position * periods : (position + 1) * periods, -1]
            cold["cost"], cold["time"] = (
                prices.startups[position] / prices.money,
                line.startup_time / hour[position],
            )
            among = np.ix_(line.runs, line.runs)
            self.repeats_pay = self.repeats_pay or not is_surely_triangular(cost[among], time[among])
            self._passed.append(passed)

    def passed(self, line: int, source: int, target: int) -> list[int]:
        """The items that the way from `source` to `target` sets up, and makes none of."""
        return self._passed[line].get((source, target), [])


def _best_ways(
    line: Line, cost: Array, may_pass: bool
) -> tuple[Array, Array, dict[tuple[int, int], list[int]]]:
    """Cost, time and items passed of each way. A detour counts only if it is neither dearer nor slower."""
    usable = line.allowed | np.eye(len(line.runs), dtype=bool)
    cost, time = np.where(usable, cost, np.inf), np.where(usable, line.setup_time, np.inf)
    passed: dict[tuple[int, int], list[int]] = {}
    for via in _hubs(line, cost) if may_pass else ():
        new_cost, new_time = cost[:, via, None] + cost[via], time[:, via, None] + time[via]
        gains = ~(fits(cost, new_cost, NOISE) & fits(time, new_time, NOISE))
        better = gains & fits(new_cost, cost) & fits(new_time, time)
        cost, time = np.where(better, new_cost, cost), np.where(better, new_time, time)
        for i, j in np.argwhere(better).tolist():
            passed[i, j] = [*passed.get((i, via), []), via, *passed.get((via, j), [])]
    return cost, time, passed


def _hubs(line: Line, cost: Array) -> list[int]:
    """The items that a way may pass through. Of many, those that are cheapest to come to and leave."""
    able, most = (
        np.flatnonzero(line.runs & (line.min_lot == 0)),
        max(FEWEST_HUBS, MOST_WAYS_TRIED // cost.size),
    )
    nearness = np.divide(1.0, cost + typical(cost) / 10)
    return sorted(
        able[np.argsort(-(nearness.sum(axis=0) * nearness.sum(axis=1))[able], kind="stable")[:most]].tolist()
    )
