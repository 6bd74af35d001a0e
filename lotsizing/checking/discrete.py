"""The rules and the price of a discrete plan."""

from collections.abc import Sequence

import numpy as np

from lotsizing.checking.verdict import Verdict
from models.lots import Lot
from models.problems.discrete import DiscreteProblem
from models.wording import number
from preprocessing.tolerance import ALLOWANCE


def check_discrete(problem: DiscreteProblem, lots: Sequence[Lot]) -> Verdict:
    verdict = Verdict({"changeovers": 0.0, "holding": 0.0})
    made = np.zeros(problem.demand.shape, dtype=int)
    before = None if problem.initial_setup is None else problem.items.index(problem.initial_setup)
    last_period = -1
    for lot in lots:
        where = f"item {problem.items[lot.item]!r}, period {problem.label(lot.period)}"
        made[lot.item, lot.period] += 1
        if not abs(lot.quantity - 1) <= ALLOWANCE:
            verdict.violations.append(f"quantity, {where}: each lot is 1 unit, not {number(lot.quantity)}.")
        gap = lot.period - last_period - 1
        if gap < 0:
            verdict.violations.append(
                f"order, {where}: a period holds one lot, and lots stand in order of time."
            )
        elif prices := _ways(problem, before, lot.item, gap):
            verdict.costs["changeovers"] += float(min(prices))
        else:
            verdict.violations.append(
                f"setup_time, {where}: no changeover or start fits the {gap} periods before it."
            )
        before, last_period = lot.item, lot.period
    stock = (made - problem.demand).cumsum(axis=1)
    verdict.costs["holding"] = float(problem.holding_cost @ np.maximum(stock, 0).sum(axis=1))
    for t, i in np.argwhere((stock < 0).T & (problem.demand > 0).T):
        verdict.violations.append(
            f"demand, item {problem.items[i]!r}, period {problem.label(t)}: {-stock[i, t]} units short."
        )
    for i in np.flatnonzero(stock[:, -1] > 0):
        verdict.violations.append(
            f"demand, item {problem.items[i]!r}: {stock[i, -1]} units more than the demand."
        )
    return verdict


def _ways(problem: DiscreteProblem, before: int | None, item: int, gap: int) -> list[float]:
    """The price of each way to get from one unit to the next, with `gap` periods between them."""
    if problem.idle == "keeps_setup":
        if before is None:
            return [0.0]
        return [problem.setup_cost[before, item]] if gap >= problem.setup_time[before, item] else []
    ways = []
    if before is not None and gap == problem.setup_time[before, item]:
        ways.append(problem.setup_cost[before, item])
    if gap >= problem.startup_time[item] + (before is not None):
        ways.append(problem.startup_cost[item])
    return ways
