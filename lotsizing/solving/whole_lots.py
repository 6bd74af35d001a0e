"""Lots in whole units, from lots in fractions: each run is rounded up, and what then does not fit is made elsewhere.

It knows time, stock, losses and the sizes of runs. Under other rules it may fail, and a solver then sizes the lots.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, groupby
from typing import NamedTuple

import numpy as np

from lotsizing.checking.losses import completed
from models.lots import Loss, Lot, Lots, losses_in, lots_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.plan import loss_kinds
from models.problems.timeline import stock_levels
from models.rules.backlog import late_cost, may_owe
from models.rules.components import uses
from models.rules.fixed_lots import released
from models.rules.lot_limits import run_multiple, run_sizes
from models.rules.safety_stock import guarded_level
from models.rules.stock_limits import stock_range
from models.steps import spells, steps_of
from preprocessing.tolerance import NOISE

NEIGHBOURS, MOST_CELLS = 2, 40
"""How many lots of its item on either side a lot may pass units to; and how far one chain of that is followed."""
TRACE = 1e-7
"""Of a unit."""
Cell = tuple[int, int]


def has_fractions(problem: Problem, entries: Lots) -> bool:
    return getattr(problem, "whole_units", False) and any(lot.quantity % 1 for lot in lots_in(entries))


def in_whole_units(problem: Problem, entries: Lots) -> Lots:
    assert isinstance(problem, CapacitatedProblem)
    losses = [loss._replace(quantity=float(math.floor(loss.quantity + TRACE))) for loss in losses_in(entries)]
    rounding = _Rounding(problem, lots_in(entries), losses)
    for cell in sorted(rounding.in_cell, key=lambda cell: -cell[1]):
        while rounding.room[cell] < 0 and rounding.relieve(cell):
            continue
    rounding.trim()
    return _merged(completed(problem, [*rounding.whole_lots(), *losses], loss_kinds(problem)))


def _merged(entries: Lots) -> Lots:
    amounts: dict[Loss, float] = defaultdict(float)
    for loss in losses_in(entries):
        amounts[loss._replace(quantity=0.0)] += loss.quantity
    return [*lots_in(entries), *(loss._replace(quantity=amount) for loss, amount in amounts.items())]


class _Move(NamedTuple):
    """Units go from one lot to another, by their places in the plan. With None, they are not made at all."""

    source: int
    target: int | None
    units: int


class _Rounding:
    def __init__(self, problem: CapacitatedProblem, lots: list[Lot], losses: list[Loss]) -> None:
        self._problem, self._lots = problem, lots
        self._time = [float(problem.lines[lot.line].unit_time[lot.item]) for lot in lots]
        self.in_cell: dict[Cell, list[int]] = defaultdict(list)
        self._of_item: dict[int, list[int]] = defaultdict(list)
        for k, lot in sorted(enumerate(lots), key=lambda own: own[1].period):
            self.in_cell[lot.line, lot.period].append(k)
            self._of_item[lot.item].append(k)
        self._runs = list(self._find_runs())
        self._run_of = {k: run for run in self._runs for k in run}
        self._sizes = [(*run_sizes(line), run_multiple(line), line.batch_size) for line in problem.lines]
        self._fixed = released(problem)
        self._amounts = [lot.quantity for lot in lots]
        for run in self._runs:
            totals = np.ceil(np.cumsum([lots[k].quantity for k in run]) - TRACE)
            for k, amount in zip(run, np.diff(totals, prepend=0).tolist(), strict=True):
                self._amounts[k] = amount
        self._supply_components(losses)
        self.room = self._rooms()
        self._stock = _Stock(problem, [*self.whole_lots(), *losses])

    def _find_runs(self) -> Iterator[list[int]]:
        lots, spell_of = self._lots, [spells(line) for line in self._problem.lines]
        by_line = sorted(range(len(lots)), key=lambda k: lots[k].line)
        runs = groupby(
            by_line, key=lambda k: (lots[k].line, lots[k].item, spell_of[lots[k].line][lots[k].period])
        )
        return (list(run) for _, run in runs)

    def _supply_components(self, losses: list[Loss]) -> None:
        """Parents that are rounded up draw more, which the component's last lot before then makes."""
        for item in dict.fromkeys(use.component for use in uses(self._problem)):
            net, added = stock_levels(self._problem, [*self.whole_lots(), *losses])[item], 0
            for t in np.flatnonzero(net < -TRACE).tolist():
                earlier = [k for k in self._of_item[item] if self._lots[k].period <= t]
                if earlier and (units := math.ceil(-net[t] - added - TRACE)) > 0:
                    self._amounts[earlier[-1]] += units
                    added += units

    def _rooms(self) -> dict[Cell, float]:
        """The time that is left in each cell, without more overtime than it had."""
        used = {(step.lot.line, step.lot.period): step.end for step in steps_of(self._problem, self._lots)}
        rooms = {}
        for (line, t), own in self.in_cell.items():
            machine, more = self._problem.lines[line], sum(self._time[k] * self._rounded_by(k) for k in own)
            capacity = (
                machine.capacity[t]
                if used[line, t] <= machine.capacity[t] * (1 + NOISE)
                else machine.hours[t]
            )
            if machine.changeovers_span_periods:  # the next changeover may have its idle time
                capacity = min(capacity, used[line, t]) if self._lends(line, t) else capacity
            rooms[line, t] = float(capacity * (1 + NOISE) - used[line, t] - more)
        return rooms

    def _lends(self, line: int, period: int) -> bool:
        later = (self.in_cell.get((line, t)) for t in range(period + 1, self._problem.n_periods))
        following = next(filter(None, later), None)
        return following is not None and self._run_of[following[0]][0] == following[0]

    def _rounded_by(self, k: int) -> float:
        return self._amounts[k] - self._lots[k].quantity

    def whole_lots(self) -> list[Lot]:
        return [lot._replace(quantity=own) for lot, own in zip(self._lots, self._amounts, strict=True)]

    def relieve(self, start: Cell) -> bool:
        """By the cheapest chain of moves that ends where there is time. Returns whether there was one."""
        order, seen = count(), set[Cell]()
        waiting: list[tuple[float, int, Cell | None, float, tuple[_Move, ...]]] = [
            (0.0, next(order), start, -self.room[start], ())
        ]
        while waiting and len(seen) < MOST_CELLS:
            cost, _, cell, overload, chain = heapq.heappop(waiting)
            if cell is None or overload <= 0:
                for move in chain:
                    self._make(move)
                return True
            if cell not in seen:
                seen.add(cell)
                for price, move in self._moves_from(cell, overload, chain):
                    target, left = self._arrival(move)
                    if target not in seen:
                        heapq.heappush(waiting, (cost + price, next(order), target, left, (*chain, move)))
        return False

    def _arrival(self, move: _Move) -> tuple[Cell | None, float]:
        """The cell that it goes to, and the overload there. One that had some before is relieved of that later."""
        if move.target is None:
            return None, 0.0
        cell = self._lots[move.target].line, self._lots[move.target].period
        return cell, move.units * self._time[move.target] - max(0.0, self.room[cell])

    def _moves_from(
        self, cell: Cell, overload: float, chain: tuple[_Move, ...]
    ) -> Iterator[tuple[float, _Move]]:
        moved = {self._lots[move.source].item for move in chain}
        for k in self.in_cell[cell]:
            item = self._lots[k].item
            if not self._time[k] or item in moved:
                continue
            units, own = math.ceil(overload / self._time[k]), self._of_item[item]
            place = own.index(k)
            for target in (None, *own[max(0, place - NEIGHBOURS) : place], *own[place + 1 :][:NEIGHBOURS]):
                if self._allows(move := _Move(k, target, units)) and (price := self._price(move)) < math.inf:
                    yield price, move

    def _allows(self, move: _Move) -> bool:
        lot = self._lots[move.source]
        if self._amounts[move.source] - move.units < self._fixed[lot.line, lot.item, lot.period]:
            return False
        is_within_run = move.target in self._run_of[move.source]
        for k, change in ((move.source, -move.units), (move.target, move.units)):
            if k is not None:
                least, most, multiple, batch = (own[lot.item] for own in self._sizes[self._lots[k].line])
                size = sum(self._amounts[own] for own in self._run_of[k]) + change
                is_sized = not multiple and (size >= least if change < 0 else size <= most)
                if batch or not (is_within_run or is_sized):
                    return False
        return True

    def _price(self, move: _Move) -> float:
        source, lines = self._lots[move.source], self._problem.lines
        price = -lines[source.line].unit_cost[source.item] * move.units
        if move.target is not None:
            price += lines[self._lots[move.target].line].unit_cost[source.item] * move.units
        return float(price + self._stock.price(source.item, *self._shift(move)))

    def _shift(self, move: _Move) -> tuple[range, int]:
        """The periods whose stock it changes, and by how much."""
        start = self._lots[move.source].period
        end = self._problem.n_periods if move.target is None else self._lots[move.target].period
        return (range(start, end), -move.units) if start <= end else (range(end, start), move.units)

    def _make(self, move: _Move) -> None:
        self._stock.change(self._lots[move.source].item, *self._shift(move))
        for k, change in ((move.source, -move.units), (move.target, move.units)):
            if k is not None:
                self._amounts[k] += change
                self.room[self._lots[k].line, self._lots[k].period] -= change * self._time[k]

    def trim(self) -> None:
        """Runs that were each rounded up can leave whole units over."""
        rounded = {lot.item for k, lot in enumerate(self._lots) if self._rounded_by(k)}
        for k in (k for item in rounded for k in reversed(self._of_item[item])):
            while (
                self._allows(move := _Move(k, None, 1)) and self._rounded_by(k) > -1 and self._price(move) < 0
            ):
                self._make(move)


