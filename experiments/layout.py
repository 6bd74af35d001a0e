"""Tables as text."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

Row = dict[str, Any]


def as_text(rows: Iterable[Mapping[str, Any]], decimals: int = 2) -> str:
    """Aligned columns, with a dash for what is missing. A column named "a: b" stands under the heading a."""
    if not (rows := list(rows)):
        return "No runs."
    names = list(dict.fromkeys(name for row in rows for name in row))
    groups = [name.rpartition(": ")[0] for name in names]
    cells = [[name.rpartition(": ")[2] for name in names]]
    cells += [[_cell(row.get(name), decimals) for name in names] for row in rows]
    widths = [max(len(row[column]) for row in cells) for column in range(len(names))]
    starts = [column for column, group in enumerate(groups) if column == 0 or group != groups[column - 1]]
    spans = list(zip(starts, [*starts[1:], len(names)], strict=True))
    blocks = [["  ".join(row[c].rjust(widths[c]) for c in range(a, b)) for a, b in spans] for row in cells]
    if any(groups):
        blocks.insert(0, [groups[a] for a, _ in spans])
    sizes = [max(len(row[span]) for row in blocks) for span in range(len(spans))]
    return "\n".join(" | ".join(map(str.rjust, row, sizes)).rstrip() for row in blocks)


def _cell(value: Any, decimals: int) -> str:
    if value is None or pd.isna(value):
        return "–"
    return f"{value:,.{decimals}f}" if isinstance(value, float) else str(value)
