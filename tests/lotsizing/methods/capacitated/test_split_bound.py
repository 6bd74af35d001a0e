import numpy as np
import pytest

import lotsizing
from lotsizing.methods.capacitated.auto import split_bound
from lotsizing.methods.capacitated.bounds.one_line import OneLine
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from tests.support.auto_parts import annealed, relaxed

SWITCH = 1 - np.eye(3)
FULL_LINE = lotsizing.CapacitatedProblem(
    demand=np.random.default_rng(0).integers(10, 50, (3, 9)),
    holding_cost=[1, 2, 3],
    backlog_cost=5,
    final_backlog=True,
    capacity=100,
    setup_time=8 * SWITCH,
    setup_cost=90 * SWITCH,
)


def test_joining_spans_raises_the_bound_as_far_as_the_optimum(monkeypatch):
    def bound():
        run = Run(FULL_LINE, Settings(time_limit=600, gap=0))
        run.offer(annealed(FULL_LINE).best_entries())
        run.prove((relaxation := relaxed(FULL_LINE)).bound)
        split_bound.raise_bound(run, relaxation, until=600)
        assert run.faults == []
        return relaxation.bound, run.bound

    monkeypatch.setattr(split_bound, "SLOTS_PER_SPAN", 9)
    monkeypatch.setattr(split_bound, "FEWEST_PERIODS", 3)
    of_the_lp, joined = bound()
    monkeypatch.setattr(split_bound, "_join", lambda *_: None)
    optimum = lotsizing.solve(FULL_LINE, "arc", gap=0).cost
    assert of_the_lp < bound()[1] < joined <= optimum * (1 + 1e-6)
    assert joined == pytest.approx(optimum, rel=0.005)


def test_where_lines_are_too_wide_together_the_fullest_is_branched_on_alone(monkeypatch):
    own = {"capacity": 100, "setup_time": 8, "setup_cost": 90}
    problem = lotsizing.CapacitatedProblem(
        demand=np.vstack([FULL_LINE.demand[:, :6], np.full(6, 20)]),
        holding_cost=[1, 2, 3, 1],
        backlog_cost=5,
        final_backlog=True,
        lines=[
            own | {"name": "A", "unit_time": [1, None, None, 1], "unit_cost": [30, 0, 0, 0]},
            own | {"name": "B", "unit_time": [1, 1, 1, None], "unit_cost": 0},
        ],
    )
    monkeypatch.setattr(split_bound, "MOST_SLOTS_PER_PERIOD", 4)
    monkeypatch.setattr(split_bound, "ONE_LINES_GAIN", 0.99)
    run, optimum = Run(problem, Settings(time_limit=600, gap=0)), lotsizing.solve(problem, "arc", gap=0).cost
    run.offer(annealed(problem, slices=3).best_entries())
    run.prove((relaxation := relaxed(problem)).bound)
    part = OneLine(relaxed(problem), run.cost)
    assert (part.line, part.items.tolist()) == (1, [True, True, True, False])
    split_bound.raise_bound(run, relaxation, until=600)
    assert (relaxation.bound + optimum) / 2 < run.bound <= optimum * (1 + 1e-6)
    assert run.faults == []
