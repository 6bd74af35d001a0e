"""The optimum of a small discrete problem, by trying every plan."""

from functools import cache
from math import inf


def discrete_optimum(problem):
    """None if there is no plan."""
    due = problem.demand.cumsum(axis=1).tolist()

    def link(before, item, gap):
        direct = inf if before is None else problem.setup_cost[before, item]
        if problem.idle == "keeps_setup":
            return 0 if before is None else direct if gap >= problem.setup_time[before, item] else inf
        if before is not None and gap != problem.setup_time[before, item]:
            direct = inf
        restart = (
            problem.startup_cost[item] if gap >= problem.startup_time[item] + (before is not None) else inf
        )
        return min(direct, restart)

    @cache
    def best(t, made, before, gap):
        if t == problem.n_periods:
            return 0
        options = [(0, made, before, gap + 1)]
        for i in range(problem.n_items):
            if made[i] < due[i][-1]:
                options.append((link(before, i, gap), (*made[:i], made[i] + 1, *made[i + 1 :]), i, 0))
        costs = [inf]
        for cost, now, last, waited in options:
            stock = [count - row[t] for count, row in zip(now, due, strict=True)]
            if cost < inf and min(stock) >= 0:
                costs.append(cost + problem.holding_cost @ stock + best(t + 1, now, last, waited))
        return min(costs)

    initial = None if problem.initial_setup is None else problem.items.index(problem.initial_setup)
    optimum = best(0, (0,) * problem.n_items, initial, 0)
    return None if optimum == inf else float(optimum)
