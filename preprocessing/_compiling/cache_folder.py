"""Where compiled code is kept.

numba would look by itself, but on Windows its test of a folder that cannot be written never ends.
"""

import os
import secrets
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

BESIDE_SOURCE = Path("__pycache__")
HOME = Path(__file__).resolve().parent.parent


@cache
def cache_folder(source: Path = HOME) -> Path | None:
    """For the code in that folder: the first place that takes a file, or None. BESIDE_SOURCE is relative."""
    return next((folder for folder in _candidates() if _takes_a_file(source / folder)), None)


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute()
    yield BESIDE_SOURCE
    usual = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}.get(sys.platform, "~/.cache")
    own = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME") or usual
    if (folder := Path(os.path.expanduser(own)) / "numba").is_absolute():  # noqa: PTH111, there may be no home
        yield folder


def _takes_a_file(folder: Path) -> bool:
    probe = folder / f".lotsizing-{secrets.token_hex(6)}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True
