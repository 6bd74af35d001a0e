import pytest

import lotsizing
from tests.support.data import SALOMON_EXAMPLE, TWO_DRINKS

BEST = [(1, "tonic", 20), (2, "tonic", 25), (2, "soda", 30), (3, "soda", 10)]


def check(fields, lots):
    rows = [dict(zip(("period", "item", "quantity", "line"), lot, strict=False)) for lot in lots]
    return lotsizing.check(lotsizing.from_dict(fields), rows)


def test_a_plan_is_priced_by_cause():
    fields = {
        **TWO_DRINKS,
        "backlog_cost": [9, 2],
        "unit_cost": [1, 0],
        "safety_stock": [0, 5],
        "safety_cost": [0, 1],
    }
    fields |= {"capacity": [70, 70, 30], "overtime_limit": 20, "overtime_cost": 3}
    verdict = check(fields, [(1, "tonic", 45), (2, "soda", 0), (3, "soda", 40)])
    assert verdict.valid
    expected = {
        "changeovers": 40,
        "holding": 50,
        "lateness": 60,
        "production": 45,
        "overtime": 30,
        "safety stock": 15,
    }
    assert verdict.costs == expected


@pytest.mark.parametrize(
    ("change", "lots", "broken"),
    [
        ({}, BEST[:-1], ["demand, item 'soda', period 3: 10 units short"]),
        ({"backlog_cost": 1}, BEST[:-1], ["demand, item 'soda', period 3"]),
        ({"backlog_cost": 1, "final_backlog": True}, BEST[:-1], []),
        ({"capacity": 58}, BEST, ["capacity, period 2: needs 59"]),
        ({"capacity": 59 * (1 - 5e-7)}, BEST, []),
        ({"min_lot": [99, 41]}, BEST, ["min_lot, item 'soda', period 2: a run of 40"]),
        ({"max_lot": [44, 40]}, BEST, ["max_lot, item 'tonic', period 1: a run of 45"]),
        ({"lot_multiple": [15, 15]}, BEST, ["lot_multiple, item 'soda'"]),
        ({"storage_limit": 24}, BEST, ["storage_limit, period 2: 25 units"]),
        ({"setup_time": [[0, None], [6, 0]]}, BEST, ["setup_time, item 'soda', period 2"]),
        ({"zero_switch": True, "initial_stock": [0, 1]}, BEST, ["zero_switch, item 'soda', period 2"]),
        ({}, [BEST[1], BEST[0], *BEST[2:]], ["order, item 'tonic', period 1"]),
        ({"capacity": 58, "max_lot": 44}, BEST[:-1], ["capacity", "max_lot", "demand"]),
    ],
)
def test_each_broken_rule_is_listed(change, lots, broken):
    violations = check({**TWO_DRINKS, **change}, lots).violations
    assert len(violations) == len(broken)
    assert all(found.startswith(start) for found, start in zip(violations, broken, strict=True))


def test_the_cheaper_of_a_changeover_and_a_restart_applies():
    # The paper's schedule 1 changes over directly, for 53. Restarts fit both gaps, and save 5 each.
    assert check(SALOMON_EXAMPLE, [(2, "p1", 1), (3, "p1", 1), (7, "p2", 1), (10, "p1", 1)]).cost == 43


@pytest.mark.parametrize(
    ("lots", "broken"),
    [
        ([(1, "p1", 1), (2, "p1", 1), (3, "p1", 1), (7, "p2", 1)], "setup_time, item 'p1', period 1"),
        ([(2, "p1", 2), (3, "p1", 1), (4, "p1", 1)], "quantity, item 'p1', period 2"),
        ([(2, "p1", 1), (2, "p1", 1)], "order, item 'p1', period 2"),
        ([(2, "p1", 1), (3, "p1", 1), (4, "p1", 1), (8, "p2", 1)], "demand, item 'p2', period 7"),
        ([(3, "p2", 1), *((t, "p1", 1) for t in range(6, 10))], "demand, item 'p1': 1 units more"),
    ],
)
def test_a_broken_discrete_rule_is_listed(lots, broken):
    assert check(SALOMON_EXAMPLE, lots).violations[0].startswith(broken)


@pytest.mark.parametrize(
    ("lot", "message"),
    [
        ((1, "gin", 1), "unknown item 'gin'"),
        ((4, "soda", 1), "ends with period 3"),
        ((1, "soda", -1), "entry 1, quantity"),
    ],
)
def test_a_lot_that_is_not_of_this_problem_is_bad_input(lot, message):
    with pytest.raises(lotsizing.InputError, match=message):
        check(TWO_DRINKS, [lot])
