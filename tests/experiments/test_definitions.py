from dataclasses import replace

import pytest

from experiments import Scope, performance_profile
from experiments.experiment import find, names
from experiments.results import as_table
from experiments.trials import result_of


@pytest.mark.parametrize("name", names())
def test_each_experiment_makes_its_instances_and_reports_on_solved_and_unsolved_runs(name):
    experiment = find(name)
    trials = list(experiment.trials(Scope()))
    assert (
        len({trial.key for trial in trials}) == len(trials) <= len(list(experiment.trials(Scope(full=True))))
    )
    assert trials[-1].instance.make().kind in ("capacitated", "discrete", "batch")
    for outcome in ({"status": "optimal", "cost": 7.0, "bound": 7.0}, {"status": "unknown"}):
        table = as_table(
            result_of(replace(trial, solver="highs"), {"seconds": 1.5, **outcome}) for trial in trials
        )
        assert "auto" in experiment.report(table) or outcome["status"] == "unknown"
        assert all(figure.data for figure in experiment.figures(table).values())


def test_a_performance_profile_shows_the_share_within_each_factor():
    trials = list(find("kovacs_table1").trials(Scope()))[:6]
    seconds = [1, 2, 4, 3, 3, 1]
    table = as_table(
        result_of(trial, {"status": "unknown" if k == 2 else "optimal", "seconds": time})
        for k, (trial, time) in enumerate(zip(trials, seconds, strict=True))
    )
    lines = {line.name: line.y[:3].tolist() for line in performance_profile(table).data}
    assert lines == {"IR": [50, 50, 100], "SR": [0, 50, 100], "auto": [50, 50, 50]}
