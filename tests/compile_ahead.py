"""Compiles the search, with and without side rows, which each worker of the tests would otherwise do for itself."""

import lotsizing

if __name__ == "__main__":
    problem = lotsizing.generators.drinks(items=12, periods=6)
    for limits in ([], [{"name": "store", "of": "stock", "at_most": problem.demand.sum() / 6}]):
        lotsizing.solve(problem.replace(limits=limits), time_limit=1, progress=False)
