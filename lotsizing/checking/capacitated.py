"""The rules and the price of a capacitated plan."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from lotsizing.checking.verdict import Verdict, number
from models.capacitated import CapacitatedProblem
from models.line import Line
from models.lots import Lot
from models.numbers import Array
from preprocessing.tolerance import ALLOWANCE, cleared, fits, same

CAUSES = ("changeovers", "holding", "lateness", "production", "overtime", "safety stock")


def check_capacitated(
    problem: CapacitatedProblem, lots: Sequence[Lot], until: int | None = None, tolerance: float = ALLOWANCE
) -> Verdict:
    """With `until`, the lots are a plan's first periods, and only what those periods settle is judged and priced."""
    verdict = Verdict(dict.fromkeys(CAUSES, 0.0))
    made = np.zeros(problem.demand.shape)
    by_line: list[list[Lot]] = [[] for _ in problem.lines]
    for lot in lots:
        made[lot.item, lot.period] += lot.quantity
        by_line[lot.line].append(lot)
    # An order or an opening stock can itself be the residue of a sum.
    largest = problem.demand.max(axis=1, keepdims=True)
    demand, opening = (cleared(given, largest) for given in (problem.demand, problem.initial_stock[:, None]))
    net = opening + (made - demand).cumsum(axis=1)
    # Rounding errors in the stock grow with all that has passed through it.
    passed = np.maximum(made.cumsum(axis=1), demand.cumsum(axis=1))
    finished = until in (None, problem.n_periods)
    for position, (line, own_lots) in enumerate(zip(problem.lines, by_line, strict=True)):
        checker = _LineChecker(problem, line, own_lots, verdict, tolerance)
        checker.check_order()
        checker.check_time()
        checker.check_runs(finished)
        checker.check_fixed(
            [lot for lot in problem.fixed() if lot.line == position and lot.period < (until or np.inf)]
        )
        if problem.zero_switch:
            checker.check_zero_switch(net > tolerance * passed)
    _check_stock(problem, net[:, :until], passed[:, :until], finished, verdict, tolerance)
    return verdict


def _check_stock(
    problem: CapacitatedProblem, net: Array, passed: Array, finished: bool, verdict: Verdict, tolerance: float
) -> None:
    on_hand, owed, level = np.maximum(net, 0.0), np.maximum(-net, 0.0), problem.safety_stock[:, None]
    verdict.charge("holding", problem.holding_cost[:, None], on_hand, passed)
    verdict.charge(
        "safety stock", problem.safety_cost[:, None], np.maximum(level - on_hand, 0.0), passed + level
    )
    short = owed > tolerance * passed
    if problem.backlog_cost is not None:
        verdict.charge("lateness", problem.backlog_cost[:, None], owed, passed)
        short[:, : None if problem.final_backlog or not finished else -1] = False
    for t, i in np.argwhere(short.T):
        verdict.violations.append(
            f"demand, item {problem.items[i]!r}, period {problem.label(t)}: {number(owed[i, t])} units short."
        )
    if problem.storage_limit is not None:
        total, surely = on_hand.sum(axis=0), np.maximum(on_hand - tolerance * passed, 0.0).sum(axis=0)
        for t in np.flatnonzero(~fits(surely, problem.storage_limit, tolerance)).tolist():
            verdict.violations.append(
                f"storage_limit, period {problem.label(t)}: {number(total[t])} units on hand, "
                f"but there is room for {number(problem.storage_limit)}."
            )


