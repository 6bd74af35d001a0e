import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import lotsizing
from lotsizing.generators import kovacs
from lotsizing.methods.mip import MipSearch
from lotsizing.solvers import adapter
from lotsizing.solvers.from_pyomo import Translation
from lotsizing.solvers.program import Answer, Limits
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.formulations import fp
from tests.support.data import SALOMON_EXAMPLE, TWO_DRINKS, assert_settles

every_solver = pytest.mark.parametrize("solver", ["highs", "gurobi", "cplex", "scip"])
DRINKS = lotsizing.from_dict(TWO_DRINKS)


def hard_program():
    """Small enough for the free licences, and far from proved at the first node."""
    return Translation(lotsizing.build_model(kovacs(4, 15, 400, 0.6), "item-related")).program


@every_solver
def test_each_solver_finds_optima_and_proves_infeasibility(solver):
    for threads, method in enumerate(("fp", "item-related", "sequence-related"), start=1):
        assert_settles(lotsizing.solve(DRINKS, method, solver, threads=threads, seed=threads), 65)
    assert_settles(lotsizing.solve(lotsizing.from_dict(SALOMON_EXAMPLE), "dlsp", solver), 35)
    assert_settles(lotsizing.solve(DRINKS.replace(capacity=29), "fp", solver), None)


@every_solver
def test_at_a_limit_the_best_solution_and_the_bound_come_back(solver):
    program = hard_program()
    first = adapter.solve_program(program, Limits(solver, 60, 0.9, 1, 0), lambda: False)
    answer = adapter.solve_program(
        program, Limits(solver, 60, 0, 1, 0, nodes=1), lambda: False, start=first.values
    )
    assert answer.status == "stopped"
    assert 0 < answer.bound < program.cost @ answer.values <= program.cost @ first.values + 1e-6


@every_solver
def test_a_stopped_solver_leaves_what_it_had_reported(solver):
    reports = []

    def seen_both():
        return any(report.values is not None and report.bound > 0 for report in reports)

    program = hard_program()
    answer = adapter.solve_program(program, Limits(solver, 600, 0, 1, 0), seen_both, reports.append)
    assert answer.status == "stopped"
    assert 0 < answer.bound <= program.cost @ answer.values


@every_solver
def test_the_gap_means_the_same(solver):
    plan = lotsizing.solve(kovacs(4, 15, 400, 0.6), "item-related", solver, gap=0.5)
    assert plan.status == "optimal"
    assert 1e-4 < plan.gap <= 0.5


@every_solver
def test_a_misspelt_option_is_an_error(solver):
    with pytest.raises(lotsizing.InputError, match="does not take mip_gapp"):
        lotsizing.solve(DRINKS, "fp", solver, solver_options={"mip_gapp": 0.1})


@pytest.mark.parametrize("solver", ["gurobi", "cplex"])
def test_past_the_free_licence_the_error_says_so(solver):
    with pytest.raises(lotsizing.SolverError, match=r"licence.*'highs'"):
        lotsizing.solve(kovacs(8, 8), "fp", solver)


def test_a_missing_solver_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    with pytest.raises(lotsizing.SolverError, match="pip install pyscipopt"):
        lotsizing.solve(DRINKS, solver="scip")
    with pytest.raises(lotsizing.SolverError, match="Install baron"):
        lotsizing.solve(DRINKS, solver="baron")


def test_any_other_solver_goes_through_pyomo():
    from lotsizing.solvers import other

    program = Translation(fp.build(DRINKS)).program
    answer = other.solve(print, program, Limits("appsi_highs", 60, 0, 1, 0), None)
    assert program.cost @ answer.values == pytest.approx(65)


def test_infeasible_is_confirmed_without_presolve(monkeypatch):
    def misled_by_presolve(program, limits, *rest):
        return Answer("infeasible", np.inf) if limits.presolve else solve_once(program, limits, *rest)

    solve_once = adapter._solve_once
    monkeypatch.setattr(adapter, "_solve_once", misled_by_presolve)
    assert_settles(lotsizing.solve(DRINKS, "fp"), 65)


def test_production_without_a_setup_is_mended_by_the_lp_of_fixed_setups():
    model = fp.build(DRINKS)
    translation = Translation(model)
    run = Run(DRINKS, Settings())
    values = adapter.solve_program(translation.program, run.limits(), lambda: False).values.copy()
    values[translation.columns([model.on["soda", 1], model.made["soda", 1], model.made["soda", 2]])] = (
        1e-6,
        0.01,
        29.99,
    )

    def hand_in(values):
        translation.load(values)
        return run.offer(fp.read_lots(model, DRINKS))

    MipSearch(run, translation.program, hand_in).take(Answer(values=values), run.prove)
    assert run.cost == 65


def sleep_for_ever(*arguments):
    time.sleep(3600)


def test_a_solver_that_ignores_its_time_limit_is_killed(monkeypatch):
    monkeypatch.setattr(adapter.in_child, "solve", sleep_for_ever)
    assert lotsizing.solve(DRINKS, "fp", time_limit=0.5).status == "unknown"


def test_the_time_limit_covers_building():
    plan = lotsizing.solve(kovacs(30, 20), "fp", time_limit=0.2)
    assert (plan.status, plan.cost, len(plan.lots)) == ("unknown", None, 0)
    assert_settles(lotsizing.solve(DRINKS, "fp"), 65)


def test_solves_in_threads_do_not_disturb_each_other(capfd):
    problems = [DRINKS.replace(holding_cost=[cost, 3]) for cost in (0, 1, 2, 9)]
    with ThreadPoolExecutor(4) as pool:
        costs = [plan.cost for plan in pool.map(lambda problem: lotsizing.solve(problem, "fp"), problems)]
    assert costs == [40, 65, 90, 130]
    assert capfd.readouterr() == ("", "")


def test_costs_far_from_one_are_scaled_for_the_solver():
    program = Translation(fp.build(DRINKS)).program
    answer = adapter.solve_program(
        replace(program, cost=program.cost * 1e-9), Limits("highs", 60, 0, 1, 0), lambda: False
    )
    assert answer.bound == pytest.approx(65e-9)
