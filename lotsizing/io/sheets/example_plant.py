"""A made-up sauce factory: 60 items on three lines, with shifts, a holiday, downtime and dated orders."""

from datetime import date, datetime, time, timedelta
from itertools import product
from typing import Any

import numpy as np

from lotsizing.io.sheets.writing.saving import Sheets

START, WEEKS = date(2027, 1, 4), 8
FAMILIES = {
    "Ketchup": ("Line 1", "Line 2"),
    "Barbecue": ("Line 1",),
    "Chilli": ("Line 1", "Line 3"),
    "Mayonnaise": ("Line 2",),
    "Dressing": ("Line 2", "Line 3"),
    "Mustard": ("Line 3",),
}
KINDS = ("classic", "light", "smoky", "garlic", "organic")
SIZES = {"250 ml": 300, "750 ml": 180}
"""Cases per hour."""
CUSTOMERS = ("Northside Markets", "Harbour Foods", "Corner Stores", "Valley Catering", "Export")
WASHED_OUT = ("Mayonnaise", "Mustard", "Chilli")
"""After these, a line needs a long wash."""
SHIFTS: list[list[Any]] = [
    ["line", "days", "start", "end"],
    ["Line 1; Line 2", "Mon-Fri", "06:00", "22:00"],
    ["Line 3", "Mon-Thu", "06:00", "22:00"],
    ["Line 3", "Fri", "06:00", "14:00"],
]
EXCEPTIONS: list[list[Any]] = [
    ["line", "start", "end", "working", "reason"],
    ["Line 2", "2027-01-06 06:00", "2027-01-06 14:00", None, "Pump service"],
    [None, "2027-01-25", None, None, "Holiday"],
    ["Line 1", "2027-01-30 06:00", "2027-01-30 14:00", "yes", "Saturday shift"],
]


def example_plant() -> Sheets:
    random = np.random.default_rng(2027)
    items: list[list[Any]] = [
        ["item", "Description", "family", "units_per_hour", "holding_cost", "backlog_cost"]
    ]
    items[0] += ["initial_stock", "min_lot", "line"]
    orders: list[list[Any]] = []
    for number, (family, kind, size) in enumerate(product(FAMILIES, KINDS, SIZES)):
        code = f"{family[:3].upper()}-{number + 101}"
        weekly = int(1600 / (1 + KINDS.index(kind)) ** 0.9 * random.uniform(0.7, 1.3))
        stock = int(weekly * random.uniform(0.6, 2.0))
        costs = (0.12, 1.5) if size == "250 ml" else (0.2, 2.5)
        items.append([code, f"{family}, {kind}, {size}", family, SIZES[size], *costs, stock, 200])
        items[-1].append("; ".join(FAMILIES[family]))
        for week in (week for week in range(WEEKS) if random.random() < 0.85):
            due = START + timedelta(7 * week + int(random.choice(5, p=(0.05, 0.1, 0.15, 0.3, 0.4))))
            quantity = 10 * round(weekly * random.uniform(0.6, 1.6) / 10)
            orders.append([str(random.choice(CUSTOMERS)), code, datetime.combine(due, time()), quantity])
    orders.sort(key=lambda order: order[2])
    washes = ([a, *(0.5 if a == b else 2.5 if a in WASHED_OUT else 1.5 for b in FAMILIES)] for a in FAMILIES)
    return {
        "items": items,
        "demand": [
            ["Order", "Customer", "item", "Due date", "quantity"],
            *([f"SO-{number}", *order] for number, order in enumerate(orders, start=5001)),
        ],
        "lines": [
            ["line", "initial_setup", "overtime_limit", "overtime_cost"],
            *([f"Line {k}", items[first][0], 8, 220] for k, first in ((1, 1), (2, 31), (3, 51))),
        ],
        "shifts": SHIFTS,
        "exceptions": EXCEPTIONS,
        "changeovers": [["from \\ to", *FAMILIES], *washes],
    }


PLANT_SETTINGS = {"version": 2, "name": "Sauce factory", "cost_per_hour": 150, "bucket": "week"}
PLANT_SETTINGS |= {"whole_units": "yes", "final_backlog": "yes"}
