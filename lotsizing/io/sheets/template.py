"""A filled-in workbook that explains itself: a filling line, in pallets, hours and euros."""

from typing import Any

from lotsizing.io.sheets.example_plant import PLANT_SETTINGS, example_plant
from lotsizing.io.sheets.placement import (
    CALENDAR_FIELDS,
    ITEM_FIELDS,
    LINE_STATE,
    LOT_SHEETS,
    RATE_FIELDS,
    SETUP_FIELDS,
    SINGLE_FIELDS,
    TABLE_SHEETS,
)
from lotsizing.io.sheets.words.vocabulary import (
    COLUMNS,
    COMPONENT_COLUMNS,
    LIMIT_COLUMNS,
    SETTINGS,
    SHIFT_COLUMNS,
)
from lotsizing.io.sheets.writing.saving import Sheets, as_workbook
from models.problems.capacitated import CapacitatedProblem

WEEKS = [f"Week {number}" for number in range(2, 8)]
EXAMPLE: Sheets = {
    "items": [
        ["item", "family", "units_per_hour", "holding_cost", "initial_stock", "min_lot"],
        ["Still water", "water", 10, 2, 60, 40],
        ["Sparkling water", "water", 9, 2.5, 20, 40],
        ["Lemonade", "citrus", 7, 4, 45, 30],
        ["Orange soda", "citrus", 7, 4, 0, 30],
        ["Cola", "dark", 8, 3.5, 30, 50],
        ["Ginger beer", "dark", 5, 6, 10, 25],
    ],
    "demand": [
        ["item", *WEEKS],
        ["Still water", 180, 160, 200, 170, 220, 190],
        ["Sparkling water", 90, 110, 80, 120, 100, 130],
        ["Lemonade", 40, None, 70, 30, 60, 50],
        ["Orange soda", None, 55, 20, 45, None, 65],
        ["Cola", 120, 140, 100, 150, 160, 130],
        ["Ginger beer", None, 25, None, 30, 15, 20],
    ],
    "capacity": [["period", "capacity"], *([week, 64 if week == "Week 5" else 80] for week in WEEKS)],
    "changeovers": [
        ["from \\ to", "water", "citrus", "dark"],
        ["water", 0.5, 1.5, 2],
        ["citrus", 3.5, 1, 1.5],
        ["dark", 5, 4, 2.5],
    ],
}
EXAMPLE_SETTINGS = {
    "version": 2,
    "name": "Filling line",
    "initial_setup": "Still water",
    "cost_per_hour": 180,
}
GUIDE = {
    "items": ("A row per item. Optional:", *ITEM_FIELDS["capacitated"], *RATE_FIELDS, *SETUP_FIELDS),
    "demand": ("A column per period, as here; or a row per order, with:", "item", "period", "quantity"),
    "capacity": ("A row per period, in the changeovers' unit of time. Optional:", "line", *CALENDAR_FIELDS),
    "changeovers": (
        "Hours from row to column, or a row each, with:",
        *("from", "to", "setup_time", "setup_cost", "line"),
    ),
    "lines": (
        "Add this sheet for several lines, with:",
        *("line", "initial_setup", *CALENDAR_FIELDS, "cost_per_hour", *LINE_STATE, *SETUP_FIELDS),
    ),
    "rates": (
        "If lines differ, a row per item that a line runs, with:",
        *("line", "item", "units_per_hour", *RATE_FIELDS, *SETUP_FIELDS),
    ),
    **{
        name: (f"{field.help} Add this sheet for them, with:", "period", "line", "item", "quantity")
        for name, field in LOT_SHEETS.items()
    },
    **{
        name: (f"{field.help} For values by period, add this sheet, laid out as demand.",)
        for name, field in TABLE_SHEETS.items()
    },
}
"""For each sheet, a sentence and its columns."""
LISTS = {
    "shifts": ("A usual week's working hours, in place of capacity.", SHIFT_COLUMNS),
    "exceptions": ("Holidays, downtime and extra shifts.", SHIFT_COLUMNS),
    "components": ("What items are made from.", COMPONENT_COLUMNS),
    "limits": ("Shared materials, crews, zones, closing stock, caps.", LIMIT_COLUMNS),
}


def template(plant: bool = False) -> bytes:
    sheets, chosen = (example_plant(), PLANT_SETTINGS) if plant else (EXAMPLE, EXAMPLE_SETTINGS)
    own = [name for name in SINGLE_FIELDS if name in CapacitatedProblem.declared()]
    offered = [*chosen, *own, "start_date", "daily_weeks", "bucket", "decimal", "date_order"]
    settings: list[list[Any]] = [
        ["setting", "value", "meaning"],
        *([name, chosen.get(name), SETTINGS[name]] for name in dict.fromkeys(offered)),
    ]
    guide = [["sheet", "column", "meaning"]]
    for sheet, (sentence, *optional) in GUIDE.items():
        shown = (name for name in EXAMPLE.get(sheet, [[]])[0] if name in COLUMNS)
        guide.append([sheet, "", sentence])
        guide += [["", name, COLUMNS[name][1]] for name in dict.fromkeys([*shown, *optional])]
    for sheet, (sentence, columns) in LISTS.items():
        guide.append([sheet, "", f"{sentence} Add this sheet for them, with:"])
        guide += [["", name, about] for name, (_, about) in columns.items()]
    return as_workbook(
        {**sheets, "settings": settings, "help": guide},
        {name: about for name, (_, about) in COLUMNS.items()},
    )
