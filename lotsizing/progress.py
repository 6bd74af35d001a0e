"""A live line of time, cost, bound and gap: in a terminal or a notebook, and nowhere else."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from lotsizing.run import Run

REFRESH_SECONDS = 0.2


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def describe(run: Run, in_full: Callable[[float], float]) -> str:
    cost, bound = in_full(run.cost), in_full(run.bound)
    parts = [f"{run.seconds:5.1f} s", f"cost {cost:,.7g}" if cost < math.inf else "no plan yet"]
    if math.isfinite(bound):
        parts.append(f"bound {bound:,.7g}")
    if 0 < bound <= cost < math.inf:
        parts.append(f"gap {(cost - bound) / bound:.2%}")
    return "   ".join(parts)


class ProgressLine:
    """`wanted` None shows the line where someone is watching. `in_full` turns the run's costs into the user's."""

    def __init__(self, run: Run, wanted: bool | None, in_full: Callable[[float], float]) -> None:
        self._in_full = in_full
        self._run, self._notebook = run, in_notebook()
        self._shown = (self._notebook or sys.stderr.isatty()) if wanted is None else wanted
        self._last = 0.0
        self._width = 0
        self._handle: Any = None

    def refresh(self) -> None:
        if self._shown and self._run.seconds - self._last >= REFRESH_SECONDS:
            self._last = self._run.seconds
            self._write(describe(self._run, self._in_full))

    def close(self) -> None:
        if self._handle is not None:
            self._write(describe(self._run, self._in_full))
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


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say so, once, if numba has to compile. Loading compiled code from the cache says nothing."""
    from numba.core import event

    class Announcer(event.Listener):
        said = False

        def on_start(self, happening: Any) -> None:
            if not self.said:
                self.said = True
                print("Compiling, for this first run only. It takes under 30 s.", file=sys.stderr, flush=True)

        def on_end(self, happening: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield
