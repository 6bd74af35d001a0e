"""Components that are too dear to hold, so that they are made with their parents."""

import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.methods.capacitated.bounds.separation import Separator
from lotsizing.methods.capacitated.lot_for_lot import lot_for_lot
from lotsizing.methods.capacitated.search import side_layout
from lotsizing.methods.capacitated.search.annealer import Annealer
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.solving.clean_lots import cleaned
from tests.support.auto_parts import annealed, goal_of, relaxed


def tied(size, periods):
    demand, none = np.random.default_rng(0).integers(5, 30, (size, periods)), [None] * size
    line = {"capacity": 24 * size, "setup_time": 3, "setup_cost": 60}
    return lotsizing.CapacitatedProblem(
        demand=np.vstack([demand, 0 * demand]),
        holding_cost=[1] * size + [20] * size,
        backlog_cost=[4] * size + none,
        final_backlog=True,
        lines=[
            line | {"name": "packer", "unit_time": [1] * size + none},
            line | {"name": "mixer", "unit_time": none + [0.2] * size},
        ],
        components=[
            {"item": f"p{k + 1}", "component": f"p{size + k + 1}", "quantity": 1} for k in range(size)
        ],
    )


def test_the_search_does_better_when_components_follow_their_parents(monkeypatch):
    problem, kin = tied(8, 16), side_layout._kin

    def cost():
        annealer = annealed(problem, slices=40, work=300_000)
        verdict = check_lots(problem, cleaned(problem, annealer.best_entries()))
        assert verdict.valid
        assert verdict.cost == pytest.approx(annealer.best_cost * annealer.layout.money, rel=1e-5)
        return verdict.cost

    following = cost()
    monkeypatch.setattr(side_layout, "_kin", lambda own: kin(own.replace(components=[])))
    assert following < 0.98 * cost()


def test_the_lp_may_not_fill_a_line_with_a_parent_whose_component_is_half_set_up(monkeypatch):
    due = np.array([[0, 0, 150] * 2, [20] * 6, [0, 100, 0] * 2])
    problem = tied(3, 6).replace(demand=np.vstack([due, 0 * due]))
    with_cuts = relaxed(problem).bound
    monkeypatch.setattr(Separator, "_drawn_covers", lambda *_: None)
    assert 1.005 * relaxed(problem).bound < with_cuts <= lotsizing.solve(problem, "arc").cost


def in_batches(problem, **sizes):
    return problem.replace(lines=[line.given() | sizes for line in problem.lines])


def pinned_from_lot_for_lot(problem):
    """Its best cost, which must be the checker's."""
    annealer = Annealer(Layout(problem, goal_of(problem).added), seed=0, pinned=True)
    annealer.start_from(lot_for_lot(problem))
    annealer.begin_round(knows_a_plan=False, guarded=True)
    for k in range(20):
        annealer.advance(0.6 * (1 - k / 19), 200_000)
    verdict = check_lots(problem, cleaned(problem, annealer.best_entries()))
    assert verdict.violations == []
    assert verdict.cost == pytest.approx(annealer.best_cost * annealer.layout.money, rel=1e-5)
    return verdict.cost


@pytest.mark.parametrize(
    "sizes",
    [
        {"batch_size": 7.5},
        {"lot_multiple": 8, "min_lot": 20},
        {"batch_size": 5, "min_lot": 12, "cold_starts": [3, 7]},
    ],
    ids=["batches", "multiples and minimum lots", "cold starts"],
)
def test_the_search_in_whole_batches_does_better_when_those_of_components_follow(monkeypatch, sizes):
    problem, kin = in_batches(tied(5, 10), capacity=300, **sizes), side_layout._kin
    following = pinned_from_lot_for_lot(problem)
    monkeypatch.setattr(side_layout, "_kin", lambda own: kin(own.replace(components=[])))
    assert following < 0.97 * pinned_from_lot_for_lot(problem)
