"""The board's work without a browser: what is kept, and what a fault leaves."""

import json
import shutil

import pytest

import lotsizing
from lotsizing.board import downloads, store
from lotsizing.board.desk import Desk
from lotsizing.board.scenario import Scenario
from tests.support.data import ROOT, SALOMON_EXAMPLE, TWO_DRINKS
from tests.support.paint_shop import PLANT, numbers_of, save_folder


def opened(folder, fields=TWO_DRINKS):
    desk = Desk(store.Store(folder))
    assert desk.attempt(lambda: desk.take({"week.json": json.dumps(fields).encode()}))
    return desk


def solved(desk):
    desk.solve()
    if solving := desk.solving:
        solving.thread.join()
    return desk.work.scenario


def restarted(desk):
    desk.work.folder.close()
    again = Desk(store.Store(desk.store.folder))
    again.begin(None, {})
    return again


def test_the_problem_as_read_stays_and_undo_turns_to_the_scenario_that_it_changes(tmp_path):
    work = opened(tmp_path).work
    work.change("more", "demand", {("soda", 1): 5})
    work.rename("Rush")
    work.choose(0)
    assert [(own.name, own.problem.demand[1, 0]) for own in work.scenarios] == [("As read", 0), ("Rush", 5)]
    work.travel(-1)
    assert work.scenario.name == "Scenario 1"
    work.change("back", "demand", {("soda", 1): None})
    assert (work.scenario.problem, work.label(1)) == (work.scenarios[0].problem, None)
    work.delete()
    for refused in (work.delete, lambda: work.rename("x"), lambda: work.copy("As read")):
        with pytest.raises(lotsizing.InputError):
            refused()


def test_history_is_cut_at_its_oldest_end_and_outlasts_a_restart(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MOST_STEPS", 3)
    desk = opened(tmp_path)
    for amount in range(1, 7):
        desk.work.change(f"to {amount}", "demand", {("soda", 1): amount})
    work = restarted(desk).work
    assert [work.travel(-1) for _ in range(4)][2:] == ["Undone: to 4", "There is nothing to undo."]
    assert (work.scenario.problem.demand[1, 0], len(list(work.folder.path.glob("step-*")))) == (3, 4)


def test_a_second_board_does_not_write_into_the_first_ones_work(tmp_path):
    first, second = opened(tmp_path), opened(tmp_path)
    assert first.work.folder.path != second.work.folder.path
    assert not second.attempt(lambda: second.reopen(first.work.folder.path))
    assert "is open in another board" in second.message.text


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.json": b"{"}, "a.json: "),
        ({"a.xlsx": b"", "b.xlsx": b""}, "drop one workbook"),
        ({"m.toml": b"sheets = ["}, "m.toml: is not TOML"),
        ({"m.toml": b"version = 1"}, "has no sheets"),
        ({"notes.docx": b"x"}, "names no format"),
        ({"..": b""}, "cannot be the name"),
    ],
)
def test_a_bad_file_is_named_and_the_work_stays_open(tmp_path, files, message):
    desk = opened(tmp_path)
    work = desk.work
    assert not desk.attempt(lambda: desk.take(files))
    assert (message in desk.message.text, str(tmp_path) in desk.message.text) == (True, False)
    assert (desk.work, list(tmp_path.iterdir())) == (work, [work.folder.path])


def test_a_file_that_was_never_read_or_mapped_is_not_kept_as_work(tmp_path):
    desk = Desk(store.Store(tmp_path))
    desk.take({"demand.csv": b"item,1\ntonic,5\n"})
    assert desk.work.found is None
    desk.take({"week.json": json.dumps(TWO_DRINKS).encode()})
    assert [index.title for _, index, _ in desk.store.recent()] == ["week.json"]


def test_csv_files_are_one_problem_and_a_name_leads_nowhere_else(tmp_path):
    files = {f"../../{path.name}": path.read_bytes() for path in save_folder(tmp_path / "in", {}).iterdir()}
    desk = Desk(store.Store(tmp_path / "work"))
    desk.take(files)
    assert numbers_of(desk.work.scenario.problem) == numbers_of(PLANT)
    assert len(list(desk.work.folder.source.iterdir())) == len(files)


def test_a_solve_that_fails_leaves_the_plan_and_the_next_one_runs(tmp_path, monkeypatch):
    desk = opened(tmp_path)
    before = solved(desk)
    with monkeypatch.context() as patch:
        patch.setattr(Scenario, "solve", lambda *_, **__: 1 / 0)
        assert (solved(desk), desk.message.is_fault) == (before, True)
    assert (solved(desk).plan.cost, desk.message.is_fault) == (65, False)


def test_a_discrete_problem_is_solved_kept_and_downloaded(tmp_path):
    cost = solved(desk := opened(tmp_path, SALOMON_EXAMPLE)).plan.cost
    work = restarted(desk).work
    assert (work.scenario.plan.cost, work.scenario.plan.status) == (cost, "optimal")
    assert downloads.content_of(work, downloads.PLAN).startswith(b"PK")


def test_damaged_work_is_named(tmp_path):
    desk = opened(tmp_path)
    desk.work.copy("Other")
    next(desk.work.folder.path.glob("step-*")).write_bytes(b"\x1f\x8b cut off")
    again = restarted(desk)
    assert (again.work, "is missing or damaged" in again.message.text) == (None, True)


def test_version_1_work_opens_whole(tmp_path):
    shutil.copytree(ROOT / "tests" / "stored" / "board_v1", tmp_path / "stored-1")
    desk = Desk(store.Store(tmp_path))
    desk.begin(None, {})
    first, second = desk.work.scenarios
    assert (first.plan.status, first.plan.cost, second.name) == ("optimal", 65, "Scenario 1")
    assert (second.problem.lines[0].capacity[0], second.edited.frozen) == (60, 1)
    assert second.edited.lots.pinned.tolist() == [True, False, False, False]
