"""The plant with each family as one item, and the starts that come from it."""

import numpy as np
import pytest

import lotsizing
from experiments.plant_rules import RULES, with_rule
from lotsizing.generators import drinks, james, varied
from lotsizing.methods.capacitated.auto.family_starts import FamilyStarts
from lotsizing.methods.capacitated.coarse import INSIDE, Coarse
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.lots import Lot
from tests.support.auto_parts import priced

FAMILY = np.repeat([0, 1, 2], 2)
EFFORT = np.where(FAMILY[:, None] == FAMILY, 1.0, 10.0) * (1 - np.eye(6))
PAIRS = lotsizing.CapacitatedProblem(
    demand=[[4, 0, 2], [0, 0, 3], [1, 1, 1], [1, 1, 1], [0, 5, 0], [0, 0, 0]],
    initial_stock=[1, 0, 0, 0, 0, 0],
    holding_cost=[1, 2, 1, 1, 1, 1],
    capacity=100,
    unit_time=[2, 1, 1, 1, 1, 1],
    setup_time=EFFORT / 10,
    setup_cost=EFFORT,
    initial_setup="p2",
)


def starts_of(problem):
    run = Run(problem, Settings(work_limit=100, time_limit=100, threads=1))
    return FamilyStarts(run, Coarse.of(problem), np.random.default_rng(0))


def test_a_family_has_its_items_hours_and_a_visit_pays_for_changeovers_inside():
    coarse = Coarse.of(PAIRS)
    first, second = (coarse._family[item] for item in (0, 2))
    (line,) = coarse.problem.lines
    assert coarse.problem.demand[first].tolist() == [6, 0, 7]
    assert coarse.problem.holding_cost[first] == pytest.approx((5 * 1 + 3 * 2) / 13, rel=1e-4)
    assert line.setup_cost[first, second] == pytest.approx(10 + INSIDE)
    assert coarse.problem.starts[0] == first


def test_a_visit_makes_the_items_that_fall_due_before_the_next():
    coarse = Coarse.of(PAIRS)
    lots = [Lot(period, coarse._family[item], 1.0) for period, item in ((0, 0), (0, 4), (2, 0))]
    assert [(lot.period, lot.item) for lot in coarse.lots_of_items(lots)] == [(0, 0), (0, 4), (2, 0), (2, 1)]


def test_a_line_pays_for_the_part_of_a_family_that_it_cannot_make():
    line = {"capacity": 100, "setup_time": 0, "setup_cost": EFFORT}
    lines = [
        line | {"name": "all", "unit_time": 1},
        line | {"name": "some", "unit_time": [1, 1, 1, None, None, None]},
    ]
    coarse = Coarse.of(lotsizing.CapacitatedProblem(demand=np.ones((6, 3)), holding_cost=1, lines=lines))
    whole, partial = coarse.problem.lines
    families = coarse._family[[0, 2, 4]]
    assert (whole.unit_cost.any(), partial.runs[families].tolist()) == (False, [True, True, False])
    assert partial.unit_cost[families] == pytest.approx([0, 2 * 0.5 * 10 / 100, 0], rel=0.05)


def test_a_plant_without_families_has_no_likeness():
    assert Coarse.of(james(15, 5, 0.6, 50)) is None
    assert Coarse.of(PAIRS.replace(setup_cost=0, setup_time=0)) is None


def test_under_any_rules_a_start_has_only_lots_that_their_lines_run():
    plants = [*map(varied, range(30)), *(with_rule("30 × 8 × 3", rule, 0) for rule in RULES)]
    plants = [problem for problem in plants if Coarse.of(problem)]
    assert len(plants) > 15
    for problem in plants:
        lots = starts_of(problem).lots(priced(problem, steps=20).guide(), seconds=0.01)
        assert lots
        assert all(problem.lines[lot.line].runs[lot.item] for lot in lots)


def test_starts_vary_once_a_plan_has_come_again():
    problem = drinks(18, 4)
    starts, guide = starts_of(problem), priced(problem).guide()
    for _ in range(8):
        starts.lots(guide, seconds=0.03)
    assert starts._costs[0] == pytest.approx(starts._costs[1])
    assert len(set(np.round(starts._costs, 6))) > 4


def test_families_give_a_plant_of_several_lines_a_cheaper_plan(monkeypatch):
    def cost():
        return lotsizing.solve(drinks(60, 13, lines=4), work_limit=1.5, threads=1).cost

    with_families = cost()
    monkeypatch.setattr(Coarse, "of", lambda problem: None)
    assert with_families < 0.99 * cost()
