"""The sequences that FS chooses from."""

import numpy as np

from models.capacitated import CapacitatedProblem
from models.families.sequences import Pools
from models.limits import most_entries, net_demand
from preprocessing.walks import Walk, pool_of_walks, useful_walks

MOST_WALKS = 12_000
POOL_ENDS = 3


def pools_for(problem: CapacitatedProblem, periods: range, prune: bool) -> tuple[Pools, bool]:
    """Sequences for these periods, and whether they are all that an optimal plan may need."""
    line = problem.lines[0]
    entries = most_entries(problem, line, prune).max(axis=1)
    walks = None
    if problem.n_items <= 8:
        counted = np.isfinite(line.max_lot)
        walks = useful_walks(line.setup_cost, line.setup_time, line.hours.max(), entries, counted, MOST_WALKS)
    pools = {t: _heuristic_walks(problem, t - 1) if walks is None else walks for t in periods}
    return {
        t: [[problem.items[i] for i in walk] for walk in pool] for t, pool in pools.items()
    }, walks is not None


def _heuristic_walks(problem: CapacitatedProblem, t: int) -> list[Walk]:
    """The busiest items open and close each period. The rest come every period, or every second or third."""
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
    return pool_of_walks(line.setup_cost, ends, item_sets)
