"""From the mean of many solutions to one in which a family's items are made together.

That mean is spread over all the periods that would serve as well. Here each item pays its share of its family's
changeover among those that are made with it, so lots gather where there are some already (slope scaling).
"""

import numpy as np
from scipy import sparse

from lotsizing.methods.capacitated.lagrangian.items import new_paths, plan_items
from lotsizing.methods.capacitated.lagrangian.market import ENTRY, FAMILY_ENTRY, Market, Scales
from models.fields.numbers import Array

WEIGHT = 0.2
"""Of the newest solution, in the mean. More gathers sooner, and less well."""
HOURLY_STEP, FULL = 0.7, 0.96
"""How fast the price of an hour follows the load, and the load at which it stays."""


class Gathering:
    def __init__(self, market: Market, scales: Scales, made: Array) -> None:
        """It starts from `made`, by pair and period, and from the market's prices of time."""
        self.made, self._scales, self._paths = made.copy(), scales, new_paths(market)
        self._market = market._replace(
            prices=np.full_like(market.prices, np.inf),
            hourly=market.hourly.copy(),
            wanted=np.zeros_like(market.wanted),
            load=np.zeros_like(market.load),
            made=self.made,
        )
        self._load = market.hours.copy()
        self._by_family, self._by_line = (
            sparse.csr_matrix((np.ones(len(rows)), (rows, np.arange(len(rows)))))
            for rows in (scales.family, market.pairs["line"])
        )

    def step(self) -> None:
        market, scales = self._market, self._scales
        (item_cost, family_cost), (item_time, family_time) = scales.ways.transpose(0, 2, 1)[..., None]
        company = (self._by_family @ self.made)[scales.family] - self.made
        share, hourly = (
            np.bincount(scales.family)[scales.family, None] / (1 + company),
            market.hourly[market.pairs["line"]],
        )
        market.prices[:, :, ENTRY] = item_cost + hourly * item_time
        market.prices[:, :, FAMILY_ENTRY] = share * (family_cost + hourly * family_time)
        self.made *= 1 - WEIGHT
        market.load[:] = 0.0
        plan_items(market, self._paths, WEIGHT)
        self._load += WEIGHT * (market.load - self._load)
        load = self._load + self._by_line @ (self.made * (item_time + share * family_time))
        over = (load / np.where(market.hours > 0, market.hours, np.inf) - FULL).clip(max=1)
        market.hourly[:] = (market.hourly + HOURLY_STEP * over * (market.hourly + scales.hourly)).clip(0)
