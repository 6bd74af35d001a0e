"""The uses of numba's insides. Each is tried once per version of numba, and left out if it does not work there.

`docs/benchmarks.md` has what each saves. LOTSIZING_SHORTCUTS names those to use, for measuring that.
"""

import os
import sys
import warnings
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from typing import Any

import numba
import numpy as np
from numba import njit, types

from preprocessing._compiling.cache_folder import HOME, cache_folder

SHORTCUTS = ("uncounted", "unwrapped", "once")


class Compiler:
    """numba, with some of the shortcuts."""

    def __init__(self, shortcuts: Collection[str]) -> None:
        self._shortcuts = shortcuts
        self._options: dict[str, Any] = {"error_model": "numpy"}
        if "uncounted" in shortcuts:
            self._options["_nrt"] = False  # no atomic counting of references where arrays are passed
        if "unwrapped" in shortcuts:
            self._options["no_cfunc_wrapper"] = True

    def kernel(self, function: Any) -> Any:
        return njit(nogil=True, **self._options)(function)

    def step(self, function: Any, **options: Any) -> Any:
        if "unwrapped" in self._shortcuts:
            options["no_cpython_wrapper"] = True  # only compiled code calls it
        dispatcher = njit(**self._options, **options)(function)
        return _compiled_once(dispatcher) if "once" in self._shortcuts else dispatcher


def _compiled_once(dispatcher: Any) -> Any:
    """numba would compile the function again for each constant and each width of integer that it is given."""

    def widened(arguments: Any, keywords: Any) -> Any:
        kinds = (
            types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind) for kind in arguments
        )
        return type(dispatcher).get_call_template(dispatcher, tuple(kinds), keywords)

    dispatcher.get_call_template = widened
    return dispatcher


@cache
def usable_shortcuts() -> tuple[str, ...]:
    if (chosen := os.environ.get("LOTSIZING_SHORTCUTS")) is not None:
        return tuple(chosen.split())
    folder = cache_folder()
    note = (
        folder and HOME / folder / f"lotsizing-numba-{numba.__version__}-{sys.implementation.cache_tag}.txt"
    )
    with suppress(OSError, ValueError):
        if note and (text := note.read_text("ascii")).endswith("\n"):
            return tuple(text.split())
    usable = SHORTCUTS if _works(SHORTCUTS) else _those_that_work()
    with suppress(OSError):
        if note:
            note.write_text(" ".join(usable) + "\n", "ascii")
    return usable


def _those_that_work() -> tuple[str, ...]:
    usable: tuple[str, ...] = ()
    for shortcut in SHORTCUTS:
        usable += (shortcut,) * _works((*usable, shortcut))
    return usable


def _works(shortcuts: Collection[str]) -> bool:
    """Whether a tiny kernel with a step compiles, and gives the right result."""
    try:
        with warnings.catch_warnings(action="ignore"):
            compiler = Compiler(shortcuts)
            step = compiler.step(lambda values, place: values[place])
            return bool(compiler.kernel(lambda values: step(values, 1))(np.array([2.0, 3.0])) == 3)
    except Exception:  # whatever has changed in numba
        return False
