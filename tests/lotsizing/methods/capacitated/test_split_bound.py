import numpy as np
import pytest

import lotsizing
from lotsizing.methods.capacitated.auto import split_bound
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

    monkeypatch.setattr(split_bound, "SLOTS_PER_SPAN", {1: 9})
    monkeypatch.setattr(split_bound, "FEWEST_PERIODS", 3)
    of_the_lp, joined = bound()
    monkeypatch.setattr(split_bound, "_join", lambda *_: None)
    optimum = lotsizing.solve(FULL_LINE, "arc", gap=0).cost
    assert of_the_lp < bound()[1] < joined <= optimum * (1 + 1e-6)
    assert joined == pytest.approx(optimum, rel=0.005)
