"""What linear rows say about their columns, one row at a time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from preprocessing.tolerance import ALLOWANCE, LAST_DIGITS

Array = NDArray[Any]
ROUNDS = 4


class Entries(NamedTuple):
    """Rows of the form Σ weight × column ≤ level, entry by entry."""

    row: Array
    column: Array
    weight: Array
    level: Array


def one_sided(row: Array, column: Array, weight: Array, lower: Array, upper: Array) -> Entries:
    """From a matrix's entries and its rows' two sides."""
    level = np.append(upper, -lower)
    both = np.append(row, row + len(lower)), np.tile(column, 2), np.append(weight, -weight)
    kept = np.isfinite(level[both[0]]) & (both[2] != 0)
    return Entries(both[0][kept], both[1][kept], both[2][kept], level)


def implied_bounds(rows: Entries, lower: Array, upper: Array, whole: Array) -> tuple[Array, Array]:
    """Bounds that every solution keeps to. Where they cross, there is none."""
    lower, upper, rising = lower.copy(), upper.copy(), rows.weight > 0
    for _ in range(ROUNDS):
        limit, noise = _meeting_point(rows, np.where(rising, lower[rows.column], upper[rows.column]))
        np.minimum.at(upper, rows.column[rising], (limit + noise)[rising])
        np.maximum.at(lower, rows.column[~rising], (limit - noise)[~rising])
        lower[whole], upper[whole] = np.ceil(lower[whole] - ALLOWANCE), np.floor(upper[whole] + ALLOWANCE)
        if (lower > upper).any():
            break
    return lower, upper


def enough(rows: Entries, lower: Array, upper: Array) -> Array:
    """For each column, a value from which on no row gains by more of it, whatever the others are."""
    rising, least = rows.weight > 0, lower.copy()
    limit, noise = _meeting_point(rows, np.where(rising, upper[rows.column], lower[rows.column]))
    np.maximum.at(least, rows.column[~rising], np.where(np.isfinite(limit), limit + noise, np.inf)[~rising])
    return least


def _meeting_point(rows: Entries, values: Array) -> tuple[Array, Array]:
    """For each entry, where its column fills the row if the others have these values; and the rounding in that.

    With another value infinite, it is infinite in the direction of the weight.
    """
    infinite = np.isinf(values)
    terms = rows.weight * np.where(infinite, 0.0, values)

    def row_sum(parts: Array) -> Array:
        return np.bincount(rows.row, parts)[rows.row]

    room = np.where(row_sum(infinite) > infinite, np.inf, rows.level[rows.row] - (row_sum(terms) - terms))
    noise = (
        LAST_DIGITS * (row_sum(np.ones(len(terms))) - 1) * (row_sum(abs(terms)) + abs(rows.level[rows.row]))
    )
    return room / rows.weight, noise / abs(rows.weight)
