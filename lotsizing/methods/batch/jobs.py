"""A batch problem as arrays, with the jobs of each family together and in order of deadline.

Of jobs that share a deadline, the one of least weight for its length comes first.
"""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.lots import TimedJob
from models.problems.batch import BatchProblem
from preprocessing.tolerance import CLOCK, NOISE, SUM_DIGITS, same, significant


class Jobs(NamedTuple):
    number: Array
    """Each job's position in the problem."""
    family: Array
    duration: Array
    deadline: Array
    weight: Array
    first: Array
    """The jobs of family f are first[f]:first[f + 1]."""
    setup_time: Array
    setup_cost: Array
    startup_time: Array
    startup_cost: Array
    min_idle: float
    initial: int
    """The family that the machine is set up for at time 0, or -1."""
    keeps_setup: bool
    tolerance: float


def jobs_of(problem: BatchProblem) -> Jobs:
    columns = problem.job_arrays()
    order = np.lexsort((columns[3] / columns[1], columns[2], columns[0]))
    family, duration, deadline, weight = (column[order] for column in columns)
    return Jobs(
        number=order,
        family=family,
        duration=duration,
        deadline=deadline,
        weight=weight,
        first=np.searchsorted(family, np.arange(len(problem.families) + 1)),
        setup_time=problem.setup_time.copy(),
        setup_cost=problem.setup_cost.copy(),
        startup_time=problem.startup_time.copy(),
        startup_cost=problem.startup_cost.copy(),
        min_idle=float(problem.min_idle),
        initial=-1 if problem.initial_setup is None else problem.families.index(problem.initial_setup),
        keeps_setup=not problem.loses_setup,
        tolerance=float(NOISE * duration.min() + CLOCK / 10 * deadline.max()) if len(order) else 0.0,
    )


def timed(jobs: Jobs, ends: Array, opens_batch: Array, machine: int = 0) -> list[TimedJob]:
    """The schedule with these ends, in running order. `opens_batch` marks the jobs that follow a setup."""
    order = np.argsort(ends, kind="stable")
    rows = zip(
        jobs.number[order].tolist(), (ends - jobs.duration)[order].tolist(), ends[order].tolist(), strict=True
    )
    batches = opens_batch[order].cumsum().tolist()
    return [
        TimedJob(job, _clean(max(start, 0.0)), _clean(end), batch, machine)
        for (job, start, end), batch in zip(rows, batches, strict=True)
    ]


def _clean(time: float) -> float:
    short = significant(time, SUM_DIGITS)
    return short if same(short, time, CLOCK / 10) else time
