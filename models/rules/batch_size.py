"""Batches: each lot is a whole number of them. No batch spans two periods, as one of a `lot_multiple` may."""

from math import floor
from typing import Any

import numpy as np

from models.errors import InputError
from models.fields.field import BY_ITEM
from models.fields.numbers import Array, Numbers
from models.fields.units import AMOUNT
from models.rules.lot_limits import is_coarse
from models.rules.rule import Block, Data, Line, Past, Plant, Rule
from preprocessing.tolerance import count_of


class BatchSize(Rule):
    rank = 52
    line_fields = {
        "batch_size": Numbers(
            BY_ITEM,
            unit=AMOUNT,
            default=0,
            optional=True,
            version=2,
            help="Each lot is a whole number of these. 0: any size.",
        )
    }
    features = ("batch_size",)
    surplus_pays = True
    revisits_pay = False
    remembers = True

    def validate_line(self, line: Line, items: list[str], where: str) -> None:
        size = line.batch_size[items.index(line.initial_setup)] if line.initial_setup else 0.0
        if size and count_of(line.run_made, size) % 1:
            raise InputError(
                f"{where}run_made: {line.run_made:g} is no whole number of batches of {size:g}. Round it."
            )

    def add_line_rows(self, block: Block, line: Data) -> None:
        """`lot_batches[i, t, part]` counts them in what is `made`, or under lot limits in each of its parts."""
        from pyomo.core import NonNegativeIntegers, Var

        size = line.keyed(line.line.batch_size * is_coarse(line.line.batch_size, line), "item")
        keys = [
            (i, t, part)
            for i, t in block.made
            if size[i]
            for part in (("head", "inner", "tail") if (i, t) in getattr(block, "head", ()) else ("made",))
        ]
        block.lot_batches = Var(
            keys,
            domain=NonNegativeIntegers,
            bounds=lambda _, i, t, part: (0, floor(count_of(line.most_made[i, t], size[i]))),
        )

        @block.Constraint(keys)
        def whole_batches(m: Block, i: str, t: int, part: str) -> Any:
            return getattr(m, part)[i, t] == size[i] * m.lot_batches[i, t, part]

    def rolled_line(self, problem: Plant, line: Line, past: Past) -> dict[str, Any]:
        """A batch that came out short or over still counts as one."""
        made = past.fields.get("run_made")
        if not made or not (size := line.batch_size[past.steps[-1].lot.item]):
            return {}
        most = line.max_lot[past.steps[-1].lot.item]
        return {"run_made": float(min(round(made / size), np.floor(count_of(most, size))) * size)}

    def surplus_per_run(self, line: Line) -> Array:
        return np.asarray(line.batch_size)

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        return np.where(np.any([line.batch_size for line in problem.lines], axis=0)[:, None], np.inf, stock)


def common_size(problem: Plant, sizes: list[Array]) -> Array:
    """By item, the least of these sizes by line, if those of all lines that run it are whole numbers of that; or 0."""
    own = np.where([line.runs for line in problem.lines], sizes, np.nan)
    least = np.nan_to_num(np.fmin.reduce(own))
    counts = count_of(np.nan_to_num(own), np.where(least > 0, least, 1.0))
    return np.asarray(least * (counts % 1 == 0).all(axis=0))
