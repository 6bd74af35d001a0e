"""Standard output and standard error, made safe for any name and any code page."""

import codecs
import os
import sys
import warnings
from typing import Any

from models.errors import InputNote, ProofWarning

STAND_INS = {
    "→": "->",
    "–": "-",
    "−": "-",
    "×": "x",
    "…": "...",
    "≤": "<=",
    "≥": ">=",
    "θ": "theta",
    "²": "^2",
}


def prepare_streams() -> None:
    """Pipes and files get UTF-8, which loses no name, unless PYTHONIOENCODING asks for another encoding."""
    codecs.register_error("lotsizing", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="lotsizing")
    warnings.simplefilter("default", InputNote)
    warnings.showwarning = _show_warning


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(STAND_INS.get(letter) or ascii(letter)[1:-1] for letter in letters), error.end


def _show_warning(message: Warning | str, category: type[Warning], *where: Any, **named: Any) -> None:
    print(f"{'Warning' if category is ProofWarning else 'Note'}: {message}", file=sys.stderr)
