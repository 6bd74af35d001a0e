"""Starts for plants whose stages are tied, and finding where a state breaks its rules."""

import numpy as np
import pytest

import lotsizing
from lotsizing.methods.capacitated.auto.guarded_starts import GuardedStarts
from lotsizing.methods.capacitated.auto.lot_sizes import LotSizer
from lotsizing.methods.capacitated.auto.pool import Pool
from lotsizing.methods.capacitated.auto.race import GUARDED, Race
from lotsizing.methods.capacitated.auto.searching import Search
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.lot_for_lot import lot_for_lot
from lotsizing.methods.capacitated.search import annealer as annealing
from lotsizing.methods.capacitated.search.annealer import Annealer, OutOfPatience
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import Rounds
from lotsizing.methods.capacitated.stages import earlier_stages, last_stage
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.lots import Lot
from tests.support import random_problems
from tests.support.auto_parts import goal_of
from tests.support.campaign import CAMPAIGN

FILLER = {
    "name": "filler",
    "capacity": 30,
    "setup_time": 8,
    "setup_cost": 50,
    "unit_time": [1, 1, None, None],
}
MIXER = {
    "name": "mixer",
    "capacity": 30,
    "setup_time": 0,
    "setup_cost": 0,
    "unit_time": [None, None, 0.1, None],
}
PLANT = lotsizing.CapacitatedProblem(
    items=["cola", "lime", "syrup", "sugar"],
    demand=[[0, 12, 12, 12, 12, 12, 12, 12]] * 2 + [[0] * 8] * 2,
    receipts=[[0] * 8] * 3 + [[50, 0, 0, 0, 50, 0, 0, 0]],
    holding_cost=0.1,
    max_stock=[60, None, 500, None],
    lines=[FILLER, MIXER | {"batch_size": 10}],
    components=[
        {"item": "cola", "component": "syrup", "quantity": 1},
        {"item": "lime", "component": "syrup", "quantity": 1},
        {"item": "syrup", "component": "sugar", "quantity": 0.5},
    ],
)
"""The filler has no time to make both in each period."""


def starts_of(problem):
    run, layout = Run(problem, Settings(time_limit=9, work_limit=9)), Layout(problem, goal_of(problem).added)
    return run, GuardedStarts(run, layout, {}, np.random.default_rng(0), run.offer)


def test_the_last_stage_keeps_its_own_rows_and_the_materials_for_whole_batches():
    plant = PLANT.replace(receipts=PLANT.receipts * 1.08)
    alone, rows = last_stage(plant, goal_of(plant).added)
    assert (alone.components, alone.receipts.any(), set(rows.terms["item"])) == ((), False, {0, 1})
    assert rows.program.row_upper.tolist() == pytest.approx([60] * 8 + [50, 105])
    assert np.ravel(rows.matrix[-2:].sum(axis=1)).tolist() == [2 * 4 * 0.5, 2 * 8 * 0.5]


def test_the_last_stage_is_searched_without_the_batches_of_the_others():
    assert "batch_size" in PLANT.features - last_stage(PLANT, goal_of(PLANT).added)[0].features


def test_the_earlier_stages_must_make_what_the_last_one_draws():
    others, rows = earlier_stages(
        PLANT, goal_of(PLANT).added, [Lot(1, 0, 20.0), Lot(1, 1, 5.0), Lot(3, 0, 7.0)]
    )
    assert others.demand.tolist() == [[0] * 8] * 2 + [[0, 25, 0, 7, 0, 0, 0, 0], [0] * 8]
    assert [(own.item, own.component) for own in others.components] == [("syrup", "sugar")]
    assert set(rows.terms["item"]) == {2, 3}


