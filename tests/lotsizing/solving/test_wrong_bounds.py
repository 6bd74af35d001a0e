"""A bound above a checked plan: its source is not heard again, and the user is told."""

import subprocess
import sys

import numpy as np
import pytest

import lotsizing
from experiments.experiment import Instance, Trial
from experiments.results import as_table, disagreements
from experiments.trials import execute, solve
from lotsizing.methods.capacitated.auto import schedule
from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.plan import lots_of
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from tests.support.data import ROOT, TWO_DRINKS, assert_settles

DRINKS = lotsizing.from_dict(TWO_DRINKS)
BEST = [(1, "tonic", 20), (2, "tonic", 25), (2, "soda", 30), (3, "soda", 10)]
DEAR = [(1, "tonic", 45), (2, "soda", 40)]


def rows(lots):
    return [dict(zip(("period", "item", "quantity"), lot, strict=True)) for lot in lots]


@pytest.mark.parametrize("wrong", [70, np.inf])
@pytest.mark.parametrize("plan_first", [False, True])
def test_all_of_a_refuted_source_goes_and_other_sources_stay(wrong, plan_first):
    run = Run(DRINKS, Settings())
    run.prove(30, "honest")
    run.prove(50, "liar")
    run.prove(55, "honest", "liar")
    steps = [lambda: run.prove(wrong, "liar"), lambda: run.offer(lots_of(DRINKS, rows(BEST)))]
    for step in steps[:: -1 if plan_first else 1]:
        step()
    run.prove(65, "liar")
    status, _, cost, bound, history = run.snapshot()
    assert (status, cost, bound, run.trusts("liar"), len(run.faults)) == ("feasible", 65, 30, False, 1)
    assert max(entry.bound or 0 for entry in history) == 30


def test_the_user_is_warned_and_another_source_still_proves_the_plan(monkeypatch):
    monkeypatch.setattr(schedule, "wagner_whitin_bound", lambda problem: 500.0)
    with pytest.warns(lotsizing.ProofWarning, match="each item alone claimed a bound of 500.*plan has 120"):
        assert_settles(lotsizing.solve(DRINKS, start=rows(DEAR)), 65)


def test_a_refuted_relaxation_rules_out_no_changeover(monkeypatch):
    def wrong(self, steps, stopped, target):
        self.bound, self.reduced_costs = 500.0, np.full(self.possible.shape, 1e9)
        return 0.0

    lotsizing.solve(DRINKS)
    monkeypatch.setattr(Relaxation, "solve", wrong)
    monkeypatch.setattr(Relaxation, "grow", lambda self: None)
    with pytest.warns(lotsizing.ProofWarning, match="the LP relaxation claimed"):
        assert_settles(lotsizing.solve(DRINKS, start=rows(DEAR), threads=1), 65)


def test_in_tests_it_is_an_error_also_in_a_process_that_they_start(monkeypatch):
    monkeypatch.setattr(schedule, "wagner_whitin_bound", lambda problem: 500.0)
    with pytest.raises(lotsizing.ProofWarning):
        lotsizing.solve(DRINKS, start=rows(DEAR))
    code = f"from {__name__} import *; with_a_wrong_bound(DRINKS, Trial(None, 'auto', 20))"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, "ProofWarning" in done.stderr) == (1, True)


def with_a_wrong_bound(problem, trial):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schedule, "wagner_whitin_bound", lambda problem: 500.0)
        trial.options["start"] = rows(DEAR)
        return solve(problem, trial)


def test_an_experiment_records_it_as_a_disagreement():
    instance = Instance("lotsizing.from_dict", {"fields": TWO_DRINKS})
    result = execute(Trial(instance, "auto", 20, solver="highs", runner=f"{__name__}.with_a_wrong_bound"))
    assert "A bound was wrong" in disagreements(as_table([result]))[0]
