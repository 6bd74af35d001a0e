"""A problem in units that solvers are at home with, worked out from each field's declared unit.

All factors are powers of two, so the problem stays exactly the same.
"""

from typing import Any, NamedTuple

import numpy as np

from lotsizing.solvers.scaling import power_of_two
from models.fields.field import Field, OtherUnits
from models.fields.numbers import Array, Numbers
from models.fields.record import Record
from models.fields.units import Unit
from models.problems.amounts import item_units, typical, usual_cost
from models.problems.capacitated import CapacitatedProblem

USUAL_AMOUNT, USUAL_TIME, USUAL_COST = 30, 100, 300
"""The sizes to aim for. Those that are near enough stay as they are."""


class Units(NamedTuple):
    """How many of the user's units make one of ours."""

    amounts: Array
    """By item."""
    times: Array
    """By line."""
    money: float


def usual_units(problem: CapacitatedProblem) -> Units:
    """Items share one unit if a field adds up their amounts, and lines if one adds up their times.

    Whole units stay as they are.
    """
    used = [field for record in (problem, *problem.lines) for field in _in_use(record).values()]
    amounts, times = item_units(problem), np.array([typical(line.hours) for line in problem.lines])
    if any(map(_adds_up_items, used)):
        amounts = np.full(problem.n_items, typical(problem.demand))
    if any(field.unit.time or field.adds_up_lines for field in _in_use(problem).values()):
        times = np.full(len(times), typical(times))
    if problem.whole_units:
        amounts = np.full(problem.n_items, USUAL_AMOUNT)
    money = float(power_of_two(np.array(usual_cost(problem)), USUAL_COST))
    return Units(power_of_two(amounts, USUAL_AMOUNT), power_of_two(times, USUAL_TIME), money)


def rescaled(problem: CapacitatedProblem, units: Units) -> CapacitatedProblem:
    if (units.amounts == 1).all() and (units.times == 1).all() and units.money == 1:
        return problem
    by_name = dict(zip(problem.items, units.amounts.tolist(), strict=True))

    def in_units(record: Record, time: float) -> dict[str, Any]:
        changes: dict[str, Any] = {}
        for name, field in record.declared().items():
            value = getattr(record, name)
            if not isinstance(field, Numbers):
                changes[name] = field.in_units(value, OtherUnits(by_name, time, units.money))
            elif value is not None and field.unit._replace(period=0) != Unit():
                amount = _amount_unit(field, field.axes_of(value), record, by_name)
                changes[name] = value / (
                    amount**field.unit.amount * time**field.unit.time * units.money**field.unit.money
                )
        return changes

    times = units.times.tolist()
    lines = (
        line.model_copy(update=in_units(line, time)) for line, time in zip(problem.lines, times, strict=True)
    )
    return problem.model_copy(update=in_units(problem, times[0]) | {"lines": tuple(lines)})


def _in_use(record: Record) -> dict[str, Field]:
    return {name: field for name, field in record.declared().items() if record.has(name)}


def _adds_up_items(field: Field) -> bool:
    by_item = not isinstance(field, Numbers) or "item" in field.axes or field.of_initial_setup
    return bool(field.unit.amount) and not by_item


def _amount_unit(field: Numbers, axes: tuple[str, ...], record: Any, by_name: dict[str, float]) -> Any:
    """In a shape that fits the field's."""
    if "item" in axes:
        return np.reshape(list(by_name.values()), [-1 if axis == "item" else 1 for axis in axes])
    return by_name.get(record.initial_setup, 1.0) if field.of_initial_setup else next(iter(by_name.values()))
