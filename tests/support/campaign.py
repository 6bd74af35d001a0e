"""How many random cases the tests draw, and what they are solved with.

CAMPAIGN=20 draws twenty times as many, from FIRST_SEED on. SOLVER and THREADS are passed to each solve.
"""

import os

import pytest

import lotsizing

CAMPAIGN = int(os.environ.get("CAMPAIGN", "1"))
FIRST_SEED = int(os.environ.get("FIRST_SEED", "0"))
SETTINGS = {"solver": os.environ.get("SOLVER", "highs"), "threads": int(os.environ.get("THREADS", "1"))}


def for_seeds(count):
    return pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + count * CAMPAIGN))


def solve(problem, method="auto", **settings):
    try:
        return lotsizing.solve(problem, method, **{"time_limit": 120, **SETTINGS, **settings})
    except lotsizing.SolverError as error:
        if "licence" in str(error):
            pytest.skip("the model is past the free licence")
        raise
