"""The arc model as a matrix, with its columns and rows by line, item and period."""

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from lotsizing.methods.capacitated.setups import setups_of
from lotsizing.methods.capacitated.terms import KINDS, OF_THE_PLANT, are, index_of
from models.constraints.readout import Values, losses_from, lots_from_changeovers
from models.fields.numbers import Array
from models.lots import Entry, Lot
from models.problems.capacitated import CapacitatedProblem

if TYPE_CHECKING:
    from lotsizing.solvers.from_pyomo import Translation


class ArcProgram:
    """Index arrays hold -1 where a line does not run an item. `carried` has one more period, the start.

    It keeps nothing of Pyomo's, so it can be sent to a process that has not loaded that.
    """

    def __init__(
        self,
        problem: CapacitatedProblem,
        model: Any,
        blocks: list[Any],
        translation: "Translation",
        unordered: Array,
    ) -> None:
        self.problem, self.program = problem, translation.program
        self._numbers = {name: number for number, name in enumerate(problem.items)}
        self._variables = [translation.variables_of(block) for block in (model, *blocks)]

        def columns(block: Any, name: str, first_period: int = 1) -> Array:
            return self._table(getattr(block, name, {}), translation.columns, first_period)

        self.made, self.on, self.entries, self.startups, self.idle = (
            np.array([columns(block, name) for block in blocks])
            for name in ("made", "on", "entries", "startups", "idle_on_stay")
        )
        self.unordered = unordered
        """By line and period: each item has a start-up there, in place of a changeover."""
        self.makes = self.on.copy()
        """A binary that is 1 wherever anything is made. Added rows may bring a tighter one than `on`."""
        self.carried = np.array([columns(block, "carried", first_period=0) for block in blocks])
        self.of_the_plant = {name: columns(model, name) for name in OF_THE_PLANT}
        self.stock, self.backlog, self.shortfall = (self.of_the_plant[name] for name in OF_THE_PLANT[:3])
        self.changeover_time, self.overtime = (
            np.array(
                [
                    translation.find(map(dict(getattr(block, name).items()).get, block.periods))
                    for block in blocks
                ]
            )
            for name in ("changeover_time", "overtime")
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

    def _table(self, component: Any, number: Any, first_period: int) -> Array:
        table = np.full((self.problem.n_items, self.problem.n_periods + 1 - first_period), -1)
        for (i, t), position in zip(component.keys(), number(component.values()), strict=True):
            table[self._numbers[i], t - first_period] = position
        return table

    def columns_of(self, terms: Array) -> Array:
        """-1 where the model lacks the term."""
        columns = np.full(len(terms), -1)
        for kind in KINDS:
            if (chosen := are(terms, kind)).any():
                columns[chosen] = self.table(kind)[index_of(terms[chosen], kind)]
        return columns

    def table(self, kind: str) -> Array:
        """The columns of that kind of variable."""
        if kind == "changeovers":
            return self._changeover_columns()
        return self.of_the_plant[kind] if kind in self.of_the_plant else np.asarray(getattr(self, kind))

    def _changeover_columns(self) -> Array:
        problem = self.problem
        table = np.full(
            (len(problem.lines), problem.n_periods, problem.n_items, problem.n_items), -1, np.int32
        )
        table[tuple(self.arcs.T)] = self.arc_columns
        return table

    def read(self, solution: Array) -> list[Entry]:
        def values_of(variables: dict[str, tuple[list[Any], Array]]) -> Values:
            @cache
            def values(name: str) -> dict[Any, float]:
                keys, columns = variables.get(name, ([], []))
                return dict(zip(keys, solution[columns].tolist(), strict=True))

            return values

        plant, *lines = map(values_of, self._variables)
        return [*lots_from_changeovers(lines, self.problem), *losses_from(plant, self.problem)]

    def setups(self, lots: list[Lot]) -> tuple[Array, Array]:
        """A mask of the columns that say which changeovers these lots have, and values for those columns."""
        setups = setups_of(self.problem, lots)
        setups.startups[:] |= self.unordered[:, None] & setups.on
        setups.carried[self.unordered[:, -1], :, -1] = False
        values, mask = np.zeros(len(self.program.cost)), np.zeros(len(self.program.cost), dtype=bool)
        mask[self.arc_columns], values[self.arc_columns] = True, setups.changeovers[tuple(self.arcs.T)]
        for columns, chosen in (
            (self.carried, setups.carried),
            (self.on, setups.on),
            (self.startups, setups.startups),
        ):
            mask[columns[columns >= 0]], values[columns[chosen & (columns >= 0)]] = True, 1
        return mask, values
