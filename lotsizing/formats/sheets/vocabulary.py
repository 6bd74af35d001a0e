"""The names of sheets, columns and settings, with what people also call them and what they mean."""

import re
import unicodedata
from typing import Any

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
    "fixed_lots": "released_orders fixed",
    "jobs": "",
    "lots": "plan",
    "summary": "",
    "help": "readme read_me notes",
}

COLUMNS = {
    "item": (
        "product sku article material code item_code product_code item_no part",
        "The item's name or code.",
    ),
    "family": ("group product_family", "Items of a family share their changeovers."),
    "holding_cost": ("holding stock_cost", "Per unit in stock at the end of a period."),
    "initial_stock": ("opening_stock stock on_hand", "Stock before the first period. Negative: owed."),
    "backlog_cost": (
        "late_cost lateness_cost",
        "Per unit owed at the end of a period. Without it, nothing may be late.",
    ),
    "safety_stock": ("", "The stock that should be on hand."),
    "safety_cost": ("", "Per period, for each unit under the safety stock."),
    "unit_time": ("time_per_unit hours_per_unit", "Time per unit. 'never': the line does not run the item."),
    "units_per_hour": ("rate speed", "Instead of unit_time."),
    "unit_cost": ("production_cost", "Per unit made."),
    "min_lot": ("minimum_lot min_run minimum_run", "The least that a run makes."),
    "max_lot": ("maximum_lot max_run maximum_run", "The most that a run makes."),
    "lot_multiple": ("batch_size multiple", "Each run is a whole number of these."),
    "startup_time": ("", "The time to start the item on an idle line."),
    "startup_cost": ("", "The cost of that."),
    "period": ("week month day date due due_date delivery_date", "A label such as 'Week 9', or a date."),
    "quantity": ("qty demand amount units order_quantity", "How many units."),
    "line": ("machine resource", "The line's name. Empty: all lines."),
    "capacity": ("hours available available_hours", "Time for production and changeovers. 0 is a shutdown."),
    "overtime_limit": ("overtime max_overtime", "Extra time on offer."),
    "overtime_cost": ("", "Per unit of overtime."),
    "initial_setup": ("current_item", "The item that the line is set up for at the start. Empty: any, free."),
    "run_made": ("", "What the run in progress has made."),
    "run_owed": ("", "What it must still make to reach its minimum."),
    "cost_per_hour": (
        "setup_cost_per_hour changeover_cost_per_hour",
        "Prices each changeover that has no cost of its own.",
    ),
    "from": ("from_item from_family from_product", "The item or family that ran before."),
    "to": ("to_item to_family to_product", "The item or family that runs next."),
    "setup_time": ("time hours duration changeover_time minutes", "The changeover's time, or 'forbidden'."),
    "setup_cost": ("cost changeover_cost", "The changeover's cost."),
    "job": ("name", "The job's name."),
    "duration": ("processing_time", "How long the job takes."),
    "deadline": ("due", "When it must be done."),
    "weight": ("", "Its cost per unit of time early."),
    **dict.fromkeys(("label", "start", "end", "batch", "machine"), ("", "")),
}

SETTINGS = {
    **{name: COLUMNS[name][1] for name in ("initial_setup", "run_made", "run_owed", "cost_per_hour")},
    **{
        name: COLUMNS[name][1] + " For periods without their own."
        for name in ("capacity", "overtime_limit", "overtime_cost")
    },
    "version": "The format's version.",
    "kind": "capacitated, discrete or batch.",
    "name": "A title for reports.",
    "final_backlog": "yes: units may still be owed at the end.",
    "storage_limit": "The most units on hand, all items together.",
    "zero_switch": "yes: an item is set up only when its stock is gone.",
    "frozen_periods": "In this many first periods, the fixed lots are all that runs.",
    "idle": "keeps_setup or loses_setup.",
    "min_idle": "The least idle time before a restart.",
    "availability": "item or batch.",
    "machines": "1, or 2 for a flow shop.",
    "bucket": "day, week or month: what dated orders are put into.",
    "decimal": "point or comma, where 1,234 could be read both ways.",
    "date_order": "day_first or month_first, where 03/04/2027 could be read both ways.",
}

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
