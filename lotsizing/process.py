"""A child process that runs functions for us, reports as it goes, and can be killed at any moment.

Solvers overrun time limits, ignore Ctrl-C, print, and keep global state. In a child, none of that matters.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

Send = Callable[[Any], None]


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
            start_new_session=True,  # Ctrl-C is for the parent to act on
        )
        self._outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(target=self._read, args=(self._process.stdout,), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._outbox.put(pickle.dumps((function, arguments)))

    def receive(self, timeout: float) -> tuple[str, Any]:
        try:
            return self._inbox.get(timeout=max(0.0, timeout))
        except queue.Empty:
            return "quiet", None

    def kill(self) -> None:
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
        self._process.kill()
        self._inbox.put(("died", self._process.wait()))


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the replies
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    lock = threading.Lock()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # the parent is gone

    def reply(kind: str, content: Any) -> None:
        message = pickle.dumps((kind, content))
        with lock:
            replies.write(message)
            replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments = requests.get()
        try:
            reply("returned", function(lambda report: reply("sent", report), *arguments))
        except Exception as error:
            ours = type(error).__module__ in ("builtins", "models.errors")
            reply("raised", error if ours else RuntimeError(f"{type(error).__name__}: {error}"))


if __name__ == "__main__":
    _serve()
