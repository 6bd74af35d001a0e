import pytest

import lotsizing
from lotsizing.generators import kovacs
from lotsizing.methods.registry import METHODS
from tests.support.data import SALOMON_EXAMPLE, TWO_DRINKS, assert_settles, needs_data, small_problems

HEURISTICS = ("price-and-mip", "gabsp", "fs", "fs-fp")  # the last two are exact only over all sequences


@needs_data
@pytest.mark.parametrize("name", [name for name in METHODS if name not in HEURISTICS])
def test_each_exact_method_settles_the_small_problems_that_it_accepts(name):
    for kind in ("capacitated", "discrete"):
        for fields, optimum in small_problems(kind):
            problem = lotsizing.from_dict(fields)
            if METHODS[name].why_not(problem) is None:
                assert_settles(lotsizing.solve(problem, name), optimum)
            else:
                assert (name, kind) not in (("fp", "capacitated"), ("dlsp", "discrete"), ("auto", kind))


@pytest.mark.parametrize(
    ("problem", "method", "reason"),
    [
        (lotsizing.from_dict({**TWO_DRINKS, "min_lot": 5}), "item-related", "does not model min_lot"),
        (lotsizing.from_dict(SALOMON_EXAMPLE), "fp", "this one is discrete"),
        (kovacs(11, 2), "sequence-related", "at most 10 items"),
        (
            kovacs(3, 2).replace(setup_time=[[0, 1, 9], [1, 0, 1], [1, 1, 0]]),
            "item-related",
            "quicker through 'p2'",
        ),
        (
            kovacs(3, 2).replace(setup_cost=[[0, 5, 9], [1, 0, 1], [7, 1, 0]]),
            "item-related",
            "not of the form",
        ),
        (kovacs(100, 26), "fp", "limit for memory"),
    ],
)
def test_a_method_refuses_what_it_cannot_honour_and_names_another(problem, method, reason):
    with pytest.raises(lotsizing.UnsupportedError, match=f"{reason}.*Use 'auto'"):
        lotsizing.solve(problem, method)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "item-relatd"}, "Did you mean 'item-related'"),
        ({"method": "item-related", "tigthen": False}, "Did you mean 'tighten'"),
        ({"method": "item-related", "tighten": "no"}, "tighten: must be a value like"),
        ({"solver": "gurobbi"}, "Did you mean 'gurobi'"),
        ({"time_limit": float("nan")}, "time_limit: must be"),
        ({"gap": -1}, "gap: must be"),
        ({"time_limit": 10**400}, "time_limit: must be"),
        ({"solver_options": "x"}, "solver_options: must be"),
        ({"solver_options": {"objective_bound": float("nan")}}, "objective_bound is NaN"),
        ({"threads": 0}, "threads: must be"),
    ],
)
def test_a_wrong_setting_is_an_error(settings, message):
    with pytest.raises(lotsizing.InputError, match=message):
        lotsizing.solve(lotsizing.from_dict(TWO_DRINKS), **settings)
