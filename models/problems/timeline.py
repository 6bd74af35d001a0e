"""When within its period each lot and changeover takes place, and the stock that follows."""

from collections.abc import Sequence

import numpy as np

from models.fields.numbers import Array
from models.lots import Entry, Lot, TimedJob, losses_in, lots_in
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.discrete import DiscreteProblem
from models.rules.components import drawn_for
from models.steps import Step, steps_of
from preprocessing.tolerance import ROUNDING, allowed_error, cleared


def timeline(problem: CapacitatedProblem | DiscreteProblem, lots: list[Lot]) -> list[Step]:
    """In a capacitated period everything starts as early as it can. A discrete period lasts 1."""
    return _discrete(problem, lots) if isinstance(problem, DiscreteProblem) else steps_of(problem, lots)


def made_in(problem: CapacitatedProblem | DiscreteProblem, entries: Sequence[Entry]) -> Array:
    """By item and period."""
    made = np.zeros(problem.demand.shape)
    for lot in lots_in(entries):
        made[lot.item, lot.period] += lot.quantity
    return made


def stock_changes(
    problem: CapacitatedProblem | DiscreteProblem, entries: Sequence[Entry]
) -> tuple[Array, Array]:
    """By item and period, what comes into stock or is given up, and what leaves other than for orders."""
    into, out = made_in(problem, entries), np.zeros(problem.demand.shape)
    if isinstance(problem, CapacitatedProblem):
        into, out = into + problem.receipts, drawn_for(problem, into)
    for loss in losses_in(entries):
        (into if loss.kind == "lost" else out)[loss.item, loss.period] += loss.quantity
    return into, out


def stock_and_turnover(
    problem: CapacitatedProblem | DiscreteProblem, entries: Sequence[Entry]
) -> tuple[Array, Array]:
    """By item and period, the stock at its end, and all that has gone through it, with which its residues grow."""
    into, out = (changes.cumsum(axis=1) for changes in stock_changes(problem, entries))
    out += problem.demand.cumsum(axis=1)
    return np.reshape(getattr(problem, "initial_stock", 0), (-1, 1)) + into - out, np.maximum(into, out)


def stock_levels(
    problem: CapacitatedProblem | DiscreteProblem, entries: Sequence[Entry], tolerance: float = ROUNDING
) -> Array:
    """By item and period, the stock at its end, without residues. Negative is owed."""
    return np.asarray(cleared(*stock_and_turnover(problem, entries), tolerance))


def _discrete(problem: DiscreteProblem, lots: list[Lot]) -> list[Step]:
    before = None if problem.initial_setup is None else problem.items.index(problem.initial_setup)
    last_period, steps = -1, []
    for lot in lots:
        gap, ways = lot.period - last_period - 1, []
        if before is not None and (not problem.loses_setup or gap == problem.setup_time[before, lot.item]):
            source = None if before == lot.item else before
            ways.append((problem.setup_cost[before, lot.item], problem.setup_time[before, lot.item], source))
        if before is None or (problem.loses_setup and gap > problem.startup_time[lot.item]):
            ways.append((problem.startup_cost[lot.item], problem.startup_time[lot.item], None))
        cost, time, source = min(ways, key=lambda way: way[0])
        steps.append(Step(lot, source, -float(time), 0.0, 1.0, float(cost)))
        before, last_period = lot.item, lot.period
    return steps


def job_setups(problem: BatchProblem, jobs: list[TimedJob]) -> list[float]:
    """The length of the setup before each job."""
    families, times = problem.job_arrays()[0].tolist(), []
    first = None if problem.initial_setup is None else problem.families.index(problem.initial_setup)
    state = dict.fromkeys(range(problem.machines), (first, 0.0))
    for lot in jobs:
        (before, end), family = state[lot.machine], families[lot.job]
        direct = None if before is None else float(problem.setup_time[before, family])
        adjoins = direct is not None and (
            not problem.loses_setup
            or abs(lot.start - end - direct) <= allowed_error(lot.end, lot.end - lot.start)
        )
        times.append(direct or 0.0 if adjoins else float(problem.startup_time[family]))
        state[lot.machine] = (family, lot.end)
    return times
