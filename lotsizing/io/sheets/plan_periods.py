"""The period of a row of lots, whichever of its two cells a planner has edited.

A row has `period`, a number, and `label`. `planned_in` repeats the label as written, and so shows which has changed.
"""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

from lotsizing.io.sheets.tables.names import Names
from lotsizing.io.sheets.tables.table import Table
from lotsizing.io.sheets.words.text import as_shown, folded

PLANNED = "planned_in"
MOST_DIGITS = 8


class _Cells(NamedTuple):
    text: str
    label: str
    planned: str

    @classmethod
    def of(cls, table: Table, row: int) -> "_Cells":
        return cls(
            *(as_shown(table.cell(row, name)).removesuffix(".0") for name in ("period", "label", PLANNED))
        )

    @property
    def number(self) -> int | None:
        return (
            int(self.text)
            if self.text.isdecimal() and len(self.text) <= MOST_DIGITS and int(self.text)
            else None
        )

    @property
    def has_new_label(self) -> bool:
        return bool(self.planned and self.label) and folded(self.label) != folded(self.planned)


def as_planned(table: Table) -> list[tuple[int | None, str]]:
    """Each row's number, and the label that it was written with."""
    return [(own.number, own.planned or own.label) for own in (_Cells.of(table, row) for row in table.rows)]


def period_of(table: Table, row: int, labels: Names) -> int:
    """From 0, in a plan for the problem that has these labels."""
    cells = _Cells.of(table, row)
    number, by_label = cells.number, labels.find(cells.label)
    is_numbered = number and number <= len(labels) and ("label" in table.columns or cells.text not in labels)
    if cells.has_new_label or (cells.label and not cells.text):
        found = _named(table, row, "label", labels)
        if (
            is_numbered
            and by_label is not None
            and (number or 0) - 1 not in (found, labels.find(cells.planned))
        ):
            table.complain(
                row, table.columns["label"], "both it and period are changed, and they disagree. Empty one."
            )
        return found
    if not (number and is_numbered):
        return _named(table, row, "period", labels)
    if not cells.planned and by_label not in (None, number - 1):
        note = f"is not that of period {number}, which wins: the lot is in {labels.names[number - 1]!r}."
        table.faults.doubt(note, table.place(row, table.columns["label"]), "label")
    return number - 1


def _named(table: Table, row: int, name: str, labels: Names) -> int:
    found = labels.find(as_shown(table.cell(row, name)))
    return (table.name(row, table.columns[name], labels) or 0) if found is None else found


class EarlierPeriods:
    """In a plan whose periods may be others than the problem's. Its own rows say which number goes with which label."""

    def __init__(self, table: Table, labels: Names) -> None:
        self._table, self._labels = table, labels
        self._seen: dict[int | None, Counter[str]] = defaultdict(Counter)
        shifts = Counter[int]()
        for cells in (_Cells.of(table, row) for row in table.rows):
            anchor = cells.planned or cells.label
            self._seen[cells.number][anchor] += bool(anchor)
            if cells.number and (t := labels.find(anchor)) is not None:
                shifts[cells.number - 1 - t] += 1
        self._shift = max(shifts, key=lambda shift: (shifts[shift], not shift), default=0)

    def fields(self, row: int) -> dict[str, Any]:
        """Its period and label; and its times, unless it has been moved."""
        table, cells = self._table, _Cells.of(self._table, row)
        if not (cells.text or cells.label):
            table.complain(row, table.columns.get("period"), "the period is missing.")
        label, is_moved = self._label(cells)
        t = self._labels.find(label) if label else None
        fields = {
            "period": cells.number or 1,
            "label": (label if t is None else self._labels.names[t]) or None,
        }
        if is_moved:
            if t is None and not cells.number:
                table.faults.note(f"skipped, as there is no period {label!r}.", table.place(row), "period")
            return fields | ({} if t is None else {"period": t + 1})
        return fields | {
            name: table.cell(row, name) for name in ("starts_at", "ends_at") if name in table.columns
        }

    def _label(self, cells: _Cells) -> tuple[str, bool]:
        if cells.has_new_label or not cells.number:
            return (cells.label if cells.has_new_label else cells.text or cells.label), True
        anchor, names = cells.planned or cells.label, self._labels.names
        expected = names[t] if 0 <= (t := cells.number - 1 - self._shift) < len(names) else None
        if not anchor and "label" not in self._table.columns:
            is_label = cells.text in self._labels or all(map(str.isdigit, names))
            return (cells.text, cells.text in self._labels) if is_label else ("", False)
        seen = self._seen[cells.number]
        usual = max(seen, key=lambda own: (seen[own], own == expected))
        if expected and (not anchor or (anchor in self._labels and seen[usual] == 1)):
            usual = expected
        return usual, folded(usual) != folded(anchor)
