"""The mapping: what the user says, once, of each sheet and column of a plant's export."""

import json
import re
import tomllib
from collections import abc
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from lotsizing.io.files import naming, read_text
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.io.sheets.words.phrases import parse
from lotsizing.io.sheets.words.text import as_shown, folded
from lotsizing.io.sheets.words.vocabulary import SHEETS
from models.errors import InputError, shorten
from models.fields.names import read_choice, refuse_unknown
from models.lots import Stored, read_record
from models.problems.base import check_version

MAPPING_VERSION = 1
SKIP, ANY_FILLED = "skip", "*"
ROLE = re.compile(r"\s*([^()]*?)\s*(?:\((.*)\))?\s*", re.DOTALL)


class Role(NamedTuple):
    name: str
    unit: str = ""
    """For a column that is a period, that period's label."""

    @classmethod
    def read(cls, text: str) -> "Role":
        match = ROLE.fullmatch(text[:200])
        return cls(folded(match[1]).replace(" ", "_"), match[2] or "") if match else cls(text)


def _as_texts(values: Any) -> list[Any]:
    """What is no number or date is left for the check of types."""
    listed = values if isinstance(values, list | tuple) else [values]
    return [as_shown(own) if isinstance(own, int | float | date) else own for own in listed]


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("write a yes or a no as text")
    return value


class SheetMap(Stored):
    holds: str | None = None
    unit: str = ""
    line: str = ""
    rows: Literal["from", "to", "both"] | None = None
    header_row: Annotated[int, Field(ge=1)] | None = None
    last_row: Annotated[int, Field(ge=1)] | None = None
    transposed: bool = False
    fill_down: list[str] = Field(default_factory=list)
    skip_rows: dict[str, Annotated[list[str], BeforeValidator(_as_texts)]] = Field(default_factory=dict)
    replace: dict[str, str | Annotated[float, BeforeValidator(_no_flag)] | date] = Field(default_factory=dict)
    columns: dict[str, str] = Field(default_factory=dict)


def matches(pattern: str, text: str) -> bool:
    """Whatever the letter case and spacing. A * stands for anything."""
    parts, text, position = folded(pattern).split("*"), folded(text), 0
    if len(parts) == 1 or not (text.startswith(parts[0]) and text.endswith(parts[-1])):
        return parts == [text]
    for part in parts:
        if (position := text.find(part, position)) < 0:
            return False
        position += len(part)
    return True


def key_for(keys: abc.Iterable[str], *names: str) -> str | None:
    """The key for a thing of these names. One that spells it out wins over a pattern."""
    found = [key for key in keys if any(matches(key, name) for name in names)]
    return min(found, key=lambda key: folded(key) not in map(folded, names), default=None)


class Mapping(NamedTuple):
    sheets: dict[str, SheetMap]
    settings: dict[str, Any]

    def key_of(self, grid: Grid) -> str | None:
        """A * in the name of a sheet does not stand for its further tables."""
        if grid.part and grid.is_further_part:
            keys = (key for key in self.sheets if ":" in key)
            return key_for(keys, grid.title, f"{grid.part.sheet}: {grid.part.title}")
        return key_for(self.sheets, grid.title, grid.name)

    def of(self, grid: Grid) -> SheetMap:
        key = self.key_of(grid)
        return SheetMap() if key is None else self.sheets[key]


MappingLike = str | PathLike[str] | abc.Mapping[str, Any] | None


def read_mapping(source: MappingLike) -> Mapping:
    if source is None:
        return Mapping({}, {})
    if isinstance(source, abc.Mapping):
        with naming("mapping"):
            return _checked(source)
    if not isinstance(source, str | PathLike):
        raise InputError(f"mapping: give the path of a TOML file, or a dict, not {shorten(source)}.")
    with naming(Path(source)):
        try:
            return _checked(tomllib.loads(read_text(Path(source))))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(
                f'is not TOML that can be read: {error}. Write each entry as "name" = "text", or name = number.'
            ) from None


def _checked(given: abc.Mapping[str, Any]) -> Mapping:
    refuse_unknown(given, ["version", "settings", "sheets"])
    check_version(given.get("version", 1), MAPPING_VERSION, "mapping")
    for part in ("settings", "sheets"):
        if not isinstance(given.get(part, {}), abc.Mapping):
            raise InputError(f"{part}: must be a table, such as [{part}], not {shorten(given[part])}.")
    for name, value in given.get("settings", {}).items():
        if not isinstance(value, str | int | float | date):
            raise InputError(f"settings, {name}: give one number or text, not {shorten(value)}.")
    sheets = {str(title): _checked_sheet(str(title), own) for title, own in given.get("sheets", {}).items()}
    return Mapping(sheets, {str(name): value for name, value in given.get("settings", {}).items()})


def _checked_sheet(title: str, given: Any) -> SheetMap:
    where = f"sheet {title!r}, "
    sheet: SheetMap = read_record({"holds": given} if isinstance(given, str) else given, SheetMap, where)
    if sheet.holds is not None:
        read_choice(f"{where}holds", sheet.holds, [*SHEETS, SKIP], "kind of sheet")
    roles = {heading: Role.read(role) for heading, role in sheet.columns.items()}
    units = {f"column {heading!r}": role.unit for heading, role in roles.items() if role.name != "period"}
    for place, unit in {"unit": sheet.unit, **units}.items():
        if unit and not parse(unit).is_only_units:
            raise InputError(
                f"{where}{place}: {shorten(unit)} is no unit that is known. "
                "Write one such as minutes, thousands, pallets, kg per hour or per year."
            )
    return sheet


def as_toml(value: Any, is_key: bool = False) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{as_toml(key)} = {as_toml(own)}" for key, own in value.items()) + " }"
    if isinstance(value, date) or (is_key and value.isascii() and value.isidentifier()):
        return str(value)
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
