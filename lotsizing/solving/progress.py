"""A live line of time, cost, bound and gap: in a terminal or a notebook, and nowhere else."""

import math
import sys
from contextlib import AbstractContextManager
from typing import Any

from lotsizing.solving.run import Run
from models.wording import WIDE_GAP, amount, percentage
from preprocessing.tolerance import relative_gap

REFRESH_SECONDS = 0.2
COMPILING_ONCE = "Compiling, for this first run only. It takes about a minute."
COMPILING_AGAIN = (
    "Compiling, which takes about a minute. No folder can be written to keep the result in, "
    "so every run will. Set NUMBA_CACHE_DIR to a folder that you can write to."
)


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def describe(run: Run) -> str:
    cost, bound = run.money.in_full(run.cost), run.money.in_full(run.bound)
    parts = [f"{run.seconds:5.1f} s", f"cost {amount(cost)}" if math.isfinite(cost) else "no plan yet"]
    if math.isfinite(bound):
        parts.append(f"bound {amount(bound)}")
    if math.isfinite(cost) and math.isfinite(bound):
        gap = relative_gap(cost, bound)
        parts.append(f"gap {percentage(gap)}" if gap < WIDE_GAP else "bound still far off")
    return "   ".join(parts)


class ProgressLine:
    def __init__(self, run: Run) -> None:
        self._run, self._notebook, wanted = run, in_notebook(), run.settings.progress
        self._shown = (self._notebook or sys.stderr.isatty()) if wanted is None else wanted
        self._last = 0.0
        self._width = 0
        self._handle: Any = None

    def refresh(self) -> None:
        if self._shown and self._run.seconds - self._last >= REFRESH_SECONDS:
            self._last = self._run.seconds
            self._write(describe(self._run))

    def close(self) -> None:
        if self._handle is not None:
            self._write(describe(self._run))
        elif self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)

    def _write(self, text: str) -> None:
        if not self._notebook:
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = max(self._width, len(text))
        elif self._handle is None:
            display = sys.modules["IPython.display"].display
            self._handle = display({"text/plain": text}, raw=True, display_id=True)
        else:
            self._handle.update({"text/plain": text}, raw=True)


def announcing_compilation() -> AbstractContextManager[None]:
    """Say so, once, if numba has to compile. Loading compiled code from the cache says nothing."""
    from preprocessing.jit import on_first_compilation

    return on_first_compilation(
        lambda kept: print(COMPILING_ONCE if kept else COMPILING_AGAIN, file=sys.stderr, flush=True)
    )
