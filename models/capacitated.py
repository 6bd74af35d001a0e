"""Capacitated problems: long periods, with several lots in each."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import numpy as np

from models.errors import InputError, shorten
from models.line import Line
from models.lots import Lot, NamedLot, number_lots, read_entries
from models.numbers import Array, Labels, Numbers
from models.record import PeriodProblem, read_flag, read_names, require_with

MAX_LINES = 200
MACHINE_FIELDS = [name for name in Line.model_fields if name != "name"]


class CapacitatedProblem(PeriodProblem):
    """Made from the fields of the JSON form, each a list, array, dict, Series or DataFrame.

    The machine's fields may stand beside the others. They then make the one, nameless entry of `lines`.
    """

    kind: ClassVar[str] = "capacitated"
    demand: Annotated[Array, Numbers("item", "period")]
    holding_cost: Annotated[Array, Numbers("item")]
    initial_stock: Annotated[Array, Numbers("item", fill=0, rules="signed")]
    backlog_cost: Annotated[Array | None, Numbers("item")] = None
    final_backlog: bool = False
    safety_stock: Annotated[Array, Numbers("item", fill=0)]
    safety_cost: Annotated[Array, Numbers("item", fill=0)]
    storage_limit: Annotated[float | None, Numbers()] = None
    zero_switch: bool = False
    lines: tuple[Line, ...]
    fixed_lots: tuple[NamedLot, ...] = ()
    """Released orders: each line makes at least these amounts in these periods."""
    frozen_periods: Annotated[int, Numbers(fill=0, rules="whole")]
    """In this many first periods, the lines run the fixed lots, in their order, and nothing else."""

    def __init__(self, /, **given: Any) -> None:
        header = self.read_header(given, [*type(self).model_fields, *MACHINE_FIELDS])
        axes, labels = self.read_axes(given)
        require_with(given, "final_backlog", "backlog_cost")
        require_with(given, "safety_stock", "safety_cost")
        fields = self.read_numbers(given, labels)
        fields |= {flag: read_flag(flag, given.get(flag)) for flag in ("final_backlog", "zero_switch")}
        fields["lines"] = _read_lines(given, labels)
        fixed = given.get("fixed_lots")
        fields["fixed_lots"] = () if fixed is None else read_entries("fixed_lots", fixed, NamedLot)
        super().__init__(**header, **axes, **fields)
        self.fixed()
        if self.frozen_periods > self.n_periods:
            raise InputError(
                f"frozen_periods: is {self.frozen_periods}, but there are only {self.n_periods} periods."
            )

    def fixed(self) -> list[Lot]:
        """The fixed lots, by position."""
        return number_lots(
            "fixed_lots", self.fixed_lots, self.items, [line.name for line in self.lines], self.n_periods
        )

    def released(self) -> Array:
        """By [line, item, period], the least that the fixed lots have it make."""
        amounts = np.zeros((len(self.lines), *self.demand.shape))
        for lot in self.fixed():
            amounts[lot.line, lot.item, lot.period] += lot.quantity
        return amounts

    @property
    def has_named_lines(self) -> bool:
        return self.lines[0].name is not None

    @property
    def features(self) -> frozenset[str]:
        used = {
            "lines": len(self.lines) > 1,
            "backlog_cost": self.backlog_cost is not None,
            "final_backlog": self.final_backlog,
            "negative initial_stock": (self.initial_stock < 0).any(),
            "safety_stock": (self.safety_stock * self.safety_cost).any(),
            "storage_limit": self.storage_limit is not None,
            "zero_switch": self.zero_switch,
            "fixed_lots": self.fixed_lots,
            "frozen_periods": self.frozen_periods,
        }
        own = frozenset(name for name, present in used.items() if present)
        return own.union(*(line.features for line in self.lines))

    def given(self) -> dict[str, Any]:
        fields = super().given()
        if "safety_stock" in fields:
            fields.setdefault("safety_cost", [0] * self.n_items)
        if self.fixed_lots:
            fields["fixed_lots"] = [lot.to_dict() for lot in self.fixed_lots]
        lines = [line.given() for line in fields.pop("lines")]
        return {**fields, "lines": lines} if self.has_named_lines else {**fields, **lines[0]}


def _read_lines(given: Mapping[str, Any], labels: Labels) -> tuple[Line, ...]:
    machine = {name: given[name] for name in MACHINE_FIELDS if given.get(name) is not None}
    lines = given.get("lines")
    if lines is None:
        return (Line.read(machine, labels, name=None),)
    for name in machine:
        raise InputError(
            f"{name}: belongs inside each entry of lines when the problem has lines. Move it there."
        )
    if not isinstance(lines, list | tuple):
        raise InputError(f"lines: give a list with one entry per line, not {shorten(lines)}.")
    entries = [line.given() if isinstance(line, Line) else line for line in lines]
    for position, entry in enumerate(entries, start=1):
        if not isinstance(entry, Mapping) or "name" not in entry:
            raise InputError(f"lines: entry {position} must hold a name and the machine's fields.")
    names = read_names("lines", [entry["name"] for entry in entries], MAX_LINES)
    return tuple(Line.read(entry, labels, name) for entry, name in zip(entries, names, strict=True))
