"""Capacitated problems: long periods, with several lots in each."""

from collections.abc import Callable, Mapping
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

import numpy as np

from models.errors import InputError, shorten
from models.fields.field import BY_ITEM, Labels
from models.fields.moments import Moments
from models.fields.names import read_names
from models.fields.numbers import Array, Numbers
from models.fields.record import OpenRecord, declaring
from models.fields.units import AMOUNT
from models.problems import shared_fields as shared
from models.problems.base import PeriodProblem
from models.problems.line import Calendar, Line
from models.rules.registry import PLANT_FIELDS, RULES
from models.rules.rule import Flow, Rule

MAX_LINES = 200
BASIC_FEATURES: dict[str, Callable[["CapacitatedProblem"], Any]] = {
    "lines": lambda problem: len(problem.lines) > 1,
    "negative initial_stock": lambda problem: (problem.initial_stock < 0).any(),
    "null unit_time": lambda problem: not all(line.runs.all() for line in problem.lines),
    "null setup_time": lambda problem: any(
        np.isinf(line.setup_time[np.ix_(line.runs, line.runs)]).any() for line in problem.lines
    ),
}
"""What the papers' problems lack, and needs no rule."""
INITIAL_STOCK = Numbers(
    BY_ITEM,
    unit=AMOUNT,
    default=0,
    signed=True,
    help="Stock before the first period. Negative: owed.",
    headings="opening_stock stock on_hand",
)

CALENDAR = Moments(version=2, help="T + 1 local dates and times, between which the periods lie.")


class _Plant(PeriodProblem, OpenRecord):
    demand: Annotated[Array, shared.DEMAND]
    holding_cost: Annotated[Array, shared.HOLDING_COST]
    initial_stock: Annotated[Array, INITIAL_STOCK]
    calendar: Annotated[Calendar, CALENDAR]


if not TYPE_CHECKING:
    _Plant = declaring(_Plant, PLANT_FIELDS)


class CapacitatedProblem(_Plant):
    """Made from the fields of the JSON form, each a list, array, dict, Series or DataFrame.

    The machine's fields may stand beside the others. They then make the one, nameless entry of `lines`.
    """

    kind: ClassVar[str] = "capacitated"
    lines: tuple[Line, ...]

    def __init__(self, /, **given: Any) -> None:
        header = self.read_header(given, [*type(self).model_fields, *Line.declared()])
        axes, labels = self.read_axes(given)
        fields = self.read_fields(given, labels)
        fields["lines"] = _read_lines(given, labels, fields["calendar"])
        super().__init__(**header, **axes, **fields)
        for rule in RULES:
            rule.validate(self)

    @property
    def has_named_lines(self) -> bool:
        return self.lines[0].name is not None

    @property
    def has_shifts(self) -> bool:
        return any(line.shifts is not None for line in self.lines)

    @property
    def edges(self) -> tuple[datetime, ...]:
        """The calendar, and empty if there is none."""
        return self.calendar or ()

    def off_the_clock(self) -> Self:
        """With capacities in place of shifts, as methods have it."""
        if self.calendar is None:
            return self
        lines = tuple(line.model_copy(update={"shifts": None}) for line in self.lines)
        return self.model_copy(update={"calendar": None, "lines": lines})

    @property
    def starts(self) -> list[int | None]:
        """The number of each line's initial setup. None if it starts free, or cold."""
        return [
            None if own.initial_setup is None or own.cold_starts[0] else self.items.index(own.initial_setup)
            for own in self.lines
        ]

    @cached_property
    def features(self) -> frozenset[str]:
        basic = frozenset(name for name, is_used in BASIC_FEATURES.items() if is_used(self))
        return basic.union(*(rule.features_in(self) for rule in RULES))

    @property
    def rules(self) -> list[Rule]:
        """Those in use."""
        return [rule for rule in RULES if not self.features.isdisjoint(rule.features)]

    @property
    def flows(self) -> dict[Flow, Rule]:
        """Those in use."""
        return {rule.flow: rule for rule in self.rules if rule.flow}

    @property
    def format_version(self) -> int:
        return max(super().format_version, *(line.format_version for line in self.lines))

    def given(self) -> dict[str, Any]:
        fields = super().given()
        lines = [line.given() for line in fields.pop("lines")]
        return {**fields, "lines": lines} if self.has_named_lines else {**fields, **lines[0]}

    def with_lines(self, change: Callable[[Line], Mapping[str, Any]], **fields: Any) -> Self:
        """As `replace`, with changes to each line too."""
        lines = [{**line.given(), **change(line)} for line in self.lines]
        return self.replace(**fields, **({"lines": lines} if self.has_named_lines else lines[0]))

    def without(self, *names: str) -> Self:
        """With these fields, its own or its lines', back at their defaults."""
        on_lines = dict.fromkeys(name for name in names if name in Line.declared())
        return self.with_lines(lambda line: on_lines, **dict.fromkeys(set(names) - set(on_lines)))

    def __copy__(self) -> Self:
        copy = super().__copy__()
        vars(copy).pop("features", None)  # `model_copy` goes on to change its fields
        return copy


def _read_lines(given: Mapping[str, Any], labels: Labels, calendar: Calendar) -> tuple[Line, ...]:
    machine = {name: given[name] for name in Line.declared() if given.get(name) is not None}
    lines = given.get("lines")
    if lines is None:
        return (Line.read(machine, labels, None, calendar),)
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
    return tuple(Line.read(entry, labels, name, calendar) for entry, name in zip(entries, names, strict=True))
