"""A program in the units that solvers' absolute tolerances expect. Powers of two keep it exactly the same.

Sizes that are near enough stay as they are, so an ordinary model reaches the solver as it was written.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from lotsizing.solvers.program import Program
from models.fields.numbers import Array
from preprocessing.tolerance import ROUNDING

USUAL_SIZE, NEAR_ENOUGH = 30.0, 1000.0
SMALLEST_ENTRY, LARGEST_ENTRY = 1e-6, 1e13
"""Solvers drop entries of 1e-9 and refuse those of 1e15, so no row is scaled to near either."""


@dataclass(frozen=True)
class Scaled:
    program: Program
    columns: Array
    """A column's value is this times the solver's."""
    money: float


def scaled(program: Program) -> Scaled:
    columns = np.ones(len(program.cost))
    if program.sizes is not None:
        columns = np.where(program.integer, 1.0, power_of_two(program.sizes, USUAL_SIZE))
        rows = _row_scales(program, columns)
        program = replace(
            program,
            cost=program.cost * columns,
            lower=program.lower / columns,
            upper=program.upper / columns,
            values=program.values * columns[program.columns] / np.repeat(rows, np.diff(program.row_starts)),
            row_lower=program.row_lower / rows,
            row_upper=program.row_upper / rows,
        )
    money = _cost_scale(program.cost[program.lower < program.upper])
    return Scaled(replace(program, cost=program.cost / money, offset=program.offset / money), columns, money)


def power_of_two(size: Array, ideal: float) -> Array:
    """What to divide by to come close to the ideal; 1 for a size that is near enough."""
    near = (size > ideal / NEAR_ENOUGH) & (size < ideal * NEAR_ENOUGH)
    return np.where(near, 1.0, 2.0 ** np.round(np.log2(size / ideal)))


def _row_scales(program: Program, columns: Array) -> Array:
    """By the largest term among a row's amounts and times. A big M on a binary says nothing of the row's size."""
    assert program.sizes is not None
    count, entries = len(program.row_lower), np.abs(program.values)
    row = np.repeat(np.arange(count), np.diff(program.row_starts))
    measured = program.sizes[program.columns] != 1
    terms, scaled_entries = entries * program.sizes[program.columns], entries * columns[program.columns]
    largest, largest_measured, smallest = np.zeros(count), np.zeros(count), np.full(count, np.inf)
    np.maximum.at(largest, row, terms)
    np.maximum.at(largest_measured, row[measured], terms[measured])
    meant = terms > ROUNDING / 100 * largest[row]
    np.minimum.at(smallest, row[meant], scaled_entries[meant])
    rows = power_of_two(np.where(largest_measured > 0, largest_measured, USUAL_SIZE), USUAL_SIZE)
    rows = np.minimum(rows, 2.0 ** np.floor(np.log2(smallest / SMALLEST_ENTRY)))
    huge = scaled_entries > LARGEST_ENTRY * rows[row]
    np.maximum.at(rows, row[huge], 2.0 ** np.ceil(np.log2(scaled_entries[huge] / LARGEST_ENTRY)))
    return np.asarray(rows)


def _cost_scale(cost: Array) -> float:
    sizes = np.abs(cost[cost != 0])
    middle = math.sqrt(sizes.min()) * math.sqrt(sizes.max()) if len(sizes) else 1.0
    return 1.0 if 0.1 <= middle <= 1e4 else 2.0 ** round(math.log2(middle / 10))
