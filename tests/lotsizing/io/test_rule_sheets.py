"""The rules of real plants, as a planner types them."""

import pandas as pd
import pytest

import lotsizing
from tests.support.data import ROOT, TWO_DRINKS


def read(items=None, settings=None, **sheets):
    frames = {
        "items": {"item": ["jam", "pulp"], "holding_cost": [1, 2], "unit_time": [1, 1], **(items or {})},
        "demand": {"item": ["jam"], "Week 1": [5], "Week 2": [6], "Week 3": [7]},
        "settings": dict(
            zip(
                ("setting", "value"),
                zip(
                    *({"capacity": 40, "setup_time": 2, "cost_per_hour": 10} | (settings or {})).items(),
                    strict=True,
                ),
                strict=True,
            )
        ),
        **sheets,
    }
    return lotsizing.read({name: pd.DataFrame(columns) for name, columns in frames.items()}).to_dict()


def test_an_items_setup_time_wins_over_the_plants():
    fields = read({"setup_time": [None, 3]})
    assert (fields["setup_time"], fields["setup_cost"]) == ([[0, 3], [2, 0]], [[0, 30], [20, 0]])


def test_levels_by_period_fill_their_gaps_from_the_items_sheet_and_receipts_add_up():
    rows = {"item": ["jam", "jam"], "period": ["Week 2"] * 2, "quantity": [4, 5]}
    fields = read({"min_stock": [1, None]}, min_stock={"item": ["jam"], "Week 3": [8]}, receipts=rows)
    assert (fields["min_stock"], fields["receipts"][0]) == ([[1, 1, 8], [0, 0, 0]], [0, 9, 0])
    with pytest.raises(lotsizing.InputError, match="row 3: gives this item two levels"):
        read(max_stock=rows)


@pytest.mark.parametrize(("text", "periods"), [("all", [1, 2, 3]), ("Week 1; week 3", [1, 3]), ("no", None)])
def test_cold_starts_are_listed_by_label(text, periods):
    assert read(settings={"cold_starts": text}).get("cold_starts") == periods


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"settings": {"cold_starts": "Week 9"}}, "there is no period 'Week 9'"),
        ({"settings": {"changeovers_span_periods": "perhaps"}}, "must be yes or no"),
        ({"items": {"backlog_cost": [1, None]}}, "or 'never' if the item is never late"),
        ({"components": {"item": ["jam"], "component": ["plup"], "quantity": [1]}}, "Did you mean 'pulp'"),
        (
            {"components": {"item": ["jam"], "component": ["pulp"], "qty": [1], "lead_time": [0.5]}},
            "whole number",
        ),
    ],
)
def test_mistakes_are_located(arguments, message):
    with pytest.raises(lotsizing.InputError, match=f"row.*{message}"):
        read(**arguments)


@pytest.mark.parametrize(("version", "field"), [(1, "lot_multiple"), (None, "batch_size")])
def test_the_heading_batch_size_keeps_its_meaning_in_version_1(version, field):
    with pytest.warns(lotsizing.InputNote, match="batch_size holds for each"):
        fields = read({"Batch size": [4, 0]}, {"version": version})
    assert {name for name in ("lot_multiple", "batch_size") if name in fields} == {field}


@pytest.mark.filterwarnings("error::lotsizing.InputNote")
def test_the_dairy_reads_without_a_note_and_its_report_shows_who_waits(tmp_path):
    problem = lotsizing.read(ROOT / "examples" / "two_stage_dairy.xlsx")
    assert {"components", "cold_starts", "shelf_life", "batch_size", "receipts"} < problem.features
    plan = lotsizing.solve(problem, work_limit=0.5)
    assert ">waits for White base<" in plan.write(tmp_path / "report.html").read_text("utf-8")


def test_a_kept_plan_with_period_labels_goes_into_a_workbook(tmp_path):
    problem = lotsizing.from_dict(TWO_DRINKS | {"period_labels": ["May", "June", "July"]})
    kept = lotsizing.keep(problem, [{"period": 1, "item": "tonic", "quantity": 45}], 1)
    lotsizing.write(kept, tmp_path / "kept.xlsx")
    fixed = lotsizing.read(tmp_path / "kept.xlsx").to_dict()["fixed_lots"]
    assert fixed == [{"period": 1, "item": "tonic", "quantity": 45}]


def test_a_plan_in_place_of_a_problem_is_told_where_to_go(tmp_path):
    plan = lotsizing.solve(lotsizing.from_dict(TWO_DRINKS))
    with pytest.raises(lotsizing.InputError, match=r"plan\.write"):
        lotsizing.write(plan, tmp_path / "plan.xlsx")


@pytest.mark.parametrize("on_lines", [False, True])
def test_a_period_that_is_added_to_a_written_problem_gets_its_standing_rules(on_lines, tmp_path):
    line = {"capacity": 9, "setup_time": 1, "setup_cost": 1, "cold_starts": [1, 2, 3]}
    plant = {"items": ["jam"], "demand": [[1, 1, 1]], "holding_cost": 1, "min_stock": [[2, 2, 8]]}
    problem = lotsizing.CapacitatedProblem(
        **plant, **({"lines": [{"name": "K", **line}]} if on_lines else line)
    )
    lotsizing.write(problem, tmp_path / "jam")
    for name, row in (("periods", "4"), ("capacity", "K," * on_lines + "4,9,")):
        with (tmp_path / f"jam/{name}.csv").open("a") as file:
            file.write(row + "\n")
    longer = lotsizing.read(tmp_path / "jam")
    assert (longer.min_stock.tolist(), longer.lines[0].cold_starts.tolist()) == ([[2, 2, 8, 2]], [True] * 4)


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_a_plan_without_lots_on_several_lines_reads_back(suffix, tmp_path):
    lines = [{"name": name, "capacity": 9, "setup_time": 0, "setup_cost": 0} for name in "AB"]
    problem = lotsizing.CapacitatedProblem(
        items=["jam"], demand=[[0, 1]], holding_cost=2, receipts=[[1, 0]], lines=lines
    )
    assert lotsizing.check(problem, lotsizing.solve(problem).write(tmp_path / f"plan.{suffix}")).cost == 2


def test_cold_starts_may_be_a_range():
    assert read(settings={"cold_starts": "Week 2 to Week 3"})["cold_starts"] == [2, 3]


def test_a_shelf_life_in_days_becomes_whole_weeks_and_no_longer():
    with pytest.warns(lotsizing.InputNote, match="rounded down"):
        assert read(items={"shelf_life_days": [14, 13]})["shelf_life"] == [2, 1]


def test_what_is_probably_a_slip_gets_a_note():
    with pytest.warns(lotsizing.InputNote, match="no cold_starts"):
        read(items={"startup_cost": [5, 5]})
    with pytest.warns(lotsizing.InputNote, match="row 3: repeats row 2"):
        read(components={"item": ["jam"] * 2, "component": ["pulp"] * 2, "quantity": [1, 1]})
