"""A plan's workbook: filters, frozen headings, number formats, print areas, and a page for each line and week."""

import io
from datetime import datetime
from numbers import Real
from typing import Any

from lotsizing.io.sheets.writing.saving import Sheets, heading_format, require_fit, write_cell
from lotsizing.reporting.naming import to_the_minute

WHOLE, DECIMAL, SMALL, MOMENT = "#,##0", "#,##0.00", "General", "ddd d mmm hh:mm"
HOURS = '0.00" h"'
RUN_LIST, PAGE_KEYS = "run_list", ("week", "line")
UNFORMATTED = ("period", "lot", "value", "machine", "batch")
NARROWEST, WIDEST, MOMENT_WIDTH, ROWS_MEASURED = 8, 42, 18, 500
"""In characters. A filter's button takes three."""
WIDEST_PAGE, SMALL_PRINT, MOST_BREAKS, A4 = 250, 70, 1023, 9
"""The characters that can be shrunk to one page; the scale of a wider sheet; and what a spreadsheet allows."""


def plan_workbook(sheets: Sheets, title: str | None) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        heading, formats = heading_format(workbook), _Formats(workbook)
        for name, rows in sheets.items():
            require_fit(name, rows)
            rows = _without_empty_columns(rows) if name == RUN_LIST and rows[1:] else rows
            sheet, widths = workbook.add_worksheet(name), []
            for c, head in enumerate(rows[0]):
                cells = [
                    to_the_minute(row[c]) if isinstance(row[c], datetime) else row[c] for row in rows[1:]
                ]
                is_hours = (name, head) == (RUN_LIST, "changeover_time") and _is_timed(rows)
                code = HOURS if is_hours else _format_of(head, cells)
                sheet.write_string(0, c, str(head), heading)
                for r, cell in enumerate(cells, start=1):
                    write_cell(sheet, r, c, cell, *formats.of(code, wraps=name == RUN_LIST))
                widths.append(_width(head, cells, code))
                sheet.set_column(c, c, widths[-1])
            sheet.freeze_panes(1, int(rows[0][0] == "item"))
            sheet.autofilter(0, 0, len(rows) - 1, len(widths) - 1)
            _set_up_print(sheet, rows, sum(widths), title)
    return content.getvalue()


def _is_timed(rows: list[list[Any]]) -> bool:
    return all(isinstance(row[rows[0].index("start")], datetime) for row in rows[1:])


def _without_empty_columns(rows: list[list[Any]]) -> list[list[Any]]:
    used = [c for c in range(len(rows[0])) if any(row[c] not in (None, "") for row in rows[1:])]
    return [[row[c] for c in used] for row in rows]


class _Formats:
    def __init__(self, workbook: Any) -> None:
        self._workbook, self._made = workbook, dict[tuple[str, bool], Any]()

    def of(self, code: str, wraps: bool) -> tuple[Any, Any]:
        """For a text, and for anything else."""
        for own in ("@", code):
            if (own, wraps) not in self._made:
                style = {"num_format": own, "valign": "top", "text_wrap": wraps and own == "@"}
                style |= {"align": "left", "indent": 1} if own in ("@", MOMENT) else {}
                self._made[own, wraps] = self._workbook.add_format(style)
        return self._made["@", wraps], self._made[code, wraps]


def _format_of(heading: str, cells: list[Any]) -> str:
    """Two decimals, unless that would show a number as 0."""
    if any(isinstance(cell, datetime) and cell == cell for cell in cells):
        return MOMENT
    sizes = {abs(float(cell)) for cell in cells if isinstance(cell, Real) and cell == cell}
    if heading in UNFORMATTED or any(0 < size < 0.005 for size in sizes):
        return SMALL
    return WHOLE if all(size.is_integer() for size in sizes) else DECIMAL


def _width(heading: str, cells: list[Any], code: str) -> int:
    if code == MOMENT:
        return MOMENT_WIDTH
    shown = (f"{cell:,.2f}" if isinstance(cell, Real) else cell for cell in cells[:ROWS_MEASURED])
    longest = max((len(text) for text in shown if isinstance(text, str)), default=0)
    return max(NARROWEST, min(WIDEST + (heading == "value") * WIDEST, longest + 3), len(str(heading)) + 3)


def _set_up_print(sheet: Any, rows: list[list[Any]], width: int, title: str | None) -> None:
    """Only the width is fitted to a page, which leaves the breaks between rows as they are."""
    sheet.set_landscape()
    sheet.set_paper(A4)
    sheet.set_margins(left=0.4, right=0.4)
    sheet.print_area(0, 0, len(rows) - 1, len(rows[0]) - 1)
    sheet.repeat_rows(0)
    sheet.hide_gridlines(0)
    sheet.set_header(f"&L{(title or 'Production plan')[:100].replace('&', '&&')}&R&A")
    sheet.set_footer("&CPage &P of &N")
    if sheet.name == RUN_LIST:
        pages = [[own for own, key in zip(row, rows[0], strict=True) if key in PAGE_KEYS] for row in rows]
        sheet.set_h_pagebreaks([r for r in range(2, len(rows)) if pages[r] != pages[r - 1]][:MOST_BREAKS])
    if width <= WIDEST_PAGE:
        sheet.fit_to_pages(1, 0)
    else:
        sheet.repeat_columns(0)
        sheet.set_print_scale(SMALL_PRINT)
