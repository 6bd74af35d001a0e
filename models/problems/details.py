"""What a planner knows of items, lines, jobs and orders, and no method needs: descriptions, customers, families."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Annotated, Any

from pydantic import Field

from models.errors import InputError, shorten
from models.fields.moments import as_moment
from models.lots import NOT_A_FLAG, Stored, read_entries, read_record
from models.wording import day_in_words

Columns = dict[str, str]
"""Texts by their headings."""
GROUPS = {"item": "items", "line": "lines", "job": "jobs"}
DUE = "due"
"""The heading of an order's own date, with or without a time."""
OWED_FOR = "owed for"
"""The heading of an item's column that names the orders behind a negative opening stock."""
OWED = {"note": "owed from before"}
"""The columns of the order that stands for such a stock."""


class Order(Stored):
    """A part of an item's demand in one period. A negative one is a return."""

    item: str
    period: Annotated[int, NOT_A_FLAG, Field(ge=1)]
    quantity: Annotated[float, NOT_A_FLAG]
    columns: Columns = Field(default_factory=dict)

    @property
    def is_owed(self) -> bool:
        return OWED.items() <= self.columns.items()

    @property
    def due(self) -> datetime | None:
        """A date without a time is due when that day ends."""
        text = self.columns.get(DUE, "").strip()
        moment = as_moment(text)
        return moment and moment + timedelta(days=len(text) <= len("2027-01-04"))

    @property
    def due_in_words(self) -> str:
        text = self.columns.get(DUE, "").strip()
        moment = as_moment(text)
        return f"{day_in_words(moment)} {text[11:16]}".strip() if moment else ""


class Details(Stored):
    """An entry for a name or a period that the problem lacks is not shown, so a problem can change without them."""

    items: dict[str, Columns] = Field(default_factory=dict)
    lines: dict[str, Columns] = Field(default_factory=dict)
    jobs: dict[str, Columns] = Field(default_factory=dict)
    orders: tuple[Order, ...] = ()

    @classmethod
    def read(cls, given: Any) -> "Details":
        if given is None or isinstance(given, Details):
            return given or cls()
        if not isinstance(given, Mapping):
            raise InputError(f"details: give a dict with items, lines, jobs or orders, not {shorten(given)}.")
        orders = read_entries("details, orders", given.get("orders", ()), Order)
        details: Details = read_record({**given, "orders": orders}, cls, "details, ")
        return details

    def __bool__(self) -> bool:
        return bool(self.items or self.lines or self.jobs or self.orders)

    def to_dict(self) -> dict[str, Any]:
        groups = self.model_dump(exclude={"orders"}) | {"orders": [order.to_dict() for order in self.orders]}
        return {name: group for name, group in groups.items() if group}

    def orders_within(self, items: Iterable[str], periods: int) -> list[Order]:
        known = set(items)
        return [order for order in self.orders if order.item in known and order.period <= periods]

    def after(self, periods: int) -> "Details":
        """Without the orders of those first periods."""
        later = (order for order in self.orders if order.period > periods)
        moved = tuple(order.model_copy(update={"period": order.period - periods}) for order in later)
        return self.model_copy(update={"orders": moved})


def by_heading(entries: Iterable[Columns]) -> dict[str, list[str]]:
    """As a table's columns, with an empty text where an entry has none."""
    rows = list(entries)
    headings = dict.fromkeys(heading for row in rows for heading in row)
    return {heading: [row.get(heading, "") for row in rows] for heading in headings}
