"""Moving the prices: subgradient steps with momentum, each in the scale of what it prices."""

from collections.abc import Callable
from functools import cache

import numpy as np

from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.lagrangian.gathering import Gathering
from lotsizing.methods.capacitated.lagrangian.items import new_paths, plan_items
from lotsizing.methods.capacitated.lagrangian.lines import TALLY, plan_lines
from lotsizing.methods.capacitated.lagrangian.market import (
    BALANCE,
    CARRY,
    FAMILY_CARRY,
    FAMILY_ENTRY,
    Market,
    market_of,
    scales_of,
)
from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from preprocessing.jit import inlined, kernel
from preprocessing.tolerance import LAST_DIGITS

PACE = np.array([1.0, 1.0, 2.0, 2.0, 1.0])
"""For each kind of price, against the others."""
HOURLY_PACE = 3.0
MOMENTUM = 0.87
"""More evens out the swings of the solutions, and follows a change later."""
LONGEST, SHORTEST = 0.3, 0.003
"""Steps, as shares of a price's scale. Long ones go far, and short ones settle."""
MOST_HOURLY = 1e9
"""In usual prices of an hour. Where the orders cannot fit, it would rise without end."""
FIRST_PRICES = 0.9
"""As a share of what the cheapest changeovers cost."""


class Ascent:
    def __init__(self, problem: CapacitatedProblem) -> None:
        self._market, self._constant = market, _ = market_of(problem)
        self._scales, self._paths, self._tally = (
            scales_of(market),
            new_paths(market),
            np.zeros(problem.n_items, TALLY),
        )
        self._speed, self._hourly_speed = np.zeros_like(market.wanted), np.zeros_like(market.hourly)
        self._regular = np.array([line.capacity for line in problem.lines])
        self._overtime_cost = np.array([line.overtime_cost for line in problem.lines])
        market.prices[:, :, :FAMILY_ENTRY] = FIRST_PRICES * self._scales.ways[0, :, None, :1]
        market.prices[:, :, FAMILY_ENTRY:BALANCE] = FIRST_PRICES * self._scales.ways[0, :, None, 1:]
        pair, period = np.nonzero(market.cold[market.pairs["line"], :-1])
        market.prices[pair, period, CARRY] = market.prices[pair, period, FAMILY_CARRY] = np.inf
        self._early = np.array([line.early_hours for line in problem.lines])
        self.bound, self._remembered = -np.inf, 0.0

    def guide(self) -> Guide:
        """The mean of the latest solutions."""
        market = self._market
        return Guide(*(self._by_line(own / self._remembered) for own in (market.made, market.carried)))

    def gathered_guide(self, go_on: Callable[[], bool]) -> Guide:
        gathering = Gathering(self._market, self._scales, self._market.made / np.float32(self._remembered))
        while go_on():
            gathering.step()
        on, carried = self._by_line(gathering.made), self.guide().carried
        carried[:, :, 1:-1] = on[:, :, :-1] * (on[:, :, 1:] + carried[:, :, 1:-1])
        return Guide(on, carried)

    def _by_line(self, values: Array) -> Array:
        market = self._market
        table = np.zeros((len(market.lines), len(market.items), values.shape[1]), np.float32)
        table[market.pairs["line"], market.pairs["item"]] = values
        return table

    def step(self, done: float, weight: float) -> None:
        """`done` goes from 0 to 1 as the steps shorten. `weight` is that of this step's solution in the guide."""
        market, length = self._market, LONGEST * (SHORTEST / LONGEST) ** done
        self._remembered = (self._remembered + weight) * (1 - weight)
        market.load[:] = 0.0
        cost = plan_items(market, self._paths, weight) + plan_lines(market, self._tally, weight)
        overtime = (market.hours - self._regular) * (market.hourly > self._overtime_cost)
        lent = self._early * (
            np.diff(market.hourly, prepend=0) > 0
        )  # to a changeover, from the period before
        hours = self._regular + overtime - np.diff(lent, append=0)
        paid = (market.hourly * hours - self._overtime_cost * overtime).sum()
        if cost < np.inf:
            self.bound = max(self.bound, self._constant + cost - paid - LAST_DIGITS * (abs(cost) + abs(paid)))
        _move_prices(market, self._speed, self._scales.ways, length * PACE, MOMENTUM, 1 - weight)
        over = (market.load - hours) / np.where(market.hours > 0, market.hours, np.inf)
        self._hourly_speed += (1 - MOMENTUM) * (over.clip(max=2) - self._hourly_speed)
        change = HOURLY_PACE * length * self._hourly_speed * (market.hourly + self._scales.hourly)
        market.hourly[:] = (market.hourly + change).clip(0, MOST_HOURLY * self._scales.hourly)


@kernel
def _move_prices(
    market: Market, speed: Array, usual: Array, lengths: Array, momentum: float, kept: float
) -> None:
    """Also clears what is wanted, and lets the record of the solutions fade."""
    for p in range(len(market.pairs)):
        market.carried[p, market.hours.shape[1]] *= kept
        for t in range(market.hours.shape[1]):
            hourly = market.hourly[market.pairs[p].line, t]
            own, family = usual[0, p, 0] + hourly * usual[1, p, 0], usual[0, p, 1] + hourly * usual[1, p, 1]
            for kind in range(BALANCE + 1):
                wanted = min(max(market.wanted[p, t, kind], -2.0), 2.0)
                pace = speed[p, t, kind] = _faded(momentum * speed[p, t, kind] + (1 - momentum) * wanted)
                scale = family if FAMILY_ENTRY <= kind <= FAMILY_CARRY else own
                price = market.prices[p, t, kind] + lengths[kind] * scale * pace
                market.prices[p, t, kind], market.wanted[p, t, kind] = (
                    price if kind == BALANCE else max(0.0, price),
                    0.0,
                )
            market.made[p, t] = _faded(market.made[p, t] * kept)
            market.carried[p, t] = _faded(market.carried[p, t] * kept)


@inlined
def _faded(value: float) -> float:
    """Numbers too small to be normal are slow."""
    return value if abs(value) > 1e-20 else 0.0


@cache
def warm_up() -> None:
    Ascent(
        CapacitatedProblem(demand=[[1]], holding_cost=1, capacity=1, setup_time=[[0]], setup_cost=[[0]])
    ).step(0, 0.1)
