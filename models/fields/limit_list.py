"""The field that holds limits: reading each, and putting it in other units."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from models.errors import InputError, shorten
from models.fields.field import Field, Flag, Labels, OtherUnits, read_periods
from models.fields.names import read_choice, read_names, refuse_unknown
from models.fields.numbers import Array, Numbers, plain

AMOUNT_KINDS, TIME_KINDS = ("made", "stock"), ("hours", "changeover_hours")
CHANGEOVER_KINDS = ("changeovers", "changeover_hours")
KINDS = ("made", "stock", "hours", *CHANGEOVER_KINDS, "running")
KINDS_WITH_A_FLOOR = ("made", "stock", "hours")
SIDES = ("at_most", "at_least")
MOST_LIMITS = 100_000
Level = float | tuple[float, ...] | None
"""For all of a limit's periods, or for each."""


@dataclass(frozen=True)
class Limit:
    """None stands for all items, lines or periods; for no such level; and for a limit that may not be broken."""

    name: str
    of: str
    items: tuple[tuple[str, float], ...] | None = None
    """Each with its weight."""
    lines: tuple[str, ...] | None = None
    periods: tuple[int, ...] | None = None
    """In rising order, counted from 1."""
    total: bool = False
    at_most: Level = None
    at_least: Level = None
    cost: float | None = None

    def weights(self, items: Sequence[str]) -> Array:
        own = dict(self.items or ())
        return np.array([own.get(name, float(self.items is None)) for name in items])

    def periods_of(self, count: int) -> Sequence[int]:
        return self.periods or range(1, count + 1)

    def levels(self, side: str, count: int) -> Sequence[Any]:
        level = getattr(self, side)
        return level if isinstance(level, tuple) else [level] * count

    @property
    def highest_level(self) -> float:
        return float(max(level or 0.0 for side in SIDES for level in self.levels(side, 1)))

    def with_levels(self, at_most: float, at_least: float) -> Self:
        """Its levels times these factors."""

        def times(level: Level, factor: float) -> Level:
            if isinstance(level, tuple):
                return tuple(own * factor for own in level)
            return None if level is None else level * factor

        return replace(self, at_most=times(self.at_most, at_most), at_least=times(self.at_least, at_least))

    def to_dict(self) -> dict[str, Any]:
        given = {
            name: value for name, value in vars(self).items() if value is not None and value is not False
        }
        for name, value in given.items():
            value = list(value) if isinstance(value, tuple) else value
            given[name] = plain(value) if name in (*SIDES, "cost") else value
        if self.items is not None:
            weights = {name: plain(weight) for name, weight in self.items}
            given["items"] = list(weights) if set(weights.values()) == {1} else weights
        return given


@dataclass(frozen=True, kw_only=True)
class LimitList(Field):
    default: tuple[()] = ()
    adds_up_lines = True

    def read(self, where: str, value: Any, labels: Labels) -> tuple[Limit, ...]:
        entries = [] if value is None else value
        if not isinstance(entries, list | tuple):
            raise InputError(f"{where}: give a list with one entry per limit, not {shorten(value)}.")
        entries = [entry.to_dict() if isinstance(entry, Limit) else entry for entry in entries]
        for position, entry in enumerate(entries, start=1):
            if not isinstance(entry, Mapping):
                raise InputError(
                    f"{where}, entry {position}: give a name, `of` and a level, not {shorten(entry)}."
                )
            refuse_unknown(entry, [field.name for field in fields(Limit)], f"{where}, entry {position}: ")
        names = read_names(where, [entry.get("name") for entry in entries], MOST_LIMITS) if entries else ()
        return tuple(
            _read_limit(f"{where}, {name!r}", name, entry, labels)
            for name, entry in zip(names, entries, strict=True)
        )

    def plain(self, value: Any) -> Any:
        return [limit.to_dict() for limit in value]

    def in_units(self, value: Any, units: OtherUnits) -> Any:
        return tuple(_in_units(limit, units) for limit in value)

    def eased(self, value: Any, ease: float) -> Any:
        return tuple(limit.with_levels(1 + ease, 1 - ease) for limit in value)

    def limiting_numbers(self, value: Any) -> list[float]:
        levels = [level for limit in value for side in SIDES for level in limit.levels(side, 1) if level]
        return levels + [weight for limit in value for _, weight in limit.items or ()]

    def without_costs(self, value: Any) -> Any:
        return tuple(limit for limit in value if limit.cost is None)


