"""What the views share. Users' text goes into labels and values only, never into markup or props."""

import math
import re
from collections.abc import Callable
from typing import Any, Protocol

from nicegui import ui

from lotsizing.board.desk import Desk
from lotsizing.board.work import Work
from models.errors import InputError, shorten

Action = Callable[[], str | None]
FIELD = "dense outlined hide-bottom-space"
GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


class Host(Protocol):
    """The page, as its parts see it."""

    desk: Desk

    def act(self, action: Action) -> bool: ...
    async def act_slowly(self, doing: str, action: Action) -> None: ...
    def say(self, text: str, is_fault: bool = False) -> None: ...
    def travel(self, way: int) -> None: ...
    def picks_files(self, button: ui.button) -> ui.button: ...
    def draw(self) -> None: ...


class View:
    """It is built anew when other work is opened, and brought up to date only while it shows."""

    classes = "scrolling"

    def __init__(self, page: Host) -> None:
        self.page, self.root = page, box(f"view {self.classes}")
        self._built: Any = self
        self._shown: Any = self

    @property
    def work(self) -> Work:
        assert self.page.desk.work is not None
        return self.page.desk.work

    def show(self, is_shown: bool) -> None:
        self.root.visible, work = is_shown, self.page.desk.work
        if is_shown and self._built is not work:
            self._built, self._shown = work, self
            with self.root.clear():
                self.build()
        if is_shown and work and self._shown != (state := (work.position, *work.scenarios)):
            self._shown = state
            self.update()

    def build(self) -> None:
        raise NotImplementedError

    def update(self) -> None:
        """Called when a scenario has changed."""


def box(classes: str = "", tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def named(element: Any, name: str) -> Any:
    """For screen readers, and for the pointer."""
    element.props.update({"aria-label": name, "title": name})
    return element


def button(text: str, on_click: Callable[..., Any] | None = None, icon: str | None = None) -> ui.button:
    return ui.button(text, icon=icon, on_click=on_click).props("outline dense no-caps").classes("plain")


def heading(text: str) -> ui.label:
    return ui.label(text).classes("heading").props("role=heading aria-level=2")


def number_field(label: str) -> ui.input:
    """For `typed_number`. A browser's own field for numbers drops a comma, which makes 125 of 12,5."""
    return ui.input(label).props(f"{FIELD} inputmode=decimal autocomplete=off")


def as_typed(number: float | None) -> str:
    return "" if number is None else f"{number:.10g}"


def typed_number(place: str, typed: Any) -> float | None:
    """As the page writes numbers: a comma only groups thousands."""
    if not (text := str("" if typed is None else typed).strip()):
        return None
    try:
        number = float(text.replace(",", "") if GROUPED.fullmatch(text) else text)
    except ValueError:
        raise InputError(f"{place}: {shorten(text)} is no number here. Write it as 1200 or 7.5.") from None
    if not 0 <= number < math.inf:
        raise InputError(f"{place}: must be 0 or more, not {shorten(text)}.")
    return number


def choice(label: str, options: Any, value: Any = None, **more: Any) -> ui.select:
    return ui.select(options, label=label, value=value, **more).props(f"{FIELD} options-dense")
