"""Giving up a build that has run out of time. Pyomo cannot cancel one, so the builders look at the clock."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_is_late: ContextVar[Callable[[], bool]] = ContextVar("is_late", default=lambda: False)


class OutOfTimeError(Exception):
    """The solve was stopped while its model was being built."""


@contextmanager
def giving_up_when(is_late: Callable[[], bool]) -> Iterator[None]:
    """For this thread alone. Once `is_late` is true, it must stay so."""
    token = _is_late.set(is_late)
    try:
        yield
        look_at_clock()
    finally:
        _is_late.reset(token)


def look_at_clock() -> None:
    """For use between components. Pyomo logs an error that is raised inside one."""
    if _is_late.get()():
        raise OutOfTimeError


def skipped_when_late(rule: Callable[..., Any]) -> Callable[..., Any]:
    """For the rule of a constraint that can take seconds. What is left of it is skipped, and the model discarded."""
    from pyomo.core import Constraint

    look_at_clock()
    is_late = _is_late.get()

    def unless_late(*index: Any) -> Any:
        return Constraint.Skip if is_late() else rule(*index)

    unless_late.__name__ = rule.__name__
    return unless_late
