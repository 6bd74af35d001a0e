"""How the parts of `auto` share their time and their plans."""

from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo
import pytest

import lotsizing
from lotsizing.generators import drinks, james, kovacs, varied
from lotsizing.methods.capacitated.auto import lp_bound, schedule
from lotsizing.methods.capacitated.auto.breeding import splice
from lotsizing.methods.capacitated.auto.heats import GUIDED_HEAT, first_heat
from lotsizing.methods.capacitated.auto.lot_sizes import LotSizer
from lotsizing.methods.capacitated.auto.pool import MOST_PLANS, Pool
from lotsizing.methods.capacitated.auto.race import GROWTH, Race
from lotsizing.methods.capacitated.auto.searching import Search
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.search.annealer import Annealer
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import Result, Rounds
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.lots import Lot
from tests.support.auto_parts import annealed, priced


def run_of(problem, work):
    return Run(problem, Settings(work_limit=work, time_limit=work, threads=1))


def test_a_better_plan_takes_its_parents_place_and_a_twin_takes_none():
    pool, parent = Pool(1, 3), Result(5.0, [])
    for member in (parent, Result(7.0, []), Result(7.0, [])):
        pool.add(member)
    pool.add(Result(4.0, []), parent)
    assert (len(pool), pool.best_cost) == (2, 4.0)
    for cost in range(10, 30):
        pool.add(Result(cost, []))
    assert (len(pool), pool.best_cost) == (MOST_PLANS, 4.0)


def test_short_rounds_are_enough_once_a_much_longer_one_has_ended_no_better():
    pool = Pool(1, 3)
    for seconds, cost in ((0.1, 100.0), (0.2, 100.5), (0.4, np.inf)):
        pool.note_round(seconds, cost)
    assert pool.enough_seconds(within=0.01) == np.inf
    pool.note_round(0.4, 103.0)
    assert (pool.enough_seconds(within=0.01), pool.enough_seconds(within=0.05)) == (np.inf, 0.1)
    pool.note_round(1.6, 99.0)
    assert pool.enough_seconds(within=np.inf) == np.inf


def test_a_splice_has_each_cell_from_one_plan_and_a_seam_wherever_that_changes():
    pool, random, mixed = Pool(2, 12), np.random.default_rng(0), 0
    for item in (0, 1):
        pool.add(Result(1.0 + item, [Lot(t, item, 1.0, line) for t in range(12) for line in (0, 1)]))
    for _ in range(100):
        _, lots, seams = pool.splice(random)
        source = np.full((2, 12), -1)
        for lot in lots:
            source[lot.line, lot.period] = lot.item
        changes = np.diff(source).any(axis=0)
        assert (len(lots), source.min() >= 0, seams.any()) == (24, True, True)
        assert (seams[1:] & seams[:-1])[changes].all()
        mixed += changes.any()
    assert mixed > 50


def test_mending_hands_in_only_what_beats_the_best():
    problem, handed = james(8, 8, 0.6, 100), []
    rounds = Rounds(run_of(problem, 100), Layout(problem), 0, lambda lots, final: handed.append(lots))
    start, periods = annealed(problem, slices=5).best_entries(), np.arange(8) < 3
    assert (rounds.mend(0.02, 0.2, start, periods, to_beat=0.0), handed) == (None, [])
    to_beat = 2 * rounds.annealer.best_cost
    assert rounds.mend(0.02, 0.2, start, periods, to_beat).cost < to_beat
    assert handed


def test_a_splice_is_drawn_again_if_it_is_only_its_parent():
    pool, random = Pool(1, 12), np.random.default_rng(0)
    for item in (0, 1):
        pool.add(Result(1.0 + item, [Lot(t, item * (t == 6), 1.0 + item, 0) for t in range(12)]))
    splices = [pool.splice(random) for _ in range(100)]
    assert sum(own.lots[6].item != own.parent.lots[6].item for own in splices) > 90


def test_a_search_that_follows_one_without_styles_still_searches():
    problem = james(8, 8, 0.6, 100)
    run, layout = run_of(problem, 0.3), Layout(problem)
    leader, follower = (Race(run, layout, {}, Pool(1, 8)) for _ in range(2))
    leader._entrants(has_families=False)
    follower.follow(leader)
    assert follower.field(1.0, has_families=False)[0]


def test_penalties_start_afresh_after_a_round_without_a_plan():
    annealer = Annealer(Layout(james(4, 4, 0.8, 100).replace(capacity=1, storage_limit=1e6)), seed=0)
    first = annealer.penalties.values.copy()
    for _ in range(20):
        annealer.advance(0.02, 50_000)
    annealer.quench()
    assert annealer.penalties.values.max() > 100 * first.max()
    annealer.begin_round(knows_a_plan=False)
    assert (annealer.penalties.values == first).all()


