"""Each part of Price-and-MIP does its own job."""

import numpy as np
import pytest

import lotsizing
from lotsizing.generators import james, kovacs
from lotsizing.methods.capacitated.price_and_mip import construction, improvement, method
from lotsizing.methods.capacitated.price_and_mip.master import Column, Master
from lotsizing.methods.capacitated.price_and_mip.neighbours import Neighbours
from lotsizing.methods.capacitated.price_and_mip.seq_search import SeqSearch
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings

PROBLEM = james(5, 4, 0.6, 100)
TABLE_1 = [(6, 3), (4, 5), (5, 8)]


@pytest.fixture(scope="module")
def optimum():
    return lotsizing.solve(PROBLEM).cost


def solved(**options):
    return lotsizing.solve(PROBLEM, "price-and-mip", work_limit=600, **options)


def search_of(problem, seconds=600):
    run = Run(problem, Settings(time_limit=seconds, work_limit=seconds))
    master = Master(problem, problem.n_periods)
    master.add(construction.first_columns(problem))
    return SeqSearch(run, master, np.random.default_rng(0))


@pytest.fixture
def no_construction(monkeypatch):
    monkeypatch.setattr(method, "relax_price_fix", lambda *_, **until: None)


def test_the_first_plan_and_the_first_bound_are_there_before_construction(no_construction, optimum):
    plan = solved(improve=False)
    assert 0.8 * optimum < plan.bound < optimum < plan.cost / 1.1


def test_construction_alone_comes_near_the_optimum(optimum):
    assert solved(improve=False).cost < 1.08 * optimum


def test_improvement_alone_does_too_and_column_generation_then_gives_a_bound(
    no_construction, optimum, monkeypatch
):
    monkeypatch.setattr(method, "_bound_by_relaxed_fp", lambda *_: None)
    monkeypatch.setattr(improvement, "PATIENCE", 2)
    plan = solved(evaluate_neighbours=False)
    assert plan.cost < 1.03 * optimum
    assert 0.9 * optimum < plan.bound <= optimum


def test_construction_has_the_same_time_whether_improvement_follows_or_not(monkeypatch):
    allowed = []
    monkeypatch.setattr(method, "relax_price_fix", lambda run, _, until: allowed.append(until) or run.stop())
    solved(improve=False), solved()
    assert allowed[0] == allowed[1] > 300


def test_an_infeasible_window_frees_the_period_before_it(monkeypatch):
    windows, solve_window = [], construction._solve_window

    def failing_once(search, fixed, *rest):
        windows.append((len(fixed), search.master.periods))
        return None if windows[-1] == (2, 4) else solve_window(search, fixed, *rest)

    monkeypatch.setattr(construction, "_solve_window", failing_once)
    whole = search_of(PROBLEM)
    assert len(construction.relax_price_fix(whole.run, whole, 600)) == 4
    assert windows == [(0, 2), (1, 3), (2, 4), (1, 4)]


def structures_visited(monkeypatch, seconds, improving=()):
    """Each neighbour takes a second."""
    whole, visited = search_of(james(7, 9), seconds), []

    def neighbour(run, _, free, at_random):
        run.spend(1)
        visited.append(TABLE_1.index((free.any(axis=0).sum(), free.any(axis=1).sum())))
        return len(visited) in improving

    monkeypatch.setattr(improvement, "_solve_neighbour", neighbour)
    improvement.fix_price_optimize(whole.run, whole, evaluate_neighbours=False)
    return visited


def test_with_time_enough_each_structure_has_ten_neighbours_and_an_improvement_starts_again(monkeypatch):
    each = [0] * 10 + [1] * 10 + [2] * 10
    assert structures_visited(monkeypatch, 600, improving=[12]) == each[:12] + each


@pytest.mark.parametrize("seconds", [3, 8, 20])
def test_with_little_time_every_structure_is_still_reached(monkeypatch, seconds):
    assert set(structures_visited(monkeypatch, seconds)) == {0, 1, 2}


@pytest.mark.parametrize(("evaluate", "count"), [(True, 4 * 30), (False, 0)])
def test_only_the_variant_eval_estimates_its_neighbours(monkeypatch, evaluate, count):
    whole, estimated = search_of(PROBLEM), []
    monkeypatch.setattr(improvement, "_solve_neighbour", lambda *_: False)
    monkeypatch.setattr(improvement, "_estimate", lambda _, free: estimated.append(free) or 0.0)
    improvement.fix_price_optimize(whole.run, whole, evaluate)
    assert len(estimated) == count


def test_a_neighbour_with_a_low_estimate_is_chosen_more_often():
    random = np.random.default_rng(0)
    chosen = [Neighbours(random, 2, 1, (1, 1)).choose(lambda free: free[0, 0])[0, 1] for _ in range(600)]
    assert np.mean(chosen) == pytest.approx(0.65, abs=0.05)


def test_what_was_just_chosen_is_chosen_less_often():
    random = np.random.default_rng(0)
    pairs = [
        (own.choose(None), own.choose(None)) for own in (Neighbours(random, 2, 1, (1, 1)) for _ in range(600))
    ]
    assert np.mean([(first == second).all() for first, second in pairs]) == pytest.approx(0.2, abs=0.05)


def test_the_dive_makes_a_fractional_lp_whole():
    search = search_of(PROBLEM)
    search.generate(range(4), np.inf, 80)
    assert (np.abs(search.master.weights - 0.5) < 0.49).any()
    assert sorted(search.search(range(4), np.inf)) == [0, 1, 2, 3]


@pytest.mark.parametrize(("full", "trims"), [(0, True), (3, False)])
def test_the_pool_is_trimmed_only_for_a_period_that_is_being_priced(full, trims):
    search = search_of(PROBLEM)
    walks = {tuple(np.random.default_rng(seed).permutation(5).tolist()) for seed in range(400)}
    search.master.add([Column(full, walk) for walk in sorted(walks)])
    search.generate([0], np.inf, rounds=1)
    assert (search.master.pool_sizes[full] < len(walks)) == trims


def test_a_neighbour_that_comes_again_dives_elsewhere_and_reaches_the_optimum():
    problem = kovacs(4, 3, seed=1, rate=20).replace(backlog_cost=4, min_lot=70)
    whole = search_of(problem)
    whole.run.prove(2409)
    whole.master.add(construction.first_columns(problem))
    whole.incumbent = whole.master.solve_mip(whole.run, 60)
    improvement.fix_price_optimize(whole.run, whole, evaluate_neighbours=False)
    assert whole.run.cost == pytest.approx(2409)
