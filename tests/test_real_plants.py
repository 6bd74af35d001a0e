"""The rules of real plants in combination, on random problems: against the slot model, and through each part."""

import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.methods.capacitated.bounds.forest import forest_bound
from lotsizing.methods.capacitated.bounds.time_split import TimeSplit
from lotsizing.methods.capacitated.bounds.wagner_whitin import wagner_whitin_bound
from lotsizing.solvers.adapter import solve_program
from lotsizing.solvers.program import Limits
from lotsizing.solving.clean_lots import cleaned
from tests.support.auto_parts import annealed, priced, relaxed
from tests.support.campaign import for_seeds, solve
from tests.support.data import assert_settles
from tests.support.random_problems import real_plant
from tests.support.slot_model import assert_agrees_with_slots


def with_a_plan(seed, **options):
    """The first of a few problems that has one, and its optimal plan."""
    for attempt in range(20):
        problem = real_plant(1000 * attempt + seed, **options)
        if (plan := solve(problem, "arc", gap=0)).cost is not None:
            return problem, plan
    raise AssertionError("none has a plan")


@for_seeds(16)
def test_both_methods_agree_with_the_slot_model(seed):
    problem = real_plant(seed, size=(2 + (seed % 3 == 0), 3))
    plan = solve(problem, "arc", gap=0)
    assert_agrees_with_slots(problem, plan)
    assert_settles(solve(problem), plan.cost)


@for_seeds(12)
def test_no_bound_is_above_the_optimum(seed):
    problem, plan = with_a_plan(
        seed,
        size=(3, 4),
        base=("initial_stock", "backlog_cost", "final_backlog", "min_lot", "max_lot", "lines", "overtime"),
    )
    relaxation = relaxed(problem, rounds=6)
    split = TimeSplit(*relaxation.as_mip(plan.cost))
    spans = [split.span(first, first + 2) for first in range(0, problem.n_periods, 2)]
    limits = Limits("highs", seconds=20, gap=0, threads=1, seed=0)
    bounds = {
        "each item": wagner_whitin_bound(problem),
        "forest": forest_bound(problem),
        "Lagrangian": priced(problem).bound,
        "LP": relaxation.bound,
        "spans": sum(solve_program(span.program, limits, lambda: False).bound for span in spans),
        "the spans' duals": sum(span.floor for span in spans),
    }
    assert {name: bound for name, bound in bounds.items() if bound > plan.cost * (1 + 1e-6) + 1e-5} == {}


@for_seeds(12)
def test_what_the_search_takes_for_a_plan_is_one_at_the_price_that_it_reckons(seed):
    problem, plan = with_a_plan(
        seed,
        size=(3, 4),
        base=("initial_stock", "backlog_cost", "min_lot", "max_lot", "lines", "overtime", "lot_multiple"),
    )
    annealer = annealed(problem, slices=30)
    annealer.start_from(plan.numbered_lots)
    for heat in np.linspace(1, 0, 8):
        annealer.advance(heat, 30_000)
        if annealer.best_cost < np.inf and not (problem.limits or problem.safety_cost.any()):
            verdict = check_lots(problem, cleaned(problem, annealer.best_entries()))
            assert verdict.violations == []
            assert plan.cost - 1e-4 <= verdict.cost <= annealer.best_cost * annealer.layout.money + 1e-3
        annealer.forget_best()
    annealer.start_from(plan.numbered_lots)
    annealer.penalties.enforce()
    annealer.quench()
    annealer.advance(0.0, 30_000)
    assert annealer.best_cost < np.inf


@for_seeds(12)
def test_keeping_or_rolling_an_optimal_plans_first_periods_keeps_its_cost(seed):
    problem, plan = with_a_plan(seed, chance=0.45)
    problem = problem.replace(zero_switch=None)
    plan = solve(problem, "arc", gap=0)
    for periods in range(1, problem.n_periods):
        assert_settles(solve(lotsizing.keep(problem, plan, periods)), plan.cost)
        later, lists = lotsizing.roll(problem, plan, periods), plan.to_dict()
        rest = {
            name: [
                own | {"period": own["period"] - periods} for own in lists[name] if own["period"] > periods
            ]
            for name in ("lots", "lost", "scrapped")
            if name in lists
        }
        verdict = lotsizing.check(later, rest)
        assert verdict.violations == []
        assert_settles(solve(later, "arc"), verdict.cost)


@for_seeds(5)
def test_a_model_of_the_problem_has_the_same_optimum(seed):
    problem, plan = with_a_plan(seed, size=(3, 3))
    assert_settles(solve(lotsizing.build_model(problem, "arc")), plan.cost)


@for_seeds(8)
def test_files_hold_the_problem_and_its_plan(seed, tmp_path):
    problem, plan = with_a_plan(seed, chance=0.5)
    problem_and_kept = (problem, lotsizing.keep(problem, plan, 1), lotsizing.roll(problem, plan, 1))
    for own, name in zip(
        problem_and_kept * 2, ("a.json", "b.xlsx", "c", "d.xlsx", "e", "f.json"), strict=True
    ):
        lotsizing.write(own, tmp_path / name)
        assert lotsizing.read(tmp_path / name) == own
    for name in ("plan.json", "plan.xlsx", "plan.csv"):
        again = lotsizing.read_plan(problem, plan.write(tmp_path / name))
        assert again.cost == pytest.approx(plan.cost)
        assert (again.lost.equals(plan.lost), again.scrapped.equals(plan.scrapped)) == (True, True)
