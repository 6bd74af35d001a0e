"""A sheet of several tables becomes a grid for each. The first keeps the sheet's name."""

from dataclasses import replace
from itertools import islice
from typing import Any

from lotsizing.io.sheets.mapping import SKIP, Mapping
from lotsizing.io.sheets.placement import CHANGEOVER_SHEETS
from lotsizing.io.sheets.sources.grid import Claim, Grid, Part, Text
from lotsizing.io.sheets.tables.boxes import Box, tables_in
from lotsizing.io.sheets.tables.header import HEADER_SEARCH
from lotsizing.io.sheets.units.captions import ALL
from lotsizing.io.sheets.words.cells import is_number
from lotsizing.io.sheets.words.clock_times import has_hours, weekday_of
from lotsizing.io.sheets.words.glossary import words_of
from lotsizing.io.sheets.words.headings import LOOSE, OWN_NAME, sheet_claim, sheet_named
from lotsizing.io.sheets.words.headings import claim as heading_claim
from lotsizing.io.sheets.words.period_names import looks_like_period
from lotsizing.io.sheets.words.phrases import parse
from lotsizing.io.sheets.words.text import as_text, is_called, key_of
from lotsizing.io.sheets.words.vocabulary import COLUMNS, PAST_WORDS, SHIFT_COLUMNS

MOST_PARTS, LONGEST_TITLE, LAST_ROWS = 200, 60, 8
TITLED = LOOSE + 1
"""The rank of a table's title: a sheet of that name wins over it."""


def claim_of(grid: Grid, mapping: Mapping) -> Claim | None:
    """What the sheet holds, and how surely."""
    holds = mapping.of(grid).holds
    if grid.part and (holds is None or (holds == "changeovers" and grid.part.claim)):
        return _of_shifts(grid, grid.part.claim, grid.name)
    named = _of_shifts(grid, sheet_claim(grid.name), grid.name)
    is_planners_own = named and named[0] == "lots" and not _has_lots(grid)
    return (holds, OWN_NAME) if holds else None if is_planners_own else named


def _of_shifts(grid: Grid, claim: Claim | None, name: str) -> Claim | None:
    """A sheet 'Shifts' holds a pattern if it has times of day, and otherwise counts or hours: a capacity."""
    if not claim or claim[0] not in ("shifts", "capacity") or "shift" not in words_of(name) or not grid.rows:
        return claim
    top = [cell for row in grid.rows[:HEADER_SEARCH] for cell in row[:HEADER_SEARCH]]
    has_times = all(
        any(is_called(cell, own, SHIFT_COLUMNS[own][0]) for cell in top) for own in ("start", "end")
    )
    by_weekday = any(weekday_of(cell) is not None for cell in top) and any(map(has_hours, top))
    return ("shifts", claim[1]) if has_times or by_weekday else ("capacity", max(claim[1], LOOSE))


def _has_lots(grid: Grid) -> bool:
    """A sheet 'Plan' is one of ours if it starts as those do."""
    return not grid.rows or {"period", "item", "quantity"} <= {key_of(cell) for cell in grid.rows[0]}


def in_parts(grids: list[Grid], mapping: Mapping) -> list[Grid]:
    parts = [part for grid in grids for part in _parts(grid, mapping)]
    if any((claim_of(own, mapping) or ("",))[0] == "capacity" for own in parts):
        return parts
    return [own for part in parts for own in _with_capacity_apart(part, mapping)]


def _with_capacity_apart(grid: Grid, mapping: Mapping) -> list[Grid]:
    """A row of hours under the demand, in the same columns, is a table of its own."""
    box, claim = Box.round(grid), claim_of(grid, mapping)
    periods = {column: cell for column, cell in box.header.items() if looks_like_period(cell)}
    if (
        len(periods) < 2
        or (claim and claim[0] not in ("demand", "items"))
        or PAST_WORDS & {*words_of(grid.name)}
    ):
        return [grid]
    for row in box.rows[-LAST_ROWS:]:
        label, *values = box.filled(row).items() or [(0, "")]
        is_timed = "time" in {
            *words_of(as_text(label[1])),
            *(own.kind for own in parse(as_text(label[1])).terms),
        }
        is_named = heading_claim(label[1], "capacity", COLUMNS["capacity"][0]) is not None
        if (
            is_named
            and (is_timed or "capacity" in words_of(label[1]))
            and values
            and all(is_number(cell) for _, cell in values)
        ):
            rows: list[list[Any]] = [[""] * len(box.columns) for _ in range(row + 1)]
            for column, cell in periods.items():
                rows[box.top or 0][column], rows[row][column] = cell, grid.rows[row][column]
            rows[row][label[0]] = label[1]
            part = Part(
                label[1], grid.part.sheet if grid.part else grid.name, ("capacity", TITLED), [], False
            )
            rest = [[""] * len(own) if k == row else own for k, own in enumerate(grid.rows)]
            hours = replace(grid, title=f"{grid.title}: {label[1]}", rows=rows, merged=[], part=part)
            return [replace(grid, rows=rest), hours]
    return [grid]


