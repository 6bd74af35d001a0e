"""From a genetic string to a schedule: Jordan's Phase I, batching, and Phase II, scheduling (section 3).

A gene is 0 if its job joins the batch before, 1 if it starts a batch, and, in a flow shop, 2 if it starts one
on the second machine only.
"""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.batch.jobs import Jobs
from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, record, step

BATCH = record("first end", "deadline length density")
"""Jobs first:end; the latest end; the time with the setup; and the specific weight W of equation 5."""


class Shop(NamedTuple):
    opens: Array
    """By [machine, job], as are `ends` and `due`."""
    ends: Array
    due: Array
    pending: Array
    """Each family's last batch that is not yet scheduled."""
    whole_batches: bool


def new_shop(jobs: Jobs, machines: int, whole_batches: bool) -> Shop:
    shape = (machines, len(jobs.family))
    due = np.tile(jobs.deadline, (machines, 1))
    return Shop(
        np.zeros(shape, dtype=bool), np.zeros(shape), due, np.zeros(len(jobs.first) - 1, BATCH), whole_batches
    )


@kernel
def evaluate(jobs: Jobs, shop: Shop, strings: Array, costs: Array, overruns: Array) -> None:
    """EvaluateString for each: its cost, and by how much it starts before time 0. The shop keeps the last."""
    last = len(shop.opens) - 1
    for k in range(len(strings)):
        costs[k] = overruns[k] = 0.0
        for machine in range(last, -1, -1):
            for job in range(len(jobs.family)):
                shop.opens[machine, job] = strings[k, job] == 1 or (strings[k, job] == 2 and machine == last)
            overruns[k] += max(0.0, -_schedule(jobs, shop, machine) - jobs.tolerance)
            costs[k] += _price(jobs, shop, machine)


@step
def _schedule(jobs: Jobs, shop: Shop, machine: int) -> float:
    """Phase II, backwards in time. Returns when the first setup starts.

    A family's batches keep their order, which the paper's rule alone would not ensure.
    """
    for family in range(len(shop.pending)):
        _form_batch(jobs, shop, machine, family, jobs.first[family + 1])
    now, previous = np.inf, -1
    while True:
        family, end = _choose(jobs, shop, now, previous)
        if family < 0:
            return now
        batch = shop.pending[family]
        now, previous = end - batch.length, family
        for job in range(batch.end - 1, batch.first - 1, -1):
            shop.ends[machine, job] = end
            end -= jobs.duration[job]
        _form_batch(jobs, shop, machine, family, batch.first)


@inlined
def _choose(jobs: Jobs, shop: Shop, now: float, previous: int) -> tuple[int, float]:
    """Of the batches that can end latest, the one of greatest specific weight; and its end."""
    chosen, latest = -1, -np.inf
    for family in range(len(shop.pending)):
        batch = shop.pending[family]
        if batch.first < batch.end:
            end = (
                now
                if batch.deadline >= now and family != previous
                else min(batch.deadline, now - jobs.min_idle)
            )
            if end > latest or (end == latest and batch.density > shop.pending[chosen].density):
                chosen, latest = family, end
    return chosen, latest


@inlined
def _form_batch(jobs: Jobs, shop: Shop, machine: int, family: int, end: int) -> None:
    """Phase I for the family's batch that ends before job `end` (equations 1, 2 and 5)."""
    batch = shop.pending[family]
    batch.first = batch.end = end
    batch.deadline, after, weight = np.inf, 0.0, 0.0
    while batch.first > jobs.first[family] and (batch.first == end or not shop.opens[machine, batch.first]):
        batch.first -= 1
        batch.deadline = min(
            batch.deadline, shop.due[machine, batch.first] + (0.0 if shop.whole_batches else after)
        )
        after, weight = after + jobs.duration[batch.first], weight + jobs.weight[batch.first]
    batch.length = after + jobs.startup_time[family]
    batch.density = weight / batch.length if after else 0.0


@step
def _price(jobs: Jobs, shop: Shop, machine: int) -> float:
    """F of equation 4. Also makes each batch's start the deadline of its jobs on the machine before."""
    cost, count, is_last = 0.0, len(jobs.family), machine == len(shop.opens) - 1
    start = end = 0.0
    for job in range(count - 1, -1, -1):
        if is_last or job == count - 1 or shop.opens[machine + 1, job + 1]:
            end = shop.ends[machine, job]
        cost += jobs.weight[job] * (shop.due[machine, job] - end)
        cost += jobs.startup_cost[jobs.family[job]] * shop.opens[machine, job]
    for job in range(count if machine else 0):
        if shop.opens[machine, job]:
            start = shop.ends[machine, job] - jobs.duration[job]
        shop.due[machine - 1, job] = start
    return cost