class _Stock:
    """Each item's levels, and what it costs to change them."""

    def __init__(self, problem: CapacitatedProblem, entries: Lots) -> None:
        self._net, self._lengths = stock_levels(problem, entries).tolist(), problem.period_lengths.tolist()
        self._floor, self._ceiling = (own.tolist() for own in stock_range(problem))
        self._level = guarded_level(problem).tolist()
        self._late = np.where(may_owe(problem), late_cost(problem)[:, None], np.inf).tolist()
        self._rates = np.column_stack(
            [problem.holding_cost, problem.safety_cost, problem.lost_sale_cost]
        ).tolist()

    def price(self, i: int, periods: range, change: int) -> float:
        """A shortage that may not be owed is lost, once, if it may be."""
        (holding, safety, lost), net, price, short = self._rates[i], self._net[i], 0.0, 0.0
        for t in periods:
            before, after = net[t], net[t] + change
            held, level = max(after, 0.0) - max(before, 0.0), self._level[i][t]
            if (
                (after > self._ceiling[i][t] + TRACE)
                if change > 0
                else (TRACE < self._floor[i][t] > after + TRACE)
            ):
                return math.inf
            under = max(level - max(after, 0.0), 0.0) - max(level - max(before, 0.0), 0.0)
            price += self._lengths[t] * (holding * held + safety * under)
            if self._late[i][t] < math.inf:
                price += self._lengths[t] * self._late[i][t] * (held - change)
            elif held - change > TRACE:
                short = max(short, held - change)
        return price + (lost * short if short else 0.0)

    def change(self, i: int, periods: range, change: int) -> None:
        for t in periods:
            self._net[i][t] += change
