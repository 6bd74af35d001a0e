"""The sheet `components`: a row for each thing that an item is made from."""

from typing import Any

import numpy as np

from lotsizing.io.sheets.by_period import PeriodSheets
from lotsizing.io.sheets.vocabulary import COMPONENT_COLUMNS


def read_components(sheets: PeriodSheets) -> list[dict[str, Any]]:
    items, entries, rows = sheets.items, [], dict[tuple[int, int, float], int]()
    table = sheets.book.table("components", list(COMPONENT_COLUMNS), items, COMPONENT_COLUMNS)
    if table is None or not table.require("item", "component", "quantity"):
        return []
    table.note_unused(table.columns.values(), list(COMPONENT_COLUMNS))
    sheets.require_periods(table, "lead_time")
    for row in table.rows:
        item, component = (table.name(row, table.columns[key], items) for key in ("item", "component"))
        quantity, lead = table.given_number(row, "quantity"), 0.0
        if "lead_time" in table.columns:
            lead = float(np.nan_to_num(table.number(row, table.columns["lead_time"])))
        if not lead.is_integer():
            table.complain(
                row, table.columns["lead_time"], f"must be a whole number of periods, not {lead:g}."
            )
        elif item is not None and component is not None and quantity:
            names = {"item": items.names[item], "component": items.names[component]}
            entries.append({**names, "quantity": quantity, "lead_time": int(lead)})
            if (first := rows.setdefault((item, component, lead), row)) != row:
                table.faults.note(f"{table.where(row)}: repeats row {first + 1}. Their quantities add up.")
    return entries
