"""Rounding runs to whole multiples, from the last to the first, so that earlier lots can make up for each."""

import math
from collections.abc import Callable
from itertools import groupby

import numpy as np

from lotsizing.methods.capacitated.search.visits import Visit, Visits
from models.fields.numbers import Array
from preprocessing.tolerance import NOISE

Trial = Callable[[Array, Array, bool], float]
"""As `kernels.try_bounds`, for one state of the search."""


def round_runs(visits: Visits, flows: Array, trial: Trial) -> None:
    """Pins the visits of each run that has a multiple, and leaves the flow of all others at its best."""
    layout = visits.layout
    runs = [list(run) for _, run in groupby(visits.all, key=lambda visit: (visit.line, visit.item))]
    firsts = {run[0].line: run for run in reversed(runs)}
    for run in sorted(runs, key=lambda run: -run[-1].period):
        line, item = layout.problem.lines[run[0].line], run[0].item
        if multiple := line.lot_multiple[item] / layout.unit[item]:
            made = line.run_made / layout.unit[item] if run is firsts[run[0].line] else 0.0
            options = _roundings(
                run, [visits.amount(visit, flows[visit.arc]) for visit in run], multiple, made
            )
            # Rounding down must leave each fixed lot whole.
            floors = [layout.limits[visit.arc, 0] * (len(visits.by_arc[visit.arc]) == 1) for visit in run]
            if options := [amounts for amounts in options if min(np.subtract(amounts, floors)) > -NOISE]:
                _pin(
                    visits,
                    trial,
                    run,
                    min(options, key=lambda amounts: _pin(visits, trial, run, amounts, False)),
                    True,
                )


def _roundings(run: list[Visit], amounts: list[float], multiple: float, made: float) -> list[list[float]]:
    """Up or down, with the difference in the run's first lot or in its last or its largest."""
    total, least, most = sum(amounts), sum(visit.least for visit in run), sum(visit.most for visit in run)
    batches = (made + total) / multiple
    options = []
    for target in {
        math.floor(batches + NOISE) * multiple - made,
        math.ceil(batches - NOISE) * multiple - made,
    }:
        for place in (
            {0, len(run) - 1, int(np.argmax(amounts))} if least - NOISE <= target <= most + NOISE else ()
        ):
            changed = amounts[place] + target - total
            if changed > -NOISE:
                options.append([*amounts[:place], max(0.0, changed), *amounts[place + 1 :]])
    return options


def _pin(visits: Visits, trial: Trial, run: list[Visit], amounts: list[float], keep: bool) -> float:
    bounds = []
    for visit, amount in zip(run, amounts, strict=True):
        others = [other for other in visits.by_arc[visit.arc] if other is not visit]
        lower = amount + sum(other.least for other in others)
        upper = min(amount + sum(other.most for other in others), visits.layout.limits[visit.arc, 1])
        bounds.append((lower, max(lower, upper)))
        if keep:
            visit.least = visit.most = amount
    return trial(np.array([visit.arc for visit in run]), np.array(bounds), keep)
