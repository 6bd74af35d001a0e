from itertools import pairwise, permutations

import numpy as np
import pytest

from preprocessing.sequences import count_scenarios, efficient_sequences
from preprocessing.tightening import setup_rows
from preprocessing.triangle import find_shortcut, shortest_paths, split_setup_cost
from tests.support.random_problems import matrix


def times(seed, size):
    random = np.random.default_rng(seed)
    return shortest_paths(matrix(random, size, 12) * (random.random((size, size)) if seed % 2 else 1.0))


@pytest.mark.parametrize("size", range(1, 6))
def test_each_scenario_gets_its_quickest_order(size):
    time = times(size, size)
    quickest = {}
    for length in range(1, size + 1):
        for path in permutations(range(size), length):
            for order in (path, (*path, path[0])):
                key = (order[0], order[-1], frozenset(order))
                quickest[key] = min(quickest.get(key, np.inf), sum(time[pair] for pair in pairwise(order)))
    found = efficient_sequences(time)
    assert len(found) == len(quickest) == count_scenarios(size)
    for order, spent in zip(found.orders(), found.time, strict=True):
        assert spent == pytest.approx(quickest[order[0], order[-1], frozenset(order)])
        assert spent == pytest.approx(sum(time[pair] for pair in pairwise(order)))


@pytest.mark.parametrize("tighten", [True, False])
def test_the_largest_right_hand_side_is_the_true_setup_time_in_every_scenario(tighten):
    for seed in range(60):
        size = 1 + seed % 6
        found = efficient_sequences(times(seed, size))
        rows = setup_rows(found, tighten)
        on = found.members[:, None] >> np.arange(size) & 1
        sides = (
            rows.constant[:, None]
            + rows.member @ on.T
            + rows.first[:, found.first]
            + rows.last[:, found.last]
        )
        assert sides.max(axis=0) == pytest.approx(found.time, abs=1e-8)


def test_tightening_drops_most_rows_and_is_reused_for_the_same_matrix():
    rows = setup_rows(efficient_sequences(times(0, 6)))
    assert len(rows) < count_scenarios(6) / 4
    assert setup_rows(efficient_sequences(times(0, 6))) is rows


def test_a_shortcut_is_named():
    assert find_shortcut(np.array([[0, 1, 9], [1, 0, 1], [1, 1, 0]])) == (0, 1, 2)
    assert find_shortcut(times(1, 5)) is None


def test_q_and_r_are_recovered_or_refused():
    time = times(2, 4)
    cost = (np.array([10, 20, 30, 0]) + 7 * time) * (1 - np.eye(4))
    q, r = split_setup_cost(cost, time)
    assert [*q, r] == pytest.approx([10, 20, 30, 0, 7], abs=1e-9)
    cost[0, 1] += 1
    assert split_setup_cost(cost, time) is None
