"""Jobs of one family that share a deadline may run in any order, and a proof must cover them all."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from lotsizing.methods.batch.jobs import Jobs


def tie_orders(jobs: Jobs) -> Iterator[Jobs]:
    """The jobs in each order that may be the best, the given one first.

    Of two tied jobs of one length the lighter runs first, since exchanging them moves nothing else.
    """
    keys = list(zip(jobs.family.tolist(), jobs.deadline.tolist(), strict=True))
    groups = [list(group) for _, group in groupby(range(len(keys)), key=keys.__getitem__)]
    tied = [group for group in groups if len(set(jobs.duration[group].tolist())) > 1]
    orders = [_interleavings(jobs, group) for group in tied]
    order = np.arange(len(keys))
    for group, own in zip(tied, orders, strict=True):
        order[group] = next(own)
    while True:
        yield jobs._replace(**{name: getattr(jobs, name)[order] for name in ("number", "duration", "weight")})
        for place, group in enumerate(tied):  # as an odometer counts
            if (following := next(orders[place], None)) is not None:
                order[group] = following
                break
            orders[place] = _interleavings(jobs, group)
            order[group] = next(orders[place])
        else:
            return


def _interleavings(jobs: Jobs, group: list[int]) -> Iterator[list[int]]:
    if not group:
        yield []
    for first in sorted({jobs.duration[job]: job for job in reversed(group)}.values()):
        for rest in _interleavings(jobs, [job for job in group if job != first]):
            yield [first, *rest]
