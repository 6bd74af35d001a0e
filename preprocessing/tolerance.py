"""When two amounts count as equal. Code that asks whether something is zero, fits or is covered asks here.

Every tolerance is relative, so that no answer depends on units. Each function takes numbers or arrays.
"""

import math
from typing import Any

import numpy as np

LAST_DIGITS = 4e-15
"""What a few operations are off by. A bound gives up that share of the terms that cancel in it."""
CLOCK = 1e-13
"""What a moment is off by. It is so fine since a clock may read 1.8e9 while a job lasts 0.1."""
ROUNDING = 1e-11
"""What sums of decimals are off by, such as 1.1 + 2.2 against 3.3."""
NOISE = 1e-9
"""What long computations are off by: the search's flows, a solver's lot sizes, a least-squares fit."""
SOLVER = 2e-7
"""What a solver's own tolerances move a cost or a bound by."""
ALLOWANCE = 1e-6
"""What the checker allows in capacity, stock and lot limits: enough for numbers typed with seven digits."""
BEYOND_DOUBT = 10 * ALLOWANCE
"""Past the checker's allowance, so that what a count calls impossible is."""
SLIVER = 1e-3
"""The most of one order, batch or job that may pass for rounding, however large the sum that it is part of."""
SUM_DIGITS = 13
"""Enough that sums stay within ROUNDING, and few enough that 0.1 + 0.2 is written as 0.3."""
TYPED_DIGITS = (5, 11)
"""A number with more digits than the first, and no more than the second, may have been rounded by a person."""


def fits(amount: Any, limit: Any, tolerance: float = ROUNDING) -> Any:
    return amount <= limit + tolerance * abs(limit)


def same(one: Any, other: Any, tolerance: float = ROUNDING) -> Any:
    return abs(one - other) <= tolerance * np.maximum(abs(one), abs(other))


def cleared(difference: Any, total: Any, tolerance: float = ROUNDING) -> Any:
    """A difference between sums of about `total`, or 0 where it is only their residue."""
    return np.where(abs(difference) <= tolerance * total, 0.0, difference)


def excess(amount: Any, limit: Any, tolerance: float = ROUNDING) -> Any:
    """By how much the amount is above the limit, and 0 where it fits."""
    return np.where(fits(amount, limit, tolerance), 0.0, amount - limit)


def allowed_error(total: Any, part: Any) -> Any:
    """How far a total may be off by a person's rounding. A whole `part` of it is never rounding."""
    return np.maximum(ROUNDING * total, np.minimum(ALLOWANCE * total, SLIVER * part))


def count_of(amount: Any, size: Any) -> Any:
    """How many of that size make the amount. It is whole where only rounding keeps it from that."""
    count = np.asarray(amount / size, dtype=float)
    finite = np.where(np.isfinite(count), count, 0.0)
    whole = np.round(finite)
    return np.where(np.isfinite(count) & (abs(finite - whole) <= allowed_error(whole, 1.0)), whole, count)


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def may_be_rounded(values: Any) -> bool:
    """Whether any value has the length of a rounded one, as 0.6666667 has, and neither 0.5 nor 2 / 3."""
    few, many = TYPED_DIGITS
    return any(
        significant(value, few) != value == significant(value, many)
        for value in np.unique(values).tolist()
        if math.isfinite(value)
    )


def relative_gap(value: float, bound: float) -> float:
    """How far apart they are, as a share of the bound."""
    if same(value, bound):
        return 0.0
    return abs(value - bound) / abs(bound) if bound else math.inf
