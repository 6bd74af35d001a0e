import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.generators import varied
from lotsizing.methods.capacitated.search.annealer import Annealer
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.multiples import in_whole_batches
from lotsizing.methods.capacitated.search.rests import Rests
from lotsizing.methods.capacitated.search.rounds import Rounds
from lotsizing.solving.clean_lots import cleaned
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.lots import Lot
from tests.support.auto_parts import annealed
from tests.support.campaign import CAMPAIGN

SWITCH = 1 - np.eye(3)
FULL_DAYS = lotsizing.CapacitatedProblem(
    demand=np.outer([45, 30, 15], np.ones(24)),
    initial_stock=[135, 135, 105],
    holding_cost=0,
    backlog_cost=50,
    final_backlog=True,
    capacity=90,
    lot_multiple=90,
    max_lot=270,
    setup_time=0 * SWITCH,
    setup_cost=7 * SWITCH,
    initial_setup="p1",
)


def test_whole_days_on_a_full_line_are_never_late():
    verdict = check_lots(FULL_DAYS, annealed(FULL_DAYS, slices=100, work=400_000).best_entries())
    assert verdict.valid
    assert verdict.costs["lateness"] == pytest.approx(0, abs=1e-6)
    assert verdict.cost <= 7 * 9


def test_the_search_prices_its_plans_as_the_checker_does_and_keeps_every_rule():
    found = plants = 0
    for problem in (varied(seed) for seed in range(1000, 1000 + 40 * CAMPAIGN)):
        if {"lot_multiple", "max_lot"} & problem.features and not problem.zero_switch:
            annealer, plants = annealed(problem, slices=60, work=200_000), plants + 1
            if annealer.best_cost < np.inf:
                verdict, layout = (
                    check_lots(problem, cleaned(problem, annealer.best_entries())),
                    annealer.layout,
                )
                assert verdict.violations == [], problem.name
                # Where a safety stock is dearer than lateness, the search charges more for lateness.
                assert verdict.cost <= (annealer.best_cost + layout.all_short) * layout.money * (1 + 1e-5)
                if "safety_stock" not in problem.features:
                    assert verdict.cost == pytest.approx(annealer.best_cost * layout.money, rel=1e-5)
                found += 1
    assert found >= 0.8 * plants


def test_runs_start_from_whole_batches_that_are_no_later():
    problem = FULL_DAYS.replace(lot_multiple=20, min_lot=[0, 40, 0], run_made=5)
    lots = [
        Lot(0, 0, 30.0),
        Lot(0, 1, 10.0),
        Lot(1, 1, 5.0),
        Lot(1, 2, 21.0),
        Lot(2, 0, 23.0),
        Lot(3, 2, 19.0),
    ]
    sizes = [lot.quantity for lot in in_whole_batches(problem, lots)]
    assert sizes == [0, 35, 10, 30, 40, 20, 0]


ONE_ITEM = lotsizing.CapacitatedProblem(
    demand=[[3, 4, 4, 9]],
    initial_stock=3,
    holding_cost=1,
    capacity=50,
    lot_multiple=5,
    setup_time=[[0]],
    setup_cost=[[0]],
)


@pytest.mark.parametrize(
    ("change", "floor", "rest"),
    [
        ({}, 0, [0, 1, 2, 3]),
        ({}, 2, [5, 6, 2, 3]),
        ({"initial_setup": "p1", "run_made": 1}, 0, [4, 0, 1, 2]),
        ({"lost_sale_cost": 9}, 0, [0, 0, 0, 0]),
    ],
)
def test_whole_batches_leave_a_rest(change, floor, rest):
    assert Rests(ONE_ITEM.replace(**change), np.ones((1, 1)), np.full((1, 4), floor)).rest.tolist() == [rest]


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"backlog_cost": 0.5},
        {"backlog_cost": 3},
        {"backlog_cost": 3, "safety_stock": 5, "safety_cost": 0.5},
    ],
)
def test_on_a_line_with_room_free_batches_cost_what_whole_ones_do(change):
    problem = ONE_ITEM.replace(lot_multiple=0, batch_size=5, **change)
    annealer = Annealer(Layout(problem), seed=0)
    annealer.start_from([Lot(0, 0, 1.0)])
    cost = (annealer.cost + annealer.layout.all_short) * annealer.layout.money
    assert cost == pytest.approx(lotsizing.solve(problem, "arc").cost, rel=1e-5)


def test_a_run_that_goes_on_leaves_no_rest():
    annealer = Annealer(Layout(ONE_ITEM.replace(initial_setup="p1")), seed=0)
    assert annealer.cost * annealer.layout.money == pytest.approx(3, rel=1e-5)


def test_lots_that_hold_their_rests_go_to_the_nearest_batch():
    problem = FULL_DAYS.replace(lot_multiple=20, initial_setup=None)
    lots = [Lot(0, 0, 42.0), Lot(0, 1, 20.0), Lot(1, 0, 18.0)]
    assert [lot.quantity for lot in in_whole_batches(problem, lots, nearest={0})] == [40, 20, 20]
    assert [lot.quantity for lot in in_whole_batches(problem, lots)] == [60, 20, 0]


def test_a_batch_is_split_over_periods_just_as_its_orders_need():
    problem = ONE_ITEM.replace(demand=[[3, 4, 0, 4, 7, 5]], capacity=50, lot_multiple=20, initial_setup="p1")
    annealer = Annealer(Layout(problem), seed=0, pinned=True)
    annealer.start_from([Lot(0, 0, 20.0)])
    annealer.advance(0.0, 100_000)
    made = [lot.quantity for lot in annealer.best_entries()]
    assert made == pytest.approx([0, 4, 0, 4, 7, 5])


def test_a_long_round_tries_several_free_plans_and_goes_on_from_the_best(monkeypatch):
    problem, starts, start_from = varied(82), [], Annealer.start_from

    def noting(annealer, lots, from_free=False):
        if from_free:
            starts.append(annealer.best_cost)
        start_from(annealer, lots, from_free)

    monkeypatch.setattr(Annealer, "start_from", noting)
    run = Run(problem, Settings(work_limit=10, time_limit=10))
    result = Rounds(run, Layout(problem), 0, lambda *_: None).cool(1.0, 0.7, None, pin_at=0.75)
    assert len(starts) > 3
    assert result.cost <= min(starts) * (1 + 1e-6) < np.inf


def test_a_fixed_lot_is_not_served_by_a_run_that_has_no_room_for_it():
    problem = varied(1047)
    assert {"max_lot", "fixed_lots"} <= problem.features
    annealer = annealed(problem, slices=60, work=200_000)
    assert annealer.best_cost == np.inf or check_lots(problem, annealer.best_entries()).violations == []
