"""When the units of a discrete problem must be made."""

import numpy as np

from preprocessing.triangle import Array


def unit_deadlines(demand: Array) -> Array:
    """The last period, from 1, in which each unit of one item can be made, at one unit a period.

    A deadline below 1 means that the item alone is too much.
    """
    due = np.repeat(np.arange(1, len(demand) + 1), demand)
    rank = np.arange(len(due))
    return np.minimum.accumulate((due - rank)[::-1])[::-1] + rank


def first_overload(demand: Array) -> int | None:
    """The first period, from 0, by which more units are due than there have been periods."""
    over = demand.sum(axis=0, dtype=float).cumsum() > np.arange(1, demand.shape[1] + 1)
    return int(np.argmax(over)) if over.any() else None
