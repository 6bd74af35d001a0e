"""A child process that runs functions for us, reports as it goes, and can be killed at any moment.

Solvers overrun time limits, ignore Ctrl-C, print, and keep global state. In a child, none of that matters.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from lotsizing.solvers import confinement

Send = Callable[[Any], None]
LONGEST_WAIT = 0.2
"""On Windows, Ctrl-C does not end a wait."""


class Child:
    """`call(function, …)` runs `function(send, …)` there. `receive` then yields (kind, content) pairs.

    The kinds: `sent` for each report, then `returned`, `raised`, or `died` with the exit code.
    `quiet` means that nothing came in time.
    """

    def __init__(self) -> None:
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "lotsizing.solvers.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            **confinement.APART,
        )
        self._killed = False
        self._outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(target=self._read, args=(self._process.stdout,), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Callable[..., Any], *arguments: Any, memory: int | None = None) -> None:
        """`memory` caps the child from now on, in bytes. Past it, the call raises a MemoryError or the child dies."""
        self._outbox.put(pickle.dumps((pickle.dumps((function, arguments)), memory)))

    def receive(self, timeout: float) -> tuple[str, Any]:
        deadline = time.monotonic() + timeout
        while True:
            with suppress(queue.Empty):
                return self._inbox.get(timeout=min(LONGEST_WAIT, max(0.0, deadline - time.monotonic())))
            if time.monotonic() >= deadline:
                return "quiet", None

    def kill(self) -> None:
        """The child and all that it has started, such as a solver's executable."""
        if not self._killed:
            self._killed = True
            confinement.kill_group(self._process.pid)
        self._process.kill()

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while (request := self._outbox.get()) is not None:
                pipe.write(request)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(Exception), pipe:
            while True:
                self._inbox.put(pickle.load(pipe))
        self._outbox.put(None)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=1)
        self.kill()
        self._inbox.put(("died", self._process.wait()))


class _Server:
    """The child's side."""

    def __init__(self) -> None:
        confinement.hold_descendants()
        self._incoming, self._replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        # On Windows, a library that touches standard input as it loads waits for any thread that is reading it.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)  # whatever a library prints must not get among the replies
        self._requests: queue.SimpleQueue[tuple[bytes, int | None]] = queue.SimpleQueue()
        self._lock = threading.RLock()
        self._cap = confinement.MemoryCap(self._give_up)

    def serve(self) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        while True:
            self._answer(*self._requests.get())

    def _answer(self, request: bytes, memory: int | None) -> None:
        running = True

        def send(report: Any) -> None:
            # SCIP calls back as an old model is freed, which must not pass for a report of the next solve.
            if running:
                self._reply("sent", report)

        try:
            # Unpickled here, since that imports modules: the listener must stay free to notice the parent's end.
            function, arguments = pickle.loads(request)
            if memory is not None:
                self._cap.set(memory)
            reply = ("returned", function(send, *arguments))
            running = False
            self._reply(*reply)
        except Exception as error:
            running = False
            ours = type(error).__module__ in ("builtins", "models.errors")
            self._reply("raised", error if ours else RuntimeError(f"{type(error).__name__}: {error}"))

    def _reply(self, kind: str, content: Any) -> None:
        message = pickle.dumps((kind, content))
        with self._lock:
            self._replies.write(message)
            self._replies.flush()

    def _listen(self) -> None:
        try:
            while True:
                self._requests.put(pickle.load(self._incoming))
        finally:
            _leave()  # the parent is gone

    def _give_up(self) -> None:
        self._reply("raised", MemoryError("it passed its cap on memory"))
        _leave()


def _leave() -> None:
    confinement.kill_group(os.getpid())
    os._exit(0)


if __name__ == "__main__":
    _Server().serve()
