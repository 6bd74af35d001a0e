"""A filled-in workbook that explains itself: a filling line, in pallets, hours and euros."""

from typing import Any

from lotsizing.formats.sheets.saving import Sheets, as_workbook
from lotsizing.formats.sheets.vocabulary import COLUMNS, SETTINGS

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
    "version": 1,
    "name": "Filling line",
    "initial_setup": "Still water",
    "cost_per_hour": 180,
}
GUIDE = {
    "items": "A row per item. Optional: backlog_cost safety_stock safety_cost unit_time unit_cost max_lot lot_multiple",
    "demand": "A column per period, as here; or a row per order, with: item period quantity",
    "capacity": "A row per period, in the changeovers' unit of time. Optional: line overtime_limit overtime_cost",
    "changeovers": "Hours from row to column, or a row each, with: from to setup_time setup_cost line",
    "lines": "Add this sheet for several lines, with: line initial_setup capacity cost_per_hour run_made run_owed",
    "rates": "If lines differ, a row per item that a line runs, with: line item units_per_hour unit_cost min_lot",
    "fixed_lots": "Add this sheet for orders that are released already, with: period line item quantity",
}


def template() -> bytes:
    offered = [
        *EXAMPLE_SETTINGS,
        "storage_limit",
        "final_backlog",
        "frozen_periods",
        "bucket",
        "decimal",
        "date_order",
    ]
    settings: list[list[Any]] = [
        ["setting", "value", "meaning"],
        *([name, EXAMPLE_SETTINGS.get(name), SETTINGS[name]] for name in offered),
    ]
    guide = [["sheet", "column", "meaning"]]
    for sheet, text in GUIDE.items():
        sentence, _, optional = text.rpartition(": ")
        columns = dict.fromkeys(
            [*(name for name in EXAMPLE.get(sheet, [[]])[0] if name in COLUMNS), *optional.split()]
        )
        guide += [
            [sheet, "", sentence + ":"],
            *(["", name, COLUMNS[name][1]] for name in columns),
        ]
    return as_workbook(
        {**EXAMPLE, "settings": settings, "help": guide},
        {name: about for name, (_, about) in COLUMNS.items()},
    )
