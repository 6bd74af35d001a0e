"""When within its period each lot and changeover takes place, and the stock that follows."""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.lots import Lot, TimedJob
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.discrete import DiscreteProblem
from preprocessing.tolerance import ROUNDING, allowed_error, cleared


class Step(NamedTuple):
    """A lot and the changeover before it, in the period's own time: it changes over from `begins` to `start`."""

    lot: Lot
    previous: int | None
    """The item that it changes from; None without a changeover, and from an idle line."""
    begins: float
    start: float
    end: float
    setup_cost: float


def timeline(problem: CapacitatedProblem | DiscreteProblem, lots: list[Lot]) -> list[Step]:
    """In a capacitated period everything starts as early as it can. A discrete period lasts 1."""
    return _discrete(problem, lots) if isinstance(problem, DiscreteProblem) else _capacitated(problem, lots)


def made_by(problem: CapacitatedProblem | DiscreteProblem, lots: list[Lot]) -> Array:
    """By item and period, what has been made by its end."""
    made = np.zeros(problem.demand.shape)
    for lot in lots:
        made[lot.item, lot.period] += lot.quantity
    return made.cumsum(axis=1)


def stock_levels(
    problem: CapacitatedProblem | DiscreteProblem, lots: list[Lot], tolerance: float = ROUNDING
) -> Array:
    """By item and period, the stock at its end, without residues. Negative is owed."""
    made, due = made_by(problem, lots), problem.demand.cumsum(axis=1)
    opening = np.reshape(getattr(problem, "initial_stock", 0), (-1, 1))
    return np.asarray(cleared(opening + made - due, np.maximum(made, due), tolerance))


def _capacitated(problem: CapacitatedProblem, lots: list[Lot]) -> list[Step]:
    setup = problem.starts
    clock: dict[tuple[int, int], float] = {}
    steps = []
    for lot in lots:
        line, before = problem.lines[lot.line], setup[lot.line]
        pair = (lot.item if before is None else before, lot.item)
        begins = clock.get((lot.line, lot.period), 0.0)
        start = begins + float(line.setup_time[pair])
        end = clock[lot.line, lot.period] = start + float(line.unit_time[lot.item]) * lot.quantity
        steps.append(
            Step(
                lot, None if before == lot.item else before, begins, start, end, float(line.setup_cost[pair])
            )
        )
        setup[lot.line] = lot.item
    return steps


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
