"""Components that are too dear to hold, so that they are made with their parents."""

import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.methods.capacitated.bounds.separation import Separator
from lotsizing.methods.capacitated.search import side_layout
from lotsizing.solving.clean_lots import cleaned
from tests.support.auto_parts import annealed, relaxed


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
