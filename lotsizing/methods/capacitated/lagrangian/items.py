"""Each item's cheapest lots at the prices, by the recursion of Wagner and Whitin with Zangwill's for backlog.

Between two of its lots, the line of the second either has a changeover to the item and stays set up from there, or is
set up all through. A lot pays for the cheaper of those, and the same again for its family. That is far stronger than
paying for the lot's own period alone, of which a line that never changes over could sell a part to every item.
"""

from typing import Any, NamedTuple

import numpy as np

from lotsizing.methods.capacitated.lagrangian.market import CARRY, ENTRY, FAMILY_CARRY, FAMILY_ENTRY, Market
from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, record, step

LOT = record("previous its_line begins", "price cost")
"""A lot by period and line. `cost` is the least up to it, with the lot before in period `previous` on `its_line`.

It serves the demand from period `begins` on, at `price` a unit.
"""
PERIOD = record("line", "clock due weighted alone served")
"""`due` and `weighted` add up the demand before it, and that times its `clock`. `alone` is what its demand costs with
a lot of its own. `served` is the least cost of the demand before it, ending with the lot at hand, on `line`."""


class Paths(NamedTuple):
    lots: Array
    periods: Array


def new_paths(market: Market) -> Paths:
    periods, lines = market.demand.shape[1], (market.items["end"] - market.items["first"]).max()
    paths = Paths(np.zeros((periods, lines), LOT), np.zeros(periods + 1, PERIOD))
    paths.periods["clock"] = market.clock
    return paths


@kernel
def plan_items(market: Market, paths: Paths, weight: float) -> float:
    """Returns their cost, and adds what they take to the market. `weight` is for the market's `made`."""
    cost = 0.0
    for i in range(len(market.items)):
        cost += _plan_item(market, paths, i, weight)
    return cost


@step
def _plan_item(market: Market, paths: Paths, i: int, weight: float) -> float:
    item, horizon = market.items[i], market.demand.shape[1]
    _prepare(market, paths, i)
    least, last, last_line, end = np.inf, -1, -1, 0
    for period in range(-1, horizon):
        reach, dearest = _serve_from(market, paths, i, period)
        for k in range(period + 1 if item.may_end_late else horizon, reach + 1):
            cost = paths.periods[k].served + _late_cost(paths, item, k, horizon, 0.0)
            if cost < least:
                least, last, last_line, end = cost, period, paths.periods[k].line, k
        for line in range(item.end - item.first if reach > period else 0):
            _offer_next_lots(market, paths, i, period, line, reach, dearest)
    while last >= 0:
        lot = paths.lots[last, last_line]
        amount = _amount(paths, item, lot, last, end)
        _take(market, market.pairs_of[item.first + last_line], lot.previous, last, amount, weight)
        last, last_line, end = lot.previous, lot.its_line, lot.begins
    return least


@inlined
def _prepare(market: Market, paths: Paths, i: int) -> None:
    item = market.items[i]
    for t in range(market.demand.shape[1]):
        period, following, demand = paths.periods[t], paths.periods[t + 1], market.demand[i, t]
        following.due, following.weighted = period.due + demand, period.weighted + period.clock * demand
        period.alone = np.inf
        for line in range(item.end - item.first):
            p = market.pairs_of[item.first + line]
            pair, lot = market.pairs[p], paths.lots[t, line]
            lot.price, lot.cost = pair.unit_cost + pair.unit_time * market.hourly[pair.line, t], np.inf
            if market.hours[pair.line, t] == 0.0 and pair.unit_time > 0.0:
                lot.price = np.inf
            elif demand > 0.0:
                setup = market.prices[p, t, ENTRY] + market.prices[p, t, FAMILY_ENTRY]
                period.alone = min(period.alone, setup + demand * lot.price)


@inlined
def _wait(paths: Paths, start: int, end: int) -> float:
    return float(paths.periods[end].clock - paths.periods[start].clock)


