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
from models.rules.shelf_life import expired_opening
from preprocessing.tolerance import count_of, excess


def lot_for_lot(problem: CapacitatedProblem, levelled: bool = False) -> list[Lot]:
    """If `levelled`, a lot is made earlier where its period looks full. Otherwise only a shutdown does that."""
    shop, periods, links = _Shop(problem, levelled), np.arange(problem.n_periods), uses(problem)
    lacking = -unreplenished(problem)
    for item in chain(*levels(problem)):
        made = shop.make(item, lacking[item])
        for use in (use for use in links if use.parent == item):
            lacking[use.component] += use.quantity * made.cumsum()[(periods + use.lead).clip(max=periods[-1])]
    guide = Guide(shop.made, np.zeros((*shop.made.shape[:2], problem.n_periods + 1)))
    return [
        lot._replace(quantity=float(shop.made[position, lot.item, lot.period]))
        for position, line in enumerate(problem.lines)
        for lot in guide.lots_of_line(problem, position, line, shop.made[position] > 0)
    ]


class _Shop:
    """Its arrays are by line first. Each lot is taken to need its item's mean changeover."""

    def __init__(self, problem: CapacitatedProblem, levelled: bool) -> None:
        self._problem, self._levelled, lines = problem, levelled, problem.lines
        self._floor, self._old = by_period(problem.min_stock, problem.n_periods), expired_opening(problem)
        self.made = np.zeros((len(lines), *problem.demand.shape))
        self._room, self._each = (
            np.array([getattr(line, name) for line in lines]) for name in ("hours", "unit_time")
        )
        self._is_open = self._room > 0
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

    def make(self, item: int, lacking: Array) -> Array:
        """`lacking` is how far its stock would be under zero at each period's end. Returns what is made in each."""
        lines, made = np.flatnonzero(np.isfinite(self._each[:, item])), np.zeros(len(lacking))
        expired = 0.0
        for period in range(len(lacking) if len(lines) else 0):
            expired = max(expired, self._too_old(item, made, period) - lacking[period])
            wanted = lacking[period] + expired + self._floor[item, period]
            if (short := float(excess(np.array(wanted), made.sum()))) > 0:
                self._add_lot(item, lines, period, short)
                made = self.made[:, item].sum(axis=0)
        return made

    def _too_old(self, item: int, made: Array, period: int) -> float:
        """What of its own lots has passed its shelf life by the period's end, less all other stock that has not."""
        problem = self._problem
        if not np.isfinite(life := problem.shelf_life[item]):
            return -np.inf
        since = max(0, period + 1 - int(life))
        opening = max(0.0, problem.initial_stock[item]) - self._old[item, period]
        return float(made[:since].sum() - opening - problem.receipts[item, since : period + 1].sum())

    def _add_lot(self, item: int, lines: Array, due: int, short: float) -> None:
        """On the line that then has most room left. A lot that is there already grows, and has had its least."""
        is_new = self.made[lines, item, : due + 1] == 0
        amounts = np.maximum(short, self._least[lines, item, None] * is_new)
        multiple = self._multiple[lines, item, None]
        step = np.where(multiple > 0, multiple, 1.0)
        amounts = np.where(multiple > 0, step * np.ceil(count_of(amounts, step)), amounts)
        hours = amounts * self._each[lines, item, None] + self._setup[lines, item, None] * is_new
        left = np.where(self._is_open[lines, : due + 1], self._room[lines, : due + 1] - hours, -np.inf)
        fitting, opened = (np.flatnonzero(own.any(axis=0)) for own in (left >= 0, left > -np.inf))
        period = int([due, *opened, *(fitting if self._levelled else ())][-1])
        k = int(np.lexsort((left[:, period], ~is_new[:, period]))[-1])
        self._room[lines[k], period] = left[k, period]
        self.made[lines[k], item, period] += amounts[k, period]
