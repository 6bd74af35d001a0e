"""Names that users give: of items, periods, lines, choices and fields."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from models.errors import InputError, shorten, suggest


def read_names(field: str, names: Any, limit: int) -> tuple[str, ...]:
    if isinstance(names, str | bytes | Mapping) or not isinstance(names, Iterable):
        raise InputError(f"{field}: give a list of names, not {shorten(names)}.")
    names = list(names)
    if not 1 <= len(names) <= limit:
        raise InputError(f"{field}: has {len(names):,} names. Give 1 to {limit:,}.")
    for position, name in enumerate(names, start=1):
        blank = name is None or (isinstance(name, float) and np.isnan(name)) or not str(name).strip()
        if blank or isinstance(name, bool | list | dict) or not _is_text(str(name)):
            raise InputError(f"{field}: entry {position} must be a name, not {shorten(name)}.")
    for name, count in Counter(map(str, names)).items():
        if count > 1:
            raise InputError(f"{field}: the name {name!r} is a duplicate. Give each its own name.")
    return tuple(map(str, names))


def _is_text(name: str) -> bool:
    """False for control characters, which would steer a terminal, and for half a surrogate pair."""
    return not any(
        letter < " " or "\x7f" <= letter <= "\x9f" or "\ud800" <= letter <= "\udfff" for letter in name
    )


def read_choice(field: str, value: Any, known: Sequence[str], noun: str) -> str:
    name = str(value) if isinstance(value, int) else value
    if not isinstance(name, str) or name not in known:
        raise InputError(f"{field}: unknown {noun} {shorten(value)}. {suggest(value, known)}")
    return name


def refuse_unknown(given: Iterable[Any], known: Sequence[str], where: str = "") -> None:
    for field in given:
        if field not in known:
            raise InputError(f"{where}unknown field {shorten(field)}. {suggest(field, known)}")
