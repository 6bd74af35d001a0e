import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.checking.losses import completed
from lotsizing.methods.capacitated.auto import schedule
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.lot_for_lot import lot_for_lot
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.multiples import in_whole_batches
from lotsizing.methods.capacitated.search.penalties import OVERLOAD, SHORTAGE
from lotsizing.methods.capacitated.search.rounds import Rounds
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.lots import Lot

ONE = lotsizing.CapacitatedProblem(demand=[[0] * 4], holding_cost=1, capacity=100, setup_time=0, setup_cost=0)
CHAIN = lotsizing.CapacitatedProblem(
    items=["dough", "loaf", "flour"],
    demand=[[0, 0, 0, 0], [0, 7, 0, 14], [0, 0, 0, 0]],
    holding_cost=1,
    capacity=100,
    setup_time=1,
    setup_cost=5,
    batch_size=[8, 10, 0],
    components=[
        {"item": "loaf", "component": "dough", "quantity": 1, "lead_time": 1},
        {"item": "dough", "component": "flour", "quantity": 0.5},
    ],
)


def made(lots):
    table = np.zeros((3, 4))
    for lot in lots:
        table[lot.item, lot.period] += lot.quantity
    return table.tolist()


def test_each_stage_makes_whole_batches_as_they_are_drawn():
    lots = lot_for_lot(CHAIN)
    assert made(lots) == [[16, 0, 16, 0], [0, 10, 0, 20], [8, 0, 8, 0]]
    assert check_lots(CHAIN, lots).valid


def test_a_lot_without_room_goes_to_the_last_period_that_has_some():
    assert made(lot_for_lot(CHAIN.replace(capacity=[100, 100, 100, 0])))[1] == [0, 10, 20, 0]


def test_components_are_rounded_after_their_parents():
    lots = [Lot(0, 2, 3.5), Lot(0, 0, 7.0), Lot(1, 1, 7.0), Lot(2, 2, 7.0), Lot(2, 0, 14.0), Lot(3, 1, 14.0)]
    assert made(in_whole_batches(CHAIN, lots)) == made(lot_for_lot(CHAIN))


def test_a_plant_with_just_the_materials_for_lot_for_lot_gets_a_plan(monkeypatch):
    """Here every other round fails."""
    cool = Rounds.cool

    def only_guarded(rounds, seconds, *others, guarded=False, **more):
        return cool(rounds, seconds, *others, guarded=True) if guarded else rounds.run.spend(seconds)

    monkeypatch.setattr(Rounds, "cool", only_guarded)
    monkeypatch.setattr(schedule.whole_mip, "solve", lambda *_: None)
    problem = CHAIN.replace(unit_time=[1, 1, None], receipts=[[0] * 4, [0] * 4, [8, 0, 8, 0]])
    assert lotsizing.solve(problem, work_limit=0.3, threads=1).status == "feasible"


def test_if_nothing_else_is_found_and_all_orders_may_be_lost_that_is_the_plan(monkeypatch):
    monkeypatch.setattr(schedule, "_all_in_turn", lambda *_: None)
    plan = lotsizing.solve(CHAIN.replace(lost_sale_cost=[None, 50, None]), work_limit=0.3, threads=1)
    assert plan.cost == pytest.approx(21 * 50)


def test_a_shutdown_makes_one_lot_grow_and_not_a_second_least_one():
    problem = ONE.replace(capacity=[100, 0, 100, 100], min_lot=25, demand=[[20, 10, 0, 0]])
    assert made(lot_for_lot(problem))[0] == [30, 0, 0, 0]


def test_only_a_levelled_plan_makes_early_what_does_not_fit():
    problem = ONE.replace(capacity=[100, 100, 100, 5], demand=[[0, 0, 0, 10]])
    assert [made(lot_for_lot(problem, levelled))[0] for levelled in (False, True)] == [
        [0, 0, 0, 10],
        [0, 0, 10, 0],
    ]


@pytest.mark.parametrize(
    ("fields", "amounts"),
    [
        ({"min_stock": 4}, [4, 0, 4, 0]),
        ({"initial_stock": 9, "demand": [[2, 2, 2, 0]]}, [0, 0, 2, 0]),
        ({"receipts": [[9, 0, 0, 0]], "demand": [[0, 0, 3, 3]]}, [0, 0, 0, 3]),
    ],
    ids=["a floor", "opening stock", "receipts"],
)
def test_what_has_expired_is_made_again(fields, amounts):
    problem = ONE.replace(shelf_life=2, scrap_cost=0, **fields)
    lots = lot_for_lot(problem)
    assert made(lots)[0] == amounts
    assert check_lots(problem, completed(problem, lots, ["scrapped"])).valid


def test_a_guarded_round_packs_batches_onto_lines_without_touching_stock():
    """Lot for lot puts the item that both lines run where there is most room, which the others then need."""
    line = {"setup_time": 0, "setup_cost": 1, "batch_size": 10}
    problem = lotsizing.CapacitatedProblem(
        demand=np.full((3, 6), 10),
        holding_cost=1,
        max_stock=0,
        lines=[
            line | {"name": "A", "capacity": 20},
            line | {"name": "B", "capacity": 10, "unit_time": [1, None, None]},
        ],
    )
    start = lot_for_lot(problem)
    assert not check_lots(problem, start).valid
    run = Run(problem, Settings(time_limit=9, work_limit=9))
    rounds = Rounds(run, Layout(problem, Goal.of(run).added), 0, lambda lots, final: run.offer(lots))
    rounds.cool(0.03, 0.7, start, guarded=True)
    assert run.lots
    assert rounds.annealer.penalties.values[SHORTAGE] > 10 * rounds.annealer.penalties.values[OVERLOAD]
