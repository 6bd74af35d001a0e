"""The board's work on disk: a folder for each source, with a copy of it and a file for each step of its history."""

import gzip
import json
import shutil
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from filelock import FileLock, Timeout
from platformdirs import user_data_path
from pydantic import BaseModel

from lotsizing.io.files import read_bytes, write_all, write_error, write_safely
from models.errors import InputError, shorten
from models.problems.base import check_version

WORK_VERSION, MOST_STEPS, MOST_RECENT = 1, 200, 12
INDEX, SOURCE = "work.json", "source"


class Source(NamedTuple):
    """What is read: one file, or the CSV files of a folder."""

    title: str
    files: Mapping[str, bytes]
    is_folder: bool = False
    identity: str = ""
    """In place of the files, for an example, whose bytes hold the time at which they were made."""


class Index(BaseModel):
    version: int = WORK_VERSION
    title: str
    file: str = ""
    """Empty for a folder."""
    identity: str
    options: dict[str, Any]
    """Those of `inspect`, the mapping among them."""
    form: dict[str, Any] | None = None
    """A mapping that is being chosen."""
    labels: list[str] = []
    """Of the steps, the oldest first."""
    dropped: int = 0
    done: int = 0
    """How many of the steps are in effect. The others are undone."""
    current: int = 0
    time_limit: float = 20
    change_cost: float | None = None


class Folder:
    """One piece of work. Only the board that holds its lock writes to it."""

    def __init__(self, path: Path, index: Index, lock: FileLock) -> None:
        self.path, self.index, self._lock = path, index, lock

    @property
    def source(self) -> Path:
        return self.path / SOURCE / self.index.file

    def as_source(self) -> Source:
        files = {own.name: read_bytes(own) for own in (self.path / SOURCE).iterdir()}
        return Source(self.index.title, files, not self.index.file, self.index.identity)

    def note(self, **changes: Any) -> None:
        index = self.index.model_copy(update=changes)
        write_safely(self.path / INDEX, index.model_dump_json().encode())
        self.index = index

    def add_step(self, label: str, state: Any, current: int) -> None:
        """The index is written last, so it never names a step that is not whole."""
        index = self.index
        labels = [*index.labels[: index.done], label]
        write_safely(self._step(len(labels)), gzip.compress(json.dumps(state).encode(), 1))
        oldest, excess = self._step(0), int(len(labels) > MOST_STEPS)
        self.note(
            labels=labels[excess:], done=len(labels) - excess, dropped=index.dropped + excess, current=current
        )
        if excess:
            oldest.unlink(missing_ok=True)

    def state_after(self, steps: int) -> Any:
        """None before the very first."""
        if not steps + self.index.dropped:
            return None
        with _undamaged(self._step(steps)):
            return json.loads(gzip.decompress(self._step(steps).read_bytes()))

    def close(self, unless_worked_on: bool = False) -> None:
        """With `unless_worked_on`, one without a step is deleted."""
        self._lock.release()
        if unless_worked_on and not self.index.labels:
            shutil.rmtree(self.path, ignore_errors=True)

    def _step(self, number: int) -> Path:
        return self.path / f"step-{number + self.index.dropped}.json.gz"


class Store:
    def __init__(self, folder: Path | None) -> None:
        self.folder = (folder or user_data_path("lotsizing", appauthor=False) / "board").resolve()
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{self.folder}: cannot be made: {error.strerror}. Give --folder.") from None

    def recent(self) -> list[tuple[Path, Index, float]]:
        """The latest first, each with the time of its last change."""
        found = []
        for path in self.folder.glob(f"*/{INDEX}"):
            with suppress(OSError, InputError):
                found.append((path.parent, _read_index(path.parent), path.stat().st_mtime))
        return sorted(found, key=lambda own: -own[2])[:MOST_RECENT]

    def reopen(self, path: Path) -> Folder:
        if (lock := _locked(path)) is None:
            raise InputError(f"{_read_index(path).title} is open in another board. Use that one, or end it.")
        return Folder(path, _read_index(path), lock)

    def open(self, source: Source, options: dict[str, Any], held: Folder | None) -> Folder:
        """The same files, read the same way, are the same work. While another board has that, a second is begun."""
        files = {_plain_name(name): content for name, content in source.files.items()}
        identity = source.identity or _digest({name: sha256(own).hexdigest() for name, own in files.items()})
        key = _digest([identity, options])
        for path in (self.folder / f"{key}-{number}" for number in count(1)):
            if held is not None and path == held.path:
                return held
            if (lock := _locked(path)) is None:
                continue
            if (path / INDEX).exists():
                return Folder(path, _read_index(path), lock)
            write_all({path / SOURCE / name: content for name, content in files.items()}, make_folder=True)
            file = "" if source.is_folder else next(iter(files))
            folder = Folder(
                path, Index(title=source.title, file=file, identity=identity, options=options), lock
            )
            folder.note()
            return folder
        raise AssertionError("unreachable")


def _digest(fields: Any) -> str:
    return sha256(json.dumps(fields, sort_keys=True, default=str).encode()).hexdigest()[:16]


def _plain_name(name: str) -> str:
    """A browser may send a path."""
    plain = PureWindowsPath(name).name
    if not plain.strip(". ") or not plain.isprintable() or len(plain.encode()) > 200:
        raise InputError(f"{shorten(name)} cannot be the name of a file. Rename it.")
    return plain


def _locked(path: Path) -> FileLock | None:
    lock = FileLock(path / "lock", thread_local=False)
    try:
        path.mkdir(exist_ok=True)
        lock.acquire(blocking=False)
    except Timeout:
        return None
    except OSError as error:
        raise write_error(path, error) from None
    return lock


def _read_index(folder: Path) -> Index:
    with _undamaged(folder / INDEX):
        fields = json.loads((folder / INDEX).read_bytes())
        check_version(fields["version"], WORK_VERSION, "board's work")
        return Index(**fields)


@contextmanager
def _undamaged(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, EOFError, ValueError, KeyError, TypeError, zlib.error):
        raise InputError(
            f"{path}: is missing or damaged. Move its folder away to begin that work anew."
        ) from None
