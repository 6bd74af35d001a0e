"""One production line of a capacitated problem."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np

from models.errors import InputError
from models.numbers import Array, Labels, Numbers
from models.record import Record, read_item, refuse_unknown, require_with
from preprocessing.tolerance import fits


class Line(Record):
    """A machine. Infinity stands for null: an item that it never runs, a forbidden changeover, no maximum."""

    name: str | None = None
    capacity: Annotated[Array, Numbers("period")]
    unit_time: Annotated[Array, Numbers("item", fill=1, rules="null")]
    unit_cost: Annotated[Array, Numbers("item", fill=0)]
    setup_time: Annotated[Array, Numbers("from", "to", rules="null")]
    setup_cost: Annotated[Array, Numbers("from", "to")]
    initial_setup: str | None = None
    min_lot: Annotated[Array, Numbers("item", fill=0)]
    max_lot: Annotated[Array, Numbers("item", fill=np.inf, rules="null")]
    lot_multiple: Annotated[Array, Numbers("item", fill=0)]
    overtime_limit: Annotated[Array, Numbers("period", fill=0)]
    overtime_cost: Annotated[Array, Numbers("period", fill=0)]
    run_made: Annotated[float, Numbers(fill=0)]
    """What the run in progress, of `initial_setup`, has made already. It counts towards max_lot and lot_multiple."""
    run_owed: Annotated[float, Numbers(fill=0)]
    """What that run must still make to reach its minimum."""

    @classmethod
    def read(cls, given: Mapping[str, Any], labels: Labels, name: str | None) -> Self:
        where = f"line {name!r}: " if name else ""
        refuse_unknown(given, list(cls.model_fields), where)
        require_with(given, "overtime_limit", "overtime_cost", where)
        line = cls(
            name=name,
            initial_setup=read_item(f"{where}initial_setup", given.get("initial_setup"), labels),
            **cls.read_numbers(given, labels, where),
        )
        line._check_fields_agree(list(labels["item"]), where)
        return line

    def _check_fields_agree(self, items: list[str], where: str) -> None:
        for i in np.flatnonzero(~fits(self.min_lot, self.max_lot)):
            raise InputError(
                f"{where}min_lot, item {items[i]!r}: {self.min_lot[i]:g} is above its max_lot of "
                f"{self.max_lot[i]:g}. Lower the one or raise the other."
            )
        if self.run_made or self.run_owed:
            self._check_run_in_progress(items, where)
        if not self.runs.any():
            raise InputError(f"{where}unit_time: is null for every item. Give one, or leave the line out.")
        if self.initial_setup is not None and not self.runs[items.index(self.initial_setup)]:
            raise InputError(
                f"{where}initial_setup: the line never runs {self.initial_setup!r}, whose unit_time is null. "
                "Name another item, or null."
            )

    def _check_run_in_progress(self, items: list[str], where: str) -> None:
        if self.initial_setup is None:
            raise InputError(f"{where}run_made and run_owed: need an initial_setup, whose run they describe.")
        first = items.index(self.initial_setup)
        for field, limit in (("run_made", "max_lot"), ("run_owed", "min_lot")):
            if not fits(getattr(self, field), getattr(self, limit)[first]):
                raise InputError(f"{where}{field}: is above the {limit} of {self.initial_setup!r}. Lower it.")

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
        return self.capacity + self.overtime_limit

    @property
    def possible(self) -> Array:
        """By [period, from, to], whether the changeover is allowed and fits in the period."""
        return np.asarray(self.allowed & fits(self.setup_time, self.hours[:, None, None]))

    @property
    def features(self) -> frozenset[str]:
        among = np.ix_(self.runs, self.runs)
        used = {
            "min_lot": self.min_lot.any(),
            "max_lot": np.isfinite(self.max_lot).any(),
            "lot_multiple": self.lot_multiple.any(),
            "overtime_limit": self.overtime_limit.any(),
            "run in progress": self.run_made or self.run_owed,
            "null unit_time": not self.runs.all(),
            "null setup_time": np.isinf(self.setup_time[among]).any(),
        }
        return frozenset(name for name, present in used.items() if present)

    def given(self) -> dict[str, Any]:
        fields = super().given()
        if self.overtime_limit.any() or self.overtime_cost.any():
            rates = fields.get("overtime_cost", [0])
            fields["overtime_cost"] = rates[0] if len(set(rates)) == 1 else rates
        return fields
