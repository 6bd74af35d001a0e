"""What each operating system needs so that a child and its own children end together, and keep to a memory cap."""

import ctypes
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

WATCH_SECONDS = 0.05

if sys.platform == "win32":
    APART: dict[str, Any] = {
        "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    }
    """Arguments of Popen that keep Ctrl-C from the child. It is for the parent to act on."""
    EXTENDED_LIMITS, KILL_ON_CLOSE, PROCESS_MEMORY = 9, 0x2000, 0x100
    _kernel = ctypes.WinDLL("kernel32")
    _kernel.CreateJobObjectW.restype = ctypes.c_void_p
    _THIS_PROCESS = ctypes.c_void_p(-1)

    class _JobLimits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION"""

        _fields_ = (
            ("time_limits", ctypes.c_int64 * 2),
            ("flags", ctypes.c_uint32),
            ("working_set", ctypes.c_size_t * 2),
            ("most_processes", ctypes.c_uint32),
            ("affinity", ctypes.c_size_t),
            ("classes", ctypes.c_uint32 * 2),
            ("input_and_output", ctypes.c_uint64 * 6),
            ("process_memory", ctypes.c_size_t),
            ("other_memory", ctypes.c_size_t * 3),
        )

    class _MemoryCounters(ctypes.Structure):
        """PROCESS_MEMORY_COUNTERS"""

        _fields_ = (
            ("size_and_faults", ctypes.c_uint32 * 2),
            ("peak", ctypes.c_size_t),
            ("others", ctypes.c_size_t * 7),
        )

    @cache
    def _job() -> ctypes.c_void_p:
        """A job that holds this process and all that it starts. Ours is the only handle, so it closes as we end."""
        job = ctypes.c_void_p(_kernel.CreateJobObjectW(None, None))
        _kernel.AssignProcessToJobObject(job, _THIS_PROCESS)
        return job

    def _limit_job(memory: int = 0) -> None:
        limits = _JobLimits(flags=KILL_ON_CLOSE | (PROCESS_MEMORY if memory else 0), process_memory=memory)
        _kernel.SetInformationJobObject(_job(), EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits))

    def hold_descendants() -> None:
        _limit_job()

    def kill_group(pid: int) -> None:
        """Nothing is left to do: the job ends with the process."""

    def _limit_memory(size: int) -> None:
        _limit_job(size)

    def _peak_memory() -> int:
        counters = _MemoryCounters()
        _kernel.K32GetProcessMemoryInfo(_THIS_PROCESS, ctypes.byref(counters), ctypes.sizeof(counters))
        return int(counters.peak)

else:
    import resource

    APART: dict[str, Any] = {"start_new_session": True}

    def hold_descendants() -> None:
        """Nothing is left to do: they are in the child's process group."""

    def kill_group(pid: int) -> None:
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)

    def _limit_memory(size: int) -> None:
        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        with suppress(ValueError, OSError):  # macOS has no such limit
            resource.setrlimit(resource.RLIMIT_AS, (size if hard < 0 else min(size, hard), hard))

    def _peak_memory() -> int:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # in bytes on macOS


class MemoryCap:
    """The system's own limit, which fails an allocation. Only Linux's can be relied on, so elsewhere we watch too."""

    def __init__(self, exceeded: Callable[[], None]) -> None:
        self._exceeded, self._size = exceeded, 0

    def set(self, size: int) -> None:
        watching, self._size = bool(self._size), size
        _limit_memory(size)
        if sys.platform != "linux" and not watching:
            threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while _peak_memory() <= self._size:
            time.sleep(WATCH_SECONDS)
        self._exceeded()
