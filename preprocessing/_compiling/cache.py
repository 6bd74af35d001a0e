"""Keeping compiled code on disk, and renewing it when a file that it was made from changes."""

import inspect
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba import config

from preprocessing._compiling.cache_folder import BESIDE_SOURCE, cache_folder

STAMP = "compiled-from.txt"


def cached(dispatcher: Any) -> Any:
    """Where no folder can be written, or compiling is switched off, the loop still runs."""
    source = Path(inspect.getfile(getattr(dispatcher, "py_func", dispatcher))).parent
    if (folder := cache_folder(source)) is None:
        return dispatcher
    usual, config.CACHE_DIR = config.CACHE_DIR, "" if folder == BESIDE_SOURCE else str(folder)
    try:
        with suppress(RuntimeError, AttributeError):
            dispatcher.enable_caching()
            _drop_if_stale(source, Path(dispatcher.stats.cache_path))
    finally:
        config.CACHE_DIR = usual
    return dispatcher


@cache
def _drop_if_stale(source: Path, kept: Path) -> None:
    """numba watches only a function's own file, but the steps compiled into it live in its neighbours."""
    texts = (path.read_bytes() for path in sorted(source.glob("*.py")))
    stamp = sha256(b"".join(text for text in texts if b"preprocessing.jit" in text)).hexdigest()
    with suppress(OSError):
        if not (kept / STAMP).exists() or (kept / STAMP).read_text("ascii", "replace") != stamp:
            for index in kept.glob("*.nbi"):
                index.unlink(missing_ok=True)
            (kept / STAMP).write_text(stamp, "ascii")
