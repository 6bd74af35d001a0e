"""Lots: by position, as methods make them, and by name, as users and files have them."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from models.errors import InputError, shorten, suggest


class Lot(NamedTuple):
    """One lot. Period, item and line are positions, counted from 0."""

    period: int
    item: int
    quantity: float
    line: int = 0


class Loss(NamedTuple):
    """Demand that is given up, or stock that is thrown away."""

    period: int
    item: int
    quantity: float
    kind: str
    """One of LOSSES."""


LOSSES = ("lost", "scrapped")
Entry = Lot | Loss
"""Of a capacitated plan. Methods hand in both kinds in one list."""


def lots_in(entries: Iterable[Any]) -> list[Any]:
    return [entry for entry in entries if not isinstance(entry, Loss)]


def losses_in(entries: Iterable[Any]) -> list[Loss]:
    return [entry for entry in entries if isinstance(entry, Loss)]


def losses_of(kind: str, amounts: Any) -> list[Loss]:
    """From a table by item and period."""
    return [
        Loss(int(t), int(i), float(amounts[i, t]), kind)
        for t, i in zip(*(amounts.T > 0).nonzero(), strict=True)
    ]


def table_of(kind: str, entries: Iterable[Any], shape: tuple[int, ...]) -> Any:
    """The losses of one kind, by item and period."""
    amounts = np.zeros(shape)
    for loss in losses_in(entries):
        amounts[loss.item, loss.period] += loss.quantity * (loss.kind == kind)
    return amounts


class TimedJob(NamedTuple):
    """One job of a batch problem on one machine. Jobs of one batch share a number."""

    job: int
    start: float
    end: float
    batch: int | None = None
    machine: int = 0


Lots = list[Any]
"""What a plan is made of: `Lot`s and `Loss`es, or for a batch problem `TimedJob`s."""


def _refuse_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _as_remark(value: Any) -> str | None:
    """An empty cell of a table is NaN or NaT."""
    if isinstance(value, datetime) and value == value:
        return value.isoformat(timespec="seconds" if value.second else "minutes")
    return value if isinstance(value, str) else None


NOT_A_FLAG = BeforeValidator(_refuse_flag)
Remark = Annotated[str | None, BeforeValidator(_as_remark)]
"""It only informs, and is worked out again whenever a plan is checked."""


class Stored(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    def to_dict(self) -> dict[str, Any]:
        """Without the fields that are not set, and with whole numbers as such."""
        fields = self.model_dump(exclude_none=True)
        return {
            name: int(value) if isinstance(value, float) and value.is_integer() else value
            for name, value in fields.items()
        }


class NamedLot(Stored):
    """One lot in the user's words: names, and periods counted from 1."""

    period: Annotated[int, NOT_A_FLAG, Field(ge=1)]
    label: str | None = None
    line: str | None = None
    item: str
    quantity: Annotated[float, NOT_A_FLAG, Field(ge=0, le=1e18)]


class PlannedLot(NamedLot):
    """A lot of a plan."""

    waits_for: Remark = None
    """The components that it needs from lots of its own period."""
    starts_at: Remark = None
    ends_at: Remark = None
    """On a line with shifts, the span of its production, after its changeover."""


class Change(Stored):
    """What a line makes of an item in a period, in an earlier plan and in this one."""

    period: int
    label: str | None = None
    line: str | None = None
    item: str
    old: float
    new: float


class NamedLoss(Stored):
    period: Annotated[int, NOT_A_FLAG, Field(ge=1)]
    label: str | None = None
    item: str
    quantity: Annotated[float, NOT_A_FLAG, Field(ge=0, le=1e18)]


class NamedJob(Stored):
    """One job in the user's words. Machines count from 1."""

    job: str
    family: str | None = None
    machine: Annotated[int, Field(ge=1)] | None = None
    batch: int | None = None
    start: float
    end: float


def read_entries(field: str, entries: Any, kind: type[Stored]) -> tuple[Any, ...]:
    """A list of dicts, or a DataFrame, as records of that kind."""
    entries = entries.to_dict("records") if hasattr(entries, "columns") else entries
    if not isinstance(entries, list | tuple):
        raise InputError(f"{field}: give a list, not {shorten(entries)}.")
    return tuple(
        read_record(entry, kind, f"{field}, entry {position}, ") for position, entry in enumerate(entries, 1)
    )


def read_record(fields: Any, kind: type[Stored], where: str = "") -> Any:
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        faults = error.errors()
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    name = str(fault["loc"][0]) if fault["loc"] else ""
    if fault["type"] == "extra_forbidden":
        raise InputError(f"{where}unknown field {shorten(name)}. {suggest(name, kind.model_fields)}")
    if fault["type"] == "missing":
        raise InputError(f"{where}{name}: is missing. Add it.")
    raise InputError(f"{where}{name or 'its fields'}: {fault['msg']}, but is {shorten(fault['input'])}.")


def number_lots(
    field: str, lots: Sequence[NamedLot], items: Sequence[str], lines: Sequence[str | None], periods: int
) -> list[Lot]:
    """A name or period that the problem lacks is an error."""
    item_number = {name: position for position, name in enumerate(items)}
    line_number = {name: position for position, name in enumerate(lines)}
    numbered = []
    for entry, lot in enumerate(lots, start=1):
        where = f"{field}, entry {entry}, period {lot.period}"
        if lot.item not in item_number:
            raise InputError(f"{where}: unknown item {lot.item!r}. {suggest(lot.item, items)}")
        if lot.period > periods:
            raise InputError(f"{where}, item {lot.item!r}: the problem ends with period {periods}.")
        if lot.line not in line_number and (lot.line is not None or len(lines) > 1):
            advice = (
                "The problem has no lines." if None in lines else suggest(lot.line or "", map(str, lines))
            )
            fault = "line is missing" if lot.line is None else f"unknown line {lot.line!r}"
            raise InputError(f"{where}, item {lot.item!r}: {fault}. {advice}")
        numbered.append(
            Lot(lot.period - 1, item_number[lot.item], lot.quantity, line_number.get(lot.line, 0))
        )
    return numbered
