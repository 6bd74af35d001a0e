"""Numeric fields: lists, arrays, dicts and labelled tables become checked, read-only arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from types import NoneType
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from models.errors import InputError, shorten, suggest
from models.fields.field import BY_ITEM, BY_ITEM_AND_PERIOD, BY_PAIR, Field, Labels

Array = NDArray[Any]

LARGEST = 1e15
"""Beyond this a float no longer holds whole numbers exactly."""


@dataclass(frozen=True, kw_only=True)
class Numbers(Field):
    """A number, or an array along `axes`. It is 0 or more, unless it is `signed`."""

    signed: bool = False
    positive: bool = False
    whole: bool = False
    null: str | None = None
    """If entries may be null, what that means. It is stored as infinity."""
    null_word: str | None = None
    """What a sheet has for null, where an empty cell will not do."""
    limit: Literal["upper", "lower"] | None = None
    """If it is a limit that the checker lets a plan pass by a trace: which way it binds."""
    of_initial_setup: bool = False
    """It counts units of the item that the line starts in. Other single amounts add up all items."""
    optional: bool = False
    """An item may be without it: by null, or by being left out of a dict. It then has `none`."""
    by_period_too: bool = False
    """For a field by item: it may be by item and period instead."""
    by_target_too: bool = False
    """For a matrix: one number will do, or one for each item that is changed to."""

    @property
    def none(self) -> float:
        return np.inf if self.null else float(self.default or 0)

    def read(self, where: str, value: Any, labels: Labels) -> Any:
        """The field's array, or a plain number if it has no axes."""
        if value is None and self.default is None:
            return None
        if self.by_period_too and _has_rows(value):
            table = replace(self, axes=BY_ITEM_AND_PERIOD)._read(where, value, labels)
            return table[:, 0] if (table == table[:, :1]).all() else table
        if self.by_target_too and not _has_rows(value):
            row = replace(self, axes=BY_ITEM)._read(where, value, labels)
            value = np.where(np.eye(len(row), dtype=bool), 0.0, row)
        return self._read(where, value, labels)

    def _read(self, where: str, value: Any, labels: Labels) -> Any:
        reader = _Reader(self, where, labels)
        shape = tuple(len(labels[axis]) for axis in self.axes)
        if value is None:
            array = np.full(shape, self.default, dtype=float)
        elif len(shape) == 1 and _is_number(value):
            array = np.full(shape, reader.cell(value, ()))
        else:
            array = np.array(reader.nested(value, ()), dtype=float).reshape(shape)
        reader.check_range(array)
        if self.whole and self.null is None:  # no integer stands for null
            array = array.astype(np.int64)
        array.flags.writeable = False
        return array if shape else array.item()

    def is_default(self, value: Any) -> bool:
        return value is None or (self.default is not None and bool(np.all(value == self.default)))

    def axes_of(self, value: Any) -> tuple[str, ...]:
        return BY_ITEM_AND_PERIOD if self.by_period_too and np.ndim(value) > 1 else self.axes

    def version_of(self, value: Any) -> int:
        is_plain = self.axes_of(value) == self.axes and not (self.optional and np.isinf(value).any())
        return self.version if is_plain else max(2, self.version)

    def plain(self, value: Any) -> Any:
        return plain(value)

    def eased(self, value: Any, ease: float) -> Any:
        return value * (1 + ease if self.limit == "upper" else 1 - ease) if self.limit else value

    def limiting_numbers(self, value: Any) -> Any:
        return value if self.limit else []


def plain(value: Any) -> Any:
    """Numbers as JSON has them: nested lists, whole numbers without a point, null for infinity."""
    if isinstance(value, np.ndarray) and value.dtype == float and value.ndim:
        cells, is_whole = value.astype(object), (value == np.floor(value)) & (abs(value) <= LARGEST)
        cells[is_whole], cells[value == np.inf] = value[is_whole].astype(np.int64), None
        return cells.tolist()
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list):
        return [plain(entry) for entry in value]
    if value == np.inf:
        return None
    return int(value) if float(value).is_integer() else float(value)


def by_period(value: Array, periods: int) -> Array:
    """A field that may be by item alone, as a table by item and period."""
    return np.broadcast_to(value.reshape(len(value), -1), (len(value), periods))


def _has_rows(value: Any) -> bool:
    entries = (
        value.values() if isinstance(value, Mapping) else value if isinstance(value, list | tuple) else ()
    )
    return getattr(value, "ndim", 0) > 1 or any(
        isinstance(entry, list | tuple | range | Mapping) or getattr(entry, "ndim", 0) for entry in entries
    )


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


