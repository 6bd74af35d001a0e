"""`auto` on a model that a user has changed agrees with the solver alone, and keeps every row."""

import numpy as np
import pyomo.environ as pyo
import pytest

import lotsizing
from lotsizing.generators import drinks, james, pigment, salomon
from lotsizing.methods.own_model.routes import OwnModel
from lotsizing.methods.registry import METHODS
from tests.support import random_problems
from tests.support.campaign import for_seeds, solve
from tests.support.data import TWO_DRINKS
from tests.support.user_edits import Editor, broken_rows

DRINKS = lotsizing.from_dict(TWO_DRINKS)


def assert_auto_agrees_with_the_solver(model, name):
    alone, auto = solve(model.clone(), name, gap=0), solve(model, gap=0)
    assert (auto.method, alone.method) == ("auto", name)
    assert auto.status == alone.status != "unknown"
    if auto.cost is not None:
        assert auto.objective == pytest.approx(alone.objective, rel=1e-5, abs=1e-4)
        assert pyo.value(model.objective) == pytest.approx(auto.objective, abs=1e-6)
        assert broken_rows(model) == []


@for_seeds(24)
def test_random_edits_of_a_capacitated_model(seed):
    rules = random_problems.PLANT_RULES if seed % 2 else random_problems.ONE_LINE_RULES
    problem = random_problems.capacitated(seed, rules)
    names = [name for name in ("arc", "fp", "fs", "item-related") if METHODS[name].why_not(problem) is None]
    model = lotsizing.build_model(problem, name := str(np.random.default_rng(seed).choice(names)))
    Editor(model, problem, seed).edit(1 + seed % 3)
    assert_auto_agrees_with_the_solver(model, name)


@for_seeds(12)
def test_random_edits_of_a_discrete_model(seed):
    problem, random = random_problems.discrete(seed, most_periods=12), np.random.default_rng(seed)
    model = lotsizing.build_model(problem, "dlsp")
    one, other, third = (list(model.made.values())[k] for k in random.integers(len(model.made), size=3))
    model.own = pyo.Constraint(expr=one + other <= random.integers(2))
    model.total_cost += float(random.uniform(-30, 30)) * third
    assert_auto_agrees_with_the_solver(model, "dlsp")


@pytest.mark.parametrize("problem", [pigment(4, 40, 0.6), salomon(4, 40, 0.5, seed=3)])
def test_windows_alone_mend_a_discrete_plan_round_shutdowns(problem, monkeypatch):
    monkeypatch.setattr(OwnModel, "_solve_whole", lambda *_, **limits: None)
    model, busy = lotsizing.build_model(problem, "dlsp"), solve(problem).lots.period
    for item in problem.items:
        model.made[item, busy.iloc[-2]].fix(0)
    model.own = pyo.Constraint(expr=sum(model.made[:, busy.iloc[len(busy) // 2]]) <= 0)
    reference = model.clone()
    pyo.SolverFactory("highs").solve(reference)
    plan, optimum = solve(model), pyo.value(reference.objective)
    assert plan.bound - 1e-6 <= optimum <= plan.cost + 1e-6 <= 1.1 * optimum
    assert broken_rows(model) == []


def test_a_discrete_model_starts_from_the_plan_and_the_bound_of_the_dp():
    problem = pigment(8, 80, 0.8)
    free, model = lotsizing.solve(problem), lotsizing.build_model(problem, "dlsp")
    lot = free.lots.iloc[20]
    model.slack = pyo.Constraint(expr=model.made[lot["item"], lot["period"]] <= 1)
    plan = lotsizing.solve(model, solver_options={"mip_max_nodes": 0})
    assert (plan.status, plan.cost) == ("optimal", free.cost)
    model.made[lot["item"], lot["period"]].fix(0)
    plan = lotsizing.solve(model, gap=0.05, time_limit=600)
    assert free.cost / 1.05 <= plan.history.bound.dropna().iloc[0] <= plan.bound <= plan.cost
    assert broken_rows(model) == []


def test_one_more_row_at_plant_size_still_gets_a_plan_and_a_bound():
    model = lotsizing.build_model(james(25, 15, 0.6, 50), "arc")
    model.closing = pyo.Constraint(expr=model.stock["p2", 15] >= 100)
    plan = lotsizing.solve(model, gap=0.05, time_limit=300)
    assert plan.status == "optimal"
    assert model.stock["p2", 15].value == pytest.approx(plan.stock.loc["p2", "15"])
    assert broken_rows(model) == []


def test_a_start_is_kept_if_it_fits_the_rows_and_mended_if_not():
    problem = drinks(20, 6)
    earlier, model = lotsizing.solve(problem, work_limit=1), lotsizing.build_model(problem, "arc")
    for method in ("auto", "arc"):
        assert lotsizing.solve(model, method, start=earlier, work_limit=0.01).cost <= earlier.cost * (
            1 + 1e-9
        )
    lot = earlier.lots.query("period == 5 and quantity > 0").iloc[2]
    model.on[lot["item"], 5].fix(0)
    assert lotsizing.solve(model, start=earlier, work_limit=0.5).cost < 1.2 * earlier.cost
    assert broken_rows(model) == []


def test_a_reward_makes_a_surplus_worth_while():
    model = lotsizing.build_model(DRINKS, "arc")
    model.total_cost -= 10 * model.stock["soda", 3]
    plan = lotsizing.solve(model)
    # All tonic at once (25 held twice), a changeover, and then soda for all the hours that are left.
    assert (plan.status, plan.stock.loc["soda", "3"]) == ("optimal", 21 + 40 + 60)
    assert plan.objective == 50 + 40 + 3 * (21 + 61 + 121) - 1210


@pytest.mark.parametrize("method", ["auto", "arc"])
def test_stock_that_a_row_asks_for_is_not_met_by_holding_and_owing_at_once(method):
    model = lotsizing.build_model(DRINKS.replace(backlog_cost=0.1, final_backlog=True), "arc")
    model.closing = pyo.Constraint(expr=model.stock["soda", 3] >= 5)
    plan = lotsizing.solve(model, method)
    assert (plan.status, plan.stock.loc["soda", "3"], plan.objective) == ("optimal", 5, plan.cost)


@pytest.mark.parametrize(
    "loosen",
    [
        lambda m: m.capacity[2].deactivate(),
        lambda m: m.capacity[2].set_value(m.capacity[2].body <= 500),
        lambda m: m.del_component(m.capacity),
        lambda m: m.stock["soda", 1].setlb(-5),
    ],
)
def test_no_bound_of_the_unchanged_problem_is_used_once_our_rows_are_loosened(loosen):
    model = lotsizing.build_model(DRINKS.replace(capacity=[70, 50, 70]), "arc")
    loosen(model)
    reference = model.clone()
    pyo.SolverFactory("highs").solve(reference)
    with pytest.warns(lotsizing.InputNote) as notes:
        plan = lotsizing.solve(model)
    assert any("loosens" in str(note.message) for note in notes)
    assert plan.bound == pytest.approx(pyo.value(reference.objective))


def test_a_row_of_ours_that_is_tightened_loosens_nothing(recwarn):
    model = lotsizing.build_model(DRINKS, "arc")
    model.capacity[2].set_value(model.capacity[2].body <= 50)
    assert lotsizing.solve(model).cost == lotsizing.solve(DRINKS.replace(capacity=[70, 50, 70])).cost > 65
    assert [note for note in recwarn if note.category is lotsizing.InputNote] == []
