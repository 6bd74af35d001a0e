"""What each line sells at the prices: a changeover to each item where one pays, and one item at each period's end."""

from typing import Any

import numpy as np

from lotsizing.methods.capacitated.lagrangian.market import (
    BALANCE,
    CARRY,
    ENTRY,
    FAMILY_CARRY,
    FAMILY_ENTRY,
    Market,
)
from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, record

TALLY = record(real="balance entry carry entries")
"""Scratch: `balance` by the line's pairs, and the rest by its families."""


@kernel
def plan_lines(market: Market, tally: Array, weight: float) -> float:
    """Returns their cost, and takes what they give off what is wanted. `weight` is for the market's `carried`."""
    horizon, cost = market.hours.shape[1], 0.0
    for position in range(len(market.lines)):
        for t in range(horizon + 1):
            highest = _add_up_families(market, tally, market.lines[position], t)
            cost += _carry(market, tally, market.lines[position], t, weight)
            if t < horizon:
                cost += _change_over(market, tally, position, t, highest)
    return cost


@inlined
def _add_up_families(market: Market, tally: Array, line: Any, t: int) -> float:
    """Returns the highest price of balance."""
    for family in range(line.families):
        tally[family].entry = tally[family].carry = tally[family].entries = 0.0
    highest = -np.inf
    for p in range(line.first, line.end if t < market.hours.shape[1] else 0):
        own = tally[market.pairs[p].family]
        own.entry += market.prices[p, t, FAMILY_ENTRY]
        own.carry += market.prices[p, t, FAMILY_CARRY]
        tally[p - line.first].balance = market.prices[p, t, BALANCE]
        highest = max(highest, market.prices[p, t, BALANCE])
    return highest


@inlined
def _carry(market: Market, tally: Array, line: Any, t: int, weight: float) -> float:
    """Into period t."""
    is_given, is_inside = t == 0 and line.start >= 0, t < market.hours.shape[1]
    least, best = np.inf, line.first
    for p in range(line.start if is_given else line.first, line.start + 1 if is_given else line.end):
        cost = -market.prices[p, t - 1, BALANCE] if t else 0.0
        if is_inside:
            cost += (
                market.prices[p, t, BALANCE]
                - market.prices[p, t, CARRY]
                - tally[market.pairs[p].family].carry
            )
        if cost < least:
            least, best = cost, p
    market.carried[best, t] += weight
    if t:
        market.wanted[best, t - 1, BALANCE] -= 1
    if is_inside:
        market.wanted[best, t, BALANCE] += 1
        market.wanted[best, t, CARRY] -= 1
        for p in range(line.first, line.end):
            market.wanted[p, t, FAMILY_CARRY] -= market.pairs[p].family == market.pairs[best].family
    return least


@inlined
def _change_over(market: Market, tally: Array, position: int, t: int, highest: float) -> float:
    line, hourly, total = market.lines[position], market.hourly[position, t], 0.0
    for p in range(line.first, line.end):
        pair = market.pairs[p]
        earned = market.prices[p, t, ENTRY] - market.prices[p, t, BALANCE]
        least, best = _cheapest(market, tally, pair.first_way, pair.outside, hourly, highest, earned, -1)
        besides, floor = tally[pair.family].entry, highest - hourly * pair.least_time
        least, best = _cheapest(
            market, tally, pair.outside, pair.end_way, hourly, floor, least + besides, best
        )
        if best >= 0:
            way = market.ways[best]
            total += least - besides - earned
            tally[pair.family].entries += best >= pair.outside
            market.load[position, t] += way.time
            market.wanted[p, t, ENTRY] -= 1
            market.wanted[p, t, BALANCE] += 1
            market.wanted[line.first + way.source, t, BALANCE] -= 1
    for p in range(line.first, line.end):
        market.wanted[p, t, FAMILY_ENTRY] -= tally[market.pairs[p].family].entries
    return total


@inlined
def _cheapest(
    market: Market,
    tally: Array,
    first: int,
    end: int,
    hourly: float,
    most_off: float,
    least: float,
    best: int,
) -> tuple[float, int]:
    """Of these ways, if any is under `least`. None costs less than its own cost less `most_off`."""
    for k in range(first, end):
        way = market.ways[k]
        if way.cost - most_off >= least:
            break
        cost = way.cost + hourly * way.time - tally[way.source].balance
        if cost < least:
            least, best = cost, k
    return least, best