@dataclass
class _Reader:
    kind: Numbers
    field: str
    labels: Labels

    def fail(self, index: Sequence[int], message: str) -> InputError:
        places = [
            f"{axis} {self.labels[axis][at]}" if axis == "period" else f"{axis} {self.labels[axis][at]!r}"
            for axis, at in zip(self.kind.axes, index, strict=False)
        ]
        return InputError(f"{', '.join([self.field, *places])}: {message}")

    def nested(self, value: Any, index: tuple[int, ...]) -> Any:
        if len(index) == len(self.kind.axes):
            return self.cell(value, index)
        if index and (
            (value is None and self.kind.optional) or (self.kind.by_period_too and _is_number(value))
        ):
            return [self.cell(value, index)] * len(self.labels[self.kind.axes[-1]])
        entries = self.entries(value, index)
        if len(index) + 1 == len(self.kind.axes) and (row := self.plain_row(entries)) is not None:
            return row
        return [self.nested(entry, (*index, at)) for at, entry in enumerate(entries)]

    def plain_row(self, entries: Sequence[Any]) -> list[Any] | None:
        """Ten times as quick as cell by cell. None if a cell may be at fault."""
        kinds, may_be_null = set(map(type, entries)), self.kind.null or self.kind.optional
        if not kinds <= ({float, int, NoneType} if may_be_null else {float, int}):
            return None
        if int in kinds and any(abs(entry) > LARGEST for entry in entries if type(entry) is int):
            return None
        none = self.kind.none
        return [none if entry is None else entry for entry in entries] if NoneType in kinds else [*entries]

    def entries(self, value: Any, index: tuple[int, ...]) -> Sequence[Any]:
        """The values along one axis, in the problem's order."""
        axis = self.kind.axes[len(index)]
        noun = "period" if axis == "period" else "item"
        if hasattr(value, "iloc"):
            value = self.from_pandas(value, index, noun)
        elif isinstance(value, Mapping):
            value = self.by_label(list(value), list(value.values()), index, noun)
        elif isinstance(value, np.ndarray):
            value = value.tolist()
        expected = len(self.labels[axis])
        if not isinstance(value, list | tuple | range):
            raise self.fail(index, f"give a list with one entry per {noun}, not {shorten(value)}.")
        if len(value) != expected:
            short = (
                f" Nothing is given for {noun} {self.labels[axis][len(value)]}."
                if len(value) < expected
                else ""
            )
            raise self.fail(index, f"has {len(value)} entries, but there are {expected} {noun}s.{short}")
        return value

    def from_pandas(self, table: Any, index: tuple[int, ...], noun: str) -> Sequence[Any]:
        rows = [row for _, row in table.iterrows()] if table.ndim == 2 else table.tolist()
        keys = list(table.index)
        known = self.labels[self.kind.axes[len(index)]]
        unlabelled = keys == list(range(len(keys))) and {str(key) for key in keys} != set(known)
        return rows if unlabelled else self.by_label(keys, rows, index, noun)

    def by_label(self, keys: list[Any], values: list[Any], index: tuple[int, ...], noun: str) -> list[Any]:
        known = dict.fromkeys(self.labels[self.kind.axes[len(index)]])
        given: dict[str, Any] = {}
        for key, value in zip(map(str, keys), values, strict=True):
            if key not in known:
                raise self.fail(index, f"unknown {noun} {key!r}. {suggest(key, known)}")
            if key in given:
                raise self.fail(index, f"{noun} {key!r} is given twice. Keep one.")
            given[key] = value
        for key in known:
            if key not in given and not self.kind.optional:
                raise self.fail(index, f"nothing is given for {noun} {key!r}. Add it.")
        return [given.get(key) for key in known]

    def cell(self, value: Any, index: tuple[int, ...]) -> float:
        if value is None and (self.kind.null or self.kind.optional):
            return self.kind.none
        if not _is_number(value):
            raise self.fail(index, f"must be a number, not {'null' if value is None else shorten(value)}.")
        if isinstance(value, int) and abs(value) > LARGEST:
            raise self.fail(index, f"must be at most {LARGEST:g}. Use a larger unit.")
        return float(value)

    def check_range(self, array: Array) -> None:
        kind = self.kind
        null = np.isposinf(array) & (kind.null is not None)
        faults = [
            (~np.isfinite(array) & ~null, "must be a finite number"),
            ((np.abs(array) > LARGEST) & ~null, f"must be at most {LARGEST:g}"),
            ((array < 0) & (not kind.signed), "must not be negative"),
            ((array == 0) & kind.positive, "must be above zero"),
            ((array != np.floor(array)) & kind.whole, "must be a whole number"),
        ]
        if kind.axes == BY_PAIR:
            faults.append((np.eye(len(array), dtype=bool) & (array != 0), "must be 0 on the diagonal"))
        for wrong, message in faults:
            if wrong.any():
                index = np.unravel_index(np.argmax(wrong), array.shape)
                found = "NaN" if np.isnan(array[index]) else f"{array[index]:g}"
                raise self.fail([int(at) for at in index], f"{message}, but is {found}.")
