"""Fuzzing the parsers, the limits on size, and failed writes."""

import contextlib
import io
import json
import os
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import lotsizing
from tests.lotsizing.io.test_benchmarks import DAT, DZN, PSP
from tests.lotsizing.io.test_sheets import CLEAN
from tests.lotsizing.methods.batch.test_batch import PRESS
from tests.support import random_problems
from tests.support.data import SALOMON_EXAMPLE, TWO_DRINKS

pytestmark = pytest.mark.filterwarnings("ignore::lotsizing.InputNote")
seeded = settings(
    max_examples=250 * int(os.environ.get("CAMPAIGN", "1")), derandomize=True, deadline=None, database=None
)
SCRAPS = [
    "",
    *",;\n\t\"'[]|{}:=-.%\0é٣²",
    "1e999",
    "9" * 30,
    "nan",
    "0",
    "null",
    "Total",
    "2027-13-01",
    "1/2",
    "x",
    "Week 99999",
    "line",
    "period",
    "item",
]
edits = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(SCRAPS)), min_size=1, max_size=4
)
values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from(["", "tonic", "p1", "lids", "A"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["name", "item", "period", "job", "tonic"]), inner, max_size=3)
    ),
    max_leaves=8,
)
PLANT = next(
    problem
    for seed in range(99)
    if len((problem := random_problems.capacitated(seed, random_problems.PLANT_RULES)).features) > 6
    and problem.has_named_lines
)


def damaged(text, changes):
    for where, length, scrap in changes:
        at = int(where * len(text))
        text = text[:at] + scrap + text[at + length :]
    return text


def reads_or_refuses(read, *arguments):
    try:
        return read(*arguments) is not None
    except lotsizing.InputError as error:
        return len(str(error)) > 15


@seeded
@given(
    st.sampled_from([("a.psp", PSP), ("a.dzn", DZN), ("a.dat", DAT), ("a.json", json.dumps(TWO_DRINKS))]),
    edits,
)
def test_a_damaged_file_gives_a_problem_or_a_clear_error(tmp_path_factory, sample, changes):
    path = tmp_path_factory.getbasetemp() / sample[0]
    path.write_text(damaged(sample[1], changes), "utf-8")
    assert reads_or_refuses(lotsizing.read, path)


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    found = [CLEAN]
    for problem in (PLANT, lotsizing.from_dict(PRESS), lotsizing.from_dict(SALOMON_EXAMPLE)):
        lotsizing.write(problem, folder := tmp_path_factory.mktemp("sheets"))
        found.append({path.stem: path.read_text() for path in sorted(folder.iterdir())})
    return found


@seeded
@given(data=st.data(), changes=edits)
def test_a_damaged_folder_gives_a_problem_or_a_clear_error(tmp_path_factory, folders, data, changes):
    files, folder = data.draw(st.sampled_from(folders)), tmp_path_factory.mktemp("damaged")
    victim = data.draw(st.sampled_from(list(files)))
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(damaged(text, changes) if name == victim else text, "utf-8")
    assert reads_or_refuses(lotsizing.read, folder)


@seeded
@given(st.data(), st.sampled_from([TWO_DRINKS, SALOMON_EXAMPLE, PRESS, PLANT.to_dict()]), values)
def test_any_value_in_any_field_gives_a_problem_or_a_clear_error(data, fields, value):
    name = data.draw(
        st.sampled_from([*fields, "fixed_lots", "period_labels", "frozen_periods", "name", "machines"])
    )
    assert reads_or_refuses(lotsizing.from_dict, {**fields, name: value})


@seeded
@given(st.sampled_from(["lots", "history", "cost", "status", "version"]), values, edits)
def test_a_damaged_plan_gives_a_verdict_or_a_clear_error(tmp_path_factory, name, value, changes):
    problem, path = lotsizing.from_dict(TWO_DRINKS), tmp_path_factory.getbasetemp() / "plan.csv"
    path.write_text(damaged("period,item,quantity\n1,tonic,45\n2,soda,40\n", changes), "utf-8")
    assert reads_or_refuses(lotsizing.check, problem, {"lots": [], name: value})
    assert reads_or_refuses(lotsizing.check, problem, path)


def far_cell():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet("demand")
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    return content.getvalue()


def zip_bomb():
    content = io.BytesIO()
    with (
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sheet.xml", "w") as part,
    ):
        for _ in range(51):
            part.write(bytes(10**7))
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("a.psp", lambda: b"1000000000\n1000000000\n0 1\n", "should have 1000000000"),
        (
            "a.dzn",
            lambda: DZN.replace("Periods = 3", "Periods = 999999999").encode(),
            "declares 999999999 periods",
        ),
        ("a.dat", lambda: b"d = " + b"[" * 10**5 + b";", "expected a number"),
        ("a.json", lambda: b"[" * 10**6, "nest"),
        (
            "a.json",
            lambda: json.dumps({**TWO_DRINKS, "demand": [[0] * 30_000] * 2}).encode(),
            "past the limit",
        ),
        ("a.xlsx", far_cell, "too large"),
        ("a.xlsx", zip_bomb, "too large"),
        ("a.xlsx", lambda: far_cell()[:900], "cut off"),
    ],
)
def test_a_file_past_the_limits_is_refused(tmp_path, name, make, message):
    (tmp_path / name).write_bytes(make())
    with pytest.raises(lotsizing.InputError, match=message):
        lotsizing.read(tmp_path / name)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "a.json").open("wb") as file:
        file.truncate(200_000_000)
    with pytest.raises(lotsizing.InputError, match="limit of 100 MB"):
        lotsizing.read(tmp_path / "a.json")


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with contextlib.chdir(tmp_path), pytest.raises(lotsizing.InputError, match="No space left"):
        lotsizing.write(lotsizing.from_dict(TWO_DRINKS), "a.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.json", "old")]
