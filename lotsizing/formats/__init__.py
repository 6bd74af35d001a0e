"""Problems and plans to and from files. The suffix picks the format."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotsizing.formats import benchmarks, json_text
from lotsizing.formats.files import read_text, write_safely
from models.errors import InputError
from models.plan import PlanRecord
from models.problem import Problem, from_dict

if TYPE_CHECKING:
    from lotsizing.plan import Plan

PARSERS: dict[str, Callable[[str], Any]] = {
    ".json": json_text.parse,
    ".psp": benchmarks.parse_psp,
    ".dzn": benchmarks.parse_dzn,
    ".dat": benchmarks.parse_dat,
}
PLAN_SUFFIXES = (".json",)


def read(path: str | PathLike[str]) -> Problem:
    """The problem in a `.json`, `.psp`, `.dzn` or `.dat` file."""
    path = Path(path)
    with _naming(path):
        return from_dict(PARSERS[suffix_of(path, tuple(PARSERS))](read_text(path)))


def write(problem: Problem, path: str | PathLike[str]) -> None:
    """Save a problem as JSON."""
    with _naming(Path(path)):
        suffix_of(Path(path), (".json",))
    write_safely(Path(path), json_text.dump(problem.to_dict()).encode())


def read_plan_record(path: str | PathLike[str]) -> PlanRecord:
    with _naming(Path(path)):
        return PlanRecord.read(json_text.parse(read_text(Path(path))))


def write_plan(plan: "Plan", path: str | PathLike[str]) -> None:
    with _naming(Path(path)):
        suffix_of(Path(path), PLAN_SUFFIXES)
    write_safely(Path(path), json_text.dump(plan.to_dict()).encode())


def suffix_of(path: Path, known: tuple[str, ...]) -> str:
    if path.suffix.lower() not in known:
        raise InputError(
            f"the suffix {path.suffix!r} names no format for this. Use one of: {', '.join(known)}."
        )
    return path.suffix.lower()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
