"""Sheets as the bytes of a workbook or of a CSV file. Text stays text: none of it can run as a formula."""

import csv
import io
import re
from collections.abc import Mapping
from datetime import datetime
from numbers import Real
from typing import Any

from models.errors import InputError

Sheets = dict[str, list[list[Any]]]
MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384


def as_workbook(sheets: Sheets, comments: Mapping[str, str] | None = None) -> bytes:
    """`comments` explain the headings of those names."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        heading, text = heading_format(workbook), workbook.add_format({"num_format": "@"})
        day = workbook.add_format({"num_format": "ddd yyyy-mm-dd"})
        for name, rows in sheets.items():
            require_fit(name, rows)
            sheet = workbook.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    write_cell(
                        sheet, r, c, cell, text if r else heading, day if isinstance(cell, datetime) else None
                    )
            for c, title in enumerate(rows[0]):
                longest = max(len(str(row[c] or "")) for row in rows[:200] if c < len(row))
                sheet.set_column(c, c, min(90, max(9, longest + 2)))
                if comments and comments.get(title):
                    sheet.write_comment(0, c, comments[title])
            sheet.freeze_panes(1, 0)
    return content.getvalue()


def heading_format(workbook: Any) -> Any:
    return workbook.add_format({"bold": True, "bg_color": "#e8edf3"})


def require_fit(name: str, rows: list[list[Any]]) -> None:
    if len(rows) > MOST_ROWS or len(rows[0]) > MOST_COLUMNS:
        raise InputError(f"the {name} do not fit in a sheet of a workbook. Write CSV or JSON instead.")


def write_cell(sheet: Any, row: int, column: int, cell: Any, text: Any, other: Any = None) -> None:
    """With the format for a text, or for any other cell. A workbook keeps 16 digits of a number, and some need 17."""
    cell = _plain(cell)
    if isinstance(cell, datetime):
        sheet.write_datetime(row, column, cell, other)
    elif isinstance(cell, str) or (cell is not None and float(f"{cell:.16g}") != cell):
        sheet.write_string(row, column, str(cell), text)
    elif cell is not None:
        sheet.write_number(row, column, cell, other)


def as_csv(rows: list[list[Any]], delimiter: str = ",") -> bytes:
    text = io.StringIO()
    cells = ([_shielded(_plain(cell)) for cell in row] for row in rows)
    csv.writer(text, delimiter=delimiter).writerows(cells)
    # Excel reads a file as UTF-8 only if it starts with a byte-order mark.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _plain(cell: Any) -> Any:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, Real):
        return None if cell != cell else int(float(cell)) if float(cell).is_integer() else float(cell)
    return None if cell == "" or cell != cell else cell


def _shielded(cell: Any) -> Any:
    return "'" + cell if isinstance(cell, str) and re.match(r"'*[=+\-@]", cell) else cell
