"""What a problem's numbers say before any plan: what is left to make, and what sizes are usual."""

import numpy as np

from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.line import Line
from models.rules.fixed_lots import released
from preprocessing.tolerance import SLIVER, cleared


def unreplenished(problem: CapacitatedProblem, level: Array | float = 0.0) -> Array:
    """By item and period, how far the stock is above `level` if nothing is made."""
    due = problem.demand.cumsum(axis=1)
    return np.asarray(
        cleared((problem.initial_stock - level)[:, None] - due, due + np.reshape(level, (-1, 1)))
    )


def opening_left(problem: CapacitatedProblem) -> Array:
    """By item and period, what is left of the opening stock."""
    return np.maximum(0.0, unreplenished(problem))


def net_demand(problem: CapacitatedProblem, level: Array | float = 0.0) -> Array:
    """Demand that opening stock above `level` does not cover. What is owed from before is due in the first period."""
    uncovered = np.maximum(0.0, -unreplenished(problem, level))
    return np.column_stack([uncovered[:, 0], np.minimum(uncovered, problem.demand)[:, 1:]])


def typical(values: Array) -> float:
    """The mean of the positive values, or 1."""
    positive = values[(values > 0) & np.isfinite(values)]
    return float(positive.mean()) if len(positive) else 1.0


def _stated_lots(problem: CapacitatedProblem) -> Array:
    """A row per item, of the lot sizes that the rules ask for; 0 where they ask for none."""
    sizes = [size for line in problem.lines for size in (line.min_lot, line.lot_multiple)]
    return np.column_stack([*sizes, *released(problem)])


def smallest_amounts(problem: CapacitatedProblem) -> Array:
    """For each item, the least that any order or rule asks for, multiples aside; 0 if none asks for anything."""
    least = [line.min_lot for line in problem.lines]
    wanted = np.column_stack([net_demand(problem), wanted_stock(problem), *least, *released(problem)])
    return np.asarray(np.nan_to_num(np.where(wanted > 0, wanted, np.inf).min(axis=1), posinf=0.0))


def item_units(problem: CapacitatedProblem) -> Array:
    """For each item, an amount of its usual size. Other items are the last resort: they may be far larger."""
    amounts = np.column_stack([problem.demand, np.abs(problem.initial_stock), wanted_stock(problem)])
    in_a_period = np.min(
        [np.where(line.runs, most_in_time(line).max(axis=1), np.inf) for line in problem.lines], axis=0
    )
    borrowed = np.minimum(typical(amounts), np.where(in_a_period > 0, in_a_period, np.inf))
    lots = _stated_lots(problem)
    usual = _row_means(amounts, _row_means(lots, borrowed))
    # A minimum lot that dwarfs the orders must be within a solver's reach too, so the two share the distance.
    return np.asarray(np.where(usual < SLIVER * lots.max(axis=1), np.sqrt(usual * lots.max(axis=1)), usual))


def _row_means(values: Array, otherwise: Array) -> Array:
    """Of each row's positive values, where it has any."""
    counts = (values > 0).sum(axis=1)
    return np.where(counts > 0, values.sum(axis=1) / np.maximum(counts, 1), otherwise)


def usual_cost(problem: Problem) -> float:
    """The size of a problem's costs: of a changeover, or of holding a usual amount for a period."""
    if isinstance(problem, CapacitatedProblem):
        costs = [problem.holding_cost * item_units(problem), *(line.setup_cost for line in problem.lines)]
    else:
        costs = [problem.setup_cost, problem.startup_cost]
    return typical(np.concatenate([np.ravel(part) for part in costs]))


def wanted_stock(problem: CapacitatedProblem) -> Array:
    """For each item, the highest level of stock that a rule asks for."""
    return np.max(
        [np.zeros(problem.n_items), *(rule.wanted_stock(problem) for rule in problem.rules)], axis=0
    )


def most_in_time(line: Line) -> Array:
    """By item and period, what the line could make if it made nothing else."""
    return times_in(line.hours[None, :], line.unit_time[:, None])


def times_in(time: Array, each: Array) -> Array:
    return np.where(each > 0, time / np.where(each > 0, each, 1.0), np.inf)
