"""The marks of an .xlsx workbook."""

import posixpath
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from lotsizing.io.sheets.sources.marks import Format, Marks, telling_format
from lotsizing.io.sheets.words.text import NO_RESULT

BUILT_IN = {"9": "0%", "10": "0.00%"}
SIGNS = re.compile(rb"""[<:](f[\s/>]|mergeCell\s)|["']e["']""")
"""A sheet without any has no formula, error or merged cell."""


def marks_of(archive: ZipFile) -> dict[str, Marks]:
    main = next(path for kind, path in _links(archive, "").values() if kind == "officeDocument")
    workbook, links = fromstring(archive.read(main)), _links(archive, main)
    styles = next((path for kind, path in links.values() if kind == "styles"), None)
    formats = _formats(fromstring(archive.read(styles))) if styles in archive.namelist() and styles else {}
    # A program that does not calculate writes 0 for each result, and asks whoever opens the file to do it.
    is_stale = any(own.get("fullCalcOnLoad") in ("1", "true") for own in workbook.iterfind("{*}calcPr"))
    marks = {}
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        path = links[next(value for key, value in sheet.items() if key.endswith("}id"))][1]
        content = archive.read(path)
        if formats or b"\0" in content[:4] or SIGNS.search(content):
            marks[sheet.get("name", "")] = _marks(_elements(archive, path), formats, is_stale)
        if comments := _comments(archive, path):
            marks.setdefault(sheet.get("name", ""), Marks()).comments = comments
    return marks


def _comments(archive: ZipFile, sheet: str) -> dict[tuple[int, int], str]:
    paths = (path for kind, path in _links(archive, sheet).values() if kind == "comments")
    return {
        _position(own.get("ref", "A1")): "".join(part.text or "" for part in own.iterfind(".//{*}t"))
        for path in paths
        if path in archive.namelist()
        for own in fromstring(archive.read(path)).iterfind("{*}commentList/{*}comment")
    }


def _links(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """By its id, the kind and path of each part that this one refers to."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    return {
        link.get("Id", ""): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for link in (fromstring(archive.read(listing)) if listing in archive.namelist() else ())
    }


def _formats(styles: Element) -> dict[str, Format]:
    """By the number of a cell's style."""
    codes = BUILT_IN | {
        own.get("numFmtId", ""): own.get("formatCode", "") for own in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    marks = (own.find("{*}strike") for own in styles.iterfind("{*}fonts/{*}font"))
    struck = {
        str(k) for k, own in enumerate(marks) if own is not None and own.get("val", "1") in ("1", "true")
    }
    formats = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        own = telling_format(codes.get(style.get("numFmtId", ""), ""))
        if own or style.get("fontId") in struck:
            formats[str(number)] = (own or Format())._replace(is_struck=style.get("fontId") in struck)
    return formats


def _elements(archive: ZipFile, path: str) -> Iterator[tuple[str, Element]]:
    with archive.open(path) as file:
        for _, element in iterparse(file):
            if (tag := element.tag.rpartition("}")[2]) in ("row", "mergeCell"):
                yield tag, element
                element.clear()


def _marks(elements: Iterator[tuple[str, Element]], formats: dict[str, Format], is_stale: bool) -> Marks:
    marks, row = Marks(), -1
    for tag, element in elements:
        if tag == "mergeCell":
            first, _, last = element.get("ref", "A1").partition(":")
            marks.merged.append((*_position(first), *_position(last or first)))
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            row, column = _position(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
            if error := _error_in(cell, is_stale):
                marks.errors[row, column] = error
            elif len(cell) and (own := formats.get(cell.get("s", "0"))):
                marks.formats[row, column] = own
    return marks


def _error_in(cell: Element, is_stale: bool) -> str | None:
    kind, parts = (
        cell.get("t", "n"),
        {part.tag.rpartition("}")[2]: (part.text or "").strip() for part in cell},
    )
    if kind == "e":
        return parts.get("v") or "#VALUE!"
    if "f" not in parts or "is" in parts or (kind == "str" and "v" in parts):
        return None
    return (
        NO_RESULT if not parts.get("v") or (is_stale and kind == "n" and not parts["v"].strip("0.")) else None
    )


def _position(reference: str) -> tuple[int, int]:
    letters, column = reference.rstrip("0123456789"), 0
    for letter in letters.replace("$", "").upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :] or 1) - 1, column - 1