def _in_units(limit: Limit, units: OtherUnits) -> Limit:
    """Its largest weight comes near 1, by a power of two."""
    weights = dict(limit.items or dict.fromkeys(units.amounts, 1.0))
    if limit.of in AMOUNT_KINDS:
        weights = {name: weight * units.amounts[name] for name, weight in weights.items()}
    largest = 2.0 ** math.floor(math.log2(max(weights.values()) or 1.0))
    unit = largest * (units.time if limit.of in TIME_KINDS else 1.0)
    return replace(
        limit.with_levels(1 / unit, 1 / unit),
        items=tuple((name, weight / largest) for name, weight in weights.items()),
        cost=None if limit.cost is None else limit.cost * unit / units.money,
    )


def _read_limit(where: str, name: str, entry: Mapping[str, Any], labels: Labels) -> Limit:
    def optional(key: str, read: Callable[[str, Any], Any]) -> Any:
        return None if entry.get(key) is None else read(f"{where}, {key}", entry[key])

    if entry.get("of") is None:
        raise InputError(f"{where}, of: is missing. Choose from: {', '.join(KINDS)}.")
    kind = read_choice(f"{where}, of", entry["of"], KINDS, "amount")
    total = Flag(help="").read(f"{where}, total", entry.get("total"), labels)
    periods = optional("periods", lambda at, value: _read_periods(at, value, len(labels["period"])))
    own = periods or range(1, len(labels["period"]) + 1)
    limit = Limit(
        name,
        kind,
        optional("items", lambda at, value: _read_items(at, value, labels["item"])),
        optional("lines", lambda at, value: read_names(at, value, MOST_LIMITS)),
        periods and tuple(sorted(periods)),
        total,
        at_most=optional("at_most", lambda at, value: _read_level(at, value, own, total)),
        at_least=optional("at_least", lambda at, value: _read_level(at, value, own, total)),
        cost=optional("cost", _read_number),
    )
    _refuse_contradictions(where, limit, len(own))
    # With a level for every period, one that is added later must get one too.
    for_every_period = len(own) == len(labels["period"]) and tuple in map(
        type, (limit.at_most, limit.at_least)
    )
    return replace(limit, periods=None) if for_every_period else limit


def _refuse_contradictions(where: str, limit: Limit, count: int) -> None:
    if limit.at_most is None and limit.at_least is None:
        raise InputError(f"{where}: has no level. Give at_most, at_least or both.")
    if limit.at_least is not None and limit.of not in KINDS_WITH_A_FLOOR:
        raise InputError(
            f"{where}, at_least: goes with made, stock and hours, not with {limit.of}. Use at_most."
        )
    if limit.lines and limit.of == "stock":
        raise InputError(f"{where}, lines: all lines share the stock. Leave them out.")
    for most, least in zip(*(limit.levels(side, count) for side in SIDES), strict=True):
        if None not in (most, least) and least > most:
            raise InputError(
                f"{where}: at_least, {least:g}, is above at_most, {most:g}. Lower the one or raise the other."
            )


def _read_number(where: str, value: Any) -> float:
    if value is None:
        raise InputError(f"{where}: must be a number, not null.")
    return float(Numbers(help="").read(where, value, {}))


def _as_list(where: str, value: Any, wanted: str) -> list[Any]:
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple | range) or not len(value):
        raise InputError(f"{where}: give {wanted}, not {shorten(value)}.")
    return list(value)


def _read_items(where: str, value: Any, known: Sequence[str]) -> tuple[tuple[str, float], ...]:
    weighted = hasattr(value, "items")
    names = _as_list(
        where, list(dict(value)) if weighted else value, "a list of names, or a weight for each name"
    )
    names = [read_choice(where, name, known, "item") for name in read_names(where, names, len(names))]
    weights = dict(value).values() if weighted else [1] * len(names)
    return tuple(
        (name, _read_number(f"{where}, {name!r}", weight))
        for name, weight in zip(names, weights, strict=True)
    )


def _read_periods(where: str, value: Any, count: int) -> tuple[int, ...]:
    return read_periods(where, _as_list(where, value, "a list of numbers from 1"), count)


def _read_level(where: str, value: Any, periods: Sequence[int], total: bool) -> Level:
    """One for each period is put in their rising order."""
    if not isinstance(value, list | tuple) and not np.ndim(value):
        return _read_number(where, value)
    if total:
        raise InputError(f"{where}: a total has one level. Give one number, or leave total out.")
    levels = _as_list(where, value, "one number, or one for each period")
    if len(levels) != len(periods):
        raise InputError(f"{where}: has {len(levels)} entries, but the limit has {len(periods)} periods.")
    by_period = {
        t: _read_number(f"{where}, period {t}", level) for t, level in zip(periods, levels, strict=True)
    }
    ordered = tuple(by_period[t] for t in sorted(periods))
    return ordered if len(ordered) > 1 else ordered[0]
