"""Which lot serves which order: first in, first out, with the earliest due first."""

from collections import defaultdict, deque
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from lotsizing.checking.checked_plan import CheckedPlan
from models.lots import table_of
from models.problems.capacitated import CapacitatedProblem
from models.problems.clock import Clock
from models.problems.details import OWED, OWED_FOR, Order
from models.problems.timeline import stock_changes, stock_levels
from models.steps import steps_of
from preprocessing.tolerance import ALLOWANCE

ON_TIME, UNTIMED = "on time", "made in its period"
AFTER_DUE, LATE, NOT_MADE, LOST = "after its due date", "late", "not made", "lost"
PROBLEMS = (LOST, NOT_MADE, LATE, AFTER_DUE)
"""The worst first."""
TRACE = timedelta(seconds=1)


class Serving(NamedTuple):
    """The part of an order that comes from one source."""

    order: Order
    amount: float
    status: str
    source: str = ""
    """stock, receipt or lot."""
    period: int | None = None
    """In which it is made or received, from 0."""
    lot: int | None = None
    """Its place in the plan, from 0."""
    ready_at: datetime | None = None


class _Supply(NamedTuple):
    amount: float
    source: str
    period: int | None = None
    lot: int | None = None


def servings(plan: CheckedPlan, only_doubtful: bool = False) -> list[list[Serving]]:
    """A list for each order, in order of period. Demand that no order accounts for is one order for each period.

    `only_doubtful` leaves out the items of which nothing can be late.
    """
    problem = plan.problem
    if not isinstance(problem, CapacitatedProblem) or plan.cost is None:
        return []
    pegging = _Pegging(problem, plan)
    found = [own for i in pegging.items(only_doubtful) for own in pegging.of_item(i) if own]
    return sorted(found, key=lambda own: own[0].order.period)


def worst_of(parts: list[Serving]) -> str | None:
    return next((status for status in PROBLEMS if any(own.status == status for own in parts)), None)


class _Pegging:
    def __init__(self, problem: CapacitatedProblem, plan: CheckedPlan) -> None:
        self._problem, self._entries = problem, plan.entries
        self._steps = steps_of(problem, plan.numbered_lots)
        self._clock = Clock(problem, self._steps)
        self._lost = table_of("lost", plan.entries, problem.demand.shape)
        self._taken = stock_changes(problem, plan.entries)[1]
        self._orders: dict[tuple[str, int], list[Order]] = defaultdict(list)
        for order in problem.details.orders_within(problem.items, problem.n_periods):
            self._orders[order.item, order.period - 1] += [order] * (order.quantity > 0)
        self._lots: dict[tuple[int, int], list[int]] = defaultdict(list)
        for k, lot in enumerate(plan.numbered_lots):
            self._lots[lot.item, lot.period] += [k] * (lot.quantity > 0)

    def items(self, only_doubtful: bool) -> list[int]:
        problem = self._problem
        dated = {item for (item, _), own in self._orders.items() if any(order.due for order in own)}
        is_short = (stock_levels(problem, self._entries, ALLOWANCE) < 0) | (self._lost > 0)
        chosen = is_short.any(axis=1) | [name in dated or not only_doubtful for name in problem.items]
        chosen |= problem.initial_stock < 0
        return list(np.flatnonzero(chosen).tolist())

    def of_item(self, i: int) -> Iterator[list[Serving]]:
        problem, supplies, used, passed = self._problem, deque(self._supplies(i)), 0.0, 0.0
        for t in range(problem.n_periods):
            for order, wanted, lost in [*self._wants(i, t), (None, self._taken[i, t], 0.0)]:
                parts, passed = [], passed + wanted
                trace = min(ALLOWANCE * passed, wanted / 2)
                while wanted > trace and supplies:
                    amount = min(wanted, supplies[0].amount - used)
                    wanted, used = wanted - amount, used + amount
                    if order and amount > trace:
                        parts.append(self._serving(order, amount, supplies[0], used))
                    if used >= supplies[0].amount * (1 - 1e-12):
                        supplies.popleft()
                        used = 0.0
                if order:
                    parts += [Serving(order, wanted, NOT_MADE)] * bool(wanted > trace)
                    yield parts + [Serving(order, lost, LOST)] * bool(lost)

    def _wants(self, i: int, t: int) -> Iterator[tuple[Order, float, float]]:
        """Each order, what is to be delivered of it, and what is lost. Returns and losses come off the last."""
        name, left = self._problem.items[i], float(self._problem.demand[i, t])
        if not t and (owed := -float(self._problem.initial_stock[i])) > 0:
            names = self._problem.details.items.get(name, {}).get(OWED_FOR)
            columns = OWED | ({OWED_FOR: names} if names else {})
            yield Order(item=name, period=1, quantity=owed, columns=columns), owed, 0.0
        if not left:
            return
        orders = sorted(self._orders.get((name, t), ()), key=lambda order: order.due or datetime.max)
        if (rest := left - sum(order.quantity for order in orders)) > ALLOWANCE * left:
            orders.append(Order.model_construct(item=name, period=t + 1, quantity=rest, columns={}))
        kept = left - float(self._lost[i, t])
        for order in orders:
            counted = min(order.quantity, left)
            wanted = min(counted, max(0.0, kept))
            left, kept = left - counted, kept - wanted
            yield order, wanted, (counted - wanted) * (counted - wanted > ALLOWANCE * counted)

    def _supplies(self, i: int) -> Iterator[_Supply]:
        problem = self._problem
        yield from [_Supply(float(problem.initial_stock[i]), "stock")] * bool(problem.initial_stock[i] > 0)
        for t, received in enumerate(problem.receipts[i].tolist()):
            yield from [_Supply(received, "receipt", t)] * (received > 0)
            lots = self._lots.get((i, t), [])
            for k in sorted(lots, key=lambda k: self._ready(k, 0.5) or datetime.max) if lots[1:] else lots:
                yield _Supply(self._steps[k].lot.quantity, "lot", t, k)

    def _ready(self, k: int, share: float) -> datetime | None:
        step = self._steps[k]
        return self._clock.made_by(step, share) if self._clock.runs(step.lot.line) else None

    def _serving(self, order: Order, amount: float, supply: _Supply, used: float) -> Serving:
        ready = None if supply.lot is None else self._ready(supply.lot, used / supply.amount)
        status, edges = ON_TIME, self._problem.edges
        if supply.period is not None and (supply.period >= order.period or order.is_owed):
            status = LATE
        elif ready and order.due:
            status = AFTER_DUE if ready > order.due + TRACE else ON_TIME
        elif order.due and supply.lot is not None and supply.period == order.period - 1:
            status = ON_TIME if edges and order.due >= edges[order.period] else UNTIMED
        return Serving(order, amount, status, supply.source, supply.period, supply.lot, ready)
