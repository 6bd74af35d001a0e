"""A plan's setups as the models' variables have them."""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem


class Setups(NamedTuple):
    changeovers: Array
    """Counts by [line, period, from, to]."""
    carried: Array
    """A mask by [line, item, period end], of which the first is the start."""

    @property
    def entries(self) -> Array:
        """By [line, item, period], as is `on`."""
        return np.asarray(self.changeovers.sum(axis=2).transpose(0, 2, 1))

    @property
    def on(self) -> Array:
        return np.asarray(self.carried[:, :, :-1] | (self.entries > 0))


def setups_of(problem: CapacitatedProblem, lots: list[Lot]) -> Setups:
    lines, size, periods = len(problem.lines), problem.n_items, problem.n_periods
    counts = np.zeros((lines, periods, size, size), dtype=np.int16)
    carried = np.zeros((lines, size, periods + 1), dtype=bool)
    for position, line in enumerate(problem.lines):
        own = [lot for lot in lots if lot.line == position]
        first = own[0].item if own else int(np.argmax(line.runs))
        setup = first if (start := problem.starts[position]) is None else start
        held = np.full(periods + 1, setup)
        for lot in own:
            if lot.item != setup:
                counts[position, lot.period, setup, lot.item] += 1
                held[lot.period + 1 :] = setup = lot.item
        carried[position, held, np.arange(periods + 1)] = True
    return Setups(counts, carried)
