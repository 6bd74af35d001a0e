"""How inner loops are compiled: cached on disk, and free of the GIL so that each core can run one."""

import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import config, njit, types

from preprocessing.cache_folder import BESIDE_SOURCE, cache_folder
from preprocessing.lean_pipeline import LeanPipeline

Function = TypeVar("Function", bound=Callable[..., Any])
KERNEL_OPTIONS = {
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
    "pipeline_class": LeanPipeline,
}
STEP_OPTIONS = {**KERNEL_OPTIONS, "no_cpython_wrapper": True}


def record(whole: str = "", real: str = "") -> np.dtype:
    """A record type with these integer and floating-point fields."""
    return np.dtype(
        [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()], align=True
    )


def compiled(function: Function) -> Function:
    """A loop that Python calls, and that may make arrays."""
    return cast(Function, _cached(njit(nogil=True, error_model="numpy")(function)))


def kernel(function: Function) -> Function:
    """A loop that Python calls, and that works in the arrays it is given.

    Without numba's reference counting, passing arrays between functions costs no atomic operations.
    """
    return cast(Function, _cached(njit(nogil=True, **KERNEL_OPTIONS)(function)))


def step(function: Function) -> Function:
    """A part of a kernel. Only compiled code can call it, which halves the time to compile it."""
    return cast(Function, _compiled_once(njit(**STEP_OPTIONS)(function)))


def inlined(function: Function) -> Function:
    """A step so short that calling it would cost more than running it."""
    return cast(Function, _compiled_once(njit(forceinline=True, **STEP_OPTIONS)(function)))


def _compiled_once(dispatcher: Any) -> Any:
    """numba would compile the function again for each constant and each width of integer that it is given."""

    def widened(arguments: Any, keywords: Any) -> Any:
        kinds = (
            types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind) for kind in arguments
        )
        return type(dispatcher).get_call_template(dispatcher, tuple(kinds), keywords)

    dispatcher.get_call_template = widened
    return dispatcher


def _cached(dispatcher: Any) -> Any:
    """Where no folder can be written, or compiling is switched off, the loop still runs."""
    source = Path(inspect.getfile(getattr(dispatcher, "py_func", dispatcher))).parent
    if (folder := cache_folder(source)) is None:
        return dispatcher
    usual, config.CACHE_DIR = config.CACHE_DIR, "" if folder == BESIDE_SOURCE else str(folder)
    try:
        dispatcher.enable_caching()
        # numba watches only the function's own file, but the steps compiled into it live in its neighbours.
        dispatcher._cache._cache_file._source_stamp = _stamp(source)
    except (RuntimeError, AttributeError):
        pass
    finally:
        config.CACHE_DIR = usual
    return dispatcher


@cache
def _stamp(folder: Path) -> tuple[tuple[str, int], ...]:
    files = sorted(path for path in folder.glob("*.py") if b"preprocessing.jit" in path.read_bytes())
    return tuple((path.name, path.stat().st_mtime_ns) for path in files)
