"""From freely sized lots to a start for the search in whole batches."""

import math
from collections import defaultdict
from collections.abc import Collection
from itertools import groupby

from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.rules.lot_limits import run_multiple, run_sizes
from models.steps import spells
from preprocessing.tolerance import ALLOWANCE


def in_whole_batches(
    problem: CapacitatedProblem, lots: list[Lot], nearest: Collection[int] = ()
) -> list[Lot]:
    """By line. Each run is within its limits. Time may not fit.

    No item is later than before if those limits allow, but the items of `nearest` may be rounded down.
    """
    runs = [run for line in range(len(problem.lines)) for run in _runs_of(problem, line, lots)]
    sizes = [[own.tolist() for own in (*run_sizes(line), run_multiple(line))] for line in problem.lines]
    ahead: dict[int, float] = defaultdict(float)
    for is_first, run in sorted(runs, key=lambda own: own[1][-1].period):
        item, line = run[0].item, problem.lines[run[0].line]
        least, most, multiple = (own[item] for own in sizes[run[0].line])
        if multiple:
            least, begun = (line.run_made + line.run_owed, line.run_made) if is_first else (least, 0.0)
            size = begun + sum(lot.quantity for lot in run)
            wanted = max(size - ahead[item], least, begun) / multiple
            if item in nearest:
                wanted = max(round(wanted), max(least, begun) / multiple)
            whole = min(most, multiple * math.ceil(wanted - ALLOWANCE * min(1.0, wanted)))
            ahead[item] += whole - size
            _resize(run, whole - size)
            _in_batches(run, float(line.batch_size[item]))
    return [lot for _, run in runs for lot in run]


def _runs_of(problem: CapacitatedProblem, position: int, lots: list[Lot]) -> list[tuple[bool, list[Lot]]]:
    """Each with whether the line starts in it."""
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
