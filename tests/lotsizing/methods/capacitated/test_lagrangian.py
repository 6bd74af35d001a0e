import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.generators import drinks, james
from lotsizing.methods.capacitated.bounds.wagner_whitin import wagner_whitin_bound
from lotsizing.methods.capacitated.search.annealer import Annealer
from lotsizing.methods.capacitated.search.layout import Layout
from tests.support import random_problems
from tests.support.auto_parts import annealed, priced
from tests.support.campaign import CAMPAIGN


def with_families(problem, seed):
    """Changeovers within two families cost a tenth, and all costs are decimals."""
    family = np.random.default_rng(seed).integers(0, 2, problem.n_items)
    scale = np.where(family[:, None] == family, 0.1, 1.37)
    lines = [{**line.given(), "setup_cost": line.setup_cost * scale} for line in problem.lines]
    return (
        problem.replace(lines=lines)
        if problem.has_named_lines
        else problem.replace(setup_cost=lines[0]["setup_cost"])
    )


def test_the_bound_never_passes_the_optimum_and_mostly_comes_close():
    rules, shares = [rule for rule in random_problems.PLANT_RULES if rule != "lot_multiple"], []
    for seed in range(60 * CAMPAIGN):
        problem = random_problems.capacitated(seed, rules, size=(4, 3) if seed % 3 == 0 else None)
        problem = with_families(problem, seed) if seed % 2 else problem
        optimum, bound = lotsizing.solve(problem, "arc", gap=0).cost, priced(problem).bound
        if optimum:
            assert bound <= optimum * (1 + 1e-6), seed
            shares.append(bound / optimum)
    assert np.median(shares) > 0.9


def test_the_bound_is_close_on_a_line_of_many_items():
    problem = james(25, 10, 0.8, 100)
    cost = check_lots(problem, annealed(problem, slices=100, work=700_000).best_entries()).cost
    assert max(0.96 * cost, wagner_whitin_bound(problem)) < priced(problem).bound <= cost


def test_without_holding_costs_the_bound_counts_each_item_and_family_once():
    family = np.repeat(np.arange(5), 4)
    cost = np.where(family[:, None] == family, 3, 10) * (1 - np.eye(20))
    problem = lotsizing.CapacitatedProblem(
        demand=np.pad(np.ones((20, 6)), ((0, 0), (6, 0))),
        holding_cost=0,
        capacity=100,
        setup_time=0 * cost,
        setup_cost=cost,
    )
    assert 0.93 * 85 < priced(problem, steps=1500).bound <= 4 * 10 + 15 * 3


@pytest.mark.parametrize("steps", [0, 40])
def test_a_guide_rounds_to_a_start_that_is_far_better_than_none(steps):
    problem, left = drinks(60, 12, lines=3), iter(range(steps, 0, -1))
    ascent, annealer = priced(problem), Annealer(Layout(problem), seed=0)
    annealer.start_from(ascent.gathered_guide(lambda: next(left, 0)).lots(problem, np.random.default_rng(0)))
    for _ in range(10):
        annealer.advance(0.2, 700_000)
    annealer.quench()
    annealer.advance(0.0, 10_000)
    verdict = check_lots(problem, annealer.best_entries())
    assert verdict.valid
    assert verdict.cost < 1.5 * ascent.bound


def test_a_plant_too_large_for_the_lp_has_a_close_bound():
    plan = lotsizing.solve(drinks(150, 26, lines=4), work_limit=3)
    assert plan.gap < 0.4


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("capacity", [[0, 0, 50], [1, 1, 1]])
def test_orders_that_cannot_fit_leave_the_prices_finite(capacity):
    ascent = priced(james(3, 3, 0.8, 100).replace(capacity=capacity), steps=20_000)
    assert ascent.bound < np.inf
    assert np.isfinite(ascent.guide().on).all()
