from itertools import product

import numpy as np
import pytest
from scipy import sparse

from lotsizing.solvers.program import Program
from lotsizing.solvers.tree import Tree


def covering(seed, scale=1.0, least=None):
    """Six whole columns from 0 to 2, under three rows."""
    random = np.random.default_rng(seed)
    matrix, cost = sparse.csr_matrix(random.uniform(1, 9, (3, 6))), random.uniform(1, 9, 6) * scale
    columns = (np.zeros(6), np.full(6, 2.0), np.ones(6, dtype=bool))
    rows = (random.uniform(10, 30, 3) if least is None else np.full(3, least), np.full(3, np.inf))
    return Program(cost, 5 * scale, *columns, matrix.indptr, matrix.indices, matrix.data, *rows, np.ones(6))


def bounds_of(program):
    tree, bounds = Tree(program), []
    while not tree.is_done:
        tree.grow(lambda: False)
        bounds.append(tree.bound)
    return bounds


@pytest.mark.parametrize("scale", [1, 1e-7, 1e9])
def test_its_bound_rises_to_the_optimum(scale):
    points, gains = np.array(list(product(range(3), repeat=6))), 0
    for seed in range(10):
        program = covering(seed, scale)
        fitting = points[(points @ program.matrix.T >= program.row_lower).all(axis=1)]
        bounds = bounds_of(program)
        assert bounds == sorted(bounds)
        assert bounds[-1] == pytest.approx((fitting @ program.cost).min() + program.offset)
        gains += bounds[-1] > 1.01 * bounds[0]
    assert gains > 5


def test_it_never_claims_that_there_is_no_solution():
    assert bounds_of(covering(0, least=1e6)) == [-np.inf]
