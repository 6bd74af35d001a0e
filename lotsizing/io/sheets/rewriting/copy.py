"""A copy of the user's sheets, in which cells can be set, and rows and columns of a table dropped."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime
from itertools import groupby, product
from typing import Any

from lotsizing.io.sheets.rewriting.excel_tables import refit_tables
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.words.text import Formatted, as_shown, as_text
from lotsizing.io.sheets.writing.saving import as_csv

FORMULA = re.compile(rb"<(\w+:)?f[\s/>]")
LONGEST_TITLE = 31


class Copy:
    """An .xlsx file keeps its formats. Of any other source, the cells are copied. Places count from 0."""

    def __init__(self, grids: list[Grid], xlsx: bytes | None) -> None:
        import openpyxl

        self._sheets: dict[str, Any] = {}
        self._dropped: dict[Table, tuple[set[int], set[int]]] = defaultdict(lambda: (set(), set()))
        self._added: dict[tuple[Grid, bool], int] = defaultdict(int)
        self._touched: set[Any] = set()
        self.losses = _losses(xlsx) if xlsx else []
        """What the copy lacks."""
        if xlsx:
            with warnings.catch_warnings(action="ignore"):
                self._workbook = openpyxl.load_workbook(io.BytesIO(xlsx), data_only=True)
            self._sheets = {sheet.title: sheet for sheet in self._workbook.worksheets}
            return
        self._workbook = openpyxl.Workbook()
        self._workbook.remove(self._workbook.active)
        for grid in (grid for grid in grids if not grid.fault):
            self.put_sheet(grid.name, grid.rows)
            for top, left, bottom, right in grid.merged:
                self._sheets[grid.name].merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)

    def put_sheet(self, name: str, rows: list[list[Any]]) -> None:
        """A new one, or in place of the one of that name."""
        place = self._workbook.index(self._sheets[name]) if name in self._sheets else None
        self.remove_sheet(name)
        self._sheets[name] = sheet = self._workbook.create_sheet(
            re.sub(r"[][\\/?*:]", " ", name)[:LONGEST_TITLE], place
        )
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if as_text(value):
                    _write(sheet.cell(r + 1, c + 1), value)

    def remove_sheet(self, name: str) -> None:
        if name in self._sheets:
            self._workbook.remove(self._sheets.pop(name))

    def _sheet_of(self, table: Table) -> Any:
        sheet = self._sheets[table.grid.part.sheet if table.grid.part else table.grid.name]
        self._touched.add(sheet)
        return sheet

    def put(self, table: Table, row: int, column: int, value: Any) -> None:
        sheet, place = (
            self._sheet_of(table),
            (column + 1, row + 1) if table.grid.is_turned else (row + 1, column + 1),
        )
        for merged in [own for own in sheet.merged_cells.ranges if place in own.cells]:
            sheet.unmerge_cells(merged.coord)
        _write(sheet.cell(*place), value)

    def new_column(self, table: Table, heading: str) -> int:
        column = _width(table) + self._added[table.grid, False]
        self._added[table.grid, False] += 1
        self.put(table, table.header_row, column, heading)
        if column and not table.grid.is_turned:
            sheet = self._sheet_of(table)
            sheet.cell(table.header_row + 1, column + 1)._style = sheet.cell(
                table.header_row + 1, column
            )._style
        return column

    def new_row(self, table: Table) -> int:
        """Under all that the table has."""
        self._added[table.grid, True] += 1
        return _height(table) - 1 + self._added[table.grid, True]

    def drop(self, table: Table, rows: Collection[int] = (), columns: Collection[int] = ()) -> None:
        """They go when the copy is saved, so places stay as they are until then."""
        table = next((own for own in self._dropped if own.grid is table.grid), table)
        self._dropped[table][0].update(rows)
        self._dropped[table][1].update(columns)

    def forget(self, grid: Grid | None) -> None:
        """Nothing is to be dropped from it."""
        for table in [own for own in self._dropped if own.grid is grid]:
            del self._dropped[table]

    def _close_up(self) -> None:
        moved: list[Table] = []
        for table, (rows, columns) in self._dropped.items():
            alike = [own for own in self._dropped if self._share_columns(table, own)]
            if any(own in moved for own in alike):
                continue
            moved.append(table)
            height = max(map(_height, [table, *alike])) + self._added[table.grid, True]
            width = _width(table) + self._added[table.grid, False]
            top = min(
                (row for row in table.outline.above if _is_over_columns(table, row)), default=table.header_row
            )
            left = table.first_column if table.grid.part else 0
            self._unmerge(table, range(top, height))
            for row, column in (*product(rows, range(left, width)), *product(range(top, height), columns)):
                self.put(table, row, column, None)
            for block, by in _blocks(rows, height):
                self._move(table, block, range(left, width), (by, 0))
            for block, by in _blocks(columns, width):
                self._move(table, range(top, height), block, (0, by))
        self._dropped.clear()

    def _share_columns(self, one: Table, other: Table) -> bool:
        """As a row of hours under the demand does."""
        places = [(self._sheet_of(own), own.header_row, own.spread_columns) for own in (one, other)]
        return bool(one.spread_columns) and places[0] == places[1]

    def _unmerge(self, table: Table, rows: range) -> None:
        """Each cell gets what it stood for, as does one that a mapping fills down."""
        for top, left, bottom, _ in table.grid.merged:
            if bottom >= rows.start:
                self.put(table, top, left, table.cell(top, left))
        for row in () if table.outline.cells is table.grid.rows else table.rows:
            for column, cell in enumerate(table.outline.cells[row]):
                if as_text(cell) and column not in table.outline.own_cells(row):
                    self.put(table, row, column, cell)

    def _move(self, table: Table, rows: range, columns: range, by: tuple[int, int]) -> None:
        from openpyxl.worksheet.cell_range import CellRange

        if table.grid.is_turned:
            rows, columns, by = columns, rows, by[::-1]
        if rows and columns:
            cells = CellRange(None, columns.start + 1, rows.start + 1, columns.stop, rows.stop)
            self._sheet_of(table).move_range(cells, *by)

    def as_workbook(self) -> bytes:
        self._close_up()
        for sheet in (own for own in self._workbook.worksheets if own in self._touched):
            self.losses += [f"The Excel table {name!r} is now plain cells." for name in refit_tables(sheet)]
        self._workbook.save(content := io.BytesIO())
        return content.getvalue()

    def as_csv_files(self, decimal_mark: str) -> dict[str, bytes]:
        """By the name of each sheet."""

        def text(value: Any) -> Any:
            if isinstance(value, float) and not value.is_integer():
                return repr(value).replace(".", decimal_mark)
            return value if value is None or isinstance(value, bool | int | float) else as_shown(value)

        self._close_up()
        files = {}
        for name, sheet in self._sheets.items():
            rows = [list(map(text, row)) for row in sheet.iter_rows(values_only=True)]
            while rows and not any(map(as_text, rows[-1])):
                rows.pop()
            width = max((c + 1 for row in rows for c, own in enumerate(row) if as_text(own)), default=0)
            files[name] = as_csv([row[:width] for row in rows], ";" if decimal_mark == "," else ",")
        return files


def _write(cell: Any, value: Any) -> None:
    """Text stays text, and a number keeps what its format said."""
    cell.value = float(value) if isinstance(value, float) else str(value) if isinstance(value, str) else value
    if isinstance(value, str):
        cell.data_type = "s"
    elif isinstance(value, Formatted) and (value.digits or value.unit):
        unit = value.unit.replace('"', "")
        cell.number_format = "0" * value.digits or ("0.0%" if unit.startswith("%") else f'General" {unit}"')
    elif isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm"


def _width(table: Table) -> int:
    return max(max(table.outline.own_cells(row), default=-1) for row in (table.header_row, *table.rows)) + 1


def _height(table: Table) -> int:
    return max((row for row, cells in enumerate(table.grid.rows) if any(map(as_text, cells))), default=-1) + 1


def _is_over_columns(table: Table, row: int) -> bool:
    """As a row of dates or units is, and a title is not."""
    return (
        row >= table.header_row - 2
        and len(table.outline.own_cells(row).keys() & set(table.spread_columns)) > 1
    )


def _blocks(dropped: set[int], end: int) -> Iterator[tuple[range, int]]:
    """The stretches that stay, each with how far it moves back."""
    gone = 0
    for is_dropped, group in groupby(range(min(dropped, default=end), end), key=dropped.__contains__):
        places = list(group)
        if is_dropped:
            gone += len(places)
        else:
            yield range(places[0], places[-1] + 1), -gone


def _losses(xlsx: bytes) -> list[str]:
    with zipfile.ZipFile(io.BytesIO(xlsx)) as archive:
        names = archive.namelist()
        has_formulas = any(FORMULA.search(archive.read(own)) for own in names if "/worksheets/" in own)
    has_drawings = any("/charts/" in own or "/media/" in own or "pivot" in own for own in names)
    return ["Formulas are saved as their results."] * has_formulas + [
        "Charts and pictures may be missing."
    ] * has_drawings
