"""A relaxation's fractional setups, rounded to an order of lots that a search can start from."""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from models.rules.components import uses
from models.steps import spells

HEAD_START = (0.5, 0.9)
"""How much of a setup each item is taken to have had before the start. More makes lots earlier."""
HABIT = 0.5
"""How much an item's usual line counts, beside its line in the period itself."""


class Guide(NamedTuple):
    on: Array
    """By [line, item, period]: how far the item is made there."""
    carried: Array
    """By [line, item, period end], of which the first is the start."""

    def lots(self, problem: CapacitatedProblem, random: np.random.Generator) -> list[Lot]:
        """Their sizes mean nothing. An item gets a lot each time that its setups add up to a whole one.

        All items have the same head start, so those that the guide makes together stay together.
        A component gets a lot for each of its parents' too: a move cannot add both at once, and can drop a spare one.
        """
        whole = np.floor(random.uniform(*HEAD_START) + self.on.sum(axis=0).cumsum(axis=1))
        is_made = np.diff(whole, prepend=0) > 0
        for use in uses(problem):
            is_made[use.component, : max(0, problem.n_periods - use.lead)] |= is_made[use.parent, use.lead :]
        can_run = np.array([line.runs for line in problem.lines])[:, :, None]
        lines = (can_run + self.on + HABIT * self.on.mean(axis=2, keepdims=True)).argmax(axis=0)
        return [
            lot
            for position, line in enumerate(problem.lines)
            for lot in self.lots_of_line(
                problem, position, line, is_made & (lines == position) & line.runs[:, None]
            )
        ]

    def lots_of_line(
        self, problem: CapacitatedProblem, position: int, line: Line, is_made: Array
    ) -> list[Lot]:
        cost, carried = (
            np.where(line.allowed, line.setup_cost + 1e-6 * line.setup_time, np.inf),
            self.carried[position],
        )
        lots: list[Lot] = []
        first, spell_of, spell = problem.starts[position], spells(line), 0
        for t in np.flatnonzero(is_made.any(axis=0)).tolist():
            items = np.flatnonzero(is_made[:, t])
            if spell_of[t] != spell:
                first, spell = (
                    int(items[(line.startup_cost[items] + carried[items, t + 1]).argmin()]),
                    spell_of[t],
                )
            first = int(items[carried[items, t].argmax()]) if first is None else first
            order = _path(cost, first, items[items != first], carried[:, t + 1])
            lots += [Lot(t, item, 1.0, position) for item in order]
            first = order[-1]
        return lots


def _path(cost: Array, first: int, items: Array, carried: Array) -> list[int]:
    """From `first` to the item that is most surely carried out. It grows at whichever end that is cheaper."""
    head, tail = [first], items[np.argsort(carried[items])[-1:]].tolist()
    items = items[~np.isin(items, tail)]
    while len(items):
        onward, backward = cost[head[-1], items], cost[items, tail[-1]]
        end, k = (head, onward.argmin()) if onward.min() <= backward.min() else (tail, backward.argmin())
        end.append(int(items[k]))
        items = np.delete(items, k)
    return head + tail[::-1]
