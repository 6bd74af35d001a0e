"""Whole units: no lot has a fraction of one."""

from fractions import Fraction
from typing import Any

import numpy as np

from models.fields.field import Flag
from models.fields.numbers import Array
from models.rules.lot_limits import MOST_BATCHES
from models.rules.rule import Block, Data, Line, Plant, Rule
from preprocessing.tolerance import count_of

PARTS = ("made", "head", "inner", "tail")


class WholeUnits(Rule):
    rank = 95
    plant_fields = {"whole_units": Flag(version=2, help="Every lot is a whole number of units.")}
    features = ("whole_units",)
    surplus_pays = True
    revisits_pay = remembers = False

    def add_line_rows(self, block: Block, line: Data) -> None:
        """It has no rows: `made` is a whole number, and so are its parts under lot limits."""
        from pyomo.core import NonNegativeIntegers

        for name in PARTS:
            for amount in getattr(block, name, {}).values():
                amount.domain = NonNegativeIntegers
                amount.setub(np.floor(count_of(amount.ub, 1.0)).item())

    def worth_making(self, problem: Plant, amount: Array) -> Array:
        """Each period's need is rounded up, where stock does not keep."""
        return amount + np.where(np.isfinite(problem.shelf_life), problem.n_periods, 1)[:, None]

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        return stock + 1

    def surplus_per_run(self, line: Line) -> Array | float:
        return 0.0


def whole_sizes(line: Line) -> dict[str, Any]:
    """The line's lot limits, as tight as whole units make them. A line without a way to keep them stays as it is."""
    least, owed = (np.ceil(count_of(own, 1.0)) for own in (line.min_lot, line.run_owed))
    most = np.floor(count_of(line.max_lot, 1.0))
    is_open = (least <= most) & bool(float(line.run_made).is_integer())
    sizes = {"min_lot": least, "max_lot": most, "lot_multiple": _whole(line.lot_multiple)}
    tighter = {name: np.where(is_open, size, getattr(line, name)) for name, size in sizes.items()}
    return tighter | ({"run_owed": float(owed)} if is_open.all() else {})


def _whole(sizes: Array) -> Array:
    """The least whole multiple of each."""
    fractions = (Fraction(size).limit_denominator(MOST_BATCHES) for size in sizes.tolist())
    found = np.array([float(own.numerator) for own in fractions])
    return np.where(
        count_of(found, np.where(sizes > 0, sizes, 1.0)) % 1 == 0, np.maximum(found, sizes), sizes
    )
