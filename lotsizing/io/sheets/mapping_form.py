"""The draft of a mapping as a form: each sheet, column and setting, with what can be chosen for it."""

import tomllib
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from pydantic import BaseModel

from lotsizing.io.sheets.draft import MOST_EXAMPLES, Draft, about_setting
from lotsizing.io.sheets.mapping import MAPPING_VERSION, SKIP, Role, as_toml
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.words.text import as_shown
from lotsizing.io.sheets.words.vocabulary import COLUMNS, SETTINGS, SHEETS

KINDS = (*(kind for kind in SHEETS if kind not in ("lots", "lost", "scrapped", "summary", "help")), SKIP)
UNITS = (
    *(
        "hours",
        "minutes",
        "seconds",
        "days",
        "units",
        "thousands",
        "pallets",
        "cases",
        "kg",
        "tonnes",
        "litres",
    ),
    *("per hour", "per minute", "per shift", "per day", "per week", "per month", "per year", "% per year"),
)
"""The usual ones. Any other that a heading may have will do too."""
SETTING_CHOICES = {
    "decimal": ("point", "comma"),
    "date_order": ("day_first", "month_first"),
    "bucket": ("day", "week", "month"),
    "later_orders": (SKIP,),
    "unknown_items": (SKIP,),
    "struck_cells": (SKIP, "count"),
    "time_unit": ("hours", "minutes", "seconds", "days"),
}
SETTING_NAMES = tuple(sorted({*SETTINGS, "unit_value", "units_per_pallet", "units_per_case"} - {"version"}))
FURTHER_ROLES = {"demand": ("past_due",), "items": ("units_per_pallet", "units_per_case", "efficiency")}
USUAL_ROLES = {
    "items": ("item", "family", "units_per_hour", "unit_time", "holding_cost", "initial_stock", "min_lot"),
    "demand": ("item", "period", "quantity"),
    "capacity": ("period", "line", "capacity"),
    "stock": ("item", "initial_stock"),
    "rates": ("line", "item", "units_per_hour", "unit_time"),
    "changeovers": ("from", "to", "setup_time", "setup_cost", "line"),
}
MOST_COLUMNS = 100


class ColumnEntry(BaseModel):
    key: str
    examples: str = ""
    role: str = ""
    """Empty leaves it to the reader."""
    unit: str = ""
    is_open: bool = False
    """It is a guess, or has none and needs one."""


class SheetEntry(BaseModel):
    key: str
    title: str
    keys: dict[str, Any]
    """Those of a sheet in a mapping, but for its columns. An empty value is none."""
    open_keys: list[str]
    roles: list[str]
    columns: list[ColumnEntry]

    @property
    def is_open(self) -> bool:
        return bool(self.open_keys) or any(own.is_open for own in self.columns)


class SettingEntry(BaseModel):
    value: Any = ""
    is_open: bool = False


class MappingForm(BaseModel):
    sheets: list[SheetEntry]
    settings: dict[str, SettingEntry]

    @staticmethod
    def about(setting: str) -> str:
        return about_setting(setting)

    def mapping(self) -> dict[str, Any]:
        """As `read` takes it."""
        settings = {
            name: _number_or_text(own.value) for name, own in self.settings.items() if own.value != ""
        }
        return {"version": MAPPING_VERSION, "settings": settings} | {
            "sheets": {sheet.key: _sheet_mapping(sheet) for sheet in self.sheets}
        }

    def text(self) -> str:
        """As a file for --mapping."""
        mapping = self.mapping()
        tables = {"settings": mapping["settings"]}
        for key, sheet in mapping["sheets"].items():
            tables[f"sheets.{as_toml(key)}"] = {name: own for name, own in sheet.items() if name != "columns"}
            tables[f"sheets.{as_toml(key)}.columns"] = sheet.get("columns", {})
        lines = [f"version = {MAPPING_VERSION}"]
        for title, entries in tables.items():
            lines += ["", f"[{title}]"] * bool(entries)
            lines += (f"{as_toml(name, is_key=True)} = {as_toml(value)}" for name, value in entries.items())
        return "\n".join([*lines, ""])


def form_of(draft: Draft) -> MappingForm:
    given, asked = tomllib.loads(draft.text), draft.book.faults.proposals.settings
    values = dict.fromkeys(asked, "") | given["settings"]
    settings = {
        name: SettingEntry(value=value, is_open=value == "" or name in draft.guessed.settings)
        for name, value in values.items()
    }
    sheets = [_sheet_entry(draft, key, grid, given["sheets"][key]) for key, grid in draft.grids.items()]
    return MappingForm(sheets=sheets, settings=settings)


def roles_for(kind: str, wanted: Iterable[str] = ()) -> list[str]:
    """`wanted` is what the reader looks for, which is known once it has opened the sheet as that kind."""
    own = list(wanted) or [*USUAL_ROLES.get(kind, ()), *COLUMNS]
    return list(dict.fromkeys([SKIP, *own, *FURTHER_ROLES.get(kind, ())]))


def _sheet_entry(draft: Draft, key: str, grid: Grid, keys: dict[str, Any]) -> SheetEntry:
    book, roles = draft.book, keys.pop("columns", {})
    table = next((own for own in book.opened if own.grid.title == grid.title), None)
    doubts = {
        own
        for title, own in (*draft.guessed.columns, *book.faults.proposals.undecided)
        if title == grid.title
    }
    doubts |= draft.skipped_numbers.get(grid.title, set())
    columns = {name: ColumnEntry(key=name, is_open=name in doubts) for name in roles}
    for own in table.all_columns if table else () if grid.fault else book.glance(grid).columns:
        name = own.key if own.mapped_key is None else own.mapped_key
        is_spread = table is not None and own.position in table.spread_columns
        if name in {*roles, *doubts} or (own.sample and not is_spread and len(columns) < MOST_COLUMNS):
            examples = list(dict.fromkeys(as_shown(cell)[:20] for cell in own.sample))[:MOST_EXAMPLES]
            columns.pop(name, None)
            columns[name] = ColumnEntry(key=name, examples=", ".join(examples), is_open=name in doubts)
    for name, text in roles.items():
        columns[name].role, columns[name].unit = Role.read(text)
    open_keys = [own for title, own in draft.guessed.sheets if title == grid.title]
    open_keys += ["unit"] * ("unit" in keys and not book.source.mapping.of(grid).unit)
    if cells := book.faults.proposals.unknown_cells.get(grid.title):
        keys["replace"] = dict.fromkeys(cells) | keys.get("replace", {})
        open_keys.append("replace")
    wanted = (name for own in book.opened if own.grid.title == grid.title for name in own.wanted.columns)
    return SheetEntry(
        key=key,
        title=grid.title,
        keys=keys,
        open_keys=open_keys,
        roles=roles_for(keys["holds"], wanted),
        columns=list(columns.values()),
    )


def _sheet_mapping(sheet: SheetEntry) -> dict[str, Any]:
    replace = {text: own for text, own in sheet.keys.get("replace", {}).items() if own is not None}
    columns = {own.key: own.role + f" ({own.unit})" * bool(own.unit) for own in sheet.columns if own.role}
    return {name: own for name, own in {**sheet.keys, "replace": replace, "columns": columns}.items() if own}


def _number_or_text(value: Any) -> Any:
    """A text that only looks like a number, such as the code 007, stays one."""
    for kind in (int, float) if isinstance(value, str) and value[-1:].isdigit() else ():
        with suppress(ValueError):
            if str(number := kind(value)) == value:
                return number
    return value
