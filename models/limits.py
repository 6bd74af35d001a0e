"""How much a line need ever make, and how often it need ever set up: the big Ms of the formulations."""

import numpy as np

from models.capacitated import CapacitatedProblem
from models.line import Line
from models.numbers import Array
from preprocessing.triangle import is_triangular


def net_demand(problem: CapacitatedProblem) -> Array:
    """Demand that opening stock does not cover. What is owed from before is due in the first period."""
    uncovered = np.maximum(0.0, problem.demand.cumsum(axis=1) - problem.initial_stock[:, None])
    return np.diff(uncovered, axis=1, prepend=0.0)


def typical(values: Array) -> float:
    """The mean of the positive values, or 1."""
    positive = values[(values > 0) & np.isfinite(values)]
    return float(positive.mean()) if len(positive) else 1.0


def item_units(problem: CapacitatedProblem) -> Array:
    """For each item, an amount of its usual size."""
    amounts = np.column_stack([problem.demand, np.abs(problem.initial_stock), problem.safety_stock])
    fallback = typical(amounts)
    return np.array([typical(row) if row.any() else fallback for row in amounts])


def run_sizes(line: Line) -> tuple[Array, Array]:
    """The least and most that a run can be, rounded inwards to whole multiples."""
    whole = line.lot_multiple > 0
    multiple = np.where(whole, line.lot_multiple, 1.0)
    least = np.where(whole, np.ceil(line.min_lot / multiple - 1e-9) * multiple, line.min_lot)
    most = np.where(whole, np.floor(line.max_lot / multiple + 1e-9) * multiple, line.max_lot)
    return least, most


def needs_repeats(line: Line) -> bool:
    """Whether changing to an item twice in a period can pay."""
    among = np.ix_(line.runs, line.runs)
    capped = np.isfinite(line.max_lot[line.runs]).any()
    return bool(capped) or not is_triangular(line.setup_time[among], line.setup_cost[among])


def useful_amount(problem: CapacitatedProblem) -> Array:
    """Per item and period, the most that can still go to demand, to safety stock or to fixed lots."""
    net = net_demand(problem)
    to_come = net[:, ::-1].cumsum(axis=1)[:, ::-1]
    if problem.backlog_cost is not None:
        to_come = np.broadcast_to(to_come[:, :1], net.shape)
    return to_come + problem.safety_stock[:, None] + problem.released().sum(axis=0)


def useful_stock(problem: CapacitatedProblem, prune: bool = True) -> Array:
    """Per item and period, a stock that some optimal plan keeps to. Lot limits and fixed lots can force any surplus."""
    to_come = problem.demand.sum(axis=1, keepdims=True) - problem.demand.cumsum(axis=1)
    left = problem.initial_stock[:, None] - problem.demand.cumsum(axis=1)
    forced = np.any([line.min_lot + line.lot_multiple > 0 for line in problem.lines], axis=0) | (not prune)
    forced |= problem.released().any(axis=(0, 2))
    return np.where(
        forced[:, None], np.inf, np.maximum(left, to_come + problem.safety_stock[:, None]) * (1 + 1e-9)
    )


def most_entries(problem: CapacitatedProblem, line: Line, prune: bool = True) -> Array:
    """Per item and period, a number of changeovers to the item that some optimal plan keeps to.

    Between two visits to an item lies a run that the period cannot do without, or the loop could be cut
    out. So the runs that are needed bound the visits. `prune` uses the triangle inequality as well.
    """
    if prune and not needs_repeats(line):
        return np.ones(problem.demand.shape, dtype=int)
    least, most = run_sizes(line)
    amount = np.minimum(_fits(line), useful_amount(problem))
    capped = (np.isfinite(most) & (most > 0))[:, None]
    needed = np.where(capped, np.ceil(amount / np.where(capped, most[:, None], 1.0)) + 2, 1.0)
    round_trip = np.where(line.allowed, line.setup_time, np.inf)
    shortest = (
        round_trip.min(axis=0) + round_trip.min(axis=1) + least * np.where(line.runs, line.unit_time, 0)
    )
    in_time = np.floor(_ratio(line.hours[None, :], shortest[:, None]) + 1e-9) + 1
    return np.minimum(needed[line.runs].sum(axis=0), in_time).astype(int)


def most_made(problem: CapacitatedProblem, line: Line, prune: bool = True, stretch: float = 1.0) -> Array:
    """Per item and period, an amount that some optimal plan keeps to.

    Without `prune` only the time limits it, since a user's own constraints may call for any surplus.
    `stretch` multiplies the time.
    """
    forced = (run_sizes(line)[0] + line.lot_multiple)[:, None]
    useful = useful_amount(problem) + forced * (most_entries(problem, line, prune) + 1 if forced.any() else 0)
    fits = stretch * _fits(line)
    if prune:
        return np.minimum(fits, useful)
    return np.where(np.isfinite(fits), fits, 100 * (useful + problem.demand.max()))


def _fits(line: Line) -> Array:
    return _ratio(line.hours[None, :], line.unit_time[:, None])


def _ratio(time: Array, each: Array) -> Array:
    return np.where(each > 0, time / np.where(each > 0, each, 1.0), np.inf)
