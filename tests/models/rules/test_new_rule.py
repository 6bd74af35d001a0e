"""Rules that are added to a copy of the source, each as its two files and nothing else."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import lotsizing
from lotsizing.io.sheets.template import GUIDE
from tests.support.data import ROOT, TWO_DRINKS, assert_settles

FILES = {
    "models/rules/max_output.py": """
from typing import Any

import numpy as np

from models.fields.field import BY_ITEM
from models.fields.numbers import Numbers
from models.fields.units import AMOUNT
from models.rules.rule import Block, Data, Rule


class MaxOutput(Rule):
    line_fields = {
        "max_output": Numbers(
            BY_ITEM,
            unit=AMOUNT,
            default=np.inf,
            null="no cap",
            limit="upper",
            help="The most that the line makes in a period.",
            headings="output_cap",
        )
    }
    features = ("max_output",)
    surplus_pays = revisits_pay = remembers = False

    def add_line_rows(self, block: Block, line: Data) -> None:
        capped = [i for i in block.products if line.max_output[i] < np.inf]

        @block.Constraint(capped, block.periods)
        def max_output(m: Block, i: str, t: int) -> Any:
            return m.made[i, t] <= line.max_output[i]
""",
    "lotsizing/checking/rules/max_output.py": """
from collections import defaultdict

from lotsizing.checking.facts import PlanFacts
from models.wording import number
from preprocessing.tolerance import fits


def check(plan: PlanFacts) -> None:
    for own in plan.lines:
        made: dict[tuple[int, int], float] = defaultdict(float)
        for lot in own.lots:
            made[lot.period, lot.item] += lot.quantity
        for (period, item), amount in made.items():
            if not fits(amount, cap := own.line.max_output[item], plan.tolerance):
                own.broken("max_output", period, item, f"makes {number(amount)}, but may make {number(cap)}.")
""",
    "models/rules/cleaning.py": """
from models.fields.numbers import Numbers
from models.fields.units import TIME
from models.rules.rule import Rule

class Cleaning(Rule):
    line_fields = {"cleaning": Numbers(("period",), unit=TIME, default=float("inf"), null="no cap", help="A cap.")}
    features = ("cleaning",)
    surplus_pays = revisits_pay = remembers = False

    def add_line_rows(self, block, line):
        for t in block.periods:
            block.changeover_time[t].setub(min(line.hours[t], line.cleaning[t]))
""",
    "lotsizing/checking/rules/cleaning.py": """
def check(plan):
    for own in plan.lines:
        for t, cap in enumerate(own.line.cleaning):
            if sum(own.line.setup_time[i, lot.item] for i, lot in own.changeovers if lot.period == t) > cap:
                own.broken("cleaning", t, None, "too long.")
""",
}


def test_two_files_make_a_rule_work_everywhere(tmp_path):
    lotsizing.solve(lotsizing.from_dict(TWO_DRINKS))  # so that there is compiled code to copy
    for package in ("lotsizing", "models", "preprocessing", "tests"):
        shutil.copytree(ROOT / package, tmp_path / package)
    for name, code in FILES.items():
        (tmp_path / name).write_text(code)
    done = subprocess.run(
        [sys.executable, "-c", f"from {__name__} import *; use_the_rule(); use_the_rule_by_period()"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def use_the_rule():
    drinks = lotsizing.from_dict(TWO_DRINKS)
    # At 20 a period, 10 soda must be made in period 1 and 5 tonic early, held for 30 + 5, with three changeovers.
    capped = drinks.replace(max_output=[20, 20])
    optimum = 205
    for method in ("arc", "auto"):
        assert_settles(lotsizing.solve(capped, method), optimum)
    billions = capped.replace(
        demand=capped.demand * 1e9, max_output=20e9, unit_time=1e-9, holding_cost=capped.holding_cost / 1e9
    )
    assert_settles(lotsizing.solve(billions), optimum)
    with pytest.raises(lotsizing.UnsupportedError, match=r"does not model max_output\. Use 'auto' or 'arc'"):
        lotsizing.solve(capped, "fp")
    with pytest.raises(lotsizing.InputError, match="max_output, item 'soda': must not be negative"):
        drinks.replace(max_output=[None, -1])
    assert "max_output, item 'soda', period 2: makes 30" in str(
        lotsizing.check(capped, lotsizing.solve(drinks))
    )
    assert (
        "Without max_output there would be a plan"
        in lotsizing.solve(drinks.replace(max_output=19)).explanation
    )
    assert lotsizing.roll(capped, lotsizing.solve(capped), 1).to_dict()["max_output"] == [20, 20]
    lotsizing.write(capped, "sheets")
    items = Path("sheets/items.csv")
    items.write_text(items.read_text("utf-8").replace("max_output", "Output cap"), "utf-8")
    assert lotsizing.read("sheets") == capped
    assert "max_output" in GUIDE["items"]


def use_the_rule_by_period():
    # With no changeover in period 2, it comes in period 1, after all the tonic: 25 of that is held twice.
    problem = lotsizing.from_dict({**TWO_DRINKS, "cleaning": [None, 0, None]})
    assert_settles(lotsizing.solve(problem), 90)
    lotsizing.write(problem, "by_period.xlsx")
    assert lotsizing.read("by_period.xlsx") == problem
    days = [f"2027-01-{day:02}" for day in (4, 5, 11, 12)]
    sheets = {
        "items": pd.DataFrame({"item": ["a"], "holding_cost": [1], "unit_time": [1]}),
        "demand": pd.DataFrame({"item": "a", "period": days, "quantity": 1}),
        "capacity": pd.DataFrame({"period": days, "capacity": 8, "cleaning": [1, 2, 3, None]}),
    }
    assert lotsizing.read(sheets, bucket="week").to_dict()["cleaning"] == [3, None]
