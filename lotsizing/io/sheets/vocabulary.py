"""The names of sheets, columns and settings, with what people also call them and what they mean."""

import re
import unicodedata
from typing import Any

from lotsizing.io.sheets.placement import (
    ALL_FIELDS,
    CALENDAR_FIELDS,
    LINE_STATE,
    LOT_SHEETS,
    SETUP_FIELDS,
    SINGLE_FIELDS,
    TABLE_SHEETS,
)
from models.fields.field import Field, Flag, PeriodSet
from models.fields.numbers import Numbers

SHEETS = {
    "settings": "setting options parameters",
    "items": "item products product skus articles families",
    "demand": "demands orders order forecast sales",
    "periods": "",
    "capacity": "capacities calendar hours",
    "lines": "machines",
    "rates": "speeds routings line_items",
    "changeovers": "changeover setups",
    "setup_time": "setup_times changeover_time changeover_times changeover_hours",
    "setup_cost": "setup_costs changeover_cost changeover_costs",
    **{name: ALL_FIELDS[name].headings for name in (*LOT_SHEETS, *TABLE_SHEETS, "limits", "components")},
    "jobs": "",
    "lots": "plan",
    "lost": "",
    "scrapped": "",
    "summary": "",
    "help": "readme read_me notes",
}


def _meaning(field: Field) -> str:
    if isinstance(field, Flag | PeriodSet):
        return f"yes: {field.help[0].lower()}{field.help[1:]}"
    word = isinstance(field, Numbers) and field.null_word and f" '{field.null_word}': {field.null}."
    return field.help + (word or "")


COLUMNS = {
    **{
        name: (field.headings, _meaning(field))
        for name, field in ALL_FIELDS.items()
        if name not in ("demand", "limits", "components", *LOT_SHEETS)
    },
    "setup_time": ("changeover_time", "The changeover's time. 'forbidden': it is not allowed."),
    "setup_cost": ("changeover_cost", "The changeover's cost."),
    "item": (
        "product sku article material code item_code product_code item_no part",
        "The item's name or code.",
    ),
    "family": ("group product_family", "Items of a family share their changeovers."),
    "units_per_hour": ("rate speed", "Instead of unit_time."),
    "period": ("week month day date due due_date delivery_date", "A label such as 'Week 9', or a date."),
    "quantity": ("qty demand amount units order_quantity", "How many units."),
    "line": ("machine resource", "The line's name. Empty: all lines."),
    "cost_per_hour": (
        "setup_cost_per_hour changeover_cost_per_hour",
        "Prices each changeover that has no cost of its own.",
    ),
    "from": ("from_item from_family from_product", "The item or family that ran before."),
    "to": ("to_item to_family to_product", "The item or family that runs next."),
    "job": ("name", "The job's name."),
    **dict.fromkeys(("label", "start", "end", "batch", "machine", "waits_for"), ("", "")),
}
"""Each column's other headings, and its meaning."""

CHANGEOVER_COLUMNS = COLUMNS | {name: (ALL_FIELDS[name].headings, COLUMNS[name][1]) for name in SETUP_FIELDS}
"""Where nothing else has a time or a cost, those words will do."""
FIRST_VERSION_COLUMNS = COLUMNS | {"lot_multiple": ("multiple batch_size", COLUMNS["lot_multiple"][1])}
"""Format version 1 has no field `batch_size`, and that heading stands for `lot_multiple`."""
COMPONENT_COLUMNS = {
    "item": ("parent product parent_item", "The item that is made."),
    "component": ("ingredient material child component_item", "An item that it takes out of stock."),
    "quantity": ("qty amount per_unit quantity_per_unit", "For each unit made."),
    "lead_time": (
        "lead lead_time_periods lead_time_days lead_time_weeks lead_time_months",
        "Whole periods by which the component is taken sooner. Empty: 0.",
    ),
}

LIST_SEPARATORS = re.compile(r"[;,\n]")
LIMIT_COLUMNS = {
    "name": ("limit", "Rows of the same name make one limit."),
    "of": ("what measure", "made, stock, hours, changeovers, changeover_hours or running."),
    "items": (
        f"item {COLUMNS['item'][0]} products family applies_to",
        "Items or families, with ; between. Empty: all.",
    ),
    "weight": ("weights factor per_unit", "What a unit of this row's items counts. Empty: 1."),
    "lines": (f"line {COLUMNS['line'][0]} machines", "The lines that are summed. Empty: all."),
    "periods": (
        f"period {COLUMNS['period'][0]} weeks when",
        "Such as 'Week 2; Week 4 to Week 6'. Empty: all.",
    ),
    "total": ("in_total", "yes: it holds for the sum of its periods, not for each."),
    "at_most": ("max maximum", "The upper level, in this row's periods."),
    "at_least": ("min minimum", "The lower level. It goes with made, stock and hours."),
    "cost": ("penalty", "Per unit beyond a level. Empty: it may not be broken."),
}

SETTINGS = {
    **{name: COLUMNS[name][1] for name in ("initial_setup", *LINE_STATE, "cost_per_hour")},
    **{name: COLUMNS[name][1] + " For periods without their own." for name in CALENDAR_FIELDS},
    **{name: COLUMNS[name][1] + " For changeovers without their own." for name in SETUP_FIELDS},
    "cold_starts": "Periods that begin with a start-up, such as 'Week 1; Week 3', or 'all'.",
    "version": "The format's version.",
    "kind": "capacitated, discrete or batch.",
    "name": "A title for reports.",
    **{name: COLUMNS[name][1] for name in SINGLE_FIELDS},
    "bucket": "day, week or month: what dated orders are put into.",
    "decimal": "point or comma, where 1,234 could be read both ways.",
    "date_order": "day_first or month_first, where 03/04/2027 could be read both ways.",
}

FLAGS = {"yes": True, "true": True, "y": True, "1": True, "no": False, "false": False, "n": False, "0": False}
PERIOD_UNITS = ("day", "week", "month")
NEVER = ("never", "forbidden", "x", "no")
TOTALS = ("total", "totals", "sum", "grand_total", "subtotal", "summe", "gesamt")
TIME_UNITS = {
    "hours": "h hr hrs hour hours",
    "minutes": "min mins minute minutes",
    "seconds": "s sec seconds",
}


def as_text(cell: Any) -> str:
    """A cell as a name. A spreadsheet holds the code 100 as the number 100.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip().strip("\u200b\ufeff")


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def key_of(cell: Any) -> str:
    """A heading without its letter case, spacing, punctuation, or a unit in brackets."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", as_text(cell)[:100])
    return "_".join(re.findall(r"[^\W_]+", folded(re.sub(r"\(.*?\)|\[.*?\]", " ", words))))


def is_called(cell: Any, name: str, others: str) -> bool:
    return key_of(cell).replace("_", "") in f"{name} {others}".replace("_", "").split()


def sheet_named(title: str) -> str | None:
    return next((name for name, others in SHEETS.items() if is_called(title, name, others)), None)
