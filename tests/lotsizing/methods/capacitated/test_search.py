import os

import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.generators import drinks, james, kovacs, with_shortcuts
from lotsizing.methods.capacitated.arc_mip import ArcMip
from lotsizing.methods.capacitated.bounds.wagner_whitin import wagner_whitin_bound
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.search.penalties import SHORTAGE
from lotsizing.methods.capacitated.setups import setups_of
from lotsizing.solving.clean_lots import cleaned
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from tests.support import random_problems
from tests.support.auto_parts import annealed, relaxed
from tests.support.data import DATA, needs_data, reference

CAMPAIGN = int(os.environ.get("CAMPAIGN", "1"))


def test_the_search_alone_finds_nearly_every_small_optimum_and_nothing_below_it():
    found = feasible = 0
    for seed in range(50 * CAMPAIGN):
        problem = random_problems.capacitated(seed)
        optimum, annealer = lotsizing.solve(problem, "arc", gap=0).cost, annealed(problem)
        feasible += optimum is not None
        if annealer.best_cost < np.inf:
            verdict = check_lots(problem, cleaned(problem, annealer.best_entries()))
            assert verdict.violations == []
            assert verdict.cost >= optimum - 1e-5
            found += verdict.cost <= optimum * 1.01 + 1e-6
    assert found >= 0.85 * feasible


@pytest.mark.parametrize(
    "problem", [james(8, 6, 0.8, 100), kovacs(6, 8, 300, 0.8, backlog=True), drinks(12, 6, 0.9)]
)
def test_the_network_simplex_gives_the_best_lot_sizes_for_its_changeovers(problem):
    run = Run(problem, Settings())
    cost = run.offer(annealed(problem).best_entries())
    mip = ArcMip.build(
        run,
        Goal(problem, run.offer),
        np.zeros((1, problem.n_periods, problem.n_items, problem.n_items), dtype=bool),
    )
    assert mip.program.cost @ mip.resize(run.lots, seconds=60) == pytest.approx(cost, rel=1e-6)


def test_the_search_finds_a_plan_at_95_per_cent_load():
    problem = drinks(30, 10, load=0.95, seed=2)
    assert check_lots(problem, annealed(problem, slices=200).best_entries()).valid


def test_no_bound_passes_the_optimum_and_no_reduced_cost_rules_out_its_changeovers():
    for seed in range(40 * CAMPAIGN):
        problem = random_problems.capacitated(seed, random_problems.PLANT_RULES)
        plan = lotsizing.solve(problem, "arc", gap=0)
        if plan.cost is not None:
            relaxation, room = relaxed(problem, rounds=4), plan.cost * (1 + 1e-6) + 1e-6
            assert max(wagner_whitin_bound(problem), relaxation.bound) <= room
            counts = setups_of(problem, plan.numbered_lots).changeovers
            assert (relaxation.bound + relaxation.reduced_costs[counts > 0] <= room).all()


@needs_data
def test_the_lp_bound_reaches_the_reference():
    name = "james/Data1-15-5-0.8-0.5-100-100-100-0.dat"
    cost, bound = reference()[name]
    assert bound * 0.9995 <= relaxed(lotsizing.read(DATA / name)).bound <= cost


def test_shortcut_items_are_passed_through():
    problem = with_shortcuts(james(10, 3, 0.6, 100), 100)
    lots = cleaned(problem, annealed(problem).best_entries())
    assert check_lots(problem, lots).valid
    assert len({lot[:2] for lot in lots}) < len(lots)


def test_auto_stops_at_the_gap_asked_for_and_keeps_its_history():
    plan = lotsizing.solve(james(15, 10, 0.8, 100), gap=0.05, time_limit=600)
    assert plan.status == "optimal"
    assert 1e-4 < plan.gap <= 0.05
    assert plan.history.cost.dropna().is_monotonic_decreasing
    assert plan.history.bound.dropna().is_monotonic_increasing
    assert plan.history.iloc[-1].tolist()[1:] == [plan.cost, plan.bound]


def test_an_earlier_plan_is_the_start_even_where_it_no_longer_fits():
    problem = james(15, 10, 0.8, 100)
    earlier = lotsizing.solve(problem, gap=0.03, time_limit=600)
    assert lotsizing.solve(problem, start=earlier, time_limit=0.01).cost <= earlier.cost
    busier = problem.replace(demand=problem.demand * 1.02)
    assert lotsizing.solve(busier, start=earlier, gap=0.1, time_limit=600).status == "optimal"


def test_a_window_of_the_mip_improves_a_poor_plan_and_proves_nothing():
    problem = kovacs(4, 8, 300, 0.6)
    run = Run(problem, Settings())
    poor = run.offer(annealed(problem, slices=4, work=5_000).best_entries())
    ArcMip.build(run, Goal(problem, run.offer), np.ones((1, 8, 4, 4), dtype=bool)).solve_window(
        slice(2, 6), seconds=60
    )
    assert run.cost < poor
    assert run.bound == -np.inf


def test_the_lowest_penalties_leave_the_network_bounded():
    annealer = annealed(kovacs(3, 4, 300, 0.4).replace(zero_switch=True), slices=120, work=20_000)
    assert annealer.penalties.values[SHORTAGE] < 0.1
    assert annealer.best_cost < np.inf
