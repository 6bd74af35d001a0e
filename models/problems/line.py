"""One production line of a capacitated problem."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np

from models.errors import InputError
from models.fields.field import BY_ITEM, BY_PERIOD, Labels
from models.fields.moments import Spans
from models.fields.names import refuse_unknown
from models.fields.numbers import Array, Numbers
from models.fields.record import OpenRecord, declaring
from models.fields.units import AMOUNT, MONEY, TIME
from models.problems import shared_fields as shared
from models.rules.registry import LINE_FIELDS, RULES
from models.spans import HOUR, Span, hours_in, within
from preprocessing.tolerance import fits

Calendar = tuple[datetime, ...] | None
CAPACITY = Numbers(
    BY_PERIOD,
    unit=TIME,
    required=True,
    limit="upper",
    help="Time for production and changeovers. 0 is a shutdown.",
    headings="hours available available_hours",
)
UNIT_TIME = Numbers(
    BY_ITEM,
    unit=TIME / AMOUNT,
    default=1,
    null="the line is never set up for the item",
    null_word="never",
    help="Time per unit.",
    headings="time_per_unit hours_per_unit",
)
UNIT_COST = Numbers(
    BY_ITEM, unit=MONEY / AMOUNT, default=0, help="Per unit made.", headings="production_cost"
)
SETUP_TIME = replace(shared.SETUP_TIME, null="it is not allowed", null_word="forbidden")

SHIFTS = Spans(
    version=2,
    help="In place of capacity: when it works, as a list of [start, end]. Its times are then in hours.",
)


class _Line(OpenRecord):
    name: str | None = None
    capacity: Annotated[Array, CAPACITY]
    shifts: Annotated[tuple[Span, ...] | None, SHIFTS]
    unit_time: Annotated[Array, UNIT_TIME]
    unit_cost: Annotated[Array, UNIT_COST]
    setup_time: Annotated[Array, SETUP_TIME]
    setup_cost: Annotated[Array, shared.SETUP_COST]
    initial_setup: Annotated[str | None, shared.INITIAL_SETUP]


if not TYPE_CHECKING:
    _Line = declaring(_Line, LINE_FIELDS)


class Line(_Line):
    """A machine. Infinity stands for null: an item that it never runs, a forbidden changeover, no maximum."""

    @classmethod
    def read(cls, given: Mapping[str, Any], labels: Labels, name: str | None, calendar: Calendar) -> Self:
        where, items = f"line {name!r}: " if name else "", list(labels["item"])
        refuse_unknown(given, list(cls.model_fields), where)
        line = cls(
            name=name,
            **cls.read_fields({**given, **_of_shifts(given, labels, calendar, where)}, labels, where),
        )
        line._require_room_for_overtime(labels, calendar, where)
        for rule in RULES:
            rule.validate_line(line, items, where)
        if not line.runs.any():
            raise InputError(f"{where}unit_time: is null for every item. Give one, or leave the line out.")
        if line.initial_setup is not None and not line.runs[items.index(line.initial_setup)]:
            raise InputError(
                f"{where}initial_setup: the line never runs {line.initial_setup!r}, whose unit_time is null. "
                "Name another item, or null."
            )
        return line

    def _require_room_for_overtime(self, labels: Labels, calendar: Calendar, where: str) -> None:
        if calendar and self.shifts is not None:
            lengths = np.array([(end - start) / HOUR for start, end in pairwise(calendar)])
            for t in np.flatnonzero(~fits(self.hours, lengths)).tolist():
                raise InputError(
                    f"{where}overtime_limit, period {labels['period'][t]}: its shifts leave only "
                    f"{lengths[t] - self.capacity[t]:g} hours free. Lower it."
                )

    @property
    def runs(self) -> Array:
        """Per item, whether the line can be set up for it."""
        return np.isfinite(self.unit_time)

    @property
    def allowed(self) -> Array:
        """Per pair of different items, whether the line can change from the one to the other."""
        both = np.outer(self.runs, self.runs)
        return both & np.isfinite(self.setup_time) & ~np.eye(len(both), dtype=bool)

    @property
    def hours(self) -> Array:
        """Per period, all the time on offer, overtime included."""
        return self.capacity + sum(rule.extra_time(self) for rule in RULES)

    @property
    def early_hours(self) -> Array:
        """Per period, the time that its first changeover may have had before."""
        return np.asarray(0 * self.capacity + sum(rule.early_time(self) for rule in RULES))

    @property
    def starts_free(self) -> bool:
        """Whether it starts in any item, at no cost."""
        return self.initial_setup is None and not self.cold_starts[0]

    @property
    def possible(self) -> Array:
        """By [period, from, to], whether the changeover is allowed and fits in the period."""
        return np.asarray(
            self.allowed & fits(self.setup_time, (self.hours + self.early_hours)[:, None, None])
        )

    def possible_in(self, period: int) -> Array:
        return np.asarray(self.allowed & fits(self.setup_time, (self.hours + self.early_hours)[period]))

    def given(self) -> dict[str, Any]:
        """A rate that is the same in all periods is written once."""
        fields = super().given()
        if self.shifts is not None:
            del fields["capacity"]
        for name, field in self.declared().items():
            if field.axes == BY_PERIOD and not field.unit.adds_up and len(set(fields.get(name, ()))) == 1:
                fields[name] = fields[name][0]
        return fields


def _of_shifts(given: Mapping[str, Any], labels: Labels, calendar: Calendar, where: str) -> dict[str, Any]:
    if (shifts := SHIFTS.read(f"{where}shifts", given.get("shifts"), labels)) is None:
        return {}
    if calendar is None:
        raise InputError(f"{where}shifts: need the problem's calendar. Add that, or give capacity instead.")
    if given.get("capacity") is not None:
        raise InputError(f"{where}capacity: follows from the shifts. Leave out the one or the other.")
    return {"shifts": shifts, "capacity": [hours_in(within(shifts, *ends)) for ends in pairwise(calendar)]}
