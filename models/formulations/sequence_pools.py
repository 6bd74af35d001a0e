"""The sequences that FS chooses from."""

from functools import cache

import numpy as np

from models.constraints.big_m import ANY_ORDER, most_entries, most_runs, runs_for
from models.constraints.clock import look_at_clock
from models.constraints.sequences import Pools
from models.problems.amounts import net_demand
from models.problems.capacitated import CapacitatedProblem
from preprocessing.walks import Entries, Walk, pool_of_walks, useful_walks, with_repeats

MOST_ITEMS, MOST_WALKS = 8, 12_000
POOL_ENDS = 3
MOST_REPEATS = 50


def pools_for(problem: CapacitatedProblem, periods: range, prune: bool) -> tuple[Pools, bool]:
    """Sequences for these periods, and whether they are all that an optimal plan may need."""
    found = _all_useful_walks(problem, periods, prune) if problem.n_items <= MOST_ITEMS else None
    pools = found or {t: _heuristic_walks(problem, t - 1) for t in periods}
    return {t: [[problem.items[i] for i in walk] for walk in pool] for t, pool in pools.items()}, bool(found)


def _all_useful_walks(
    problem: CapacitatedProblem, periods: range, prune: bool
) -> dict[int, list[Walk]] | None:
    """Without `prune`, a user's constraints may care for any entry."""
    line, pools = problem.lines[0], {}
    most = most_entries(problem, line, prune or ANY_ORDER)
    useful = most_runs(problem, line) if prune else most * np.isfinite(line.max_lot)[:, None]
    binding = (line.min_lot > 0) | (not prune)

    @cache
    def walks(
        hours: float, most: tuple[int, ...], useful: tuple[int, ...], first: str | None
    ) -> list[Walk] | None:
        firsts = range(problem.n_items) if first is None else [problem.items.index(first)]
        entries = Entries(np.array(most), np.array(useful), binding)
        return useful_walks(line.setup_cost, line.setup_time, hours, entries, firsts, MOST_WALKS)

    for t in periods:
        look_at_clock()
        first = line.initial_setup if t == 1 and prune else None
        if (pool := walks(line.hours.max(), tuple(most[:, t - 1]), tuple(useful[:, t - 1]), first)) is None:
            return None
        pools[t] = pool
    return pools


def _heuristic_walks(problem: CapacitatedProblem, t: int) -> list[Walk]:
    """The busiest items open and close each period. The rest come every period, or every second or third.

    An item with a maximum lot also comes as often as the period's demand takes, and once more.
    """
    look_at_clock()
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
