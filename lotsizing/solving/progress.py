"""A live line of time, cost, bound and gap: in a terminal or a notebook, and nowhere else."""

import math
import sys
from contextlib import AbstractContextManager
from typing import Any

from lotsizing.solving.run import Run
from lotsizing.solving.settings import Progress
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


def progress_of(run: Run) -> Progress:
    cost, bound = (
        own if math.isfinite(own) else None for own in map(run.money.in_full, (run.cost, run.bound))
    )
    return Progress(
        run.seconds, cost, bound, None if cost is None or bound is None else relative_gap(cost, bound)
    )


def describe(run: Run) -> str:
    seconds, cost, bound, gap = progress_of(run)
    parts = [f"{seconds:5.1f} s", "no plan yet" if cost is None else f"cost {amount(cost)}"]
    if bound is not None:
        parts.append(f"bound {amount(bound)}")
    if gap is not None:
        parts.append(f"gap {percentage(gap)}" if gap < WIDE_GAP else "bound still far off")
    return "   ".join(parts)


class ProgressLine:
    def __init__(self, run: Run) -> None:
        self._run, self._notebook, wanted = run, in_notebook(), run.settings.progress
        self._shown = (self._notebook or sys.stderr.isatty()) if wanted is None else wanted
        self._last = 0.0
        self._width = 0
        self._handle: Any = None

    def refresh(self) -> bool:
        """Returns whether the user's `watch` asks to stop."""
        run = self._run
        if run.elapsed - self._last < REFRESH_SECONDS:
            return False
        self._last = run.elapsed
        if self._shown:
            self._write(describe(run))
        return run.settings.watch is not None and bool(run.settings.watch(progress_of(run)))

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
