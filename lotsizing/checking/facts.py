"""What a capacitated plan comes to, worked out once for all the checks."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lotsizing.checking.verdict import Place, Verdict
from models.lots import LOSSES, Entry, Lot
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import cleared


class PlanFacts:
    """Arrays are by item and period. With `until`, those about stock end after that many periods."""

    def __init__(
        self,
        problem: CapacitatedProblem,
        entries: Sequence[Entry],
        verdict: Verdict,
        until: int | None,
        tolerance: float,
    ) -> None:
        self.problem, self.verdict, self.tolerance = problem, verdict, tolerance
        self.periods = problem.n_periods if until is None else until
        self.finished = self.periods == problem.n_periods
        """If not, later lots may still complete a run, or deliver what is owed."""
        self.lines = [LineFacts(self, position) for position in range(len(problem.lines))]
        self.made = np.zeros(problem.demand.shape)
        self.losses = {kind: np.zeros((problem.n_items, self.periods)) for kind in LOSSES}
        for entry in entries:
            if isinstance(entry, Lot):
                self.made[entry.item, entry.period] += entry.quantity
                self.lines[entry.line].lots += [entry] * (entry.period < self.periods)
            elif entry.period < self.periods:
                self.losses[entry.kind][entry.item, entry.period] += entry.quantity
        # An order or an opening stock can itself be the residue of a sum.
        largest = problem.demand.max(axis=1, keepdims=True)
        self._opening = cleared(problem.initial_stock[:, None], largest)
        self.into, self.out = self.made[:, :until].copy(), cleared(problem.demand, largest)[:, :until]
        """What comes into stock, and what leaves it. A rule may add to both."""
        self.may_owe = np.zeros(self.into.shape, dtype=bool)
        self.lengths = np.ones(self.periods)
        """How many times a cost per period counts in each. Both are for a rule to set."""

    @cached_property
    def net(self) -> np.ndarray:
        return np.asarray(self._opening + (self.into - self.out).cumsum(axis=1))

    @cached_property
    def on_hand(self) -> np.ndarray:
        return np.maximum(self.net, 0.0)

    @cached_property
    def owed(self) -> np.ndarray:
        return np.maximum(-self.net, 0.0)

    @cached_property
    def passed(self) -> np.ndarray:
        """All that has gone through the stock. Its rounding errors grow with that."""
        return np.maximum(self.into.cumsum(axis=1), self.out.cumsum(axis=1))

    def where(self, wrong: np.ndarray) -> list[list[int]]:
        """The period and item of each true entry, in order of time."""
        return list(np.argwhere(wrong.T).tolist())

    def broken(self, rule: str, period: int, item: int | None, message: str, line: str | None = None) -> None:
        on_line = f", line {line!r}" if line else ""
        named = "" if item is None else f", item {self.problem.items[item]!r}"
        text = f"{rule}{on_line}{named}, period {self.problem.label(period)}: {message}"
        self.verdict.violations.append(text)
        self.verdict.places[text] = Place(period, item, line)


class LineFacts:
    def __init__(self, plan: PlanFacts, position: int) -> None:
        self._problem, self._broken = plan.problem, plan.broken
        self.position, self.line = position, plan.problem.lines[position]
        self.lots: list[Lot] = []
        self.offered = self.line.capacity
        """By period, the time that it may use. A rule may add to it."""
        self.spell = [0] * plan.problem.n_periods
        """By period, how often it has lost its setup so far. For a rule to set."""

    def broken(self, rule: str, period: int, item: int | None, message: str) -> None:
        self._broken(rule, period, item, message, self.line.name)

    @cached_property
    def initial(self) -> int | None:
        """The item that it starts in."""
        if self.line.initial_setup is not None and not self.spell[0]:
            return self._problem.items.index(self.line.initial_setup)
        return self.lots[0].item if self.lots and not self.spell[self.lots[0].period] else None

    @cached_property
    def setups(self) -> list[int | None]:
        """For each lot, the item that the line is set up for before it. None is a line that has lost its setup."""
        before = [(self.initial, 0), *((lot.item, self.spell[lot.period]) for lot in self.lots)]
        return [
            i if spell == self.spell[lot.period] else None
            for (i, spell), lot in zip(before, self.lots, strict=False)
        ]

    @cached_property
    def changeovers(self) -> list[tuple[int, Lot]]:
        """Each lot that needs a changeover, after the item that it changes from."""
        return [
            (i, lot) for i, lot in zip(self.setups, self.lots, strict=True) if i is not None and i != lot.item
        ]

    @cached_property
    def setup_times(self) -> list[float]:
        """For each lot, the whole time of its changeover or start-up. One that is not allowed has none."""
        line = self.line
        times = (
            line.startup_time[lot.item] if i is None else line.setup_time[i, lot.item]
            for i, lot in zip(self.setups, self.lots, strict=True)
        )
        return [float(time) if time < np.inf else 0.0 for time in times]

    @cached_property
    def used(self) -> np.ndarray:
        """By period, the time of its lots and changeovers, but for those that are not allowed. A rule may shift it."""
        used = np.zeros(self._problem.n_periods)
        for lot, setup_time in zip(self.lots, self.setup_times, strict=True):
            time = self.line.unit_time[lot.item]
            used[lot.period] += setup_time + (time * lot.quantity if time < np.inf else 0.0)
        return used