def _parts(grid: Grid, mapping: Mapping) -> list[Grid]:
    mapped, claim = mapping.of(grid), claim_of(grid, mapping)
    is_idle = claim[0] in ("help", "summary", "lots", SKIP) if claim else PAST_WORDS & {*words_of(grid.name)}
    start = f"{mapping.key_of(grid) or grid.name}:".casefold()
    is_named = any(key.casefold().startswith(start) for key in mapping.sheets)
    if grid.part or ((is_idle or mapped.header_row or mapped.last_row or mapped.transposed) and not is_named):
        return [grid]
    boxes = list(islice(tables_in(Box.round(grid)), MOST_PARTS + 1))
    if not 1 < len(boxes) <= MOST_PARTS:
        return [grid]
    if claim and claim[0] != "settings":
        boxes.sort(key=lambda box: box.named == "settings")
    claims = [_claim(box, claim, is_first=not k) for k, box in enumerate(boxes)]
    if claims[0] and claims[0][0] == "settings" and all(own in (None, claims[0]) for own in claims):
        return [grid]
    titles = [grid.title]
    for number, box in enumerate(boxes[1:], 2):
        title = f"{grid.title}: {box.title[:LONGEST_TITLE]}"
        titles.append(title if box.title and title not in titles else f"{grid.title}: table {number}")
    shared = _shared_texts(boxes)
    return [
        _cut_out(box, title, Part(box.title, grid.name, own, shared, is_first=title == grid.title))
        for box, title, own in zip(boxes, titles, claims, strict=True)
    ]


def _claim(box: Box, of_sheet: Claim | None, is_first: bool) -> Claim | None:
    """The sheet's name speaks of its first table, and of all its matrices."""
    (kind, rank), named = of_sheet or ("", TITLED), box.named
    words = {*words_of(box.title), *(term.kind for term in parse(box.title).terms)}
    if box.is_matrix and (kind in CHANGEOVER_SHEETS or "setup" in {*words, *words_of(box.grid.name)}):
        return _kind_of_matrix(box.title, words, kind), rank
    if is_first and kind and (rank == OWN_NAME or kind != "settings" or not named):
        return of_sheet
    if named == kind:
        return of_sheet if kind in ("settings", *CHANGEOVER_SHEETS) else None
    return (named, TITLED) if named else None


def _kind_of_matrix(title: str, words: set[str], of_sheet: str) -> str:
    if (named := sheet_named(f"setup {title}")) in CHANGEOVER_SHEETS[1:]:
        return named or ""
    if "time" in words or words & {"cost", "money"}:
        return "setup_time" if "time" in words else "setup_cost"
    return of_sheet if of_sheet in CHANGEOVER_SHEETS else "changeovers"


def _shared_texts(boxes: list[Box]) -> list[Text]:
    """What stands over all tables may give the units of each, and so may a text that says 'all'."""
    heads = [own for own in boxes[0].titles if own.text != boxes[0].title]
    near = (*boxes[0].titles[len(heads) :], *(own for box in boxes for own in box.footnotes))
    return [*heads, *(own for own in near if ALL.intersection(words_of(own.text)))]


def turned(grid: Grid) -> Grid:
    """Its titles would become a column, so they are set aside."""
    box = Box.round(grid)
    rows = [row if number >= (box.top or 0) else [] for number, row in enumerate(grid.rows)]
    part = grid.part or Part("", grid.name, None, [], is_first=True)
    titles = [Text(own.column, own.row, own.text) for own in box.titles]
    return replace(grid, rows=rows, part=part._replace(shared=[*part.shared, *titles])).turned()


def _cut_out(box: Box, title: str, part: Part) -> Grid:
    """Its cells keep their places, so that messages name the right ones."""
    grid, left = box.grid, box.columns.start
    width = max(max(box.filled(row), default=0) for row in box.rows) + 1
    rows = [
        ([""] * left + row[left:width] if number in box.rows else []) + [""] * width
        for number, row in enumerate(grid.rows[: box.rows.stop])
    ]
    merged = [own for own in grid.merged if own[0] in box.rows and own[1] in box.columns]
    return replace(grid, title=title, rows=[row[:width] for row in rows], merged=merged, part=part)
