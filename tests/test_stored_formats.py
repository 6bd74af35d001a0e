"""Files that a release has written open whole in every later one. Add files here; never rewrite them."""

import json

import pytest

import experiments
import lotsizing
from tests.support.data import ROOT

STORED = ROOT / "tests" / "stored"


@pytest.mark.filterwarnings("error::lotsizing.InputNote")
@pytest.mark.parametrize("kind", ["capacitated", "discrete", "batch"])
def test_version_1_problems_and_plans_open_whole(kind):
    problem = lotsizing.read(STORED / f"{kind}_v1.json")
    assert problem.to_dict() == json.loads((STORED / f"{kind}_v1.json").read_text())
    assert lotsizing.read(STORED / f"{kind}_v1.xlsx") == problem
    stored = json.loads((STORED / f"{kind}_plan_v1.json").read_text())
    assert lotsizing.read_plan(problem, STORED / f"{kind}_plan_v1.json").to_dict() == stored
    assert lotsizing.check(problem, STORED / f"{kind}_plan_v1.xlsx").cost == pytest.approx(stored["cost"])


def test_a_version_2_plan_opens_whole():
    problem, path = lotsizing.read(STORED / "discrete_v1.json"), STORED / "discrete_plan_v2.json"
    plan = lotsizing.read_plan(problem, path)
    assert plan.to_dict() == json.loads(path.read_text())
    assert plan.objective == plan.cost - 100
    assert lotsizing.check(problem, path.with_suffix(".xlsx")).cost == plan.cost


def test_version_1_results_open_whole():
    stored = json.loads((STORED / "results_v1.jsonl").read_text().splitlines()[0])
    row = experiments.load(STORED / "results_v1.jsonl").iloc[0]
    assert all(row[name] == value for name, value in stored.items() if name not in ("arguments", "tags"))
    assert row["items"] == stored["arguments"]["items"]


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
@pytest.mark.parametrize("name", ["limits_v2", "details_v2", "clock_v2"])
def test_a_version_2_problem_opens_whole(name, suffix):
    stored = json.loads((STORED / f"{name}.json").read_text())
    assert lotsizing.read(STORED / f"{name}.{suffix}").to_dict() == stored


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_a_version_2_plant_with_every_rule_and_its_plan_open_whole(suffix):
    problem = lotsizing.read(STORED / f"plant_v2.{suffix}")
    assert problem.to_dict() == json.loads((STORED / "plant_v2.json").read_text())
    stored = json.loads((STORED / "plant_plan_v2.json").read_text())
    plan = lotsizing.read_plan(problem, STORED / f"plant_plan_v2.{suffix}").to_dict()
    assert [plan[name] for name in ("cost", "lots", "lost", "scrapped")] == [
        stored[name] for name in ("cost", "lots", "lost", "scrapped")
    ]
    assert min(len(stored["lost"]), len(stored["scrapped"])) > 0


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_a_version_2_plan_with_times_opens_whole(suffix):
    stored = json.loads((STORED / "clock_plan_v2.json").read_text())
    plan = lotsizing.read_plan(lotsizing.read(STORED / "clock_v2.json"), STORED / f"clock_plan_v2.{suffix}")
    assert (plan.cost, plan.to_dict()["lots"]) == (stored["cost"], stored["lots"])
    assert stored["lots"][0]["starts_at"].startswith("2027-01-04T")
