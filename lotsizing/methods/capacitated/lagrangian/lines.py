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
from preprocessing.jit import inlined, kernel, record, step

TALLY = record(real="balance entry carry entries")
"""Scratch: `balance` by the line's pairs, and the rest by its families."""


@kernel
def plan_lines(market: Market, tally: Array, weight: float) -> float:
    """Returns their cost, and takes what they give off what is wanted. `weight` is for the market's `carried`."""
    horizon, cost = market.hours.shape[1], 0.0
    for position in range(len(market.lines)):
        for t in range(horizon + 1):
            highest = _add_up_families(market, tally, market.lines[position], t)
            if t < market.lines[position].cold_from:
                cost += _carry(market, tally, market.lines[position], t, weight)
            else:
                cost += _carry_or_start(market, tally, position, t, weight)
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
    is_given = t == 0 and line.start >= 0
    least, best = np.inf, line.first
    for p in range(line.start if is_given else line.first, line.start + 1 if is_given else line.end):
        cost = _carrying_cost(market, tally, p, t)
        if cost < least:
            least, best = cost, p
    _sell_carry(market, line, best, t, weight)
    return least


@inlined
def _carrying_cost(market: Market, tally: Array, p: int, t: int) -> float:
    cost = -market.prices[p, t - 1, BALANCE] if t else 0.0
    if t < market.hours.shape[1]:
        cost += (
            market.prices[p, t, BALANCE] - market.prices[p, t, CARRY] - tally[market.pairs[p].family].carry
        )
    return float(cost)


@step
def _sell_carry(market: Market, line: Any, p: int, t: int, weight: float) -> None:
    market.carried[p, t] += weight
    if t:
        market.wanted[p, t - 1, BALANCE] -= 1
    if t < market.hours.shape[1]:
        _sell_opening(market, line, p, t, CARRY, FAMILY_CARRY)


@step
def _sell_opening(market: Market, line: Any, p: int, t: int, own: int, of_family: int) -> None:
    market.wanted[p, t, BALANCE] += 1
    market.wanted[p, t, own] -= 1
    for other in range(line.first, line.end):
        market.wanted[other, t, of_family] -= market.pairs[other].family == market.pairs[p].family


@step
def _carry_or_start(market: Market, tally: Array, position: int, t: int, weight: float) -> float:
    """From its first cold start on, a line may come into a period without a setup, and start up there or not."""
    line, is_cold = market.lines[position], market.cold[position, t]
    leaving, left, starting, started = 0.0, -1, 0.0, -1
    for p in range(line.first, line.end):
        pair = market.pairs[p]
        cost = (
            (-market.prices[p, t - 1, BALANCE] if t else 0.0)
            if is_cold
            else _carrying_cost(market, tally, p, t)
        )
        if cost < leaving:
            leaving, left = cost, p
        if t < market.hours.shape[1]:
            cost = (
                pair.startup_cost
                + market.hourly[position, t] * pair.startup_time
                + market.prices[p, t, BALANCE]
            )
            cost -= market.prices[p, t, ENTRY] + tally[pair.family].entry
            if cost < starting:
                starting, started = cost, p
    if is_cold and left >= 0:
        market.wanted[left, t - 1, BALANCE] -= 1
    elif left >= 0 and leaving <= starting:
        _sell_carry(market, line, left, t, weight)
        return leaving
    if started >= 0:
        market.load[position, t] += market.pairs[started].startup_time
        _sell_opening(market, line, started, t, ENTRY, FAMILY_ENTRY)
    return starting + leaving * is_cold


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