def test_on_overloaded_lines_the_lp_goes_on_until_it_is_far_past_the_lagrangian_bound():
    problem = varied(1)
    run, rival = run_of(problem, 6), priced(problem).bound
    run.prove(rival)
    lp_bound.raise_bound(run, Goal.of(run), 6, {})
    assert run.bound > 1.5 * rival


def test_a_users_component_may_be_called_idle():
    model = lotsizing.build_model(drinks(4, 3), "arc")
    model.idle = pyo.Param([1, 2], initialize={1: 3.0, 2: 4.0})
    assert lotsizing.solve(model).status == "optimal"


@pytest.mark.parametrize(("lines", "limited", "heat"), [(3, True, GUIDED_HEAT), (3, False, 1), (1, True, 1)])
def test_added_rows_keep_a_long_round_near_its_guide_unless_the_problem_is_small(lines, limited, heat):
    limits = [{"name": "store", "of": "stock", "at_most": 1e6}] * limited
    problem = drinks(12, 4, lines=lines).replace(limits=limits)
    run = run_of(problem, 100)
    goal = Goal.of(run)
    assert run.offer(annealed(problem.replace(limits=[]), slices=10).best_entries())
    assert first_heat(run, Layout(problem, goal.added), work=1e7, for_slow_moves=1.0) == heat


def test_once_resizing_has_won_much_dearer_plans_are_resized_too():
    """One line makes fours and the other fives. Orders of 13 are met exactly only by both."""
    line = {"capacity": 40, "setup_time": [[0]], "setup_cost": [[0]]}
    lines = [{"name": name, "lot_multiple": size, **line} for name, size in (("A", 4), ("B", 5))]
    problem = lotsizing.CapacitatedProblem(
        demand=[[13]], holding_cost=1, lines=[own | {"unit_cost": 1} for own in lines]
    )
    run = Run(problem, Settings(time_limit=600, work_limit=600))
    run.spend(60)
    sizer = LotSizer(run, Goal.of(run))
    sizer.hand_in([Lot(0, 0, 16.0, 0)], final=True)
    assert run.cost == pytest.approx(13)
    assert sizer._is_worth_resizing(20.0, final=True)
    assert not sizer._is_worth_resizing(30.0, final=True)


def test_resizing_that_wins_next_to_nothing_waits_for_the_end(monkeypatch):
    problem = lotsizing.CapacitatedProblem(
        demand=[[13]], holding_cost=1, capacity=40, setup_time=[[0]], setup_cost=[[0]], min_lot=20
    )
    run = Run(problem, Settings(time_limit=100, work_limit=100))
    sizer = LotSizer(run, Goal.of(run))
    monkeypatch.setattr(sizer, "_resize", lambda lots: run.spend(1) or (1 - 1e-5) * run.cost)
    run.spend(20)
    sizer.hand_in([Lot(0, 0, 21.0, 0)], final=True)
    assert not sizer._is_worth_resizing(7.0, final=True)
    run.spend(10)
    sizer.hand_in([Lot(0, 0, 20.5, 0)], final=True)
    assert run.seconds == pytest.approx(32, abs=0.1)
    monkeypatch.setattr(sizer, "_in_vain", [1.0] * 9)
    assert not sizer._is_worth_resizing(7.0, final=True)
    run.spend(run.remaining - sizer.reserve / 2)
    assert sizer._is_worth_resizing(7.0, final=True)


def test_on_two_cores_each_part_has_its_turn(monkeypatch):
    problem, called = james(10, 12, 0.8, 100), set()
    run = Run(problem, Settings(work_limit=0.3, time_limit=0.3, threads=2))

    def stand_in(owner, name, label, result=None):
        monkeypatch.setattr(owner, name, lambda *_, **until: called.add(label) or result)

    stand_in(schedule, "wagner_whitin_bound", "each item alone", 0.0)
    stand_in(schedule, "forest_bound", "forest", 0.0)
    stand_in(schedule, "raise_bound", "LP", SimpleNamespace(problem=problem, bound=1.0))
    stand_in(schedule.PricedBound, "stage", "Lagrangian")
    stand_in(schedule.split_bound, "raise_bound", "split")
    stand_in(schedule.windows, "improve", "windows")
    schedule.solve(run, Goal.of(run))
    assert called == {"each item alone", "forest", "LP", "Lagrangian", "split", "windows"}


def test_the_last_part_of_the_time_splices_the_pools_plans(monkeypatch):
    problem, pool, mended = james(8, 8, 0.6, 100), Pool(1, 8), []
    run = run_of(problem, 0.3)
    for slices in (3, 6):
        annealer = annealed(problem, slices=slices)
        pool.add(Result(annealer.best_cost + slices, annealer.best_entries()))
        run.offer(annealer.best_entries())
    monkeypatch.setattr(Rounds, "mend", lambda *arguments: mended.append(arguments) or run.spend(0.1))
    Search(run, Layout(problem), 0, LotSizer(run, Goal.of(run)), {}, pool).refine()
    assert mended


