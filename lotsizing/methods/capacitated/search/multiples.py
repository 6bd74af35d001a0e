"""From freely sized lots to a start for the search in whole batches."""

import math
from collections import defaultdict
from collections.abc import Collection
from itertools import groupby

import numpy as np

from models.fields.numbers import Array
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.rules.components import drawn_for, levels
from models.rules.lot_limits import run_multiple, run_sizes
from models.steps import spells
from preprocessing.tolerance import ALLOWANCE

LineRun = tuple[bool, list[Lot]]
"""Whether the line starts in it, and its lots."""


def in_whole_batches(
    problem: CapacitatedProblem, lots: list[Lot], nearest: Collection[int] = ()
) -> list[Lot]:
    """By line. Each run is within its limits. Components follow their parents. Time may not fit.

    No item is later than before if those limits allow, but the items of `nearest` may be rounded down.
    """
    runs = [run for line in range(len(problem.lines)) for run in _runs_of(problem, line, lots)]
    sizes = [[own.tolist() for own in (*run_sizes(line), run_multiple(line))] for line in problem.lines]
    by_item: dict[int, list[LineRun]] = defaultdict(list)
    for is_first, run in sorted(runs, key=lambda own: own[1][-1].period):
        by_item[run[0].item].append((is_first, run))
    more_made = np.zeros(problem.demand.shape)
    for level in levels(problem):
        more_drawn = drawn_for(problem, more_made).cumsum(axis=1)
        for item in level:
            more_made[item] -= _made(problem, by_item[item])
            _supply(by_item[item], more_drawn[item])
            _round_runs(problem, by_item[item], sizes, item in nearest)
            more_made[item] += _made(problem, by_item[item])
    return [lot for _, run in runs for lot in run]


def _made(problem: CapacitatedProblem, runs: list[LineRun]) -> Array:
    made = np.zeros(problem.n_periods)
    for lot in (lot for _, run in runs for lot in run):
        made[lot.period] += lot.quantity
    return made


def _supply(runs: list[LineRun], more: Array) -> None:
    """Each lot makes what the parents' rounding draws until the next one. `more` adds that up by period."""
    if not more.any():
        return
    places = [(lot.period, run, k) for _, run in runs for k, lot in enumerate(run) if lot.quantity]
    places.sort(key=lambda place: place[0])
    ends, added = [*(period for period, *_ in places[1:]), len(more)], 0.0
    for (period, run, k), end in zip(places, ends, strict=False):
        change = max(-run[k].quantity, float(more[period : max(end, period + 1)].max()) - added)
        run[k], added = run[k]._replace(quantity=run[k].quantity + change), added + change


def _round_runs(
    problem: CapacitatedProblem, runs: list[LineRun], sizes: list[list[list[float]]], nearest: bool
) -> None:
    """Those of one item. `sizes` has the least, the most and the multiple of each line's runs."""
    ahead = 0.0
    for is_first, run in runs:
        item, line = run[0].item, problem.lines[run[0].line]
        least, most, multiple = (own[item] for own in sizes[run[0].line])
        if multiple:
            least, begun = (line.run_made + line.run_owed, line.run_made) if is_first else (least, 0.0)
            size = begun + sum(lot.quantity for lot in run)
            wanted = (size - ahead) / multiple
            wanted = max(round(wanted) if nearest else wanted, max(least, begun) / multiple)
            whole = min(most, multiple * math.ceil(wanted - ALLOWANCE * min(1.0, wanted)))
            ahead += whole - size
            _resize(run, whole - size)
            _in_batches(run, float(line.batch_size[item]))


def _runs_of(problem: CapacitatedProblem, position: int, lots: list[Lot]) -> list[LineRun]:
    own, initial = [lot for lot in lots if lot.line == position], problem.starts[position]
    if initial is not None:
        own.insert(0, Lot(0, initial, 0.0, position))
    spell = spells(problem.lines[position])
    runs = groupby(own, key=lambda lot: (spell[lot.period], lot.item))
    return [(k == 0 and not key[0], list(run)) for k, (key, run) in enumerate(runs)]


def _in_batches(run: list[Lot], size: float) -> None:
    """Each lot completes the batch that it has begun, with what the next ones would have made."""
    ahead = 0.0
    for k, lot in enumerate(run if size else ()):
        run[k] = lot._replace(quantity=size * max(0, math.ceil((lot.quantity - ahead) / size - ALLOWANCE)))
        ahead += run[k].quantity - lot.quantity


def _resize(run: list[Lot], change: float) -> None:
    """More goes to its last lot that makes anything, and less comes off its first lots."""
    last = max(range(len(run)), key=lambda k: (run[k].quantity > 0, k))
    for k in [last] if change > 0 else range(len(run)):
        quantity = max(0.0, run[k].quantity + change)
        change -= quantity - run[k].quantity
        run[k] = run[k]._replace(quantity=quantity)
