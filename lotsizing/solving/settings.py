"""What the user asked of a solve."""

import math
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any, NamedTuple, Self

import numpy as np

from models.errors import InputError, shorten


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Progress(NamedTuple):
    """How a solve stands. Each figure is None until there is one."""

    seconds: float
    cost: float | None = None
    bound: float | None = None
    gap: float | None = None


@dataclass(frozen=True)
class Settings:
    solver: str = "highs"
    time_limit: float = 60.0
    gap: float = 1e-4
    threads: int = field(default_factory=available_cores)
    seed: int = 0
    work_limit: float | None = None
    solver_options: dict[str, Any] = field(default_factory=dict)
    progress: bool | None = None
    """None shows the live line where someone is watching."""
    watch: Callable[[Progress], Any] | None = None

    def __post_init__(self) -> None:
        _require("solver", self.solver, str, lambda _: True, "a solver's name")
        _require("time_limit", self.time_limit, Real, lambda limit: limit > 0, "a number of seconds above 0")
        if self.work_limit is not None:
            _require(
                "work_limit", self.work_limit, Real, lambda limit: 0 < limit < math.inf, "a number above 0"
            )
        _require("gap", self.gap, Real, lambda gap: 0 <= gap < math.inf, "0 or more, such as 0.01 for 1 %")
        _require(
            "threads",
            self.threads,
            Integral,
            lambda count: 1 <= count <= 1024,
            "a whole number from 1 to 1024",
        )
        _require("seed", self.seed, Integral, lambda seed: 0 <= seed < 2**63, "a whole number, 0 or more")
        if self.watch is not None:
            _require("watch", self.watch, object, callable, "a function")
        _require("solver_options", self.solver_options, Mapping, lambda _: True, "a dict of values by name")
        for name, value in self.solver_options.items():
            if isinstance(value, Real) and value != value:
                raise InputError(f"solver_options: {name} is NaN. Give it a value, or leave it out.")
        # numpy's numbers pass the tests above, and some solvers refuse them.
        for name, value in vars(self).items():
            object.__setattr__(self, name, _native(value))

    def in_effect(self) -> Self:
        """A work limit takes the place of the time limit, and holds the solve to one core."""
        return self if self.work_limit is None else replace(self, time_limit=self.work_limit, threads=1)


def _native(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _native(own) for name, own in value.items()}
    return value.item() if isinstance(value, np.generic) else value


def _require(name: str, value: Any, kind: type, test: Any, wanted: str) -> None:
    too_long = isinstance(value, int) and abs(value) > sys.float_info.max
    if isinstance(value, bool) or not isinstance(value, kind) or too_long or not test(value):
        raise InputError(f"{name}: must be {wanted}, not {shorten(value)}.")
