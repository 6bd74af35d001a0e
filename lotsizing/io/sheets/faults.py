"""Collecting what is wrong with a file, so that the user hears all of it at once."""

import warnings

from models.errors import InputError, InputNote

MOST_SHOWN = 60


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class Faults:
    def __init__(self) -> None:
        self._errors: dict[str, None] = {}
        self.time_units: dict[str, str] = {}
        """Each unit of time that a heading names, and where."""

    def add(self, message: str) -> None:
        self._errors[message] = None

    def note(self, message: str) -> None:
        """Say that something was skipped or assumed."""
        warnings.warn(message, InputNote, stacklevel=2)

    def raise_any(self) -> None:
        errors = list(self._errors)
        if len(errors) == 1:
            raise InputError(errors[0])
        if errors:
            more = [f"… and {len(errors) - MOST_SHOWN:,} more."] if len(errors) > MOST_SHOWN else []
            raise InputError(
                "\n- ".join([f"{len(errors):,} things need mending:", *errors[:MOST_SHOWN], *more])
            )
