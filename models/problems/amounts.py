"""What a problem's numbers say before any plan: what is left to make, and what sizes are usual."""

import numpy as np

from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.line import Line
from models.rules.components import drawn_for
from models.rules.fixed_lots import released
from preprocessing.tolerance import SLIVER, cleared


def unreplenished(problem: CapacitatedProblem) -> Array:
    """By item and period, the net stock if nothing is made."""
    due = problem.demand.cumsum(axis=1)
    return np.asarray(cleared(problem.initial_stock[:, None] + problem.receipts.cumsum(axis=1) - due, due))


def opening_left(problem: CapacitatedProblem) -> Array:
    """By item and period, what is left of opening stock and receipts if only what they leave open is made."""
    net = unreplenished(problem)
    return np.asarray(net - np.minimum.accumulate(net.clip(max=0), axis=1))


def net_demand(problem: CapacitatedProblem) -> Array:
    """Demand that opening stock and receipts do not cover in time. What is owed from before is due at first."""
    return increments(-np.minimum.accumulate(unreplenished(problem).clip(max=0), axis=1), problem.demand)


def increments(totals: Array, orders: Array) -> Array:
    """From each period's total to the next. One that is all but the period's orders is just those."""
    steps = np.diff(totals, prepend=0)
    is_the_order = (steps > 0) & (cleared(steps - orders, abs(totals)) == 0)
    return np.where(is_the_order, orders, cleared(steps, abs(totals)))


def gross_demand(problem: CapacitatedProblem) -> Array:
    """The demand, with what it takes of each component."""
    return np.asarray(problem.demand + drawn_for(problem, problem.demand, onward=True))


def typical(values: Array) -> float:
    """The mean of the positive values, or 1."""
    positive = values[(values > 0) & np.isfinite(values)]
    return float(positive.mean()) if len(positive) else 1.0


def _stated_lots(problem: CapacitatedProblem) -> Array:
    """A row per item, of the lot sizes that the rules ask for; 0 where they ask for none."""
    sizes = [size for line in problem.lines for size in (line.min_lot, line.lot_multiple, line.batch_size)]
    return np.column_stack([*sizes, *released(problem)])


def smallest_amounts(problem: CapacitatedProblem) -> Array:
    """For each item, the least that any order or rule asks for, multiples aside; 0 if none asks for anything."""
    least = [line.min_lot for line in problem.lines]
    orders = net_demand(problem)
    wanted = np.column_stack(
        [orders, drawn_for(problem, orders, onward=True), wanted_stock(problem), *least, *released(problem)]
    )
    return np.asarray(np.nan_to_num(np.where(wanted > 0, wanted, np.inf).min(axis=1), posinf=0.0))


def item_units(problem: CapacitatedProblem) -> Array:
    """For each item, an amount of its usual size. Other items are the last resort: they may be far larger."""
    amounts = np.column_stack(
        [gross_demand(problem), np.abs(problem.initial_stock), problem.receipts, wanted_stock(problem)]
    )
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
        costs += [line.startup_cost for line in problem.lines]
    else:
        costs = [problem.setup_cost, problem.startup_cost]
    return typical(np.concatenate([np.ravel(part) for part in costs]))


def wanted_stock(problem: CapacitatedProblem) -> Array:
    """For each item, the highest level of stock that a rule asks for."""
    return np.max(
        [np.zeros(problem.n_items), *(rule.wanted_stock(problem) for rule in problem.rules)], axis=0
    )


def cheapest_entries(line: Line, changeovers: Array, startups: Array) -> Array:
    """By item, the least of these costs or times with which the line can come to it."""
    started = np.where(line.runs & line.cold_starts.any(), startups, np.inf)
    return np.asarray(np.minimum(np.where(line.allowed, changeovers, np.inf).min(axis=0), started))


def most_in_time(line: Line) -> Array:
    """By item and period, what the line could make if it made nothing else."""
    return times_in(line.hours[None, :], line.unit_time[:, None])


def times_in(time: Array, each: Array) -> Array:
    return np.where(each > 0, time / np.where(each > 0, each, 1.0), np.inf)
