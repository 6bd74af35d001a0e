"""Added rows in the parts of `auto`: the search, its lot sizes, and the LP."""

import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.generators import drinks, james
from lotsizing.methods.capacitated.arc_mip import ArcMip
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.search import annealer as annealer_module
from lotsizing.methods.capacitated.setups import setups_of
from lotsizing.solving.clean_lots import cleaned
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from tests.support import random_problems
from tests.support.auto_parts import annealed, relaxed
from tests.support.campaign import CAMPAIGN, for_seeds
from tests.support.data import TWO_DRINKS


def test_the_search_alone_keeps_limits_and_finds_most_small_optima():
    found = feasible = 0
    for seed in range(30 * CAMPAIGN):
        problem = random_problems.with_limits(seed, random_problems.ONE_LINE_RULES)
        optimum, annealer = lotsizing.solve(problem, "arc", gap=0).cost, annealed(problem, work=30_000)
        feasible += optimum is not None
        if annealer.best_cost < np.inf:
            verdict = check_lots(problem, cleaned(problem, annealer.best_entries()))
            found += verdict.valid and verdict.cost <= optimum * 1.01 + 1e-6
    assert found >= 0.8 * feasible > 0


@for_seeds(3)
def test_the_side_simplex_gives_the_best_lot_sizes_for_its_changeovers(seed):
    problem, random = james(8, 6, 0.6, 100, seed=seed), np.random.default_rng(seed)
    limits = []
    for number, (of, share) in enumerate([("made", 1.1), ("stock", 0.2), ("hours", 1.2)]):
        weights = random.uniform(0.5, 2, 8).round(2) * (random.random(8) < 0.7)
        level = share * weights @ problem.demand.mean(axis=1)
        items = dict(zip(problem.items, weights, strict=True))
        limits.append({"name": f"{number}", "of": of, "items": items, "at_most": level, "cost": 3 + number})
    run = Run(problem.replace(limits=limits), Settings())
    cost = run.offer(annealed(run.problem).best_entries())
    assert check_lots(run.problem, run.lots).costs["limits"] > 0
    mip = ArcMip.build(run, Goal.of(run), np.zeros((1, 6, 8, 8), dtype=bool))
    assert mip.program.objective(mip.resize(run.lots, seconds=60)) == pytest.approx(cost, rel=1e-6)


def test_with_limits_no_bound_passes_the_optimum_and_no_reduced_cost_rules_out_its_changeovers():
    for seed in range(12 * CAMPAIGN):
        kinds = [tuple(random_problems.USUAL_LEVELS), ("stock",), ("running", "stock")][seed % 3]
        problem = random_problems.with_limits(seed, size=(3, 4), kinds=kinds)
        plan = lotsizing.solve(problem, "arc", gap=0)
        if plan.cost is not None:
            relaxation, room = relaxed(problem, rounds=4), plan.cost * (1 + 1e-6) + 1e-6
            counts = setups_of(problem, plan.numbered_lots).changeovers
            assert relaxation.bound <= room
            assert (relaxation.bound + relaxation.reduced_costs[counts > 0] <= room).all()


def test_rows_that_bind_in_every_period_steer_the_search_at_plant_size():
    problem = drinks(33, 8)
    free = cleaned(problem, annealed(problem).best_entries())
    changeovers = setups_of(problem, free).changeovers.sum(axis=(0, 2, 3))
    cap = {"name": "crew", "of": "changeovers", "periods": range(3, 9), "at_most": changeovers[2:].mean() - 2}
    zone = {"name": "zone", "of": "stock", "periods": range(3, 9), "at_most": 2 * problem.demand.sum() / 8}
    limited = problem.replace(limits=[cap, zone])
    assert not check_lots(limited, free).valid
    assert (
        check_lots(limited, cleaned(limited, annealed(limited, slices=300).best_entries())).violations == []
    )


@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_that_cannot_start_leaves_the_problem_to_the_mip(monkeypatch, threads):
    problem = lotsizing.from_dict(TWO_DRINKS)
    lotsizing.solve(problem)
    monkeypatch.setattr(annealer_module.kernels, "price_from_scratch", lambda *state: False)
    plan = lotsizing.solve(problem, threads=threads)
    assert (plan.status, plan.cost) == ("optimal", 65)


def test_the_lp_counts_the_items_that_must_run():
    """23 items run out by period 2."""
    problem = drinks(33, 8).replace(limits=[{"name": "tools", "of": "running", "at_most": 11}])
    assert relaxed(problem, rounds=12).bound == np.inf


def test_many_tight_rows_drawn_round_one_plan_get_a_plan_about_as_good():
    problem = drinks(18, 8, lines=3)
    other = problem.replace(holding_cost=problem.holding_cost * np.random.default_rng(1).uniform(0.3, 3, 18))
    known, made = lotsizing.solve(other, work_limit=1).numbered_lots, np.zeros((18, 8))
    for lot in known:
        made[lot.item, lot.period] += lot.quantity
    volumes = [made[group::3].sum(axis=0).tolist() for group in range(3)]
    limits = [
        {
            "name": f"contract {group}",
            "of": "made",
            "items": problem.items[group::3],
            "at_least": own,
            "at_most": own,
        }
        for group, own in enumerate(volumes)
    ]
    plan = lotsizing.solve(problem.replace(limits=limits), work_limit=5)
    assert plan.cost <= 1.08 * check_lots(problem, known).cost
