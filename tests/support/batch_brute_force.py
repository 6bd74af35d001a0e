"""Optima of small batch problems, by trying every order and every way of cutting it into blocks or batches."""

from itertools import combinations, pairwise, permutations, product
from math import inf


def orders(problem):
    """Every order that keeps each family's jobs by deadline, with ties in any order."""
    for order in permutations(problem.jobs):
        if all(a.family != b.family or a.deadline <= b.deadline for a, b in combinations(order, 2)):
            yield order


def item_optimum(problem):
    """One machine, item availability, an idle start, and a setup that idle time loses."""
    best = min(
        _blocked(problem, order, cuts)
        for order in orders(problem)
        for cuts in product((0, 1), repeat=len(order) - 1)
    )
    return None if best == inf else best


def _blocked(problem, order, cuts):
    number = problem.families.index
    edges = [0, *(k + 1 for k, cut in enumerate(cuts) if cut), len(order)]
    cost, latest = 0.0, inf
    for a, b in reversed(list(pairwise(edges))):
        offsets, time = [], 0.0
        for k in range(a, b):
            pair = (number(order[max(k - 1, a)].family), number(order[k].family))
            time, cost = time + problem.setup_time[pair] + order[k].duration, cost + problem.setup_cost[pair]
            offsets.append(time)
        start = min(
            latest - time, *(job.deadline - offset for job, offset in zip(order[a:b], offsets, strict=True))
        )
        cost += sum(
            job.weight * (job.deadline - start - offset)
            for job, offset in zip(order[a:b], offsets, strict=True)
        )
        cost += problem.startup_cost[number(order[a].family)]
        latest = start - problem.startup_time[number(order[a].family)] - problem.min_idle
    return cost if latest + problem.min_idle >= -1e-9 else inf


def whole_batch_optimum(problem):
    """Batch availability with sequence-independent setups, on one machine or two.

    In a flow shop each machine's batches are as late as they can be, the second machine's first.
    """
    best = inf
    for cost, batches in _schedules(
        problem, [(job.family, job.duration, job.deadline, job.weight) for job in problem.jobs]
    ):
        if problem.machines == 2 and cost < best:
            cost += min((more for more, _ in _schedules(problem, batches)), default=inf)
        best = min(best, cost)
    return None if best == inf else best


def _schedules(problem, jobs):
    """Each feasible schedule's cost, and its batches as jobs for the machine before."""

    def extend(left, latest, cost, batches):
        if not any(left.values()):
            yield cost, batches
        for family, own in left.items():
            for count in range(1, len(own) + 1):
                batch, f = own[-count:], problem.families.index(family)
                time, extra = min(latest, batch[0][2]), problem.startup_cost[f]
                for _, duration, deadline, weight in reversed(batch):
                    time, extra = time - duration, extra + weight * (deadline - time)
                if time >= problem.startup_time[f] - 1e-9:
                    whole = (family, sum(job[1] for job in batch), time, sum(job[3] for job in batch))
                    yield from extend(
                        {**left, family: own[:-count]},
                        time - problem.startup_time[f],
                        cost + extra,
                        [whole, *batches],
                    )

    jobs = sorted(jobs, key=lambda job: job[2])
    return extend(
        {family: [job for job in jobs if job[0] == family] for family in problem.families}, inf, 0.0, []
    )
