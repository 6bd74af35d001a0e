"""Tables and lists of findings, which are only read."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from nicegui import ui

from lotsizing.reporting.attention import Entry, Finding

MOST_ENTRIES = 100
Part = tuple[Any, ...]
"""A tag, its classes, and a text or further parts. One that can be chosen has a key too."""


class Texts(ui.element, component="texts.js"):
    def __init__(self, *parts: Part) -> None:
        super().__init__()
        self.draw(parts)

    def draw(self, parts: Iterable[Part]) -> None:
        self.props["parts"] = json.dumps(list(parts))


def table(head: Sequence[str], rows: Iterable[Sequence[str]], classes: str = "") -> None:
    tagged = [("th", head)] * bool(head) + [("td", row) for row in rows]
    cells = [("tr", "", [(tag, "", cell) for cell in row]) for tag, row in tagged]
    Texts(("table", f"facts {classes}", cells))


def listed(finding: Finding, kind: str = "", has_links: bool = False) -> Part:
    """With links, each entry that has a place is a button, whose key `place_of` reads."""
    parts: list[Part] = [("div", "title", finding.title)]
    for text, *place in finding.entries[:MOST_ENTRIES]:
        is_link = has_links and place[:2] != [None, None]
        parts.append(("button", "entry", text, json.dumps(place)) if is_link else ("div", "entry", text))
    if (more := len(finding.entries) - MOST_ENTRIES) > 0:
        parts.append(("div", "quiet", f"and {more:,} more"))
    return "div", f"finding {kind or 'urgent' * finding.is_urgent}", parts


def place_of(key: str) -> Entry:
    return Entry("", *json.loads(key))


def notice(title: str, lines: Sequence[str], kind: str) -> None:
    if lines:
        Texts(listed(Finding(title, [Entry(line) for line in lines]), kind))
