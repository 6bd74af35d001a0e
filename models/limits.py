"""How much a line need ever make, and how often it need ever set up: the big Ms of the formulations."""

import numpy as np

from models.capacitated import CapacitatedProblem
from models.line import Line
from models.numbers import Array
from models.problem import Problem
from preprocessing.tolerance import ALLOWANCE, ROUNDING, SLIVER, cleared, count_of
from preprocessing.triangle import is_triangular

MOST_SURPLUS = 1e6
"""In a user's model, how many times its demand an item can be made, where the capacity stands for no limit."""
FINEST_MULTIPLE = ALLOWANCE / 10
"""As a share of an item's smallest order. Lots are rounded to a finer multiple afterwards, which no rule notices."""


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


def stated_lots(problem: CapacitatedProblem) -> Array:
    """A row per item, of the lot sizes that the rules ask for; 0 where they ask for none."""
    sizes = [size for line in problem.lines for size in (line.min_lot, line.lot_multiple)]
    return np.column_stack([*sizes, *problem.released()])


def smallest_amounts(problem: CapacitatedProblem) -> Array:
    """For each item, the least that any order or rule asks for, multiples aside; 0 if none asks for anything."""
    least = [line.min_lot for line in problem.lines]
    wanted = np.column_stack([net_demand(problem), problem.safety_stock, *least, *problem.released()])
    return np.asarray(np.nan_to_num(np.where(wanted > 0, wanted, np.inf).min(axis=1), posinf=0.0))


def item_units(problem: CapacitatedProblem) -> Array:
    """For each item, an amount of its usual size. Other items are the last resort: they may be far larger."""
    amounts = np.column_stack([problem.demand, np.abs(problem.initial_stock), problem.safety_stock])
    in_a_period = np.min(
        [np.where(line.runs, _fits(line).max(axis=1), np.inf) for line in problem.lines], axis=0
    )
    borrowed = np.minimum(typical(amounts), np.where(in_a_period > 0, in_a_period, np.inf))
    lots = stated_lots(problem)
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


def run_sizes(line: Line) -> tuple[Array, Array]:
    """The least and most that a run can be, rounded inwards to whole multiples."""
    whole = line.lot_multiple > 0
    multiple = np.where(whole, line.lot_multiple, 1.0)
    least = np.where(whole, np.ceil(count_of(line.min_lot, multiple)) * multiple, line.min_lot)
    most = np.where(whole, np.floor(count_of(line.max_lot, multiple)) * multiple, line.max_lot)
    return least, most


def runs_for(line: Line, amounts: Array) -> Array:
    """How many runs these amounts by item and period take, for items with a maximum lot. For others, 0."""
    most = run_sizes(line)[1][:, None]
    return np.ceil(amounts / np.where(most > 0, most, np.inf) * (1 - ROUNDING))


def most_runs(problem: CapacitatedProblem, line: Line) -> Array:
    """Per period and item with a maximum lot, the runs begun that some optimal plan keeps to. For others, 0.

    The last of them may go on in later periods, so it counts even if all that fits here is made without it.
    """
    useful = useful_amount(problem)
    runs = np.minimum(runs_for(line, useful), runs_for(line, np.minimum(_fits(line), useful)) + 1)
    return np.maximum(runs, 1) * np.isfinite(line.max_lot)[:, None]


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
    to_come = np.pad(problem.demand[:, :0:-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
    forced = np.any([line.min_lot + line.lot_multiple > 0 for line in problem.lines], axis=0) | (not prune)
    forced |= problem.released().any(axis=(0, 2))
    most = np.maximum(opening_left(problem), to_come + problem.safety_stock[:, None])
    return np.where(forced[:, None], np.inf, most)


def most_entries(problem: CapacitatedProblem, line: Line, prune: bool = True) -> Array:
    """Per item and period, a number of changeovers to the item that some optimal plan keeps to.

    Between two visits to an item lies a run that the period cannot do without, or the loop could be cut
    out. So the runs that are needed bound the visits. `prune` uses the triangle inequality as well.
    """
    if prune and not needs_repeats(line):
        return np.ones(problem.demand.shape, dtype=int)
    least, most = run_sizes(line)
    capped = (np.isfinite(most) & (most > 0))[:, None]
    needed = np.where(capped, runs_for(line, np.minimum(_fits(line), useful_amount(problem))) + 2, 1.0)
    round_trip = np.where(line.allowed, line.setup_time, np.inf)
    shortest = (
        round_trip.min(axis=0) + round_trip.min(axis=1) + least * np.where(line.runs, line.unit_time, 0)
    )
    in_time = np.floor(count_of(_ratio(line.hours[None, :], shortest[:, None]), 1.0)) + 1
    return np.minimum(needed[line.runs].sum(axis=0), in_time).astype(int)


def most_made(problem: CapacitatedProblem, line: Line, prune: bool = True, stretch: float = 1.0) -> Array:
    """Per item and period, an amount that some optimal plan keeps to.

    Without `prune` the time limits it, since a user's own constraints may call for a large surplus.
    `stretch` multiplies the time.
    """
    forced = (run_sizes(line)[0] + line.lot_multiple)[:, None]
    useful = useful_amount(problem) + forced * (most_entries(problem, line, prune) + 1 if forced.any() else 0)
    fits = stretch * _fits(line)
    if prune:
        return np.minimum(fits, useful)
    # An item that takes no time needs some limit. Another item's demand may be far too large to serve as one.
    ample = useful + np.minimum(problem.demand.max(), 1000 * item_units(problem))[:, None]
    return np.where(np.isfinite(fits), np.minimum(fits, MOST_SURPLUS * ample), 100 * ample)


def binding_sizes(problem: CapacitatedProblem, line: Line, made: Array) -> tuple[Array, Array, Array]:
    """The least and most of a run and its multiple, without the extremes that stand for "any size".

    They would be big Ms that no solver can work with. `made` is the most per item and period.
    """
    least, most = run_sizes(line)
    reachable = line.run_made + made.sum(axis=1) + least + line.lot_multiple
    fine = line.lot_multiple < FINEST_MULTIPLE * smallest_amounts(problem)
    return least, np.where(np.isfinite(most), np.minimum(most, reachable), most), line.lot_multiple * ~fine


def _fits(line: Line) -> Array:
    return _ratio(line.hours[None, :], line.unit_time[:, None])


def _ratio(time: Array, each: Array) -> Array:
    return np.where(each > 0, time / np.where(each > 0, each, 1.0), np.inf)
