"""Reading text in the encodings that people save, and writing without ever spoiling an old file."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from models.errors import InputError

MAX_FILE_BYTES = 100_000_000
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1) if path.stat().st_size <= MAX_FILE_BYTES else None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path.") from None
    if content is None or len(content) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES // 10**6} MB. Split the problem.")
    return content


def read_text(path: Path) -> str:
    content = read_bytes(path)
    try:
        return (
            content.decode(unicode_encoding(content)).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
        )
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: is not Unicode text. Save the file as UTF-8.") from None


def unicode_encoding(content: bytes) -> str:
    """The encoding that a byte-order mark names, or that the zero bytes of UTF-16 give away; else UTF-8."""
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:200:2].count(0), content[1:200:2].count(0)
    if 8 * max(even, odd) < len(content[:200]):
        return "utf-8"
    return "utf-16-le" if odd > even else "utf-16-be" if even > odd else "utf-8"


def require_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Find out before the work, not after it, that its result cannot be saved."""
    try:
        refuse_inputs(path, inputs)
        if path.is_dir():
            raise InputError(f"{path}: is a folder. Name a file.")
        draft = _draft_for(path)
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise _write_error(path, error) from None


def refuse_inputs(path: Path, inputs: Iterable[Path]) -> None:
    """An input is a file, or a folder of CSV files."""
    for source in inputs:
        files = [source, *(source.glob("*.[cC][sS][vV]") if source.is_dir() else ())]
        if path.exists() and any(file.exists() and path.samefile(file) for file in files):
            raise InputError(f"{path}: is an input, and would be overwritten. Name another file.")


def write_safely(path: Path, content: bytes) -> None:
    write_all({path: content})


def write_all(files: dict[Path, bytes], make_folder: bool = False) -> None:
    """No file is replaced until all have been written in full."""
    drafts = {path: _draft_for(path) for path in files}
    try:
        for path, draft in drafts.items():
            if make_folder:
                path.parent.mkdir(exist_ok=True)
            with draft.open("xb") as file:
                file.write(files[path])
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, draft)
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        raise _write_error(path, error) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def suffix_of(path: Path, known: tuple[str, ...]) -> str:
    if path.suffix.lower() not in known:
        raise InputError(
            f"the suffix {path.suffix!r} names no format for this. Use one of: {', '.join(known)}."
        )
    return path.suffix.lower()


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before any error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from None


def _draft_for(path: Path) -> Path:
    return path.resolve().with_name(f".lotsizing-{secrets.token_hex(6)}.tmp")


def _write_error(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written: {error.strerror}. Name a file in a folder that you can write to."
    )
