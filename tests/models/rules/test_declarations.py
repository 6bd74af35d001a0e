import numpy as np
import pytest

import lotsizing
from lotsizing.checking import check_lots
from lotsizing.io.sheets import placement
from lotsizing.solving.rescaling import Units, rescaled
from models.fields.numbers import Numbers
from models.fields.units import Unit
from models.lots import Lot
from models.problems.line import Line
from models.problems.rolling import rolled
from models.rules.registry import LINE_FIELDS, PLANT_FIELDS, RULES
from models.rules.rule import Rule
from tests.support.data import ROOT, TWO_DRINKS

EVERY_FIELD = lotsizing.from_dict(
    {
        **TWO_DRINKS,
        **{"initial_stock": [3, 1], "backlog_cost": [7, None], "final_backlog": True, "zero_switch": True},
        **{"safety_stock": [4, 6], "safety_cost": [2, 5], "storage_limit": 30, "unit_time": [1, 2]},
        **{"unit_cost": [1, 2], "min_lot": [10, 15], "max_lot": [40, 50], "lot_multiple": [5, 3]},
        **{"run_made": 5, "run_owed": 5, "overtime_limit": [5, 6, 7], "overtime_cost": [3, 4, 5]},
        **{"fixed_lots": [{"period": 3, "item": "soda", "quantity": 12}], "frozen_periods": 1},
        **{
            "lost_sale_cost": [20, None],
            "scrap_cost": [3, 4],
            "receipts": [[0, 4, 0], [1, 0, 2]],
            "shelf_life": [2, 1],
        },
        **{
            "min_stock": [[0, 1, 2], [2, 0, 1]],
            "max_stock": [25, 28],
            "expiring_stock": [[0, 2, 0], [0, 0, 0]],
        },
        **{
            "frozen_lost": [[1, 0, 0], [0, 0, 0]],
            "frozen_scrapped": [[0, 0, 0], [1, 0, 0]],
            "batch_size": [2.5, 3],
        },
        **{"cold_starts": [3], "startup_time": [3, 2], "startup_cost": [30, 20]},
        **{"changeovers_span_periods": True, "idle_before": 2},
        **{"period_lengths": [1, 2, 7], "deviation_cost": [2, 3]},
        "earlier_lots": [{"period": 2, "item": "tonic", "quantity": 9}],
        "components": [{"item": "tonic", "component": "soda", "quantity": 0.05}],
        "limits": [
            {"name": "mix", "of": "made", "items": {"tonic": 0.5, "soda": 3}, "at_most": 70, "cost": 2},
            {"name": "crew", "of": "hours", "at_least": 40},
            {"name": "cleaning", "of": "changeover_hours", "at_most": 5, "cost": 7},
            {"name": "apart", "of": "running", "at_most": 1, "cost": 11},
        ],
    }
)


def test_the_example_here_uses_every_field():
    records = (EVERY_FIELD, EVERY_FIELD.lines[0])
    assert [name for record in records for name in record.declared() if not record.has(name)] == [
        *("calendar", "whole_units", "shifts")  # under which units stay as they are
    ]


def test_each_rule_has_one_file_and_one_check():
    def files(folder):
        return {path.stem for path in (ROOT / folder).glob("*.py")} - {"__init__", "rule", "registry"}

    assert {rule.name for rule in RULES} == files("models/rules") == files("lotsizing/checking/rules")
    assert sum(len({**rule.plant_fields, **rule.line_fields}) for rule in RULES) == len(
        PLANT_FIELDS | LINE_FIELDS
    )


def test_every_number_has_a_unit_and_every_field_a_place_in_the_sheets():
    fields = placement.ALL_FIELDS
    assert [
        name for name, field in fields.items() if isinstance(field, Numbers) and field.unit == Unit()
    ] == []
    shapes = ("RATE_FIELDS", "CALENDAR_FIELDS", "LINE_STATE", "SINGLE_FIELDS", "LOT_SHEETS", "TABLE_SHEETS")
    placed = set(placement.ITEM_FIELDS["capacitated"]).union(*(getattr(placement, shape) for shape in shapes))
    assert {*PLANT_FIELDS, *LINE_FIELDS} - placed == {
        "limits",
        "components",
        "period_lengths",
    }  # which have sheets of their own


@pytest.mark.parametrize("seed", range(20))
def test_in_other_units_a_plan_breaks_the_same_rules_and_costs_the_same(seed):
    """The checker knows no units, so this holds each declared one to what the field means."""
    random = np.random.default_rng(seed)
    shared_store = seed % 2
    problem = EVERY_FIELD if shared_store else EVERY_FIELD.without("storage_limit")
    units = Units(np.array([4.0, 4.0 if shared_store else 0.125]), np.array([16.0]), 64.0)
    lots = [Lot(t, int(i), float(random.integers(0, 45))) for t in range(3) for i in random.integers(0, 2, 2)]
    smaller = [lot._replace(quantity=lot.quantity / units.amounts[lot.item]) for lot in lots]
    own, other = check_lots(problem, lots), check_lots(rescaled(problem, units), smaller)
    assert {cause: cost * units.money for cause, cost in other.costs.items()} == pytest.approx(own.costs)
    assert [text.split(":")[0] for text in other.violations] == [
        text.split(":")[0] for text in own.violations
    ]


def test_rolling_cuts_every_field_by_period_and_keeps_the_others():
    later = rolled(EVERY_FIELD, [Lot(0, 0, 20.0)], 1).to_dict()
    now, declared = EVERY_FIELD.to_dict(), {**EVERY_FIELD.declared(), **Line.declared()}
    state = {
        "initial_stock",
        "run_made",
        "run_owed",
        "fixed_lots",
        "frozen_periods",
        "frozen_lost",
        "frozen_scrapped",
    }
    state |= {"expiring_stock", "cold_starts", "idle_before", "earlier_lots"}
    for name in (declared.keys() & now.keys()) - state:
        expected = np.array(now[name])[..., 1:].tolist() if np.shape(now[name])[-1:] == (3,) else now[name]
        assert later[name] == expected, name
    assert (later["initial_stock"], later["run_made"], later["fixed_lots"][0]["period"]) == ([3, 1], 25, 2)
    assert (later["cold_starts"], later["idle_before"]) == ([2], 50)


def test_a_copy_with_other_fields_has_other_features():
    assert "storage_limit" in EVERY_FIELD.features
    assert "storage_limit" not in EVERY_FIELD.model_copy(update={"storage_limit": None}).features


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"surplus_pays": False, "revisits_pay": False}, "must set `remembers`"),
        ({"surplus_pays": True, "revisits_pay": False, "remembers": False}, "how much surplus"),
        ({"surplus_pays": False, "revisits_pay": False, "remembers": True}, "by `rolled`"),
    ],
)
def test_a_rule_must_answer_what_proofs_depend_on(answers, message):
    with pytest.raises(TypeError, match=message):
        type("Vague", (Rule,), {"features": (), **answers})


def test_a_whole_number_may_be_null():
    field = Numbers(("period",), whole=True, null="no cap", default=np.inf, help="")
    assert field.plain(field.read("cap", [2, None], {"period": ["1", "2"]})) == [2, None]
