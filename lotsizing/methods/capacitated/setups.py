"""A plan's setups as the models' variables have them."""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.steps import spells, steps_of


class Setups(NamedTuple):
    changeovers: Array
    """Counts by [line, period, from, to]."""
    carried: Array
    """A mask by [line, item, period end], of which the first is the start."""
    startups: Array
    """A mask by [line, item, period]."""

    @property
    def entries(self) -> Array:
        """By [line, item, period], as is `on`."""
        return np.asarray(self.changeovers.sum(axis=2).transpose(0, 2, 1) + self.startups)

    @property
    def on(self) -> Array:
        return np.asarray(self.carried[:, :, :-1] | (self.entries > 0))


def setups_of(problem: CapacitatedProblem, lots: list[Lot]) -> Setups:
    lines, size, periods = len(problem.lines), problem.n_items, problem.n_periods
    counts = np.zeros((lines, periods, size, size), dtype=np.int16)
    carried = np.zeros((lines, size, periods + 1), dtype=bool)
    startups, steps = np.zeros((lines, size, periods), dtype=bool), steps_of(problem, lots)
    for position, line in enumerate(problem.lines):
        own, spell = [step for step in steps if step.lot.line == position], np.array(spells(line))
        spell = np.append(spell, spell[-1])
        first = own[0].lot.item if own else int(np.argmax(line.runs))
        held = np.where(spell == 0, first if (start := problem.starts[position]) is None else start, -1)
        for step in (step for step in own if step.changes):
            t, item = step.lot.period, step.lot.item
            if step.previous is None:
                startups[position, item, t] = True
            else:
                counts[position, t, step.previous, item] += 1
            held[t + 1 : np.searchsorted(spell, spell[t], "right")] = item
        carried[position, held, np.arange(periods + 1)] = held >= 0
    return Setups(counts, carried, startups)
