import pickle

import numpy as np
import pandas as pd
import pytest

import lotsizing
from tests.support import random_problems
from tests.support.data import SALOMON_EXAMPLE, TWO_DRINKS


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demand": [[20, 0, 25], [0, 30]]}, "demand, item 'soda': has 2 entries, but there are 3 periods"),
        ({"demand": [[20, 0, 25], [0, -3, 1]]}, "demand, item 'soda', period 2: must not be negative"),
        (
            {"demand": [[20, 0, np.nan], [0, 3, 1]]},
            "demand, item 'tonic', period 3: must be a finite number, but is NaN",
        ),
        ({"demand": [[20, 0, "9"], [0, 3, 1]]}, "demand, item 'tonic', period 3: must be a number"),
        ({"demand": [[20, 0, True], [0, 3, 1]]}, "must be a number, not True"),
        ({"demand": []}, "demand: give one row per item"),
        ({"items": ["tonic", "tonic"]}, "items: the name 'tonic' is a duplicate"),
        ({"initial_setup": "sodda"}, "initial_setup: unknown item 'sodda'. Did you mean 'soda'"),
        ({"holding_costs": [1, 2]}, "unknown field 'holding_costs'. Did you mean 'holding_cost'"),
        ({"capacity": None}, "capacity: is missing"),
        (
            {"setup_cost": [[1, 40], [90, 0]]},
            "setup_cost, from 'tonic', to 'tonic': must be 0 on the diagonal",
        ),
        (
            {"setup_cost": [[0, None], [90, 0]]},
            "setup_cost, from 'tonic', to 'soda': must be a number, not null",
        ),
        ({"min_lot": [5, 9], "max_lot": [5, 8]}, "min_lot, item 'soda': 9 is above its max_lot"),
        ({"final_backlog": True}, "final_backlog: needs backlog_cost"),
        ({"zero_switch": "no"}, "zero_switch: must be true or false"),
        ({"version": 99}, "upgrade lotsizing"),
        ({"kind": "capacitate"}, "Did you mean 'capacitated'"),
        ({"lines": []}, "belongs inside each entry of lines"),
    ],
)
def test_bad_input_names_its_place(change, message):
    with pytest.raises(lotsizing.InputError, match=message):
        lotsizing.from_dict({**TWO_DRINKS, **change})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"setup_time": [[0, 1.5], [1, 0]]}, "setup_time, from 'p1', to 'p2': must be a whole number"),
        ({"startup_cost": None}, "startup_cost: is missing"),
        ({"idle": "keeps_setup"}, "startup_time: applies only with"),
    ],
)
def test_bad_discrete_input_names_its_place(change, message):
    with pytest.raises(lotsizing.InputError, match=message):
        lotsizing.from_dict({**SALOMON_EXAMPLE, **change})


def test_labelled_tables_are_matched_by_label_in_any_order():
    turned = ["soda", "tonic"]
    problem = lotsizing.CapacitatedProblem(
        demand=pd.DataFrame(TWO_DRINKS["demand"], index=["tonic", "soda"], columns=["W1", "W2", "W3"]),
        capacity=pd.Series({"W3": 70, "W2": 70, "W1": 70}),
        holding_cost={"soda": 3, "tonic": 1},
        setup_time=pd.DataFrame([[0, 6], [4, 0]], index=turned, columns=turned),
        setup_cost=np.array(TWO_DRINKS["setup_cost"]),
        initial_setup="tonic",
    )
    assert problem == lotsizing.from_dict({**TWO_DRINKS, "period_labels": ["W1", "W2", "W3"]})
    with pytest.raises(lotsizing.InputError, match="holding_cost: nothing is given for item 'soda'"):
        problem.replace(holding_cost=pd.Series({"tonic": 1}))


def test_a_problem_cannot_be_changed():
    demand = np.array(TWO_DRINKS["demand"], dtype=float)
    problem = lotsizing.from_dict({**TWO_DRINKS, "demand": demand})
    demand[0, 0] = 99
    assert problem.demand[0, 0] == 20
    with pytest.raises(ValueError, match="read-only"):
        problem.demand[0, 0] = 1
    with pytest.raises(ValueError, match="frozen"):
        problem.zero_switch = True


def test_every_field_survives_json_and_pickle(tmp_path):
    for seed in range(40):
        for problem in (
            random_problems.capacitated(seed, random_problems.PLANT_RULES),
            random_problems.discrete(seed),
        ):
            lotsizing.write(problem, tmp_path / "problem.json")
            assert lotsizing.read(tmp_path / "problem.json") == problem == pickle.loads(pickle.dumps(problem))


def test_one_number_stands_for_a_matrix_in_every_kind_of_problem():
    discrete = lotsizing.DiscreteProblem(demand=[[0, 1], [1, 0]], holding_cost=1, setup_time=0, setup_cost=5)
    batch = lotsizing.generators.jobs(2, 3).replace(setup_time=[1, 2])
    assert (discrete.setup_cost.tolist(), batch.setup_time.tolist()) == ([[0, 5], [5, 0]], [[0, 2], [1, 0]])
