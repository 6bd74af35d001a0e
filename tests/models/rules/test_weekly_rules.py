"""Whole units, periods of unequal length and the cost of changes, on top of random plants."""

import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.generators import drinks
from lotsizing.methods.capacitated.bounds.wagner_whitin import wagner_whitin_bound
from lotsizing.solving.clean_lots import cleaned
from lotsizing.solving.whole_lots import has_fractions, in_whole_units
from tests.support.auto_parts import annealed, priced, relaxed
from tests.support.campaign import for_seeds, solve
from tests.support.data import TWO_DRINKS, assert_settles
from tests.support.random_problems import real_plant
from tests.support.slot_model import assert_agrees_with_slots


def weekly(seed, **options):
    problem, random = real_plant(seed, **options), np.random.default_rng([seed, 18])
    lines = [{"line": line.name} if line.name else {} for line in problem.lines]
    earlier = [
        {"period": t + 1, "item": item, "quantity": round(random.uniform(0, 30), seed % 2), **line}
        for t in range(problem.n_periods)
        for item in problem.items
        for line in lines
        if random.random() < 0.4
    ]
    choices = [
        {"whole_units": True},
        {"period_lengths": random.choice([1, 1, 2.5, 7], problem.n_periods)},
        {"earlier_lots": earlier, "deviation_cost": random.choice([0, 0.5, 6], problem.n_items)},
    ]
    chosen = [own for k, own in enumerate(choices) if k == seed % 3 or random.random() < 0.3]
    return problem.replace(**{name: value for own in chosen for name, value in own.items()})


@for_seeds(9)
def test_both_methods_agree_with_the_slot_model(seed):
    problem = weekly(seed, size=(2, 3), chance=0.2)
    plan = solve(problem, "arc", gap=0)
    assert_agrees_with_slots(problem, plan)
    assert_settles(solve(problem), plan.cost)


@for_seeds(6)
def test_no_bound_is_above_the_optimum_where_periods_are_unequal(seed):
    problem = weekly(
        3 * seed + 1, size=(3, 5), chance=0.15, base=("initial_stock", "backlog_cost", "final_backlog")
    )
    optimum = solve(problem, "arc", gap=0).cost
    bounds = (wagner_whitin_bound(problem), priced(problem).bound, relaxed(problem, rounds=4).bound)
    assert optimum is None or max(bounds) <= optimum * (1 + 1e-6) + 1e-5


def test_the_bounds_that_take_items_alone_know_how_long_a_period_is():
    problem = lotsizing.CapacitatedProblem(
        **{"demand": [[10, 10, 10]], "holding_cost": 1, "capacity": 99, "setup_time": 0, "setup_cost": 0},
        **{"cold_starts": [1, 2, 3], "startup_cost": 50, "period_lengths": [1, 7, 7]},
    )
    assert (wagner_whitin_bound(problem), priced(problem).bound) == pytest.approx((110, 110), rel=0.01)


@pytest.mark.parametrize(("lines", "load"), [(1, 0.85), (3, 0.9), (3, 1.1)])
def test_lots_on_full_lines_are_rounded_without_a_solver_and_at_little_cost(lines, load):
    problem = drinks(12, 6, load, lines)
    rough = cleaned(problem, annealed(problem, slices=60).best_entries())
    whole = problem.replace(whole_units=True)
    assert has_fractions(whole, rough)
    verdict = check_lots(whole, in_whole_units(whole, rough))
    assert verdict.violations == []
    assert verdict.cost == pytest.approx(check_lots(problem, rough).cost, rel=0.005)


def test_a_plan_that_needs_a_fraction_is_no_plan_in_whole_units():
    problem = lotsizing.from_dict(TWO_DRINKS | {"demand": [[0, 5], [0, 0]], "capacity": 2.5})
    assert lotsizing.solve(problem).lots.quantity.tolist() == [2.5, 2.5]
    plan = lotsizing.solve(problem.replace(whole_units=True))
    assert (plan.status, "whole_units" in plan.explanation) == ("infeasible", True)
    assert "2.5 is no whole number" in str(
        lotsizing.check(problem.replace(whole_units=True), lotsizing.solve(problem))
    )
