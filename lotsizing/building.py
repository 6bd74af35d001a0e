"""Building Pyomo models within a time limit."""

import ctypes
import logging
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")
SHORT_TURN = 2e-4
"""The build holds the GIL. A search on another core needs it for moments, and must not wait 5 ms each time."""

# Pyomo keeps global state while it builds, so two threads must not build at once.
_one_at_a_time = threading.Lock()


class BuildAbandonedError(Exception):
    """The solve was stopped while its model was still being built."""


logging.getLogger("pyomo.core").addFilter(
    lambda record: BuildAbandonedError.__name__ not in record.getMessage()
)


def interruptibly(build: Callable[[], Result], stopped: Callable[[], bool]) -> Result | None:
    """The result of `build`, or None if `stopped` comes first.

    Pyomo has no way to cancel, so the build runs on a thread of its own, in which we raise an exception.
    """
    while not _one_at_a_time.acquire(timeout=0.02):
        if stopped():
            return None
    results: list[Result] = []
    errors: list[BaseException] = []
    done, gate = threading.Event(), threading.Lock()

    def work() -> None:
        try:
            try:
                results.append(build())
            finally:
                with gate:
                    done.set()
        except BaseException as error:
            errors.append(error)

    def abandon() -> None:
        with gate:
            if not done.is_set():
                identity = ctypes.c_ulong(thread.ident or 0)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, ctypes.py_object(BuildAbandonedError))

    def unless_abandoned(lost: Any) -> None:
        if lost.exc_type is not BuildAbandonedError:
            usual_hook(lost)

    thread = threading.Thread(target=work, daemon=True)
    usual_turn, usual_hook = sys.getswitchinterval(), sys.unraisablehook
    sys.setswitchinterval(SHORT_TURN)
    sys.unraisablehook = unless_abandoned
    try:
        thread.start()
        while thread.is_alive():
            thread.join(0.02)
            if not done.is_set() and stopped():
                return None
    finally:
        # An exception that lands in a finaliser is lost, so it may take several.
        for _ in range(4):
            abandon()
            thread.join(0.05)
        sys.unraisablehook = usual_hook
        sys.setswitchinterval(usual_turn)
        _one_at_a_time.release()
    if errors:
        raise errors[0]
    return results[0]
