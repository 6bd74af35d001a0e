"""A model that the user has changed: its objective, and what a solver cannot take."""

import math

import pyomo.environ as pyo
import pytest

import lotsizing
from tests.support.data import SALOMON_EXAMPLE, TWO_DRINKS

DRINKS = lotsizing.from_dict(TWO_DRINKS)


@pytest.fixture
def model():
    return lotsizing.build_model(DRINKS, "fp").clone()


def figures(plan):
    return plan.status, plan.cost, plan.objective, plan.bound, plan.gap


def test_untouched_the_objective_is_the_cost(model):
    for plan in (lotsizing.solve(model, gap=0), lotsizing.solve(DRINKS, gap=0)):
        assert figures(plan) == ("optimal", 65, 65, 65, 0)
        assert (plan.to_dict()["version"], "objective" in plan.to_dict(), plan.explanation) == (
            1,
            False,
            None,
        )


def test_a_term_added_in_place_counts_and_the_words_are_of_the_objective(model):
    model.total_cost += 1000 * model.stock["tonic", 2]
    plan = lotsizing.solve(model, gap=0)
    assert figures(plan) == ("optimal", 130, 130, 130, 0)
    assert "No plan has a better objective, given your model" in repr(plan)
    assert pyo.value(model.objective) == pytest.approx(130)


def test_a_reward_makes_the_objective_negative(model):
    model.objective.expr = model.total_cost - 10 * model.stock["soda", 3]
    plan = lotsizing.solve(model, gap=0)
    assert (plan.status, plan.objective, plan.bound) == (
        "optimal",
        pytest.approx(pyo.value(model.objective)),
        plan.objective,
    )
    assert plan.objective == pytest.approx(plan.cost - 10 * plan.stock.loc["soda", "3"])
    assert plan.objective < 0 < plan.cost


def test_a_huge_constant_loses_no_digit_of_the_cost(model):
    model.total_cost += 1e12
    assert lotsizing.solve(model, gap=0).objective == 1e12 + 65


def test_a_maximised_objective_gets_a_bound_from_above(model):
    model.objective.deactivate()
    model.profit = pyo.Objective(expr=1000 - model.total_cost, sense=pyo.maximize)
    assert figures(lotsizing.solve(model, gap=0)) == ("optimal", 65, 935, 935, 0)
    cut_off = lotsizing.solve(model, "fp", solver="gurobi", solver_options={"Cutoff": 950})
    assert figures(cut_off) == ("unknown", None, None, 950, None)


def test_a_discrete_model_takes_an_objective_too():
    model = lotsizing.build_model(lotsizing.from_dict(SALOMON_EXAMPLE), "dlsp")
    model.total_cost += 0.5
    assert figures(lotsizing.solve(model)) == ("optimal", 35, 35.5, 35.5, 0)


def test_the_objective_is_stored_as_version_2_in_every_format(model, tmp_path):
    model.total_cost -= 100
    plan = lotsizing.solve(model)
    for suffix in ("json", "xlsx", "csv", "html"):
        plan.write(tmp_path / f"plan.{suffix}")
    again = lotsizing.read_plan(DRINKS, tmp_path / "plan.json")
    assert (again.to_dict(), again.to_dict()["version"], again.objective) == (plan.to_dict(), 2, -35)
    assert "objective,-35" in (tmp_path / "plan_summary.csv").read_text()
    assert "<dt>Objective</dt><dd>-35</dd>" in (tmp_path / "plan.html").read_text("utf-8")
    assert lotsizing.check(DRINKS, tmp_path / "plan.xlsx").cost == 65


def test_a_changeover_that_the_user_asks_for_stays_and_others_go():
    free = DRINKS.replace(setup_cost=[[0, 0], [0, 0]], demand=[[20, 0, 0], [0, 30, 0]])
    model = lotsizing.build_model(free, "fp")
    assert lotsizing.solve(model).lots.quantity.tolist() == [20, 30]
    model.carried["tonic", 3].fix(1)
    assert lotsizing.solve(model).lots.quantity.tolist() == [20, 30, 0]


@pytest.mark.parametrize("solver", ["highs", "gurobi", "cplex", "scip"])
def test_unbounded_and_infeasible_are_told_apart(model, solver):
    model.free = pyo.Var()
    model.total_cost += model.free
    with pytest.raises(lotsizing.SolverError, match="unbounded"):
        lotsizing.solve(model, solver=solver)
    model.never = pyo.Constraint(expr=model.stock["soda", 1] >= 69)
    assert lotsizing.solve(model, solver=solver).status == "infeasible"


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (lambda m: pyo.Var(within=pyo.RangeSet(0, 100, 25)), "own has a domain"),
        (lambda m: pyo.Var(within=pyo.Set(initialize=[0, 1, 5])), "own has a domain"),
        (lambda m: pyo.Var(bounds=(0, math.nan)), "own holds NaN"),
        (lambda m: pyo.Constraint(expr=m.stock["soda", 3] >= math.nan), "own holds NaN"),
        (lambda m: pyo.Constraint(expr=math.nan * m.stock["soda", 3] >= 1), "own holds NaN"),
        (lambda m: pyo.Constraint(expr=m.stock["soda", 3] + math.nan >= m.stock["soda", 2]), "own holds NaN"),
        (lambda m: pyo.Constraint(expr=math.inf * m.stock["soda", 3] >= 1), "own holds NaN or an infinite"),
    ],
)
def test_what_a_solver_would_misread_is_refused(model, part, message):
    model.own = part(model)
    with pytest.raises(lotsizing.InputError, match=message):
        lotsizing.solve(model)


def test_an_objective_with_nan_is_refused(model):
    model.total_cost += math.nan * model.stock["soda", 3]
    with pytest.raises(lotsizing.InputError, match="objective holds NaN"):
        lotsizing.solve(model)


@pytest.mark.parametrize("method", ["arc", "fp"])
def test_a_users_row_can_ask_for_stock_where_nothing_is_ordered(method):
    model = lotsizing.build_model(lotsizing.from_dict({**TWO_DRINKS, "demand": [[0] * 3] * 2}), method)
    model.closing = pyo.Constraint(expr=model.stock["soda", 3] >= 7)
    plan = lotsizing.solve(model)
    assert (plan.status, plan.cost) == ("optimal", 40 + 3 * 7)


def test_our_cost_may_be_deleted(model):
    model.del_component(model.objective)
    model.del_component(model.total_cost)
    model.own = pyo.Objective(expr=sum(model.changeover_time.values()))
    assert lotsizing.solve(model).objective == 4
