"""The plan of material requirements planning: parents first, and each lot as small and as late as may be.

It is dear, but it draws and holds the least. So it often fits where materials, ceilings or shelf lives leave the search
no room to find a first plan. It may break any rule.
"""

from collections import defaultdict
from itertools import chain

import numpy as np

from lotsizing.methods.capacitated.guide import Guide
from models.fields.numbers import Array, by_period
from models.lots import Lot
from models.problems.amounts import unreplenished
from models.problems.capacitated import CapacitatedProblem
from models.rules.components import Use, is_component, levels, uses
from models.rules.lot_limits import run_multiple, run_sizes_by_line
from models.rules.shelf_life import expired_opening
from preprocessing.tolerance import NOISE, count_of, excess, fits


def lot_for_lot(
    problem: CapacitatedProblem, levelled: bool = False, last_stage: list[Lot] | None = None
) -> list[Lot]:
    """If `levelled`, a lot is made earlier where its period looks full. Otherwise only a shutdown does that.

    The lots of the `last_stage` may be given. They keep their order on lines that make nothing else.
    """
    shop, is_earlier = _Shop(problem, levelled), is_component(problem)
    for lot in last_stage or ():
        shop.add(lot)
    for item in chain(*levels(problem)[last_stage is not None :]):
        shop.make(item)
    guide, lots = Guide(shop.made, np.zeros((*shop.made.shape[:2], problem.n_periods + 1))), []
    for position, (line, made) in enumerate(zip(problem.lines, shop.made, strict=True)):
        if last_stage is None or made[is_earlier].any():
            order = guide.lots_of_line(problem, position, line, made > 0)
            lots += [lot._replace(quantity=float(made[lot.item, lot.period])) for lot in order]
        else:
            lots += [lot for lot in last_stage if lot.line == position]
    return lots


class _Shop:
    """Its arrays are by line first. Each lot is taken to need its item's mean changeover."""

    def __init__(self, problem: CapacitatedProblem, levelled: bool) -> None:
        self._problem, self._levelled, lines = problem, levelled, problem.lines
        self._floor, self._old = by_period(problem.min_stock, problem.n_periods), expired_opening(problem)
        self.made = np.zeros((len(lines), *problem.demand.shape))
        self._room, self._each = (
            np.array([getattr(line, name) for line in lines]) for name in ("hours", "unit_time")
        )
        self._is_open, self._lacking = self._room > 0, -unreplenished(problem)
        self._is_bought = ~np.isfinite(self._each).any(axis=0)
        self._uses: dict[int, list[Use]] = defaultdict(list)
        for use in uses(problem):
            self._uses[use.parent].append(use)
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

    def add(self, lot: Lot) -> None:
        place = lot.line, lot.item, lot.period
        hours = lot.quantity * self._each[place[:2]] + self._setup[place[:2]] * (self.made[place] == 0)
        self._room[lot.line, lot.period] -= hours
        self.made[place] += lot.quantity
        for use in self._uses[lot.item]:
            self._lacking[use.component, max(0, lot.period - use.lead) :] += use.quantity * lot.quantity

    def make(self, item: int) -> None:
        lacking, expired = self._lacking[item], 0.0
        lines, made = np.flatnonzero(np.isfinite(self._each[:, item])), np.zeros(len(lacking))
        for period in range(len(lacking) if len(lines) else 0):
            expired = max(expired, self._too_old(item, made, period) - lacking[period])
            wanted = lacking[period] + expired + self._floor[item, period]
            if (short := float(excess(np.array(wanted), made.sum()))) > 0:
                self._add_lot(item, lines, period, short)
                made = self.made[:, item].sum(axis=0)

    def _most_for_materials(self, item: int, due: int) -> Array:
        """By period, until then."""
        most = np.full(due + 1, np.inf)
        for use in (use for use in self._uses[item] if self._is_bought[use.component]):
            left = -self._lacking[use.component] - self._floor[use.component]
            for_good = np.minimum.accumulate(left[::-1])[::-1]
            most = np.minimum(most, for_good[(np.arange(due + 1) - use.lead).clip(0)] / use.quantity)
        return most

    def _too_old(self, item: int, made: Array, period: int) -> float:
        """What of its own lots has passed its shelf life by the period's end, less all other stock that has not."""
        problem = self._problem
        if not np.isfinite(life := problem.shelf_life[item]):
            return -np.inf
        since = max(0, period + 1 - int(life))
        opening = max(0.0, problem.initial_stock[item]) - self._old[item, period]
        return float(made[:since].sum() - opening - problem.receipts[item, since : period + 1].sum())

    def _add_lot(self, item: int, lines: Array, due: int, short: float) -> None:
        """On the line that then has most room left, as far as its bought materials go.

        A lot that is there already grows, and has had its least.
        """
        is_new = self.made[lines, item, : due + 1] == 0
        least = self._least[lines, item, None] * is_new
        amounts = np.maximum(short, least)
        multiple = self._multiple[lines, item, None]
        step = np.where(multiple > 0, multiple, 1.0)
        amounts = np.where(multiple > 0, step * np.ceil(count_of(amounts, step)), amounts)
        most = self._most_for_materials(item, due)
        most = np.where(multiple > 0, step * np.floor(count_of(most.clip(max=amounts), step)), most)
        amounts = np.minimum(amounts, most)
        hours = amounts * self._each[lines, item, None] + self._setup[lines, item, None] * is_new
        is_able = self._is_open[lines, : due + 1] & (amounts > 0) & fits(least, amounts, NOISE)
        left = np.where(is_able, self._room[lines, : due + 1] - hours, -np.inf)
        fitting, opened = (np.flatnonzero(own.any(axis=0)) for own in (left >= 0, left > -np.inf))
        if len(opened):
            period = int([*opened, *(fitting if self._levelled else ())][-1])
            k = int(np.lexsort((left[:, period], ~is_new[:, period], is_able[:, period]))[-1])
            self.add(Lot(period, item, float(amounts[k, period]), int(lines[k])))
