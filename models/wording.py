"""Numbers and lists as they stand in a sentence."""

import math
from collections.abc import Iterable
from datetime import date

import numpy as np

from preprocessing.tolerance import NOISE, significant

WIDE_GAP, ROUGH_GAP = 1.0, 0.1
"""Past the first, a gap is no figure to show. Past the second, its decimals mean nothing."""
MOST_NAMED = 6
DAYS, MONTHS = "MonTueWedThuFriSatSun", "JanFebMarAprMayJunJulAugSepOctNovDec"


def number(value: float, digits: int = 10) -> str:
    """A number to check: with all the digits that mean something, and no exponent."""
    return np.format_float_positional(significant(value, digits) + 0.0, trim="-")


def amount(value: float) -> str:
    """A number to read: two decimals at most, unless it is small."""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else number(value, 3)


def percentage(gap: float) -> str:
    """Rounded up, so that it claims no more than is proved."""
    decimals = 0 if gap >= ROUGH_GAP else 2
    steps = math.ceil(gap * 10 ** (2 + decimals) * (1 - NOISE))
    return f"{steps / 10**decimals:.{decimals}f}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def day_in_words(day: date) -> str:
    """Such as 'Mon 4 Jan', whatever the computer's language."""
    return f"{DAYS[3 * day.weekday() :][:3]} {day.day} {MONTHS[3 * day.month - 3 :][:3]}"


def listing(names: Iterable[str]) -> str:
    named = list(names)
    more = f" and {len(named) - MOST_NAMED} more" if len(named) > MOST_NAMED else ""
    return ", ".join(named[:MOST_NAMED]) + more


def printable(text: str) -> str:
    """A user's text on one line, with nothing in it that would steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
