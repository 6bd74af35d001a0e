"""Workbooks, CSV files and DataFrames as grids of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lotsizing.io.files import read_bytes, unicode_encoding
from lotsizing.io.sheets.faults import Faults
from lotsizing.io.sheets.vocabulary import sheet_named
from lotsizing.io.sheets.workbook_process import open_workbook
from models.errors import InputError

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
WINDOWS_CODE_PAGES = [
    f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)
]
SHIELDED = re.compile(r"'(?='*[=+\-@])")
"""The apostrophe that keeps a spreadsheet from running a name as a formula."""


@dataclass
class Grid:
    title: str
    rows: list[list[Any]]
    likely_mark: str | None = None
    """The decimal mark to take where no cell settles it."""


def from_workbook(path: Path) -> list[Grid]:
    return [Grid(name, rows) for name, rows in open_workbook(read_bytes(path)).items()]


def from_folder(folder: Path, encoding: str | None, faults: Faults) -> list[Grid]:
    grids = []
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() in (".csv", ".tsv", ".txt") and sheet_named(path.stem):
            try:
                grids.append(from_csv(path, encoding, faults))
            except InputError as error:
                faults.add(f"{path.name}: {error}")
        elif not path.name.startswith("."):
            faults.note(f"{path.name} is not one of the CSV files of a problem, and was skipped.")
    return grids


def from_csv(path: Path, encoding: str | None, faults: Faults) -> Grid:
    text = _decode(read_bytes(path), encoding, path.name, faults).lstrip("\ufeff").rstrip("\x1a")
    stated = re.match(r'"?sep=(.)"?(?=[\r\n])', text)
    try:
        delimiter = stated[1] if stated else max(",;\t|", key=lambda mark: _regularity(text[:50_000], mark))
        rows = list(_reader(text[stated.end() :] if stated else text, delimiter))
    except (csv.Error, TypeError, ValueError) as error:
        raise InputError(f"is not CSV that can be read: {error}. Look for a stray quotation mark.") from None
    if "'" in text:
        rows = [[cell[1:] if SHIELDED.match(cell) else cell for cell in row] for row in rows]
    return Grid(path.name, rows, "." if delimiter == "," else None)


def from_frames(frames: Mapping[str, Any]) -> list[Grid]:
    grids = []
    for name, frame in frames.items():
        if isinstance(frame, Mapping):
            grids.append(Grid(str(name), [list(pair) for pair in frame.items()]))
        elif hasattr(frame, "columns"):
            labelled = any(frame.index.names) or frame.index.dtype.kind != "i"
            flat = frame.reset_index(allow_duplicates=True) if labelled else frame
            header = (
                [*(level or "" for level in frame.index.names), *frame.columns]
                if labelled
                else list(frame.columns)
            )
            grids.append(
                Grid(str(name), [header, *flat.astype(object).where(flat.notna(), None).to_numpy().tolist()])
            )
        else:
            raise InputError(f"{name}: give each sheet as a DataFrame, or the settings as a dict.")
    return grids


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _regularity(sample: str, delimiter: str) -> tuple[int, bool]:
    """How many rows the delimiter cuts into the same number of cells. On a tie, commas are likelier decimals."""
    widths = Counter(len(row) for row in _reader(sample, delimiter) if len(row) > 1)
    return max(widths.values(), default=0), delimiter != ","


def _decode(content: bytes, encoding: str | None, name: str, faults: Faults) -> str:
    try:
        return content.decode(unicode_encoding(content))
    except UnicodeDecodeError:
        if encoding is None:
            encoding = _guess_code_page(content)
            faults.note(
                f"{name} is not Unicode, and was read as {encoding}. If names look wrong, give the option encoding."
            )
    try:
        return content.decode(encoding)
    except (UnicodeError, LookupError):
        raise InputError(
            f"is not text in {encoding}. Save it as UTF-8, or give the option encoding."
        ) from None


def _guess_code_page(content: bytes) -> str:
    """Western European if letters beyond ASCII are few and far between, as accents are."""
    from charset_normalizer import from_bytes

    try:
        if not re.search(
            r"[^\x00-\x7f]{3}|[^\x00-\x7f]{2}(?![a-z])|[a-zA-Z][³¹¿¼¾]", content.decode("cp1252")
        ):
            return "cp1252"
    except UnicodeDecodeError:
        pass
    best = from_bytes(content, cp_isolation=WINDOWS_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
