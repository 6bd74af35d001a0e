"""The field that says what each item is made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any

import pydantic

from models.errors import InputError
from models.fields.field import Field, Labels, OtherUnits
from models.fields.names import read_choice
from models.fields.numbers import LARGEST
from models.lots import NOT_A_FLAG, Stored, read_entries


class Component(Stored):
    """Each unit of `item` takes `quantity` of `component` out of stock, `lead_time` periods before it is made."""

    item: str
    component: str
    quantity: Annotated[float, NOT_A_FLAG, pydantic.Field(gt=0, le=LARGEST)]
    lead_time: Annotated[int, NOT_A_FLAG, pydantic.Field(ge=0, le=LARGEST)] = 0


@dataclass(frozen=True, kw_only=True)
class ComponentList(Field):
    default: tuple[()] = ()

    def read(self, where: str, value: Any, labels: Labels) -> tuple[Component, ...]:
        entries = () if value is None else read_entries(where, value, Component)
        for position, entry in enumerate(entries, start=1):
            for key in ("item", "component"):
                read_choice(f"{where}, entry {position}, {key}", getattr(entry, key), labels["item"], "item")
        try:
            parents_first(entries)
        except CycleError as error:
            circle = " is made from ".join(map(repr, error.args[1]))
            raise InputError(f"{where}: {circle}, which is a circle. Remove one of these entries.") from None
        return entries

    def plain(self, value: Any) -> Any:
        return [entry.to_dict() for entry in value]

    def in_units(self, value: Any, units: OtherUnits) -> Any:
        size = units.amounts
        return tuple(
            own.model_copy(update={"quantity": own.quantity * size[own.item] / size[own.component]})
            for own in value
        )

    def limiting_numbers(self, value: Any) -> list[float]:
        return [entry.quantity for entry in value]


def parents_first(entries: Sequence[Component]) -> list[Component]:
    """All that an item goes into comes before all that goes into it."""
    order: TopologicalSorter[str] = TopologicalSorter()
    for entry in entries:
        order.add(entry.component, entry.item)
    rank = {name: position for position, name in enumerate(order.static_order())}
    return sorted(entries, key=lambda entry: rank[entry.item])
