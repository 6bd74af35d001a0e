"""The sequences that FS chooses from."""

import numpy as np

from models.capacitated import CapacitatedProblem
from models.families.sequences import Pools
from models.limits import most_entries, most_runs, net_demand, runs_for
from preprocessing.walks import Walk, pool_of_walks, useful_walks, with_repeats

MOST_WALKS = 12_000
POOL_ENDS = 3
MOST_REPEATS = 50


def pools_for(problem: CapacitatedProblem, periods: range, prune: bool) -> tuple[Pools, bool]:
    """Sequences for these periods, and whether they are all that an optimal plan may need."""
    line = problem.lines[0]
    entries = most_entries(problem, line, prune).max(axis=1)
    walks = None
    if problem.n_items <= 8:
        runs = most_runs(problem, line).max(axis=1) if prune else entries * np.isfinite(line.max_lot)
        walks = useful_walks(line.setup_cost, line.setup_time, line.hours.max(), entries, runs, MOST_WALKS)
    pools = {t: _heuristic_walks(problem, t - 1) if walks is None else walks for t in periods}
    return {
        t: [[problem.items[i] for i in walk] for walk in pool] for t, pool in pools.items()
    }, walks is not None


def _heuristic_walks(problem: CapacitatedProblem, t: int) -> list[Walk]:
    """The busiest items open and close each period. The rest come every period, or every second or third.

    An item with a maximum lot also comes as often as the period's demand takes, and once more.
    """
    line = problem.lines[0]
    busiest = np.argsort(-problem.holding_cost * net_demand(problem).sum(axis=1), kind="stable").tolist()
    ends = busiest[:POOL_ENDS]
    if line.initial_setup is not None:
        ends = list(dict.fromkeys([problem.items.index(line.initial_setup), *ends]))[:POOL_ENDS]
    item_sets = [busiest, [], np.flatnonzero(net_demand(problem)[:, t]).tolist()]
    for always in (0, len(busiest) // 4, len(busiest) // 2):
        rest = busiest[always:]
        item_sets += [busiest[:always] + rest[turn::cycle] for cycle in (2, 3) for turn in range(cycle)]
        item_sets.append(busiest[:always])
    walks = pool_of_walks(line.setup_cost, ends, item_sets)
    runs = runs_for(line, net_demand(problem))[:, t].clip(max=MOST_REPEATS)
    repeating = (
        with_repeats(line.setup_cost, walk, runs + spare * (runs > 0)) for walk in walks for spare in (0, 1)
    )
    return list(dict.fromkeys([*walks, *repeating]))
