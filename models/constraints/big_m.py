"""How much a line need ever make, and how often it need ever set up: the big Ms of the formulations."""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.problems.amounts import item_units, most_in_time, net_demand, opening_left, times_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from models.rules.backlog import may_owe
from models.rules.lot_limits import run_sizes
from models.rules.rule import Flow
from models.rules.scrap import may_leave
from preprocessing.tolerance import ROUNDING, count_of, excess
from preprocessing.triangle import is_surely_triangular

MOST_SURPLUS, MOST_TIMELESS_SURPLUS = 1e6, 100
"""In a user's model: how many times its demand an item can be made, and one that takes no time."""


class Leeway(NamedTuple):
    """What a user's rows and objective may call for, beyond what the problem does."""

    made: Array | float = 0.0
    """By item and period, an amount on each line that is enough for them."""
    stock: Array | float = 0.0
    """The same for the stock, in a column by item."""
    revisits: bool = False


ANY_ORDER, ANYTHING = Leeway(revisits=True), Leeway(np.inf, np.inf, revisits=True)
Prune = bool | Leeway
"""Whether to leave out the plans that no optimum needs; or which of them to keep."""


def leeway_of(prune: Prune) -> Leeway:
    return prune if isinstance(prune, Leeway) else Leeway() if prune else ANYTHING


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
    by_rule = any(rule.makes_revisits_pay(problem, line) for rule in problem.rules)
    return by_rule or not is_surely_triangular(line.setup_time[among], line.setup_cost[among])


def useful_amount(problem: CapacitatedProblem, prune: Prune = True) -> Array:
    """Per item and period, the most that can still go to demand, or serve a rule or the leeway."""
    useful = net_demand(problem)[:, ::-1].cumsum(axis=1)[:, ::-1]
    leeway = leeway_of(prune)
    useful = useful + leeway.made + leeway.stock
    for rule in problem.rules:
        useful = rule.worth_making(problem, useful)
    return useful


def useful_stock(problem: CapacitatedProblem, prune: Prune = True) -> Array:
    """Per item and period, a stock that some optimal plan keeps to."""
    useful = np.pad(problem.demand[:, :0:-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
    for rule in problem.rules:
        useful = rule.worth_holding(problem, useful)
    leeway = leeway_of(prune)
    forced = np.broadcast_to(leeway.made, useful.shape).sum(axis=1, keepdims=True) * len(problem.lines)
    return np.asarray(np.maximum(opening_left(problem), useful + leeway.stock) + forced)


def most_stock(problem: CapacitatedProblem, prune: Prune = True) -> tuple[Array, dict[Flow, Array]]:
    """The same, as far as the lines can make it; and likewise each flow into stock or out of it."""
    made = np.sum([most_made(problem, line, prune) * line.runs[:, None] for line in problem.lines], axis=0)
    flows = {flow: rule.most_flow(problem, made) for flow, rule in problem.flows.items()}
    into = made + problem.receipts + sum(most for flow, most in flows.items() if flow.sign > 0)
    supply = np.column_stack([problem.initial_stock, into]).cumsum(axis=1)[:, 1:]
    spare = excess(supply, problem.demand.cumsum(axis=1))
    flows = {flow: most if flow.sign > 0 else np.minimum(most, spare) for flow, most in flows.items()}
    return np.minimum(spare, useful_stock(problem, prune)), flows


def most_owed(problem: CapacitatedProblem) -> Array:
    """Per item and period. What was there may have been thrown away."""
    ordered = problem.demand.cumsum(axis=1) - problem.initial_stock.clip(max=0)[:, None]
    return np.asarray(
        np.where(may_leave(problem)[:, None], ordered, net_demand(problem).cumsum(axis=1)) * may_owe(problem)
    )


def most_entries(problem: CapacitatedProblem, line: Line, prune: Prune = True) -> Array:
    """Per item and period, a number of changeovers to the item that some optimal plan keeps to.

    Between two visits to an item lies a run that the period cannot do without, or the loop could be cut
    out. So the runs that are needed bound the visits. `prune` uses the triangle inequality as well.
    """
    if not leeway_of(prune).revisits and not needs_repeats(problem, line):
        return np.ones(problem.demand.shape, dtype=int)
    least, most = run_sizes(line)
    capped = (np.isfinite(most) & (most > 0))[:, None]
    amounts = np.minimum(useful_amount(problem, prune), _ample(problem, line, useful_amount(problem)))
    needed = np.where(capped, runs_for(line, np.minimum(most_in_time(line), amounts)) + 2, 1.0)
    round_trip = np.where(line.allowed, line.setup_time, np.inf)
    shortest = (
        round_trip.min(axis=0) + round_trip.min(axis=1) + least * np.where(line.runs, line.unit_time, 0)
    )
    in_time = np.floor(count_of(times_in(line.hours[None, :], shortest[:, None]), 1.0)) + 1
    return np.minimum(needed[line.runs].sum(axis=0), in_time).astype(int)


def most_made(problem: CapacitatedProblem, line: Line, prune: Prune = True, stretch: float = 1.0) -> Array:
    """Per item and period, an amount that some optimal plan keeps to.

    Without `prune` the time limits it, since a user's own constraints may call for a large surplus.
    `stretch` multiplies the time.
    """
    forced = np.reshape(sum(rule.surplus_per_run(line) for rule in problem.rules), (-1, 1))

    def useful(prune: Prune) -> Array:
        runs = most_entries(problem, line, prune) + 1 if forced.any() else 0
        return np.asarray(useful_amount(problem, prune) + forced * runs)

    most = np.minimum(stretch * most_in_time(line), useful(prune))
    return np.asarray(most if prune is True else np.minimum(most, _ample(problem, line, useful(ANY_ORDER))))


def _ample(problem: CapacitatedProblem, line: Line, useful: Array) -> Array:
    """A limit where the capacity stands for none. Another item's demand may be far too large to serve as one."""
    usual = useful + np.minimum(problem.demand.max() or np.inf, 1000 * item_units(problem))[:, None]
    return np.where(np.isfinite(most_in_time(line)), MOST_SURPLUS, MOST_TIMELESS_SURPLUS) * usual
