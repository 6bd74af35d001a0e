"""Columns that no method needs travel with the problem."""

import pytest
from python_calamine import CalamineWorkbook

import lotsizing
from tests.support.paint_shop import PLANT, column, orders, read_quietly, save_folder

ODD = "=1+1 <b>"


@pytest.fixture
def problem(tmp_path):
    sheets = {
        "items": column("Description|Blocked stock|Colour no.", f"{ODD}|5|009", "Matt|0|010", "Gloss|1|011"),
        "demand": orders(
            "item|period|quantity|Customer|Order no|Open qty|Status",
            "{item}|W{week}|{more}|C{k}|00{k}|{quantity}|closed",
        ),
        "lines": "line|Hall\nMixer|North",
    }
    mapping = {"items": {"columns": {"Blocked stock": "skip"}}, "demand": {"columns": {"Status": "skip"}}}
    return read_quietly(save_folder(tmp_path / "export", sheets), mapping={"sheets": mapping})


def test_they_are_read_as_text(problem):
    assert problem.details.items["White"] == {
        "family": "light",
        "Description": ODD,
        "Blocked stock": "5",
        "Colour no.": "009",
    }
    assert problem.details.lines == {"Mixer": {"Hall": "North"}}
    assert problem.details.orders[1].to_dict() == {
        "item": "White",
        "period": 2,
        "quantity": 1800,
        "columns": {"quantity": "1805", "Customer": "C1", "Order no": "001", "Status": "closed"},
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["plant.json", "plant.xlsx", "folder"])
def test_they_survive_convert_and_raise_no_question(problem, tmp_path, name):
    lotsizing.write(problem, tmp_path / name)
    assert lotsizing.read(tmp_path / name).to_dict() == problem.to_dict()


def test_roll_keeps_the_orders_that_are_still_to_come(problem, tmp_path):
    lotsizing.write(lotsizing.roll(problem, lotsizing.solve(problem), 1), tmp_path / "next.xlsx")
    details = lotsizing.read(tmp_path / "next.xlsx").details
    assert [(own.period, own.columns["Customer"]) for own in details.orders] == [
        (1, "C1"),
        (2, "C2"),
        (1, "C3"),
        (2, "C4"),
        (2, "C6"),
    ]
    assert details.items == problem.details.items


@pytest.mark.filterwarnings("error::lotsizing.InputNote")
def test_the_outputs_show_them_as_text_and_can_be_checked(problem, tmp_path):
    plan = lotsizing.solve(problem)
    book = CalamineWorkbook.from_path(plan.write(tmp_path / "plan.xlsx"))
    header, *lots = book.get_sheet_by_name("lots").to_python()
    assert {row[header.index("Description")] for row in lots if "White" in row} == {ODD}
    assert {row[header.index("Hall")] for row in lots} == {"North"}
    assert "C6" in book.get_sheet_by_name("orders").to_python()[-1]
    page = plan.write(tmp_path / "plan.html").read_text("utf-8")
    assert ">=1+1 &lt;b&gt;</td>" in page and "<td>C6</td>" in page
    for path in (tmp_path / "plan.xlsx", plan.write(tmp_path / "plan.csv")):
        assert lotsizing.check(problem, path).cost == plan.cost


def test_the_demand_can_change_without_its_orders(problem, tmp_path):
    changed = problem.replace(
        demand=problem.demand[:2, :2] / 3,
        items=["White", "Ivory"],
        period_labels=None,
        holding_cost=1,
        initial_stock=None,
        lines=None,
        capacity=9,
        setup_time=1,
        setup_cost=1,
    )
    lotsizing.write(changed, tmp_path / "less.xlsx")
    again = lotsizing.read(tmp_path / "less.xlsx")
    assert (again.demand.tolist(), len(again.details.orders)) == ([[400, 600], [0, 160]], 3)


def test_they_make_format_version_2_but_no_other_problem():
    described = PLANT.replace(details={"items": {"Navy": {"Description": "Gloss"}}})
    assert (PLANT.to_dict()["version"], described.to_dict()["version"], described == PLANT) == (1, 2, True)
    with pytest.raises(lotsizing.InputError, match="details, orders, entry 1, period: is missing"):
        PLANT.replace(details={"orders": [{"item": "Navy", "quantity": 1}]})


def test_a_wide_sheet_with_a_row_per_customer_gives_orders(tmp_path):
    demand = "item|Name|Customer|W7|W8|W9|Total\nNavy|Gloss|A|1||2|3\nNavy|Gloss|B|4|||4"
    details = read_quietly(save_folder(tmp_path, {"demand": demand})).details
    assert details.items["Navy"] == {"family": "dark", "Name": "Gloss"}
    assert [(own.period, own.quantity, own.columns) for own in details.orders] == [
        (1, 1, {"Customer": "A"}),
        (3, 2, {"Customer": "A"}),
        (1, 4, {"Customer": "B"}),
    ]


@pytest.mark.filterwarnings("error::lotsizing.InputNote")
def test_the_details_of_jobs_travel_too(tmp_path):
    problem = lotsizing.generators.jobs(2, 4)
    problem = problem.replace(details={"jobs": {problem.jobs[0].name: {"Customer": "Inn", "Start": "7"}}})
    lotsizing.write(problem, tmp_path / "jobs")
    assert lotsizing.read(tmp_path / "jobs").details == problem.details
    plan = lotsizing.solve(problem)
    assert ",Inn,7" in plan.write(tmp_path / "plan.csv").read_text()
    assert lotsizing.check(problem, tmp_path / "plan.csv").valid
