import pyomo.environ as pyo
import pytest

import lotsizing
from lotsizing.solving.counting_proofs import counting_proof
from tests.lotsizing.methods.batch.test_batch import PRESS
from tests.support import random_problems
from tests.support.data import SALOMON_EXAMPLE, TWO_DRINKS
from tests.support.slot_model import slot_optimum

DRINKS = lotsizing.from_dict(TWO_DRINKS)


@pytest.mark.parametrize(
    ("problem", "said"),
    [
        (
            DRINKS.replace(capacity=[20, 20, 70], period_labels=["Jan", "Feb", "Mar"]),
            [
                "cannot be met is Feb",
                "soda, tonic need at least 54 hours",
                "14 hours are missing",
                "14 more hours, the least",
                "14 units × periods",
            ],
        ),
        (
            DRINKS.replace(max_lot=[99, 10], capacity=[20, 40, 99]),
            ["cannot be met is 2", "Without max_lot there would be a plan"],
        ),
        (
            DRINKS.replace(initial_stock=[50, 0], storage_limit=10),
            ["30 units of opening stock", "Without storage_limit"],
        ),
        (DRINKS.replace(unit_time=[1, None]), ["no line has a unit_time for soda"]),
        (
            lotsizing.from_dict({**SALOMON_EXAMPLE, "startup_time": [4, 4]}),
            ["cannot be met is 7", "every order could be 2 periods later"],
        ),
        (lotsizing.from_dict({**PRESS, "startup_time": [3, 3]}), ["every deadline were 0.5 later"]),
    ],
)
def test_a_plan_that_cannot_exist_says_why_and_what_would_mend_it(problem, said):
    plan = lotsizing.solve(problem)
    assert plan.status == "infeasible"
    assert [part for part in said if part not in plan.explanation] == []
    assert plan.explanation == plan.to_dict()["explanation"]


def test_an_obvious_case_starts_no_solver(monkeypatch):
    monkeypatch.setattr("lotsizing.methods.formulation.start_child", None)
    assert lotsizing.solve(DRINKS.replace(capacity=10), "fp").status == "infeasible"


def test_what_is_called_obvious_has_no_plan():
    problems = [random_problems.capacitated(seed, random_problems.PLANT_RULES) for seed in range(200)]
    faulty = [problem for problem in problems if counting_proof(problem)]
    assert len(faulty) > 10
    assert {slot_optimum(problem) for problem in faulty} == {None}


def test_a_rule_that_fails_later_is_not_blamed_on_the_first_periods_orders():
    too_much = [{"period": 3, "item": "tonic", "quantity": 71}]
    why = lotsizing.solve(lotsizing.from_dict({**TWO_DRINKS, "fixed_lots": too_much})).explanation
    assert "Without fixed_lots there would be a plan" in why
    assert "cannot be met is 1" not in why


CLASH = [
    {"name": "syrup", "of": "made", "items": ["soda"], "at_most": 20},
    {"name": "cold room", "of": "stock", "items": ["soda"], "at_most": 4},
    {"name": "crew", "of": "changeovers", "at_most": 2},
]


def test_the_limits_to_blame_are_named_with_the_amounts():
    plan = lotsizing.solve(DRINKS.replace(limits=CLASH))
    assert plan.status == "infeasible"
    assert "'syrup' (period 2: 6 over its 20)" in plan.explanation
    assert "'cold room' (period 1: 6 over its 4)" in plan.explanation
    assert "crew" not in plan.explanation


def test_limits_are_not_blamed_for_a_lack_of_hours():
    why = lotsizing.solve(DRINKS.replace(limits=CLASH[2:], capacity=[20, 20, 70])).explanation
    assert "14 hours are missing" in why
    assert "crew" not in why


@pytest.mark.parametrize("method", ["auto", "fp"])
def test_a_users_constraints_to_blame_are_named_with_the_amounts(method):
    model = lotsizing.build_model(DRINKS, "fp")
    model.syrup = pyo.Constraint(model.periods, rule=lambda m, t: m.made["soda", t] <= 20)
    model.crew = pyo.Constraint(expr=model.entries["soda", 2] <= 1)
    model.stock["soda", 1].setub(4)
    plan = lotsizing.solve(model, method)
    assert plan.status == "infeasible"
    assert "syrup[2] (the plan is 6 over it)" in plan.explanation
    assert "the bound on stock[soda,1] (the plan is 6 over it)" in plan.explanation
    assert "crew" not in plan.explanation
    assert model.made["soda", 2].value is None


def test_a_user_is_not_blamed_for_a_problem_without_a_plan():
    model = lotsizing.build_model(DRINKS.replace(capacity=[20, 20, 70]), "arc")
    model.crew = pyo.Constraint(expr=model.entries["soda", 2] <= 1)
    why = lotsizing.solve(model).explanation
    assert "The problem itself has no plan" in why
    assert "14 hours are missing" in why


def test_a_discrete_models_constraint_is_blamed_too():
    model = lotsizing.build_model(lotsizing.from_dict(SALOMON_EXAMPLE), "dlsp")
    model.late = pyo.Constraint(expr=sum(model.made["p2", t] for t in range(1, 8)) <= 0)
    assert "late (the plan is 1 over it)" in lotsizing.solve(model).explanation


def test_a_fixing_is_blamed_and_stays():
    model = lotsizing.build_model(DRINKS, "arc")
    made, bounds = model.made["tonic", 1], model.made["tonic", 1].bounds
    made.fix(12)
    why = lotsizing.solve(model).explanation
    assert "the fixing of made[tonic,1] (the plan is 8 over it). That breach is the least." in why
    assert (made.fixed, made.value, made.bounds) == (True, 12, bounds)


def test_a_fixing_beyond_our_own_bounds_is_blamed():
    model = lotsizing.build_model(DRINKS, "fp")
    model.stock["soda", 1].fix(-5)
    why = lotsizing.solve(model).explanation
    assert "fixing of stock[soda,1]" in why
    assert " 5 " in why


def test_a_whole_variable_without_a_value_is_blamed():
    model = lotsizing.build_model(DRINKS, "fp")
    model.crews = pyo.Var(domain=pyo.Integers, bounds=(2.2, 2.8))
    model.staffed = pyo.Constraint(expr=model.entries["soda", 2] <= model.crews)
    why = lotsizing.solve(model).explanation
    assert "crews is to blame: no whole number is at least 2.2 and at most 2.8." in why
