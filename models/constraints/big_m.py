"""How much a line need ever make, and how often it need ever set up: the big Ms of the formulations."""

import numpy as np

from models.fields.numbers import Array
from models.problems.amounts import item_units, most_in_time, net_demand, opening_left, times_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from models.rules.lot_limits import run_sizes
from preprocessing.tolerance import ROUNDING, count_of
from preprocessing.triangle import is_triangular

MOST_SURPLUS, MOST_TIMELESS_SURPLUS = 1e6, 100
"""In a user's model: how many times its demand an item can be made, and one that takes no time."""


def runs_for(line: Line, amounts: Array) -> Array:
    """How many runs these amounts by item and period take, for items with a maximum lot. For others, 0."""
    most = run_sizes(line)[1][:, None]
    return np.ceil(amounts / np.where(most > 0, most, np.inf) * (1 - ROUNDING))


def most_runs(problem: CapacitatedProblem, line: Line) -> Array:
    """Per period and item with a maximum lot, the runs begun that some optimal plan keeps to. For others, 0.

    The last of them may go on in later periods, so it counts even if all that fits here is made without it.
    """
    useful = useful_amount(problem)
    runs = np.minimum(runs_for(line, useful), runs_for(line, np.minimum(most_in_time(line), useful)) + 1)
    return np.maximum(runs, 1) * np.isfinite(line.max_lot)[:, None]


def needs_repeats(problem: CapacitatedProblem, line: Line) -> bool:
    """Whether changing to an item twice in a period can pay."""
    among = np.ix_(line.runs, line.runs)
    by_rule = any(rule.makes_revisits_pay(line) for rule in problem.rules)
    return by_rule or not is_triangular(line.setup_time[among], line.setup_cost[among])


def useful_amount(problem: CapacitatedProblem) -> Array:
    """Per item and period, the most that can still go to demand, or serve a rule."""
    useful = net_demand(problem)[:, ::-1].cumsum(axis=1)[:, ::-1]
    for rule in problem.rules:
        useful = rule.worth_making(problem, useful)
    return useful


def useful_stock(problem: CapacitatedProblem, prune: bool = True) -> Array:
    """Per item and period, a stock that some optimal plan keeps to."""
    if not prune:
        return np.full(problem.demand.shape, np.inf)
    useful = np.pad(problem.demand[:, :0:-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
    for rule in problem.rules:
        useful = rule.worth_holding(problem, useful)
    return np.maximum(opening_left(problem), useful)


def most_entries(problem: CapacitatedProblem, line: Line, prune: bool = True) -> Array:
    """Per item and period, a number of changeovers to the item that some optimal plan keeps to.

    Between two visits to an item lies a run that the period cannot do without, or the loop could be cut
    out. So the runs that are needed bound the visits. `prune` uses the triangle inequality as well.
    """
    if prune and not needs_repeats(problem, line):
        return np.ones(problem.demand.shape, dtype=int)
    least, most = run_sizes(line)
    capped = (np.isfinite(most) & (most > 0))[:, None]
    needed = np.where(capped, runs_for(line, np.minimum(most_in_time(line), useful_amount(problem))) + 2, 1.0)
    round_trip = np.where(line.allowed, line.setup_time, np.inf)
    shortest = (
        round_trip.min(axis=0) + round_trip.min(axis=1) + least * np.where(line.runs, line.unit_time, 0)
    )
    in_time = np.floor(count_of(times_in(line.hours[None, :], shortest[:, None]), 1.0)) + 1
    return np.minimum(needed[line.runs].sum(axis=0), in_time).astype(int)


def most_made(problem: CapacitatedProblem, line: Line, prune: bool = True, stretch: float = 1.0) -> Array:
    """Per item and period, an amount that some optimal plan keeps to.

    Without `prune` the time limits it, since a user's own constraints may call for a large surplus.
    `stretch` multiplies the time.
    """
    forced = np.reshape(sum(rule.surplus_per_run(line) for rule in problem.rules), (-1, 1))
    useful = useful_amount(problem) + forced * (most_entries(problem, line, prune) + 1 if forced.any() else 0)
    return np.minimum(stretch * most_in_time(line), useful if prune else _ample(problem, line, useful))


def _ample(problem: CapacitatedProblem, line: Line, useful: Array) -> Array:
    """A limit where the capacity stands for none. Another item's demand may be far too large to serve as one."""
    usual = useful + np.minimum(problem.demand.max() or np.inf, 1000 * item_units(problem))[:, None]
    return np.where(np.isfinite(most_in_time(line)), MOST_SURPLUS, MOST_TIMELESS_SURPLUS) * usual