def test_a_round_on_the_earlier_stages_joins_their_lots():
    cold = MIXER | {"batch_size": 10, "cold_starts": list(range(1, 9)), "startup_cost": 100}
    run, starts = starts_of(PLANT.replace(lines=[FILLER, cold], receipts=PLANT.receipts * 3))
    starts.by_stages(0.3)
    assert [lot.period for lot in run.lots if lot.item == 2] == [
        min(lot.period for lot in run.lots if lot.quantity)
    ]


def test_a_search_that_cannot_price_tied_stages_takes_them_one_by_one(monkeypatch):
    begin = Rounds._begin

    def giving_up(rounds, *given, **how):
        if any(own.item == "cola" for own in rounds.annealer.layout.problem.components):
            raise OutOfPatience
        begin(rounds, *given, **how)

    monkeypatch.setattr(Rounds, "_begin", giving_up)
    run = Run(PLANT, Settings(time_limit=0.3, work_limit=0.3))
    goal, stages = goal_of(PLANT), []
    by_stages = GuardedStarts.by_stages
    monkeypatch.setattr(GuardedStarts, "by_stages", lambda *given: stages.append(by_stages(*given)))
    Search(run, Layout(PLANT, goal.added), 0, LotSizer(run, Goal.of(run)), {}, Pool(2, 8)).explore(until=0.3)
    assert stages
    assert run.lots


def test_a_slow_search_starts_from_a_round_on_the_last_stage():
    run, starts = starts_of(PLANT)
    assert run.offer(lot_for_lot(PLANT)) is None
    starts.next(0.2, is_slow=True)
    assert run.lots


def test_without_a_plan_it_has_no_other_rounds():
    race = Race(Run(PLANT, Settings(time_limit=9)), Layout(PLANT), {}, Pool(2, 8))
    fields = [race.pace(is_slow) or race.field(9, has_families=False)[0] for is_slow in (False, True)]
    assert (len(fields[0]) > 1, fields[1]) == (True, [GUARDED])


def test_where_orders_may_be_lost_the_second_start_is_to_make_nothing():
    run, starts = starts_of(PLANT.replace(lost_sale_cost=[9, 9, None, None]))
    assert (bool(starts.next(0.1, is_slow=False)), run.lots) == (True, None)
    assert starts.next(0.1, is_slow=False) == run.lots == []


def test_lot_for_lot_makes_no_batch_without_its_material():
    lots = lot_for_lot(PLANT.replace(receipts=PLANT.receipts * 0.4))
    assert [(lot.period, lot.quantity) for lot in lots if lot.item == 2 and lot.quantity] == [
        (1, 30),
        (2, 10),
        (4, 40),
    ]


def test_every_plant_with_components_can_be_taken_by_stages():
    problems = (random_problems.real_plant(seed, size=(3, 4), chance=0.5) for seed in range(30 * CAMPAIGN))
    solves = [starts_of(problem) for problem in problems if problem.components]
    assert sum(bool(starts.next(0.01, is_slow=True)) for _, starts in solves) > 3
    for _, starts in solves:
        starts.by_stages(0.02)
    assert any(run.lots for run, _ in solves)


def test_the_troubled_periods_are_those_that_break_a_rule_and_the_ones_before():
    problem = lotsizing.CapacitatedProblem(
        demand=[[0, 0, 0, 9, 0, 0]], holding_cost=1, capacity=9, setup_time=0, setup_cost=0, batch_size=9
    )
    annealer = Annealer(Layout(problem), 0, pinned=True)
    annealer.start_from([Lot(3, 0, 18.0)])
    assert np.flatnonzero(annealer.troubled_periods()).tolist() == [2, 3]


def test_pricing_a_start_gives_up_when_its_patience_is_spent(monkeypatch):
    annealer = Annealer(Layout(PLANT, goal_of(PLANT).added), 0, pinned=True, patience=lambda: 0)
    annealer.start_from(lot_for_lot(PLANT))
    monkeypatch.setattr(annealing, "PATIENCE_PER_ARC", 0)
    with pytest.raises(OutOfPatience):
        annealer.start_from(lot_for_lot(PLANT))
