"""The public benchmark files, which are not part of the project, and two problems with known answers."""

import csv
import json
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the public benchmark files are not in ../shared/data"
)

TWO_DRINKS = {
    "kind": "capacitated",
    "items": ["tonic", "soda"],
    "demand": [[20, 0, 25], [0, 30, 10]],
    "capacity": [70, 70, 70],
    "holding_cost": [1, 3],
    "setup_time": [[0, 4], [6, 0]],
    "setup_cost": [[0, 40], [90, 0]],
    "initial_setup": "tonic",
}
"""Its optimum is 65: all tonic by period 2 (25 held once), then one changeover (40)."""

SALOMON_EXAMPLE = {
    "kind": "discrete",
    "demand": [[0, 0, 0, 0, 0, 1, 1, 0, 0, 1], [0, 0, 0, 0, 0, 0, 1, 0, 0, 0]],
    "holding_cost": [1, 2],
    "setup_time": [[0, 3], [2, 0]],
    "setup_cost": [[0, 20], [15, 0]],
    "idle": "loses_setup",
    "startup_time": [1, 2],
    "startup_cost": [10, 15],
}
"""Salomon et al., section 2.2."""


def small_problems(kind):
    lines = (DATA / f"small-{kind}.jsonl").read_text().splitlines()
    return [(entry["problem"], entry["optimum"]) for entry in map(json.loads, lines)]


def reference():
    """(best known cost, lower bound or None) by file."""
    with (DATA / "reference.csv").open() as file:
        return {
            row["file"]: (
                float(row["best_known_cost"]),
                float(row["lower_bound"]) if row["lower_bound"] else None,
            )
            for row in csv.DictReader(file)
        }


def assert_settles(plan, optimum, money=1.0):
    """The plan proves this optimum; None stands for infeasible. The plan's costs are in units of 1 / `money`."""
    if optimum is None:
        assert plan.status == "infeasible"
    else:
        assert plan.status == "optimal"
        assert plan.cost / money == pytest.approx(optimum, rel=1e-4, abs=1e-6)
        assert plan.bound / money <= optimum * (1 + 1e-5) + 1e-6
