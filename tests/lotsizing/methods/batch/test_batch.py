import numpy as np
import pytest

import lotsizing
from lotsizing import papers
from lotsizing.generators import cattrysse, jobs
from tests.support import random_problems
from tests.support.batch_brute_force import item_optimum, whole_batch_optimum
from tests.support.brute_force import discrete_optimum
from tests.support.data import SALOMON_EXAMPLE, assert_settles

PRESS = {
    "kind": "batch",
    "families": ["lids", "tubs"],
    "jobs": [
        {"name": "a", "family": "lids", "duration": 1.5, "deadline": 4, "weight": 2},
        {"name": "b", "family": "tubs", "duration": 2, "deadline": 9, "weight": 1},
        {"name": "c", "family": "lids", "duration": 1, "deadline": 12, "weight": 1},
    ],
    "setup_time": [[0, 1], [1, 0]],
    "setup_cost": [[0, 4], [4, 0]],
    "startup_time": [2, 2],
    "startup_cost": [10, 10],
}


def random_batch(seed):
    random = np.random.default_rng(seed)
    rows = zip(
        random.integers(0, 3, 6),
        random.uniform(0.5, 3, 6),
        random.uniform(6, 32, 6),
        random.uniform(0, 4, 6),
        strict=True,
    )
    return lotsizing.BatchProblem(
        families=["0", "1", "2"],
        jobs=[
            dict(zip(("family", "duration", "deadline", "weight"), (str(f), *rest), strict=True))
            for f, *rest in rows
        ],
        setup_time=random_problems.matrix(random, 3, 8) / 2,
        setup_cost=random_problems.matrix(random, 3, 30),
        startup_time=random.uniform(0, 3, 3),
        startup_cost=random.uniform(0, 30, 3),
        min_idle=seed % 2,
    )


def test_timetabling_pulls_jobs_into_one_block_where_that_saves_a_restart():
    plan = papers.timetable(lotsizing.from_dict(PRESS), ["a", "b", "c"])
    assert plan.lots.end.tolist() == [4, 7, 9]
    assert plan.cost == 10 + 4 + 4 + 2 + 3


@pytest.mark.parametrize(
    ("change", "lots", "broken"),
    [
        ({}, [("a", 2.5, 4), ("b", 5, 7)], "jobs, job 'c'"),
        ({}, [("a", 2.5, 4), ("b", 5, 6), ("c", 11, 12)], "duration, job 'b'"),
        ({}, [("a", 2.5, 4), ("b", 5.5, 7.5), ("c", 11, 12)], "setup_time, job 'b'"),
        ({}, [("a", 3, 4.5), ("b", 7, 9), ("c", 11, 12)], "deadline, job 'a'"),
        ({}, [("c", 2, 3), ("a", 3, 4.5), ("b", 7, 9)], "order, job 'a'"),
        ({"availability": "batch"}, [("a", 2.5, 4), ("c", 4, 5), ("b", 7, 9)], "deadline, job 'a'"),
    ],
)
def test_a_broken_rule_is_listed(change, lots, broken):
    rows = [dict(zip(("job", "start", "end"), lot, strict=True)) for lot in lots]
    assert lotsizing.check(lotsizing.from_dict({**PRESS, **change}), rows).violations[0].startswith(broken)


def test_sabsp_agrees_with_brute_force_on_real_valued_jobs():
    for seed in range(60):
        assert_settles(lotsizing.solve(random_batch(seed), "sabsp"), item_optimum(random_batch(seed)))


def test_sabsp_agrees_with_brute_force_on_discrete_problems_and_its_restrictions_prove_nothing():
    for seed in range(300):
        problem = random_problems.discrete(seed, most_items=4, most_periods=11)
        optimum = discrete_optimum(problem)
        assert_settles(lotsizing.solve(problem, "sabsp"), optimum)
        narrow = lotsizing.solve(problem, "sabsp", merged=True, regenerative=True)
        assert narrow.status == "unknown" or narrow.cost >= optimum - 1e-9
        assert not narrow.bound


def test_the_conversions_go_there_and_back():
    problem = lotsizing.from_dict(SALOMON_EXAMPLE)
    assert [job.duration for job in papers.to_batch(problem, merged=True).jobs] == [2, 1, 1]
    plan = lotsizing.solve(papers.to_batch(problem))
    assert plan.cost == papers.from_batch(problem, plan).cost == 35


def test_gabsp_is_seeded_and_within_one_per_cent_on_average():
    problems = [cattrysse(items, 60, 0.55, seed) for items in (2, 4, 6) for seed in range(5)]
    pairs = [(lotsizing.solve(problem, "gabsp").cost, lotsizing.solve(problem).cost) for problem in problems]
    assert 1 <= np.mean([found / best for found, best in pairs if best is not None]) <= 1.01
    assert lotsizing.solve(problems[-1], "gabsp", seed=4).lots.equals(
        lotsizing.solve(problems[-1], "gabsp", seed=4).lots
    )


@pytest.mark.parametrize("machines", [1, 2])
def test_gabsp_comes_close_to_brute_force_with_whole_batches(machines):
    problems = [jobs(3, 6, 0.7, seed, machines, "batch", independent=True) for seed in range(20)]
    ratios = [lotsizing.solve(problem).cost / whole_batch_optimum(problem) for problem in problems]
    print(f"mean {np.mean(ratios):.4f}, worst {max(ratios):.4f}")
    assert min(ratios) >= 1 - 1e-9
    assert np.mean(ratios) <= 1.02


def test_a_batch_problem_and_its_plan_survive_json(tmp_path):
    problem = jobs(3, 8, machines=2, independent=True)
    lotsizing.write(problem, tmp_path / "problem.json")
    plan = lotsizing.solve(lotsizing.read(tmp_path / "problem.json"))
    plan.write(tmp_path / "plan.json")
    assert lotsizing.read_plan(problem, tmp_path / "plan.json").to_dict() == plan.to_dict()
