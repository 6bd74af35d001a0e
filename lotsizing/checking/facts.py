"""What a capacitated plan comes to, worked out once for all the checks."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lotsizing.checking.verdict import Verdict
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import cleared


class PlanFacts:
    """Arrays are by item and period. With `until`, they end after that many periods."""

    def __init__(
        self,
        problem: CapacitatedProblem,
        lots: Sequence[Lot],
        verdict: Verdict,
        until: int | None,
        tolerance: float,
    ) -> None:
        self.problem, self.verdict, self.tolerance = problem, verdict, tolerance
        self.periods = problem.n_periods if until is None else until
        self.finished = self.periods == problem.n_periods
        """If not, later lots may still complete a run, or deliver what is owed."""
        self.lines = [LineFacts(self, position) for position in range(len(problem.lines))]
        made = np.zeros(problem.demand.shape)
        for lot in lots:
            made[lot.item, lot.period] += lot.quantity
            self.lines[lot.line].lots.append(lot)
        # An order or an opening stock can itself be the residue of a sum.
        largest = problem.demand.max(axis=1, keepdims=True)
        demand, opening = (
            cleared(given, largest) for given in (problem.demand, problem.initial_stock[:, None])
        )
        net = (opening + (made - demand).cumsum(axis=1))[:, :until]
        self.on_hand, self.owed = np.maximum(net, 0.0), np.maximum(-net, 0.0)
        self.passed = np.maximum(made.cumsum(axis=1), demand.cumsum(axis=1))[:, :until]
        """All that has gone through the stock. Its rounding errors grow with that."""
        self.may_owe = np.zeros(net.shape, dtype=bool)
        """For a rule to set."""

    def broken(self, rule: str, period: int, item: int | None, message: str, line: str | None = None) -> None:
        on_line = f", line {line!r}" if line else ""
        named = "" if item is None else f", item {self.problem.items[item]!r}"
        self.verdict.violations.append(
            f"{rule}{on_line}{named}, period {self.problem.label(period)}: {message}"
        )


class LineFacts:
    def __init__(self, plan: PlanFacts, position: int) -> None:
        self._problem, self._broken = plan.problem, plan.broken
        self.position, self.line = position, plan.problem.lines[position]
        self.lots: list[Lot] = []
        self.offered = self.line.capacity
        """By period, the time that it may use. A rule may add to it."""

    def broken(self, rule: str, period: int, item: int | None, message: str) -> None:
        self._broken(rule, period, item, message, self.line.name)

    @cached_property
    def initial(self) -> int | None:
        """The item that it starts in."""
        if self.line.initial_setup is not None:
            return self._problem.items.index(self.line.initial_setup)
        return self.lots[0].item if self.lots else None

    @cached_property
    def changeovers(self) -> list[tuple[int, Lot]]:
        """Each lot that needs a changeover, after the item that it changes from."""
        before = [self.initial, *(lot.item for lot in self.lots)]
        return [
            (i, lot) for i, lot in zip(before, self.lots, strict=False) if i is not None and i != lot.item
        ]

    @cached_property
    def used(self) -> np.ndarray:
        """By period, the time of its lots and changeovers, but for those that are not allowed."""
        line, used = self.line, np.zeros(self._problem.n_periods)
        for lot in self.lots:
            if (time := line.unit_time[lot.item]) < np.inf:
                used[lot.period] += time * lot.quantity
        for before, lot in self.changeovers:
            if (time := line.setup_time[before, lot.item]) < np.inf:
                used[lot.period] += time
        return used