class _LineChecker:
    def __init__(
        self, problem: CapacitatedProblem, line: Line, lots: list[Lot], verdict: Verdict, tolerance: float
    ) -> None:
        self.problem, self.line, self.lots, self.verdict = problem, line, lots, verdict
        self.tolerance = tolerance
        stated = None if line.initial_setup is None else problem.items.index(line.initial_setup)
        self.initial = lots[0].item if stated is None and lots else stated

    def broken(self, rule: str, period: int, item: int | None, message: str) -> None:
        line = f", line {self.line.name!r}" if self.line.name else ""
        named = "" if item is None else f", item {self.problem.items[item]!r}"
        self.verdict.violations.append(f"{rule}{line}{named}, period {self.problem.label(period)}: {message}")

    def changeovers(self) -> list[tuple[int, Lot]]:
        """Each lot that needs a changeover, after the item that it changes from."""
        before = [self.initial, *(lot.item for lot in self.lots)]
        return [
            (i, lot) for i, lot in zip(before, self.lots, strict=False) if i is not None and i != lot.item
        ]

    def check_order(self) -> None:
        for earlier, lot in pairwise(self.lots):
            if lot.period < earlier.period:
                after = self.problem.label(earlier.period)
                self.broken("order", lot.period, lot.item, f"this lot stands after one of period {after}.")
        for lot in self.lots:
            if not 0 <= lot.quantity < np.inf:
                self.broken("quantity", lot.period, lot.item, f"{lot.quantity} cannot be made.")

    def check_time(self) -> None:
        line, costs = self.line, self.verdict.costs
        used = np.zeros(self.problem.n_periods)
        for lot in self.lots:
            if np.isinf(line.unit_time[lot.item]):
                self.broken("unit_time", lot.period, lot.item, "the line is never set up for this item.")
            else:
                used[lot.period] += line.unit_time[lot.item] * lot.quantity
                costs["production"] += float(line.unit_cost[lot.item] * lot.quantity)
        for before, lot in self.changeovers():
            if np.isinf(line.setup_time[before, lot.item]):
                source = self.problem.items[before]
                self.broken(
                    "setup_time", lot.period, lot.item, f"the changeover from {source!r} is forbidden."
                )
            else:
                used[lot.period] += line.setup_time[before, lot.item]
                costs["changeovers"] += float(line.setup_cost[before, lot.item])
        overtime = np.clip(used - line.capacity, 0, line.overtime_limit)
        self.verdict.charge(
            "overtime", line.overtime_cost, overtime, used, waivable=np.inf
        )  # a trace fits without
        offered = line.capacity + line.overtime_limit
        for t in np.flatnonzero(~fits(used, offered, self.tolerance)).tolist():
            self.broken(
                "capacity", t, None, f"needs {number(used[t])} of time, but has {number(offered[t])}."
            )

    def runs(self) -> list[tuple[int, int, float, float]]:
        """Each run's item, first period, size and minimum. The first includes the run in progress."""
        runs = (
            []
            if self.initial is None
            else [(self.initial, 0, self.line.run_made, self.line.run_made + self.line.run_owed)]
        )
        for item, group in groupby(self.lots, key=lambda lot: lot.item):
            lots = list(group)
            _, period, size, least = (
                runs.pop() if runs[-1][0] == item else (item, lots[0].period, 0.0, self.line.min_lot[item])
            )
            runs.append((item, period, size + sum(lot.quantity for lot in lots), least))
        return runs

    def check_runs(self, finished: bool) -> None:
        runs = self.runs()
        for position, (item, period, size, least) in enumerate(runs, start=1):
            most, multiple, a_run = (
                self.line.max_lot[item],
                self.line.lot_multiple[item],
                f"a run of {number(size)}",
            )
            if not fits(size, most, self.tolerance):
                self.broken("max_lot", period, item, f"{a_run} is over the maximum of {number(most)}.")
            if position == len(runs) and not finished:
                return
            if size < least * (1 - self.tolerance):
                self.broken("min_lot", period, item, f"{a_run} is under the minimum of {number(least)}.")
            if multiple and abs(size - round(size / multiple) * multiple) > self.tolerance * max(
                size, multiple
            ):
                self.broken("lot_multiple", period, item, f"{a_run} is no multiple of {number(multiple)}.")

    def check_fixed(self, fixed: list[Lot]) -> None:
        missing: dict[tuple[int, int], float] = defaultdict(float)
        for lot in fixed:
            missing[lot.period, lot.item] += lot.quantity * (1 - self.tolerance)
        for lot in self.lots if fixed else ():
            missing[lot.period, lot.item] -= lot.quantity
        for (period, item), amount in missing.items():
            if amount > 0:
                self.broken(
                    "fixed_lots", period, item, f"makes {number(amount, 4)} units less than is fixed."
                )
        for period in range(self.problem.frozen_periods):
            own, frozen = ([lot for lot in lots if lot.period == period] for lots in (self.lots, fixed))
            kept = all(
                a.item == b.item and same(a.quantity, b.quantity, self.tolerance)
                for a, b in zip(own, frozen, strict=False)
            )
            if len(own) != len(frozen) or not kept:
                self.broken("frozen_periods", period, None, "the lots are not the fixed ones.")

    def check_zero_switch(self, in_stock: Array) -> None:
        carried: dict[int, int] = {}
        for before, lot in self.changeovers():
            first = carried.setdefault(lot.period, before)
            if lot.period > 0 and lot.item != first and in_stock[lot.item, lot.period - 1]:
                self.broken("zero_switch", lot.period, lot.item, "it is set up while it is still in stock.")
