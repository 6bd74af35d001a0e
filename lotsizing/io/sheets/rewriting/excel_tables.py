"""Ranges that were formatted as a table. Excel calls a file damaged if one's headings are not those of its cells."""

from itertools import count, takewhile
from typing import Any


def refit_tables(sheet: Any) -> list[str]:
    """Fit each to the cells as they now are. Returns the names of those that cannot be, and are removed."""
    from openpyxl.worksheet.cell_range import CellRange
    from openpyxl.worksheet.table import Table

    lost, tables = [], list(sheet.tables.values())
    sheet.tables.clear()
    for old in tables:
        cells = CellRange(old.ref)
        top, left = cells.min_row, cells.min_col
        headings = list(takewhile(lambda own: own is not None, _values(sheet, top, count(left))))
        is_named = all(isinstance(own, str) and own.isprintable() for own in headings)
        is_plain = is_named and len({own.casefold() for own in headings}) == len(headings) > 0
        if len(tables) > 1 or old.totalsRowCount or not old.headerRowCount or not is_plain:
            lost.append(old.displayName)
            continue
        columns = range(left, left + len(headings))
        bottom = next(
            row for row in count(top + 2) if all(own is None for own in _values(sheet, row, columns))
        )
        ref = CellRange(None, left, top, columns[-1], bottom - 1).coord
        sheet.add_table(Table(displayName=old.displayName, ref=ref, tableStyleInfo=old.tableStyleInfo))
    return lost


def _values(sheet: Any, row: int, columns: Any) -> Any:
    return (sheet.cell(row, column).value for column in columns)