@pytest.mark.parametrize(
    ("has_plan", "spent", "repeats"), [(True, 1, True), (True, 9, False), (False, 1, False)]
)
def test_quick_rounds_are_repeated_for_a_while_once_there_is_a_plan(has_plan, spent, repeats):
    problem = james(8, 8, 0.6, 100)
    run = run_of(problem, 10)
    if has_plan:
        assert run.offer(annealed(problem, slices=3).best_entries())
    run.spend(spent)
    race = Race(run, Layout(problem), {}, Pool(1, 8))
    assert not race.pace()
    race.length *= GROWTH
    assert race.pace() == repeats


def test_quick_rounds_are_not_repeated_with_batches():
    problem = james(8, 8, 0.6, 100).replace(lot_multiple=1)
    run = run_of(problem, 10)
    Rounds(run, Layout(problem), 0, lambda entries, final: run.offer(entries)).cool(0.1, 0.35, None, 0.75)
    assert run.lots
    race = Race(run, Layout(problem), {}, Pool(1, 8))
    race.length *= GROWTH
    assert not race.pace()


@pytest.mark.parametrize(("free_cost", "pins"), [(np.inf, [0.75, 0.0]), (2.0, [0.0])])
def test_free_rounds_that_had_no_first_plan_enter_again_with_a_new_guide(free_cost, pins):
    problem, guides = james(8, 8, 0.6, 100).replace(lot_multiple=5), {"first": None}
    race = Race(run_of(problem, 10), Layout(problem), guides, Pool(1, 8))
    styles, seconds = race.field(left=10, has_families=False)
    race.result({style: free_cost if style.pin_at else 1.0 for style in styles}, seconds)
    guides["second"] = None
    styles, _ = race.field(left=10, has_families=False)
    assert [style.pin_at for style in styles if style.guide == "second"] == pins


def test_with_batches_the_best_plan_is_loosened_between_splices(monkeypatch):
    problem = lotsizing.CapacitatedProblem(
        demand=np.full((2, 12), 10),
        holding_cost=0.1,
        capacity=100,
        setup_time=1 - np.eye(2),
        setup_cost=50 - 50 * np.eye(2),
        lot_multiple=10,
    )
    run, pool = run_of(problem, 10), Pool(1, 12)
    rounds = Rounds(run, Layout(problem), 0, lambda entries, final: run.offer(entries))
    lots = [Lot(period, item, 10.0, 0) for period in range(12) for item in (0, 1)]
    rounds.annealer.start_from(lots)
    pool.add(Result(rounds.annealer.cost, lots))
    dear = run.offer(lots)
    monkeypatch.setattr(rounds, "mend", lambda seconds, *rest: run.spend(seconds))
    splice(rounds, pool, np.random.default_rng(0), until=1)
    assert run.cost < dear / 3


def test_one_slow_check_does_not_cut_the_search_short():
    problem = james(4, 4, 0.6, 100)
    run = Run(problem, Settings(time_limit=10))
    sizer, held = LotSizer(run, Goal.of(run)), []
    for seconds in (0.01, 1.0, 0.01, 0.5, 0.6):
        sizer._hold_back(seconds)
        held.append(run.held_back)
    assert held == [0, 0, 0, 0, 0.5]


def test_the_mip_proves_what_the_lp_cannot():
    plan = lotsizing.solve(kovacs(4, 6, 300, 0.8), work_limit=4, gap=0)
    assert plan.status == "optimal"


def test_rounds_of_cuts_raise_the_lp(monkeypatch):
    def bound():
        run = run_of(drinks(14, 6), 2)
        lp_bound.raise_bound(run, Goal.of(run), 2, {})
        return run.bound

    with_cuts = bound()
    monkeypatch.setattr(lp_bound.Relaxation, "grow", lp_bound.Relaxation.price)
    assert with_cuts > 1.005 * bound() > 0


@pytest.mark.parametrize(("lines", "longest"), [(1, 7.0), (2, 1.25)])
def test_a_small_plant_of_several_lines_gets_many_short_rounds(lines, longest):
    problem = lotsizing.generators.drinks(12, 16, lines=lines)
    run = Run(problem, Settings(time_limit=10, work_limit=10))
    run.offer(annealed(problem).best_entries())
    run.spend(5)  # past the time for repeats
    race, lengths = Race(run, Layout(problem), {}, Pool(lines, 16)), []
    for _ in range(5):
        race.pace()
        styles, seconds = race.field(left=40, has_families=False)
        race.result(dict.fromkeys(styles, 1.0), seconds)
        lengths.append(seconds)
    assert max(lengths) == pytest.approx(longest, rel=0.05)
