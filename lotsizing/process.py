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

from lotsizing import confinement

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
            [sys.executable, "-P", "-m", "lotsizing.process"],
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


def _serve() -> None:
    confinement.hold_descendants()
    incoming, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, a library that touches standard input as it loads waits for any thread that is reading it.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever a library prints must not get among the replies
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    lock = threading.Lock()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(incoming))
        finally:
            leave()  # the parent is gone

    def leave() -> None:
        confinement.kill_group(os.getpid())
        os._exit(0)

    def give_up() -> None:
        reply("raised", MemoryError("it passed its cap on memory"))
        leave()

    def reply(kind: str, content: Any) -> None:
        message = pickle.dumps((kind, content))
        with lock:
            replies.write(message)
            replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    cap = confinement.MemoryCap(give_up)
    while True:
        # Unpickled here, since that imports modules: the listener must stay free to notice the parent's end.
        request, memory = requests.get()
        try:
            function, arguments = pickle.loads(request)
            if memory is not None:
                cap.set(memory)
            reply("returned", function(lambda report: reply("sent", report), *arguments))
        except Exception as error:
            ours = type(error).__module__ in ("builtins", "models.errors")
            reply("raised", error if ours else RuntimeError(f"{type(error).__name__}: {error}"))


if __name__ == "__main__":
    _serve()
