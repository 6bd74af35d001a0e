"""Building a model in this process, within the time limit."""

import threading
from collections.abc import Callable
from typing import TypeVar

from models.constraints.clock import OutOfTimeError, giving_up_when

Result = TypeVar("Result")

# Pyomo keeps global state while it builds, so two threads must not build at once.
_one_at_a_time = threading.Lock()


def built_in_time(build: Callable[[], Result], stopped: Callable[[], bool]) -> Result | None:
    """The result of `build`, or None if `stopped` comes first."""
    while not _one_at_a_time.acquire(timeout=0.02):
        if stopped():
            return None
    try:
        with giving_up_when(stopped):
            return build()
    except OutOfTimeError:
        return None
    finally:
        _one_at_a_time.release()
