"""No option of a solver makes a claim untrue."""

import shutil

import numpy as np
import pytest

import lotsizing
from lotsizing.generators import kovacs
from lotsizing.solvers import other
from lotsizing.solvers.from_pyomo import Translation
from lotsizing.solvers.program import Limits
from models.formulations import fp
from tests.support import everyday_problems
from tests.support.data import TWO_DRINKS, assert_settles

DRINKS = lotsizing.from_dict(TWO_DRINKS)
HARDER = kovacs(3, 6, 400, 0.8, seed=1)
HARDER_OPTIMUM = 20_052
needs_cbc = pytest.mark.skipif(not shutil.which("cbc"), reason="CBC is not on the PATH")
CUTOFFS = [
    ("highs", "objective_bound"),
    ("gurobi", "Cutoff"),
    ("gurobi", "cut_off"),
    ("cplex", "mip.tolerances.uppercutoff"),
    pytest.param("cbc", "cutoff", marks=needs_cbc),
]


@pytest.mark.parametrize("money", [1e-7, 1, 1e9])
@pytest.mark.parametrize(("solver", "name"), CUTOFFS)
def test_a_cutoff_is_a_bound_in_the_users_money(solver, name, money):
    problem = everyday_problems.in_units(HARDER, np.ones(3), 1, money)
    low = lotsizing.solve(problem, "item-related", solver, solver_options={name: 19_000 * money})
    assert low.status in ("unknown", "feasible")
    assert low.bound == pytest.approx(19_000 * money)
    assert low.cost is not None or "cut-off" in repr(low)
    assert "more time" not in repr(low).lower()
    with pytest.warns(lotsizing.InputNote) if solver == "cbc" else pytest.MonkeyPatch.context():
        high = lotsizing.solve(problem, "item-related", solver, solver_options={name: 20_100 * money})
    assert high.cost == pytest.approx(HARDER_OPTIMUM * money)


def test_a_cutoff_counts_the_kept_periods():
    frozen = lotsizing.keep(DRINKS, [{"period": 1, "item": "tonic", "quantity": 45}], 1)
    plan = lotsizing.solve(frozen, solver="gurobi", time_limit=20, solver_options={"Cutoff": 91})
    assert_settles(plan, 90)


@pytest.mark.parametrize(
    ("solver", "name"),
    [
        ("highs", "mip_abs_gap"),
        ("gurobi", "MIPGapAbs"),
        ("cplex", "mip.tolerances.absmipgap"),
        ("scip", "limits/absgap"),
    ],
)
def test_an_absolute_gap_is_in_the_users_money(solver, name):
    problem = everyday_problems.in_units(HARDER, np.ones(3), 1, 1e9)
    plan = lotsizing.solve(problem, "item-related", solver, solver_options={name: 1e6})
    assert_settles(plan, HARDER_OPTIMUM, 1e9)


def test_an_option_that_skips_solutions_leaves_no_proof():
    with pytest.warns(lotsizing.InputNote, match="objdifference"):
        plan = lotsizing.solve(
            HARDER, "item-related", "cplex", solver_options={"mip.tolerances.objdifference": 9e3}
        )
    assert (plan.status, plan.bound) == ("feasible", None)


@needs_cbc
@pytest.mark.parametrize("name", ["ratio", "ratioGap"])
def test_cbc_under_a_gap_of_the_users_proves_nothing_untrue(name):
    with pytest.warns(lotsizing.InputNote, match="no bound"):
        plan = lotsizing.solve(HARDER, "fp", "cbc", solver_options={name: 0.9})
    assert (plan.status, plan.bound) == ("feasible", None)


@pytest.mark.parametrize("solver", ["cbc", "glpk"])
def test_a_solver_with_an_executable_settles_problems(solver):
    if not shutil.which({"glpk": "glpsol"}.get(solver, solver)):
        pytest.skip(f"{solver} is not on the PATH")
    assert_settles(lotsizing.solve(DRINKS, "fp", solver), 65)
    assert_settles(
        lotsizing.solve(DRINKS.replace(max_lot=[99, 10], capacity=[20, 40, 99]), "fp", solver), None
    )


@needs_cbc
def test_cbc_confirms_without_presolve(monkeypatch):
    seen, factory = [], other.pyo.SolverFactory

    class Watched:
        def solve(self, model, **settings):
            seen.append(settings["options"])
            return factory("cbc").solve(model, **settings)

    monkeypatch.setattr(other.pyo, "SolverFactory", lambda name: Watched())
    program = Translation(fp.build(DRINKS.replace(capacity=29))).program
    assert (
        other.solve(print, program, Limits("cbc", 20, 0, 1, 0, presolve=False), None).status == "infeasible"
    )
    assert (seen[0]["presolve"], seen[0]["preprocess"]) == ("off", "off")


@pytest.mark.parametrize(
    ("solver", "options"), [("gurobi", {"SoftMemLimit": 1e-6}), ("scip", {"limits/memory": 0})]
)
def test_a_memory_limit_is_named_as_that(solver, options):
    plan = lotsizing.solve(HARDER, "fp", solver, solver_options=options)
    assert plan.status == "unknown"
    assert "memory limit" in repr(plan)
    assert "more time" not in repr(plan)


@pytest.mark.parametrize("solver", ["highs", "gurobi", "cplex", "scip"])
def test_numpy_numbers_serve_as_settings(solver):
    settings = {"threads": np.int64(1), "seed": np.int32(3), "gap": np.float32(0), "time_limit": np.int64(20)}
    assert_settles(lotsizing.solve(DRINKS, "fp", solver, **settings), 65)
