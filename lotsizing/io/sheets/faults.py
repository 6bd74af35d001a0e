"""Collecting what is wrong with a file, so that the user hears all of it at once, and each cause only once."""

import warnings
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from models.errors import InputError, InputNote

MOST_SHOWN, MOST_PLACES, MOST_OF_A_CAUSE = 60, 4, 2


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class Place(NamedTuple):
    sheet: str = ""
    cell: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, self))


NOWHERE = Place()


@dataclass
class Proposals:
    """What a mapping could say to get past the faults."""

    sheets: dict[tuple[str, str], Any] = field(default_factory=dict)
    """By a sheet's title and the key of its entry."""
    columns: dict[tuple[str, str], str] = field(default_factory=dict)
    """By a sheet's title and a heading."""
    settings: dict[str, object] = field(default_factory=dict)
    """None where only the user can know the value."""
    undecided: set[tuple[str, str]] = field(default_factory=set)
    """The columns, likewise, for which skipping is all that a mapping offers, and likely wrong."""
    unknown_cells: dict[str, dict[str, None]] = field(default_factory=dict)
    """By a sheet's title, texts that only the user can say what they stand for."""

    def __bool__(self) -> bool:
        return bool(self.sheets or self.columns or self.settings or self.undecided)


class _Remarks:
    """Messages by their sheet and cause."""

    def __init__(self) -> None:
        self._groups: dict[tuple[str, str], dict[str, dict[Place, None]]] = defaultdict(dict)

    def add(self, message: str, place: Place, cause: str | None) -> None:
        self._groups[place.sheet, cause or message].setdefault(message, {})[place] = None

    def has(self, sheet: str) -> bool:
        return any(own == sheet for own, _ in self._groups)

    def texts(self) -> list[str]:
        texts = []
        for group in self._groups.values():
            if len(group) > MOST_OF_A_CAUSE:
                group = {next(iter(group)): {place: None for own in group.values() for place in own}}
            texts += [_with_places(message, list(places)) for message, places in group.items()]
        return texts


def _with_places(message: str, places: list[Place]) -> str:
    first, *others = places
    text = f"{first}: {message}".strip() if str(first) else message
    if not others:
        return text
    more = "; …" if len(others) > MOST_PLACES else ""
    return (
        f"{text} Likewise {len(others):,} more: {'; '.join(own.cell for own in others[:MOST_PLACES])}{more}."
    )


class Faults:
    def __init__(self) -> None:
        self._errors, self._notes, self._doubts = _Remarks(), _Remarks(), _Remarks()
        self.proposals = Proposals()

    def add(self, message: str, place: Place = NOWHERE, cause: str | None = None) -> None:
        """Many messages of one `cause` in a sheet are shown as the first, with the others' places."""
        self._errors.add(message, place, cause)

    def note(self, message: str, place: Place = NOWHERE, cause: str | None = None) -> None:
        """Say that something was skipped or assumed."""
        self._notes.add(message, place, cause)

    def doubt(self, message: str, place: Place = NOWHERE, cause: str | None = None) -> None:
        """A note that is worth repeating if there turns out to be no plan."""
        self._doubts.add(message, place, cause)

    def ask(self, setting: str, guess: object = None) -> None:
        self.proposals.settings.setdefault(setting, guess)

    def are_in(self, place: Place) -> bool:
        """Whether that sheet has any. What is missing from it may then only follow from those."""
        return self._errors.has(place.sheet)

    @property
    def errors(self) -> list[str]:
        return self._errors.texts()

    @property
    def notes(self) -> list[str]:
        return self._notes.texts()

    @property
    def doubts(self) -> list[str]:
        return self._doubts.texts()

    def warn(self) -> None:
        for text in (*self.doubts, *self.notes):
            warnings.warn(text, InputNote, stacklevel=4)

    def raise_any(self) -> None:
        errors = self.errors
        if len(errors) == 1:
            raise InputError(errors[0])
        if errors:
            more = [f"… and {len(errors) - MOST_SHOWN:,} more."] if len(errors) > MOST_SHOWN else []
            raise InputError(
                "\n- ".join([f"{len(errors):,} things need mending:", *errors[:MOST_SHOWN], *more])
            )
