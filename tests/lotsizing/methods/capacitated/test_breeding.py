"""Plans made of the better parts of others, and of windows that a solver has arranged."""

import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.methods.capacitated.auto import windows
from lotsizing.methods.capacitated.auto.breeding import take_in
from lotsizing.methods.capacitated.auto.differences import differences
from lotsizing.methods.capacitated.auto.pool import Pool
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import Result, Rounds
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.lots import Lot
from tests.support.auto_parts import relaxed

FIELDS = {"holding_cost": 1, "capacity": 100, "setup_time": 1, "setup_cost": 30, "initial_setup": "p1"}
PROBLEM = lotsizing.CapacitatedProblem(demand=np.full((2, 4), 10), **FIELDS)


def making_the_second(*amounts):
    """The line makes the first item in each period, and comes back to it."""
    orders = ([(0, 10.0), *[(1, float(amount)), (0, 0.0)] * bool(amount)] for amount in amounts)
    return [Lot(t, *lot) for t, order in enumerate(orders) for lot in order]


def periods_of_parts(problem, one, other):
    return [np.flatnonzero(part.any(axis=0)).tolist() for part in differences(problem, one, other)]


def test_parts_end_where_stock_and_setups_agree():
    early, late = making_the_second(20, 0, 10, 10), making_the_second(10, 10, 20, 0)
    assert periods_of_parts(PROBLEM, early, early) == []
    assert periods_of_parts(PROBLEM, early, late) == [[0, 1], [2, 3]]
    assert periods_of_parts(PROBLEM, early, making_the_second(10, 20, 0, 10)) == [[0, 1, 2]]
    staying = [lot for lot in late if lot != Lot(1, 0, 0.0)]
    assert periods_of_parts(PROBLEM, early, staying) == [[0, 1, 2, 3]]


def test_a_component_goes_with_its_parent_on_another_line():
    line = {"capacity": 100, "setup_time": 0, "setup_cost": 0}
    lines = [line | {"name": "A", "unit_time": [1, None]}, line | {"name": "B", "unit_time": [None, 1]}]
    problem = lotsizing.CapacitatedProblem(demand=[[5, 5], [0, 0]], holding_cost=1, lines=lines)
    one, other = (
        [Lot(t, k, amount, k) for t, amount in enumerate(own) for k in (0, 1)] for own in ((5, 5), (10, 0))
    )
    assert len(differences(problem, one, other)) == 2
    tied = problem.replace(components=[{"item": "p1", "component": "p2", "quantity": 1}])
    assert len(differences(tied, one, other)) == 1


def test_the_best_plan_takes_the_better_part_of_a_new_one():
    run, layout, pool = Run(PROBLEM, Settings(time_limit=60, work_limit=60)), Layout(PROBLEM), Pool(1, 4)
    rounds, tried = Rounds(run, layout, 0, lambda *_: None), []

    def priced(lots):
        return Result(check_lots(PROBLEM, lots).cost / layout.money, lots)

    def cool(seconds, heat, lots, to_beat):
        tried.append(lots)
        return priced(lots) if priced(lots).cost < to_beat else None

    rounds.cool = cool
    for amounts in ((20, 0, 10, 10), (10, 10, 20, 0)):
        take_in(rounds, pool, priced(making_the_second(*amounts)))
    assert (pool.best.lots, len(tried)) == (making_the_second(20, 0, 20, 0), 2)


def test_windows_take_a_poor_plan_of_few_items_to_the_optimum():
    problem = lotsizing.CapacitatedProblem(demand=np.full((2, 30), 10), **FIELDS)
    run = Run(problem, Settings(time_limit=600, gap=0))
    assert run.offer(making_the_second(*[10] * 30))
    windows.improve(run, Goal.of(run), relaxed(problem))
    assert windows.are_quick(problem)
    assert run.cost == pytest.approx(lotsizing.solve(problem, "arc", gap=0).cost)
