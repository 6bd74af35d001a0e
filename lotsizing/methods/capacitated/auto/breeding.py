"""Better plans from the pool's: splices that are mended, loosened batches, and the better parts of a new plan."""

import numpy as np

from lotsizing.methods.capacitated.auto.differences import differences
from lotsizing.methods.capacitated.auto.pool import Pool, spliced
from lotsizing.methods.capacitated.search.rounds import WORK_PER_SECOND, Result, Rounds
from models.fields.numbers import Array

MENDING, SHORTEST_MENDING, MENDING_HEAT = 3000, 0.007, 0.2
"""For the seams of a splice: work per slot, and the least seconds."""
LOOSENING, SHORTEST_LOOSENING, LOOSENING_SHARE = 15_000, 0.15, 0.7
"""The same for loosening, and its share of the time."""
LOOSENINGS = ((4, 0.7), (np.inf, 0.2))
"""How many periods it reaches each way, and its heat."""
MOST_SLOTS, PARTS_SHARE = 6000, 0.02
"""For taking parts: in a larger plan it takes long to price each. And the most of the time limit, for one plan."""
PRICING = 1e-4
"""The seconds of a round that only sizes the lots."""


def splice(rounds: Rounds, pool: Pool, random: np.random.Generator, until: float) -> None:
    """Whole batches seldom fit at a seam. With them, part of the time goes to loosening the best plan."""
    run, size = rounds.run, rounds.annealer.layout.n_made / WORK_PER_SECOND
    loosen_from = until - LOOSENING_SHARE * (until - run.seconds) if rounds.annealer.is_pinned else np.inf
    while len(pool) and not run.stopped() and run.seconds < until:
        if run.seconds < loosen_from:
            parent, lots, seams = pool.splice(random)
            seconds = max(SHORTEST_MENDING, MENDING * size * seams.mean())
            result = rounds.mend(seconds, MENDING_HEAT, lots, seams, parent.cost)
        else:
            parent, (periods, heat) = pool.best, _to_loosen(rounds.annealer.layout.periods, random)
            seconds = min(max(SHORTEST_LOOSENING, LOOSENING * size * periods.mean()), until - run.seconds)
            result = rounds.loosen(max(SHORTEST_MENDING, seconds), heat, parent, periods)
        if result:
            take_in(rounds, pool, result, parent)


def _to_loosen(periods: int, random: np.random.Generator) -> tuple[Array, float]:
    """A mask of periods, and a heat."""
    reach, heat = LOOSENINGS[random.integers(len(LOOSENINGS))]
    return abs(np.arange(periods) - random.integers(periods)) <= reach, heat


def take_in(rounds: Rounds, pool: Pool, new: Result, parent: Result | None = None) -> None:
    """Adds it to the pool. Of it and the best so far, the cheaper takes each part in which the other is better."""
    run, layout = rounds.run, rounds.annealer.layout
    best, donor = sorted([pool.best if len(pool) else new, new], key=lambda own: own.cost)
    pool.add(new, parent)
    if best is donor or layout.n_made > MOST_SLOTS:
        return
    parts, until = (
        differences(layout.problem, best.lots, donor.lots),
        run.seconds + PARTS_SHARE * run.settings.time_limit,
    )
    for part in parts if len(parts) > 1 else ():
        if run.stopped() or run.seconds > until:
            return
        if result := rounds.cool(PRICING, 0.0, spliced(best, donor, part), to_beat=best.cost):
            pool.add(result, best)
            best = result
