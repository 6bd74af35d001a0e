"""The errors that users are meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """A problem, plan, file or setting is wrong. The message says where, and what to do."""

    draft: str | None = None
    """For sheets that a mapping would help to read: the text of one, with our best guesses."""
    form: Any = None
    """The same, as entries to choose from."""


class UnsupportedError(InputError):
    """The method cannot honour this problem. The message names one that can."""


class InputNote(UserWarning):
    """Something in a file was skipped or assumed."""


class ProofWarning(UserWarning):
    """A bound was above a checked plan. That is a fault of ours, or of the solver, and the bound was not used."""


class SolverError(RuntimeError):
    """The solver is missing, unlicensed for this size, or failed."""


def suggest(name: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists the known ones."""
    choices = {choice.casefold(): choice for choice in known}
    nearest = get_close_matches(str(name)[:100].casefold(), choices, n=1)
    if nearest:
        return f"Did you mean {choices[nearest[0]]!r}?"
    names = list(choices.values())
    return f"Choose from: {', '.join(names[:25])}{', …' if len(names) > 25 else ''}."


def shorten(value: object) -> str:
    """A user's value as it can stand in a message."""
    text = repr(value.item() if getattr(value, "shape", None) == () and hasattr(value, "item") else value)
    return text if len(text) <= 60 else text[:57] + "..."
