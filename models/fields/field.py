"""What every field declares, and the kinds of field that are not numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any, ClassVar, NamedTuple

import numpy as np

from models.errors import InputError, shorten
from models.fields.names import read_choice
from models.fields.units import AMOUNT, Unit
from models.lots import NamedLot, PlannedLot, read_entries

Labels = Mapping[str, Sequence[str]]
"""The names along each axis: `item`, `period`, `from` and `to`."""
BY_ITEM, BY_PERIOD, BY_ITEM_AND_PERIOD, BY_PAIR = ("item",), ("period",), ("item", "period"), ("from", "to")


class OtherUnits(NamedTuple):
    """How many of the user's units make one of the new."""

    amounts: Mapping[str, float]
    """By item."""
    time: float
    money: float


@dataclass(frozen=True)
class Field:
    """All that is known of one field. Validation, sheets, rescaling, rolling, help and docs are made from this."""

    axes: tuple[str, ...] = ()
    _: KW_ONLY
    help: str
    unit: Unit = Unit()  # noqa: RUF009, it is a tuple
    default: Any = None
    required: bool = False
    headings: str = ""
    """What else a sheet may call it, with spaces between."""
    needs: str | None = None
    """Another field, without which this one means nothing."""
    version: int = 1
    """The first format version that has it."""
    adds_up_lines: ClassVar[bool] = False
    """Whether it may add up the times of several lines, which must then share a unit."""

    def read(self, where: str, value: Any, labels: Labels) -> Any:
        """The checked value. None stands for the default, and `where` starts each message."""
        raise NotImplementedError

    def is_default(self, value: Any) -> bool:
        return bool(value == self.default)

    def axes_of(self, value: Any) -> tuple[str, ...]:
        return self.axes

    def version_of(self, value: Any) -> int:
        """The first format version that can hold this value."""
        return self.version

    def plain(self, value: Any) -> Any:
        """The value as JSON has it."""
        return value

    def after(self, value: Any, periods: int) -> Any:
        """The value once that many first periods are past."""
        return value[..., periods:] if "period" in self.axes_of(value) else value

    def in_units(self, value: Any, units: OtherUnits) -> Any:
        """For a field of records. Plain numbers are rescaled by their `unit`."""
        return value

    def eased(self, value: Any, ease: float) -> Any:
        """With each limit in it wider by that share."""
        return value

    def limiting_numbers(self, value: Any) -> Any:
        """Those whose rounding can make a plan just miss a limit."""
        return []

    def without_costs(self, value: Any) -> Any:
        """The value that allows the same plans, and prices none. A null cost forbids, and stays."""
        return np.where(np.isinf(value), value, 0.0)[()] if self.unit.money else value


@dataclass(frozen=True, kw_only=True)
class Flag(Field):
    default: bool = False

    def read(self, where: str, value: Any, labels: Labels) -> bool:
        if not isinstance(value, bool | np.bool_ | None):
            raise InputError(f"{where}: must be true or false, not {shorten(value)}.")
        return bool(value)


@dataclass(frozen=True, kw_only=True)
class PeriodSet(Field):
    """Some periods. JSON lists their numbers from 1, and a problem holds a flag for each period."""

    axes: tuple[str, ...] = BY_PERIOD
    default: bool = False

    def read(self, where: str, value: Any, labels: Labels) -> Any:
        count = len(labels["period"])
        if isinstance(value, np.ndarray) and value.dtype == bool and value.shape == (count,):
            value = self.plain(value)
        numbers = () if value is None else read_periods(where, value, count)
        flags = np.isin(np.arange(1, count + 1), numbers)
        flags.flags.writeable = False
        return flags

    def is_default(self, value: Any) -> bool:
        return not value.any()

    def plain(self, value: Any) -> Any:
        return (np.flatnonzero(value) + 1).tolist()


def read_periods(where: str, value: Any, count: int) -> tuple[int, ...]:
    periods = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(periods, list | tuple | range):
        raise InputError(f"{where}: give a list of numbers from 1, not {shorten(value)}.")
    for period in periods:
        if isinstance(period, bool) or not isinstance(period, Real) or period not in range(1, count + 1):
            raise InputError(
                f"{where}: there is no period {shorten(period)}. Give whole numbers from 1 to {count}."
            )
    if len(set(periods)) < len(periods):
        raise InputError(f"{where}: names a period twice. Keep one.")
    return tuple(map(int, periods))


@dataclass(frozen=True, kw_only=True)
class Choice(Field):
    options: tuple[str | int, ...]
    noun: str = "rule"

    def read(self, where: str, value: Any, labels: Labels) -> Any:
        options = {str(option): option for option in self.options}
        return self.default if value is None else options[read_choice(where, value, list(options), self.noun)]


@dataclass(frozen=True, kw_only=True)
class ItemName(Field):
    def read(self, where: str, value: Any, labels: Labels) -> str | None:
        return None if value is None else read_choice(where, value, labels["item"], "item")


def _as_dicts(lots: Any) -> Any:
    is_list = isinstance(lots, list | tuple)
    return [lot.to_dict() if isinstance(lot, NamedLot) else lot for lot in lots] if is_list else lots


@dataclass(frozen=True, kw_only=True)
class LotList(Field):
    """Lots, as in a plan. In a workbook they have a sheet of the field's name."""

    default: tuple[()] = ()
    unit: Unit = AMOUNT

    def read(self, where: str, value: Any, labels: Labels) -> tuple[NamedLot, ...]:
        lots = () if value is None else read_entries(where, _as_dicts(value), PlannedLot)
        return tuple(NamedLot(**lot.model_dump(include=set(NamedLot.model_fields))) for lot in lots)

    def after(self, value: Any, periods: int) -> Any:
        return [
            lot.model_copy(update={"period": lot.period - periods}) for lot in value if lot.period > periods
        ]

    def plain(self, value: Any) -> Any:
        return [lot.to_dict() for lot in value]

    def in_units(self, value: Any, units: OtherUnits) -> Any:
        return tuple(
            lot.model_copy(update={"quantity": lot.quantity / units.amounts[lot.item]}) for lot in value
        )
