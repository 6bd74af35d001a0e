"""Outputs that another program has open. Windows locks them; elsewhere these tests make it look so."""

import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from typer.testing import CliRunner

import lotsizing
from lotsizing.cli import app
from lotsizing.io.files import keep_copy
from tests.support.data import TWO_DRINKS

DRINKS = lotsizing.from_dict(TWO_DRINKS)


@pytest.fixture
def lock(monkeypatch):
    locked, replace = set(), Path.replace

    def refusing(draft, target):
        if target in locked:
            raise PermissionError(13, "Permission denied")
        return replace(draft, target)

    def hold(path):
        path.write_text("old")
        if sys.platform == "win32":
            files.enter_context(path.open("rb"))
        else:
            locked.add(path.resolve())

    monkeypatch.setattr(Path, "replace", refusing)
    with ExitStack() as files:
        yield hold


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks open files")
@pytest.mark.parametrize(("out", "open_file"), [("plan.xlsx", "plan.xlsx"), ("plan.csv", "plan_stock.csv")])
def test_an_open_output_is_noticed_before_the_problem_is_even_read(tmp_path, lock, out, open_file):
    lock(tmp_path / open_file)
    command = [sys.executable, "-m", "lotsizing", "solve", "nowhere.json", "--out", out]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"{open_file}: is open in another program" in done.stderr


def test_a_locked_file_stays_and_the_plan_gets_a_free_name(tmp_path, lock):
    lock(tmp_path / "plan.xlsx")
    (tmp_path / "plan-2.xlsx").write_text("taken")
    with pytest.warns(lotsizing.InputNote, match=r"open in another program.*saved as .*plan-3\.xlsx"):
        saved = lotsizing.solve(DRINKS, "fp").write(tmp_path / "plan.xlsx")
    assert lotsizing.check(DRINKS, saved).cost == 65
    assert [(tmp_path / name).read_text() for name in ("plan.xlsx", "plan-2.xlsx")] == ["old", "taken"]
    assert len(list(tmp_path.iterdir())) == 3


def test_the_tables_of_a_csv_plan_move_together(tmp_path, lock):
    lock(tmp_path / "plan_load.csv")
    with pytest.warns(lotsizing.InputNote, match="plan-2.csv"):
        lotsizing.solve(DRINKS, "fp").write(tmp_path / "plan.csv")
    assert len(list(tmp_path.glob("plan-2*.csv"))) == 8


def test_an_output_that_is_locked_during_the_solve_costs_none_of_the_results(tmp_path, lock, monkeypatch):
    def solve_while_excel_opens(*arguments, **settings):
        lock(tmp_path / "plan.xlsx")
        return solve(*arguments, **settings)

    solve = lotsizing.solve
    monkeypatch.setattr(lotsizing, "solve", solve_while_excel_opens)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "drinks.json").write_text(json.dumps(TWO_DRINKS))
    arguments = ["solve", "drinks.json", "--method", "fp", "--out", "plan.xlsx", "--out", "plan.json"]
    with pytest.warns(lotsizing.InputNote, match="saved as plan-2.xlsx"):
        assert CliRunner().invoke(app, arguments).exit_code == 0
    assert [lotsizing.check(DRINKS, name).cost for name in ("plan-2.xlsx", "plan.json")] == [65, 65]


def test_a_problem_is_not_saved_under_another_name(tmp_path, lock):
    lock(tmp_path / "line.xlsx")
    with pytest.raises(lotsizing.InputError, match="open in another program"):
        lotsizing.write(DRINKS, tmp_path / "line.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["line.xlsx"]


def test_a_workbook_that_a_command_replaces_is_kept_unless_it_is_a_plan(tmp_path):
    problem = lotsizing.from_dict(TWO_DRINKS)
    lotsizing.write(problem, tmp_path / "week.xlsx")
    lotsizing.solve(problem).write(tmp_path / "plan.xlsx")
    with pytest.warns(lotsizing.InputNote, match="kept as .*week-old"):
        for name in ("week", "week", "plan", "new"):
            keep_copy(tmp_path / f"{name}.xlsx", unless_plan=True)
    assert {path.stem for path in tmp_path.iterdir()} == {"week", "week-old", "week-old-2", "plan"}
    assert lotsizing.read(tmp_path / "week-old.xlsx") == problem
