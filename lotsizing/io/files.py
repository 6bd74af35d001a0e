"""Reading text in the encodings that people save, and writing without ever spoiling an old file."""

import codecs
import io
import os
import secrets
import shutil
import stat
import sys
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from models.errors import InputError, InputNote

MAX_FILE_BYTES = 100_000_000
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class LockedError(InputError):
    """The file cannot be replaced, though its folder can be written to."""

    def __init__(self, path: Path) -> None:
        self.fault = f"{path}: is open in another program, such as Excel, or is read-only."
        super().__init__(f"{self.fault} Close it, or name another file.")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1) if path.stat().st_size <= MAX_FILE_BYTES else None
    except OSError as error:
        advice = (
            "If another program has it open, close that."
            if isinstance(error, PermissionError)
            else "Check the path."
        )
        raise InputError(f"cannot be read: {error.strerror}. {advice}") from None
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
        raise write_error(path, error) from None
    _require_unlocked(path)


def _require_unlocked(path: Path) -> None:
    """Windows lets nothing replace a file that another program has open. Renaming it to itself shows that."""
    try:
        if sys.platform == "win32" and path.is_file():
            path.open("r+b").close()
            path.rename(path)
    except OSError as error:
        raise write_error(path, error, existing=True) from None


def refuse_inputs(path: Path, inputs: Iterable[Path]) -> None:
    """An input is a file, or a folder of CSV files."""
    for source in inputs:
        files = [source, *(source.glob("*.[cC][sS][vV]") if source.is_dir() else ())]
        if path.exists() and any(file.exists() and path.samefile(file) for file in files):
            raise InputError(f"{path}: is an input, and would be overwritten. Name another file.")


def keep_copy(path: Path, unless_plan: bool = False) -> None:
    """Of a workbook that is about to be replaced: someone may have typed into it. A plan's can be made again."""
    if path.suffix.lower() != ".xlsx" or not path.is_file():
        return
    with naming(path):
        content = read_bytes(path)
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not (unless_plan and b'name="summary"' in archive.read("xl/workbook.xml")):
            names = (path.with_stem(f"{path.stem}-old{f'-{number}' * (number > 1)}") for number in count(1))
            write_safely(copy := next(own for own in names if not own.exists()), content)
            warnings.warn(f"What {path} held is kept as {copy}.", InputNote, stacklevel=2)


def write_safely(path: Path, content: bytes) -> None:
    write_all({path: content})


def write_all(files: dict[Path, bytes], make_folder: bool = False) -> None:
    """No file is replaced until all have been written in full."""
    drafts, replacing = {path: _draft_for(path) for path in files}, False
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
        replacing = True
        for path in drafts:
            _require_unlocked(path)
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        raise write_error(path, error, existing=replacing) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.chmod(stat.S_IWRITE)  # Windows does not delete the copy of a read-only file
                draft.unlink()


def save_result(files: dict[Path, bytes]) -> Path:
    """Write what took work to get. If one of the files is locked, all get another name, and a warning says which.

    The others' names must start with the stem of the first. Returns where that one is.
    """
    first = next(iter(files))
    try:
        write_all(files)
    except LockedError as error:
        for number in count(2):
            renamed = {
                path.with_name(path.name.replace(first.stem, f"{first.stem}-{number}", 1)): content
                for path, content in files.items()
            }
            if not any(path.exists() for path in renamed):
                write_all(renamed)
                first = next(iter(renamed))
                warnings.warn(
                    f"{error.fault} The result is saved as {first} instead.", InputNote, stacklevel=4
                )
                break
    return first


def suffix_of(path: Path, known: tuple[str, ...]) -> str:
    if path.suffix.lower() not in known:
        raise InputError(
            f"the suffix {path.suffix!r} names no format for this. Use one of: {', '.join(known)}."
        )
    return path.suffix.lower()


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Put the file's name before any error."""
    try:
        yield
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from None


def _draft_for(path: Path) -> Path:
    return path.resolve().with_name(f".lotsizing-{secrets.token_hex(6)}.tmp")


def write_error(path: Path, error: OSError, existing: bool = False) -> InputError:
    """`existing` says that the error came from the file itself, and not from its folder."""
    if existing and isinstance(error, PermissionError):
        return LockedError(path)
    return InputError(
        f"{path}: cannot be written: {error.strerror}. Name a file in a folder that you can write to."
    )
