"""Cells as text, and the forms in which texts are compared."""

import re
import unicodedata
from datetime import datetime
from typing import Any

BLANKS = ("", "-", "–", "—")
"""What people write for nothing."""
NO_RESULT = "#formula without a result"
ERROR = re.compile(
    r"#(N/A|N/D|NV|[¡¿]?[A-ZÄ/0_]{3,12}[!?]|GETTING_DATA|formula without a result)|Err:\d{3}", re.ASCII
)
"""A spreadsheet's error, in any of its languages."""


class Formatted(float):
    """A number whose format says more: zeros before a code, a unit, or that it is struck through."""

    digits = 0
    unit = ""
    comment = ""
    is_struck = False
    is_to_scale = False
    """Whether the format only shows it in hundredths or thousands, so that the value needs no factor."""


class Commented(str):
    """A text, or an empty cell, with a comment that speaks of a unit."""

    comment = ""


def as_text(cell: Any) -> str:
    """A cell as a name. A spreadsheet holds the code 100 as the number 100.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell)).zfill(getattr(cell, "digits", 0))
    return "" if cell is None else str(cell).strip().strip("\u200b\ufeff")


def as_shown(cell: Any) -> str:
    """As `as_text`, without the midnight of a date."""
    return as_text(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime) else as_text(cell)


def is_error(cell: Any) -> bool:
    return isinstance(cell, str) and ERROR.fullmatch(cell.strip()) is not None


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def unaccented(text: str) -> str:
    """In small letters, with a space where camelCase has a capital."""
    letters = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def unbracketed(text: str) -> str:
    return re.sub(r"\(.*?\)|\[.*?\]", " ", text)


def key_of(cell: Any) -> str:
    """A heading without its letter case, spacing, punctuation, or a unit in brackets."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", as_text(cell)[:100])
    return "_".join(re.findall(r"[^\W_]+", folded(unbracketed(words))))


def is_called(cell: Any, name: str, others: str) -> bool:
    return key_of(cell).replace("_", "") in f"{name} {others}".replace("_", "").split()


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())