@inlined
def _late_cost(paths: Paths, item: Any, begins: int, end: int, price: float) -> float:
    """For the demand from `begins` on to wait until period `end`, and be made at that price; or to be lost."""
    first, last = paths.periods[begins], paths.periods[end]
    if last.due == first.due:
        return 0.0
    if item.lost == np.inf:
        amount = last.due - first.due
        return float(item.late * (last.clock * amount - (last.weighted - first.weighted)) + price * amount)
    cost = 0.0
    for t in range(begins, end):
        cost += (paths.periods[t + 1].due - paths.periods[t].due) * min(
            price + item.late * _wait(paths, t, end), item.lost
        )
    return cost


@inlined
def _amount(paths: Paths, item: Any, lot: Any, period: int, end: int) -> float:
    amount = 0.0
    for t in range(lot.begins, end):
        price = lot.price + (-item.late if t < period else item.holding) * _wait(paths, period, t)
        amount += (paths.periods[t + 1].due - paths.periods[t].due) * (price <= item.lost)
    return amount


@inlined
def _serve_from(market: Market, paths: Paths, i: int, period: int) -> tuple[int, float]:
    """Fill in `served` for the lots of this period, or of none. Returns how far it goes, and their highest price.

    A lot stops short of a demand that is cheaper with a lot of its own.
    """
    item, horizon, reach, dearest = market.items[i], market.demand.shape[1], period, 0.0
    if period < 0:
        reach = paths.periods[0].served = 0
        while reach < horizon and (market.demand[i, reach] == 0.0 or item.lost < np.inf):
            lost = market.demand[i, reach] * item.lost if market.demand[i, reach] else 0.0
            paths.periods[reach + 1].served = paths.periods[reach].served + lost
            reach += 1
        return reach, item.lost if item.lost < np.inf else 0.0
    for line in range(item.end - item.first):
        lot = paths.lots[period, line]
        cost, price = lot.cost, lot.price
        for t in range(period, horizon if cost < np.inf else period):
            if t > period and market.demand[i, t] * min(price, item.lost) > paths.periods[t].alone:
                break
            cost, price, following = (
                cost + market.demand[i, t] * min(price, item.lost),
                price + item.holding * _wait(paths, t, t + 1),
                paths.periods[t + 1],
            )
            if t >= reach or cost < following.served:
                following.served, following.line = cost, line
            reach, dearest = max(reach, t + 1), max(dearest, lot.price)
    return reach, dearest


@inlined
def _offer_next_lots(
    market: Market, paths: Paths, i: int, period: int, line: int, reach: int, dearest: float
) -> None:
    item, horizon = market.items[i], market.demand.shape[1]
    p, own, family = market.pairs_of[item.first + line], 0.0, 0.0
    for t in range(period + 1, horizon):
        if (
            t > reach
            and market.demand[i, reach] * item.late * _wait(paths, reach, t) >= paths.periods[reach].alone
        ):
            return
        own = min(own + market.prices[p, t, CARRY], market.prices[p, t, ENTRY])
        family = min(family + market.prices[p, t, FAMILY_CARRY], market.prices[p, t, FAMILY_ENTRY])
        lot = paths.lots[t, line]
        for k in range(min(t, reach), period if lot.price < np.inf else horizon, -1):
            start = paths.periods[k]
            cost = start.served + own + family
            if k < t:
                cost += _late_cost(paths, item, k, t, lot.price)
            if cost < lot.cost:
                lot.cost, lot.previous, lot.its_line, lot.begins = cost, period, start.line, k
            late, held = _wait(paths, max(k - 1, 0), t), _wait(paths, max(period, 0), max(k - 1, 0))
            if lot.price + item.late * late >= dearest + item.holding * held:
                break


@inlined
def _take(market: Market, p: int, previous: int, period: int, amount: float, weight: float) -> None:
    market.load[market.pairs[p].line, period] += amount * market.pairs[p].unit_time
    market.made[p, period] += weight
    for entry, carry in ((ENTRY, CARRY), (FAMILY_ENTRY, FAMILY_CARRY)):
        cost, entered = 0.0, previous
        for t in range(previous + 1, period + 1):
            cost += market.prices[p, t, carry]
            if market.prices[p, t, entry] <= cost:
                cost, entered = market.prices[p, t, entry], t
        if entered > previous:
            market.wanted[p, entered, entry] += 1
        for t in range(entered + 1, period + 1):
            market.wanted[p, t, carry] += 1
