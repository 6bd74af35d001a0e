"""What all open pages share: the work that is open, the solve that is running, and the last message."""

import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from lotsizing.board import sources
from lotsizing.board.store import Folder, Source, Store
from lotsizing.board.work import Work
from lotsizing.plan import Plan
from lotsizing.reporting.words import verdict_in_words
from lotsizing.solving.settings import Progress
from models.errors import InputError, InputNote, ProofWarning, SolverError
from models.wording import amount

EXPECTED = (InputError, SolverError, MemoryError)
LAST_SOLVE_SECONDS = 10
"""How long the end of the program waits for a solve to hand in its plan."""


class Message(NamedTuple):
    text: str = ""
    is_fault: bool = False


@dataclass
class Solving:
    thread: threading.Thread
    time_limit: float
    change_cost: float | None
    progress: Progress | None = None
    """None while it loads or compiles."""
    stop: threading.Event = field(default_factory=threading.Event)

    def watch(self, progress: Progress) -> bool:
        self.progress = progress
        return self.stop.is_set()


class Desk:
    """`revision` rises with each change, and a page draws itself again when it sees that."""

    def __init__(self, store: Store) -> None:
        self.store, self.message, self.revision = store, Message(), 0
        self.work: Work | None = None
        self.solving: Solving | None = None
        self._changing = threading.Lock()

    def begin(self, path: Path | None, options: dict[str, Any]) -> None:
        """Without a path, the latest work goes on."""
        given = {name: value for name, value in options.items() if value is not None}
        if path is not None:
            mapping = {"mapping": sources.mapping_at(Path(given["mapping"]))} if "mapping" in given else {}
            source = sources.at_path(path)
            self.attempt(lambda: self.open(source, given | mapping))
        elif given:
            raise InputError(f"--{next(iter(given)).replace('_', '-')}: needs the PROBLEM that it is for.")
        elif recent := self.store.recent():
            self.attempt(lambda: self.reopen(recent[0][0]))

    def attempt(self, action: Callable[[], str | None]) -> bool:
        """Every change goes through here, one at a time. What it returns, or its error, becomes the message."""
        if self.solving is not None or not self._changing.acquire(blocking=False):
            doing = (
                "A solve is running. Stop it first" if self.solving else "A file is being read. Wait for that"
            )
            self.say(Message(f"{doing}, and then try again.", True))
            return False
        try:
            self.say(Message(action() or ""))
        except EXPECTED as error:
            self.report(error)
            return False
        finally:
            self._changing.release()
        return True

    def say(self, message: Message) -> None:
        self.message, self.revision = message, self.revision + 1

    def report(self, error: BaseException) -> None:
        text = str(error) or "Out of memory. Split the problem, or use a larger machine."
        if not isinstance(error, EXPECTED):
            text = f"That failed, which is a fault of ours. Your work is as it was. {error!r}"
        self.say(Message(text, True))

    def open(self, source: Source, options: dict[str, Any]) -> str:
        return self._turn_to(self.store.open(source, options, self.work and self.work.folder))  # type: ignore[arg-type]

    def reopen(self, path: Path) -> str:
        return "" if self.work and self.work.folder.path == path else self._turn_to(self.store.reopen(path))

    def take(self, files: Mapping[str, bytes]) -> str:
        """A mapping by itself is for the source that is open."""
        source, mapping = sources.dropped(files)
        if source is not None:
            return self.open(source, {} if mapping is None else {"mapping": mapping})
        if self.work is None or mapping is None:
            raise InputError("Drop the workbook first, or together with its mapping.")
        return self.read_with(mapping)

    def read_with(self, mapping: dict[str, Any]) -> str:
        """Another mapping may give another problem, so it begins other work. The present one stays, if it has steps."""
        assert self.work is not None
        folder = self.work.folder
        said = self.open(folder.as_source(), folder.index.options | {"mapping": sources.as_stored(mapping)})
        if self.work.folder is not folder:
            folder.close(unless_worked_on=True)
        return said

    def solve(self) -> str:
        assert self.work is not None
        index, thread = self.work.folder.index, threading.Thread(target=self._solve, daemon=True)
        has_start = self.work.scenario.edited is not None
        self.solving = Solving(thread, index.time_limit, (index.change_cost or None) if has_start else None)
        self.solving.thread.start()
        return ""

    def stop(self) -> None:
        if (solving := self.solving) is not None:
            solving.stop.set()

    def close(self) -> None:
        if (solving := self.solving) is not None:
            solving.stop.set()
            solving.thread.join(LAST_SOLVE_SECONDS)

    def _turn_to(self, folder: Folder) -> str:
        """A file that no mapping can help leaves the present work open."""
        if self.work is None or folder is not self.work.folder:
            try:
                work = Work(folder)
                if work.found is None and work.form is None:
                    raise InputError(work.fault)
            except BaseException:
                folder.close(unless_worked_on=True)
                raise
            folder.note()
            if self.work is not None:
                self.work.folder.close(unless_worked_on=self.work.is_blank)
            self.work = work
        title = folder.index.title
        if self.work.found is None:
            return f"Reading {title} has stopped."
        return f"Opened {title}{', with your earlier work' * bool(folder.index.labels)}."

    def _solve(self) -> None:
        work, solving = self.work, self.solving
        assert work is not None and solving is not None
        settings = {"time_limit": solving.time_limit, "change_cost": solving.change_cost}
        try:
            with collected_notes() as notes:
                plan = work.scenario.solve(watch=solving.watch, progress=False, **settings)
            message = _taken(work, plan, solving.stop.is_set())
            self.message = message._replace(text="\n".join([message.text, *notes]))
        except Exception as error:
            self.report(error)
        finally:
            self.solving = None
            self.revision += 1


def _taken(work: Work, plan: Plan, was_stopped: bool) -> Message:
    if plan.cost is not None:
        label = f"{'Stopped' if was_stopped else 'Solved'} after {plan.seconds:.1f} s, at a cost of {amount(plan.cost)}"
        return Message(work.put(label, work.scenario.with_plan(plan)))
    if was_stopped and plan.status == "unknown":
        return Message("Stopped before a plan was found.")
    assert work.found is not None
    parts = (verdict_in_words(plan), plan.explanation, *work.found.warnings, *work.found.assumptions)
    return Message(as_frozen("\n".join(filter(None, parts))), True)


def as_frozen(text: str) -> str:
    """What the command keeps, the page freezes."""
    return text.replace("kept periods", "frozen periods").replace(
        "Keep fewer periods", "Freeze fewer periods"
    )


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """The warnings that are meant for the user, once the block has ended."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputNote)
        yield notes
    notes += (str(own.message) for own in caught if issubclass(own.category, InputNote | ProofWarning))
