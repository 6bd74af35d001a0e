"""The plan of material requirements planning: parents first, and each lot as small and as late as may be.

It is dear, but it draws and holds the least. So it often fits where materials, ceilings or shelf lives leave the search
no room to find a first plan. It may break any rule.
"""

from itertools import chain

import numpy as np

from lotsizing.methods.capacitated.guide import Guide
from models.fields.numbers import Array, by_period
from models.lots import Lot
from models.problems.amounts import unreplenished
from models.problems.capacitated import CapacitatedProblem
from models.rules.components import levels, uses
from models.rules.lot_limits import run_multiple, run_sizes_by_line
from preprocessing.tolerance import count_of, excess


def lot_for_lot(problem: CapacitatedProblem) -> list[Lot]:
    shop, periods, links = _Shop(problem), np.arange(problem.n_periods), uses(problem)
    wanted = by_period(problem.min_stock, problem.n_periods) - unreplenished(problem)
    for item in chain(*levels(problem)):
        made = shop.make(item, wanted[item])
        for use in (use for use in links if use.parent == item):
            wanted[use.component] += use.quantity * made.cumsum()[(periods + use.lead).clip(max=periods[-1])]
    guide = Guide(shop.made, np.zeros((*shop.made.shape[:2], problem.n_periods + 1)))
    return [
        lot._replace(quantity=float(shop.made[position, lot.item, lot.period]))
        for position, line in enumerate(problem.lines)
        for lot in guide.lots_of_line(problem, position, line, shop.made[position] > 0)
    ]


class _Shop:
    """Its arrays are by line first. Each lot is taken to need its item's mean changeover."""

    def __init__(self, problem: CapacitatedProblem) -> None:
        lines = problem.lines
        self.made = np.zeros((len(lines), *problem.demand.shape))
        self._room, self._each = (
            np.array([getattr(line, name) for line in lines]) for name in ("hours", "unit_time")
        )
        self._least, self._multiple = (
            run_sizes_by_line(problem)[0],
            np.array([run_multiple(line) for line in lines]),
        )
        self._setup = np.array(
            [
                np.where(line.allowed, line.setup_time, 0.0).sum(axis=0) / line.allowed.sum(axis=0).clip(1)
                for line in lines
            ]
        )

    def make(self, item: int, wanted: Array) -> Array:
        """`wanted` is what must be made by each period's end. Returns what is made in each."""
        lines, total = np.flatnonzero(np.isfinite(self._each[:, item])), 0.0
        for period, amount in enumerate(wanted.tolist() if len(lines) else ()):
            if (short := float(excess(np.array(amount), np.array(total)))) > 0:
                total += self._add_lot(item, lines, period, short)
        return np.asarray(self.made[:, item].sum(axis=0))

    def _add_lot(self, item: int, lines: Array, due: int, short: float) -> float:
        """In the last period with room for it, or else when it is due; on the line that then has most room left."""
        multiple, amounts = self._multiple[lines, item], np.maximum(short, self._least[lines, item])
        step = np.where(multiple > 0, multiple, 1.0)
        amounts = np.where(multiple > 0, step * np.ceil(count_of(amounts, step)), amounts)
        hours = amounts * self._each[lines, item] + self._setup[lines, item]
        left = self._room[lines, : due + 1] - hours[:, None]
        period = max(np.flatnonzero(left.max(axis=0) >= 0).tolist(), default=due)
        k = int(left[:, period].argmax())
        self._room[lines[k], period] = left[k, period]
        self.made[lines[k], item, period] += amounts[k]
        return float(amounts[k])
