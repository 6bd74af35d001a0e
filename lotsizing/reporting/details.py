"""A problem's details, as they stand beside a plan."""

import re
from collections.abc import Mapping
from typing import Any

from models.problems.base import PeriodProblem
from models.problems.details import DUE, GROUPS, Columns, Order
from models.problems.kinds import Problem

DESCRIBING = re.compile(
    r"descr|\bdesc\b|_desc|bezeich|beschreib|text|benenn|denomin|maktx|name|nome|nombre", re.I
)
MOST_TEXTS, LONGEST_TEXT = 2, 30
"""What names an order in a sentence."""


def details_of(problem: Problem, lot: Mapping[str, Any]) -> Columns:
    """Those of its item, and then of its line or job, whose heading says so where the item has the same."""
    found: Columns = {}
    headings: set[str] = set()
    for key, group in GROUPS.items():
        entries = getattr(problem.details, group)
        name = lot.get(key, lot.get("family") if key == "item" else None)
        found |= {
            f"{key} {own}" if own in headings else own: text for own, text in entries.get(name, {}).items()
        }
        headings |= set(next(iter(entries.values()), ())) | set(found)
    return found


def description_of(problem: PeriodProblem) -> list[str]:
    """By item: the first column whose heading says that it describes or names it."""
    entries = [problem.details.items.get(name, {}) for name in problem.items]
    headings = dict.fromkeys(heading for own in entries for heading in own if DESCRIBING.search(heading))
    heading = min(headings, key=lambda own: "nam" in own.casefold(), default="")
    return [own.get(heading, "") for own in entries]


def order_name(order: Order) -> str:
    texts = [text[:LONGEST_TEXT] for heading, text in order.columns.items() if heading != DUE]
    return ", ".join(texts[:MOST_TEXTS])
