"""The arc model as a matrix, with its columns and rows by line, item and period."""

from typing import Any

import numpy as np

from lotsizing.solvers.from_pyomo import Translation
from models.capacitated import CapacitatedProblem
from models.families.frame import line_blocks
from models.formulations import arc
from models.lots import Lot
from models.numbers import Array
from models.sizes import natural_sizes


class ArcProgram:
    """Index arrays hold -1 where a line does not run an item. `carried` has one more period, the start."""

    def __init__(
        self, problem: CapacitatedProblem, arcs: Array, flow: bool = True, covers: bool = True
    ) -> None:
        self.problem = problem
        self._model = model = arc.build(problem, arcs=arcs, flow=flow, covers=covers)
        self._translation = translation = Translation(model, natural_sizes(model, problem))
        self._numbers = {name: number for number, name in enumerate(problem.items)}
        self.program = translation.program
        blocks = line_blocks(model)
        self.made, self.on, self.entries = (
            np.array([self._columns(block, name) for block in blocks]) for name in ("made", "on", "entries")
        )
        self.carried = np.array([self._columns(block, "carried", first_period=0) for block in blocks])
        self.run_owes = np.array([self._columns(block, "run_owes", first_period=0) for block in blocks])
        self.stock, self.backlog, self.shortfall = (
            self._columns(model, name) for name in ("stock", "backlog", "shortfall")
        )
        self.entry_rows = np.array(
            [self._table(block.count_entries, translation.rows, 1) for block in blocks]
        )
        self.exit_rows = np.array([self._table(block.setup_flow, translation.rows, 1) for block in blocks])
        self.time_rows = np.array(
            [translation.rows(block.count_changeover_time.values()) for block in blocks]
        )
        keys = [
            (line, t - 1, self._numbers[i], self._numbers[j])
            for line, block in enumerate(blocks)
            for i, j, t in block.arcs
        ]
        self.arcs = np.array(keys, dtype=np.int64).reshape(-1, 4)
        """A row (line, period, from, to) per changeover, whose column is in `arc_columns`."""
        self.arc_columns = np.concatenate(
            [translation.columns(block.changeovers.values()) for block in blocks]
        )

    def _columns(self, block: Any, name: str, first_period: int = 1) -> Array:
        return self._table(getattr(block, name, {}), self._translation.columns, first_period)

    def _table(self, component: Any, number: Any, first_period: int) -> Array:
        table = np.full((self.problem.n_items, self.problem.n_periods + 1 - first_period), -1)
        for (i, t), position in zip(component.keys(), number(component.values()), strict=True):
            table[self._numbers[i], t - first_period] = position
        return table

    def lots(self, values: Array) -> list[Lot]:
        self._translation.load(values[: len(self.program.cost)])
        return arc.read_lots(self._model, self.problem)

    def setups(self, lots: list[Lot]) -> tuple[Array, Array]:
        """A mask of the columns that say which changeovers these lots have, and values for those columns."""
        counts, carried = changeover_counts(self.problem, lots)
        values, mask = np.zeros(len(self.program.cost)), np.zeros(len(self.program.cost), dtype=bool)
        mask[self.arc_columns], values[self.arc_columns] = True, counts[tuple(self.arcs.T)]
        on = carried[:, :, :-1] | (counts.sum(axis=2) > 0).transpose(0, 2, 1)
        for columns, chosen in ((self.carried, carried), (self.on, on)):
            mask[columns[columns >= 0]], values[columns[chosen]] = True, 1
        return mask, values


def changeover_counts(problem: CapacitatedProblem, lots: list[Lot]) -> tuple[Array, Array]:
    """Changeovers by [line, period, from, to], and the item carried, as a mask by [line, item, period end]."""
    lines, size, periods = len(problem.lines), problem.n_items, problem.n_periods
    counts = np.zeros((lines, periods, size, size), dtype=np.int16)
    carried = np.zeros((lines, size, periods + 1), dtype=bool)
    for position, line in enumerate(problem.lines):
        own = [lot for lot in lots if lot.line == position]
        first = own[0].item if own else int(np.argmax(line.runs))
        setup = first if line.initial_setup is None else problem.items.index(line.initial_setup)
        held = np.full(periods + 1, setup)
        for lot in own:
            if lot.item != setup:
                counts[position, lot.period, setup, lot.item] += 1
                held[lot.period + 1 :] = setup = lot.item
        carried[position, held, np.arange(periods + 1)] = True
    return counts, carried
