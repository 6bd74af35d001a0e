"""The part of the LP's MIP that is about its fullest line, where all together are too wide to branch on."""

import numpy as np

from lotsizing.methods.capacitated.bounds.cuts import PARTS
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.bounds.time_split import TimeSplit
from lotsizing.methods.capacitated.terms import OF_THE_PLANT
from lotsizing.solvers.program import Program
from models.fields.numbers import Array


class OneLine:
    """`line` is the one whose hours are worth most, and `items` a mask of those that it makes most of."""

    def __init__(self, relaxation: Relaxation, known: float) -> None:
        self._model = model = relaxation.model
        program, values, duals, periods = relaxation.as_mip(known)
        hours = np.array([line.capacity for line in model.problem.lines])
        self.line = int((abs(duals[model.time_rows]) * hours).sum(axis=1).argmax())
        self.items = np.append(values, 0.0)[model.made].sum(axis=2).argmax(axis=0) == self.line
        self.split = TimeSplit(
            program, values, duals, periods, self._rows_beside(program, relaxation.arcs[:, 0])
        )

    def _rows_beside(self, program: Program, lines_of_arcs: Array) -> Array:
        """A mask of those that are about other lines' items; or, if about no stock, other lines."""
        stocks, theirs, their_stocks = np.zeros((3, len(program.cost) + 1))
        theirs[len(self._model.program.cost) : -1] = lines_of_arcs != self.line
        for part in (*PARTS, "changeover_time"):
            columns = self._model.table(part)
            if part in OF_THE_PLANT:
                stocks[columns] = their_stocks[columns[~self.items]] = 1
            else:
                theirs[np.delete(columns, self.line, axis=0)] = 1
        counts = (abs(program.matrix) @ own[:-1] > 0 for own in (stocks, their_stocks, theirs))
        return np.where(*counts)
