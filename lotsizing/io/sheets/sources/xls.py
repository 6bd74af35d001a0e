"""The marks of an .xls workbook."""

import io
import struct
from collections.abc import Iterator

from lotsizing.io.sheets.sources.marks import Marks, telling_format
from lotsizing.io.sheets.words.text import NO_RESULT

START, END, SHEET, FORMULA = 0x809, 0x0A, 0x85, 0x06
"""Kinds of record."""
EMPTY_TEXT, ZERO = b"\3\0\0\0\0\0\xff\xff", bytes(8)
"""The results that programs write which do not calculate."""
EMPTY_LITERAL = b"\x17\0"


def marks_of(content: bytes) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, logfile=io.StringIO(), ragged_rows=True
    )
    codes = (getattr(book.format_map.get(style.format_key), "format_str", None) for style in book.xf_list)
    formats = {number: own for number, code in enumerate(codes) if (own := telling_format(code or ""))}
    sheets = {}
    for sheet in book.sheets():
        sheets[sheet.name] = marks = Marks(
            merged=[(r, c, below - 1, right - 1) for r, below, c, right in sheet.merged_cells],
            comments={place: note.text for place, note in sheet.cell_note_map.items()},
        )
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.errors[row, column] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                elif cell.xf_index in formats:
                    marks.formats[row, column] = formats[cell.xf_index]
    formulas = list(_formulas(content))
    if all(record[6:14] in (EMPTY_TEXT, ZERO) for _, record in formulas):
        for number, record in formulas:
            if record[6:14] == ZERO or EMPTY_LITERAL not in record[22:]:
                sheets[book.sheet_names()[number]].errors[struct.unpack("<HH", record[:4])] = NO_RESULT
    return sheets


def _formulas(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each one's sheet and record. The library does not say which cells have one."""
    from xlrd.compdoc import SIGNATURE, CompDoc

    stream = content
    if content.startswith(SIGNATURE):
        document = CompDoc(content, logfile=io.StringIO())
        stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    starts = [record[:4] for kind, record in _records(stream, 0) if kind == SHEET and not record[5]]
    for number, start in enumerate(starts):
        records = _records(stream, int.from_bytes(start, "little"))
        yield from ((number, record) for kind, record in records if kind == FORMULA)


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Those of one part, which may hold others, such as charts."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        yield kind, stream[position + 4 : position + 4 + size]
        position, depth = position + 4 + size, depth + (kind == START) - (kind == END)
        if not depth:
            return
