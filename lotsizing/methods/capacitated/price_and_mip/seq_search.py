"""SeqSearch (section 3.1): column generation in an inner loop, and diving in an outer one."""

import math
from collections.abc import Sequence

import numpy as np

from lotsizing.methods.capacitated.price_and_mip.master import Column, Master, Schedule
from lotsizing.methods.capacitated.price_and_mip.walk_search import anneal_walk, best_walk, price_of
from lotsizing.methods.timed_build import built_in_time
from lotsizing.solvers.adapter import solve_program
from lotsizing.solvers.from_pyomo import Translation
from lotsizing.solving.run import Run
from models.constraints.readout import euler_orders, values_of
from models.formulations import prize_walk
from models.formulations.prize_walk import WalkPrices
from preprocessing.walks import Walk

POOL_PER_ITEM = 10
CLOSE_ENOUGH = 1e-4
"""The paper's pool size, and the gap to the bound of its footnote 1 at which the inner loop stops."""
OVERFULL = 1.3
"""A period's pool is trimmed once it is this many times that size. Trimming prices every sequence."""
MOST_DP_ITEMS = 16


class SeqSearch:
    def __init__(self, run: Run, master: Master, random: np.random.Generator) -> None:
        self.run, self.master, self.random = run, master, random
        self.incumbent: Schedule = {}
        self._pool_size = POOL_PER_ITEM * master.problem.n_items
        self._temperature = 0.1 * float(master.line.setup_cost.mean()) + 1e-12

    def search(self, periods: Sequence[int], until: float, at_random: bool = False) -> Schedule | None:
        """Fill these periods' pools. Returns the whole-number solution that the dive ends in, if it does."""
        master, bounds = self.master, (self.master.lower.copy(), self.master.upper.copy())
        self.generate(periods, self.run.seconds + 0.5 * (until - self.run.seconds), rounds=80)
        while master.lp.solved and not self.run.stopped() and self._round(periods, at_random):
            # A dive that is late goes on, with less pricing: it is of use only once it ends.
            self.generate(periods, math.inf, rounds=1 if self._is_late(until) else 4)
            if master.is_artificial:
                self.generate(periods, math.inf, rounds=4)
                if master.is_artificial:
                    break
        used = {
            column.period: column.walk
            for column, weight in zip(master.columns, master.weights, strict=False)
            if weight > 0.999
        }
        whole = not master.is_artificial and len(used) == master.periods
        master.restore(bounds)
        return used if whole else None

    def generate(self, periods: Sequence[int], until: float, rounds: float, exact: bool = False) -> float:
        """The inner loop. With `exact` pricing it returns a lower bound on the LP over all sequences."""
        master, bound = self.master, -math.inf
        self._solve_lp()
        while rounds > 0 and master.lp.solved and not self._is_late(until):
            rounds -= 1
            tolerance = CLOSE_ENOUGH * abs(master.lp.objective)
            found = [(t, *self._price_quickly(t)) for t in periods]
            if exact and -sum(min(0.0, price) for _, _, price in found) <= 3 * tolerance:
                found = [(t, *self._price_exactly(t, until)) for t in periods]
                bound = max(bound, master.lp.objective + sum(min(0.0, price) for _, _, price in found))
            if -sum(min(0.0, price) for _, _, price in found) <= tolerance:
                break
            if max(master.pool_sizes[periods]) > OVERFULL * self._pool_size:
                master.trim(self._pool_size, self.incumbent)
            if not master.add([Column(t, walk) for t, walks, _ in found for walk in walks]):
                break
            self._solve_lp()
        return bound

    def _solve_lp(self) -> None:
        before = self.master.lp.work
        self.master.lp.solve(self.run.stopped)
        self.run.spend(2e-3 + 5e-8 * (self.master.lp.work - before))

    def _is_late(self, until: float) -> bool:
        return self.run.stopped() or self.run.seconds > until

    def _round(self, periods: Sequence[int], at_random: bool) -> bool:
        """Fix the least fractional variable and those at 1: of U, else Y, else Z. False if all are whole.

        `at_random`, it is any fractional variable, which goes either way.
        """
        master = self.master
        for columns in (
            master.set_up[periods],
            master.entries[periods],
            master.carried[[periods[0], *np.add(periods, 1)]],
        ):
            values = master.lp.values[columns.ravel()]
            distance = np.abs(values - np.round(values))
            if distance.max() > 1e-6 and at_random:
                k = self.random.choice(np.flatnonzero(distance > 1e-6))
                master.fix(columns.ravel()[[k]], np.floor(values[k]) + self.random.integers(2))
                return True
            if distance.max() > 1e-6:
                k = np.where(distance > 1e-6, distance, 1.0).argmin()
                settled = (distance <= distance[k]) & (values > 0.5) | (np.arange(len(values)) == k)
                master.fix(columns.ravel()[settled], np.round(values[settled]))
                return True
        return False

    def _price_quickly(self, t: int) -> tuple[list[Walk], float]:
        """Anneal from sequences that the LP uses. Returns those that price out, and the least reduced cost."""
        master, prices = self.master, self.master.prices(t)
        own = [
            (weight, column.walk)
            for column, weight in zip(master.columns, master.weights, strict=True)
            if column.period == t and weight > 0
        ]
        starts = [walk for _, walk in sorted(own, reverse=True)[:3]] or [self.incumbent.get(t, (0,))]
        guided = self._within_fixings(prices, t)
        walks = [
            anneal_walk(guided, start, self._temperature, int(self.random.integers(2**31)))
            for start in starts
        ]
        self.run.spend(6e-5 * len(starts) * len(prices.prize))
        reduced = [price_of(prices, walk) for walk in walks]
        return [walk for walk, price in zip(walks, reduced, strict=True) if price < -1e-7], min(reduced)

    def _within_fixings(self, prices: WalkPrices, t: int) -> WalkPrices:
        """Prices under which a walk that keeps the fixed setups is far the cheapest."""
        master = self.master

        def pull(columns: np.ndarray) -> np.ndarray:
            return (
                10
                * master.penalty
                * ((master.lower[columns] > 0.5).astype(float) - (master.upper[columns] < 0.5))
            )

        first, last = prices.first - pull(master.carried[t]), prices.last - pull(master.carried[t + 1])
        return prices._replace(first=first, last=last, prize=prices.prize + pull(master.set_up[t]))

    def _price_exactly(self, t: int, until: float) -> tuple[list[Walk], float]:
        """By the dynamic program if that applies, else by the MIP of appendix C. The price is a lower bound."""
        run, problem, prices = self.run, self.master.problem, self.master.prices(t)
        if problem.n_items <= MOST_DP_ITEMS and prices.most_entries.max() <= 1:
            walk = best_walk(prices)
            return [walk], price_of(prices, walk)
        model = built_in_time(lambda: prize_walk.build(problem, prices), lambda: self._is_late(until))
        if model is None:
            return [], -math.inf
        translation = Translation(model)
        answer = solve_program(
            translation.program,
            run.limits(seconds=min(until - run.seconds, run.remaining), gap=0.0, options={}),
            run.stopped,
        )
        if answer.values is None:
            return [], -math.inf
        translation.load(answer.values)
        return [tuple(map(problem.items.index, euler_orders(values_of(model), [1])[1]))], answer.bound
