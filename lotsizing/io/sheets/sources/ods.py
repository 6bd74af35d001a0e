"""The marks of an .ods workbook. Each of its cells holds the text that it shows, so formats are read from that."""

import re
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from lotsizing.io.sheets.sources.marks import MAX_CELLS, Format, Marks, states_unit
from lotsizing.io.sheets.words.text import NO_RESULT, is_error

SHOWN_NUMBER = re.compile(r"[-+]?\d[\d.,' \xa0]*")
SHOWN_SMALLER = 100
"""A value this many times the number shown is shown in thousands or more."""


def marks_of(archive: ZipFile) -> dict[str, Marks]:
    sheets, marks, row = {}, Marks(), 0
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag.endswith("}table-row"):
                repeats = int(_attributes(element).get("number-rows-repeated", 1))
                _mark_row(marks, element, range(row, row + repeats))
                row += repeats
                element.clear()
            elif element.tag.endswith("}table"):
                sheets[_attributes(element).get("name", "")] = marks
                marks, row = Marks(), 0
    return sheets


def _attributes(element: Element) -> dict[str, str]:
    """Without their namespaces. LibreOffice's own `value-type` comes after the standard one, and so wins."""
    return {
        key.rpartition("}")[2]: value
        for key, value in sorted(element.items(), key=lambda own: "calcext" in own[0])
    }


def _mark_row(marks: Marks, element: Element, rows: range) -> None:
    column = 0
    for cell in element:
        own, shown = (
            _attributes(cell),
            "".join(text for part in cell.iterfind("{*}p") for text in part.itertext()),
        )
        columns = range(column, column := column + int(own.get("number-columns-repeated", 1)))
        height, width = (int(own.get(f"number-{axis}-spanned", 1)) for axis in ("rows", "columns"))
        if height * width > 1:
            marks.merged.append((rows[0], columns[0], rows[0] + height - 1, columns[0] + width - 1))
        if paragraphs := cell.findall("{*}annotation/{*}p"):
            marks.comments[rows[0], columns[0]] = "\n".join("".join(own.itertext()) for own in paragraphs)
        error, told = _error_in(own, shown), _format_of(own, shown)
        if (error or told) and len(rows) * len(columns) > MAX_CELLS:
            raise MemoryError
        if error:
            marks.errors |= dict.fromkeys(product(rows, columns), error)
        elif told:
            marks.formats |= dict.fromkeys(product(rows, columns), told)


def _error_in(attributes: dict[str, str], shown: str) -> str | None:
    kind = attributes.get("value-type")
    if kind == "error" or ("formula" in attributes and is_error(shown)):
        return shown if is_error(shown) else "#VALUE!"
    if "formula" not in attributes or kind == "string":
        return None
    if kind is None:  # LibreOffice gives an empty text no type
        return None if '""' in attributes["formula"] else NO_RESULT
    is_blank_zero = kind == "float" and not attributes.get("value", "").strip("0.") and not shown
    return NO_RESULT if is_blank_zero else None


def _format_of(attributes: dict[str, str], shown: str) -> Format | None:
    kind, literal = attributes.get("value-type"), SHOWN_NUMBER.sub(" ", shown, count=1).strip()
    if kind == "percentage":
        return Format(unit=literal or "%", is_to_scale=True)
    if kind not in ("float", "currency") or not (digits := re.sub(r"\D", "", re.split(r"[.,]", shown)[0])):
        return None
    if states_unit(literal):
        size = abs(float(attributes.get("value", 0)))
        return Format(unit=literal, is_to_scale=size >= SHOWN_SMALLER * max(int(digits), 1))
    return Format(digits=len(shown)) if re.fullmatch(r"0\d+", shown) else None
