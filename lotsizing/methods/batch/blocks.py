"""Partial schedules that grow backwards in time, and the timetabling of a sequence (Jordan and Drexl, section 5).

A *block* is a stretch of jobs without idle time. A job put in front of a partial schedule either joins its first
block, which is pulled earlier if the job's deadline demands it, or ends a new block before an idle time.
"""

import numpy as np

from lotsizing.methods.batch.jobs import Jobs, timed
from models.fields.numbers import Array
from models.lots import TimedJob
from preprocessing.jit import inlined, kernel, record

PARTIAL = record("job joins", "start cost block_weight bound")
"""`job` is its first. `cost` leaves out that job's setup. `block_weight` is the weight of its first block."""


@inlined
def prepend(jobs: Jobs, later: np.void, job: int, joins: bool, partial: np.void) -> None:
    """Make `partial` from `later` with the job in front. `later["job"]` is -1 for the empty schedule."""
    end, cost, weight = jobs.deadline[job], later["cost"], 0.0
    if later["job"] >= 0:
        source, target = jobs.family[job], jobs.family[later["job"]]
        if joins:
            latest, cost = (
                later["start"] - jobs.setup_time[source, target],
                cost + jobs.setup_cost[source, target],
            )
            weight = 0.0 if jobs.keeps_setup else later["block_weight"]
            cost += weight * max(0.0, latest - end)
        else:
            latest, cost = (
                later["start"] - jobs.startup_time[target] - jobs.min_idle,
                cost + jobs.startup_cost[target],
            )
        end = min(end, latest)
    partial["job"], partial["joins"], partial["start"] = job, joins, end - jobs.duration[job]
    partial["cost"] = cost + jobs.weight[job] * (jobs.deadline[job] - end)
    partial["block_weight"] = weight + jobs.weight[job]


@inlined
def completed(jobs: Jobs, partial: np.void) -> tuple[float, float]:
    """The cost with the first setup, infinite if none fits; and how much earlier the first block then starts."""
    family, start = jobs.family[partial["job"]], partial["start"] + jobs.tolerance
    cost, pulled = np.inf, 0.0
    if jobs.initial < 0 or not jobs.keeps_setup:
        fits = start >= jobs.startup_time[family] + (jobs.min_idle if jobs.initial >= 0 else 0.0)
        cost = partial["cost"] + jobs.startup_cost[family] if fits else np.inf
    if jobs.initial >= 0 and start >= jobs.setup_time[jobs.initial, family]:
        spare = 0.0 if jobs.keeps_setup else partial["start"] - jobs.setup_time[jobs.initial, family]
        direct = partial["cost"] + jobs.setup_cost[jobs.initial, family] + partial["block_weight"] * spare
        if direct < cost:
            cost, pulled = direct, spare
    return cost, pulled


def timetable(jobs: Jobs, sequence: Array) -> list[TimedJob] | None:
    """The cheapest schedule of these jobs in this order, or None if there is none."""
    if not len(sequence):
        return []
    labels, parents = np.zeros((len(sequence) + 1, 8), PARTIAL), np.zeros((len(sequence) + 1, 8), np.int64)
    ends = np.zeros(len(jobs.family))
    while (outcome := _timetable(jobs, sequence, labels, parents, ends)) < 0:
        labels, parents = (
            np.zeros((len(table), 4 * table.shape[1]), table.dtype) for table in (labels, parents)
        )
    if outcome == 0:
        return None
    opens = np.ones(len(ends), dtype=bool)
    gaps = ends[sequence[1:]] - jobs.duration[sequence[1:]] - ends[sequence[:-1]]
    opens[sequence[1:]] = (np.diff(jobs.family[sequence]) != 0) | (gaps > jobs.tolerance)
    return timed(jobs, ends, opens)


@kernel
def _timetable(jobs: Jobs, sequence: Array, labels: Array, parents: Array, ends: Array) -> int:
    """Equation 18, from the last position to the first. Returns 1, 0 if infeasible, or -1 if `labels` is too small.

    A position keeps every partial schedule that no other beats in start, cost and block weight.
    """
    count = 1
    labels[len(sequence), 0].job = -1
    for k in range(len(sequence) - 1, -1, -1):
        earlier_count, count = count, 0
        for option in range(earlier_count * (1 if jobs.keeps_setup else 2)):
            if count == labels.shape[1]:
                return -1
            parents[k, count] = option % earlier_count
            prepend(
                jobs, labels[k + 1, parents[k, count]], sequence[k], option < earlier_count, labels[k, count]
            )
            count = _keep_unbeaten(labels[k], parents[k], count)
    best, least, pulled = -1, np.inf, 0.0
    for label in range(count):
        cost, spare = completed(jobs, labels[0, label])
        if cost < least:
            best, least, pulled = label, cost, spare
    if best >= 0:
        _read_times(jobs, sequence, labels, parents, best, pulled, ends)
    return int(best >= 0)


@inlined
def _keep_unbeaten(labels: Array, parents: Array, new: int) -> int:
    """Weigh labels[new] against those before it. Returns how many are left."""
    for other in range(new):
        if _beats(labels[other], labels[new]):
            return new
    kept = 0
    for other in range(new + 1):
        if other == new or not _beats(labels[new], labels[other]):
            labels[kept], parents[kept] = labels[other], parents[other]
            kept += 1
    return kept


@inlined
def _beats(one: np.void, other: np.void) -> bool:
    lead = one["start"] - other["start"]
    no_dearer = one["cost"] + one["block_weight"] * lead <= other["cost"]
    return bool(lead >= 0 and no_dearer and one["block_weight"] <= other["block_weight"])


@inlined
def _read_times(
    jobs: Jobs, sequence: Array, labels: Array, parents: Array, label: int, pulled: float, ends: Array
) -> None:
    """A job that opens a block starts as its label says. The others follow the job before them."""
    start = labels[0, label].start - pulled
    for k in range(len(sequence)):
        job = sequence[k]
        ends[job] = start + jobs.duration[job]
        joined, label = labels[k, label].joins and not jobs.keeps_setup, parents[k, label]
        if k + 1 < len(sequence):
            follows = ends[job] + jobs.setup_time[jobs.family[job], jobs.family[sequence[k + 1]]]
            start = follows if joined else labels[k + 1, label].start
