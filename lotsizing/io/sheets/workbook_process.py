"""Opening a workbook in a child process with a cap on memory: a small file can declare billions of cells."""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from lotsizing.solvers.child import Child, Send
from models.errors import InputError

MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 20_000_000
MEMORY_BYTES, SECONDS = 3 * 2**30, 60
TOO_LARGE = (
    f"is too large: a workbook may unpack to {MAX_UNPACKED_BYTES // 10**6} MB and span {MAX_CELLS:,} cells."
)
# Cells that the library would show as empty: errors, and formulas that were saved without a result.
UNSOUND = re.compile(
    rb'<c r="([A-Z]{1,3})(\d+)"[^>]*?(?: t="e"[^>]*>|><f[ >][^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)'
)


def open_workbook(content: bytes) -> dict[str, list[list[Any]]]:
    child = Child()
    try:
        child.call(_read, content, memory=MEMORY_BYTES)
        kind, sheets = child.receive(SECONDS)
    finally:
        child.kill()
    if kind == "returned":
        return dict(sheets)
    if isinstance(sheets, InputError):
        raise sheets
    if kind == "raised" and not isinstance(sheets, MemoryError) and "limit exceeded" not in str(sheets):
        raise InputError(
            f"is not a workbook that can be read ({sheets}). Is it cut off, or locked by a password?"
        )
    raise InputError(f"is damaged, or {TOO_LARGE} Remove stray cells far from the tables.")


def _read(send: Send, content: bytes) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineWorkbook

    archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
    if archive and sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(TOO_LARGE)
    workbook, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}, 0
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        cells += (sheet.total_height + 1) * (sheet.total_width + 1)
        if cells > MAX_CELLS:
            raise InputError(TOO_LARGE)
        sheets[name] = sheet.to_python(skip_empty_area=False)
    for name, row, column in (
        _unsound_cells(archive) if archive and "xl/workbook.xml" in archive.namelist() else ()
    ):
        if row < len(sheets.get(name, ())) and column < len(sheets[name][row]):
            sheets[name][row][column] = "#formula without a result"
    return sheets


def _unsound_cells(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, int]]:
    def attributes(part: str, tag: str) -> list[dict[str, str]]:
        elements = re.findall(rf"<{tag} [^>]*>", archive.read(part).decode(errors="replace"))
        return [dict(re.findall(r'([\w:]+)="([^"]*)"', element)) for element in elements]

    targets = {
        link.get("Id"): link.get("Target", "")
        for link in attributes("xl/_rels/workbook.xml.rels", "Relationship")
    }
    for sheet in attributes("xl/workbook.xml", "sheet"):
        part = "xl/" + targets.get(sheet.get("r:id"), "").removeprefix("/xl/")
        xml = archive.read(part) if part in archive.namelist() else b""
        for letters, row in UNSOUND.findall(xml) if b"<f" in xml or b't="e"' in xml else ():
            column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
            yield html.unescape(sheet.get("name", "")), int(row) - 1, column - 1
