"""What an experiment is made of."""

import hashlib
import json
import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Instance:
    """A problem, as the dotted name of a function that makes it and that function's arguments."""

    maker: str
    arguments: dict[str, Any]
    made: Any = None
    """The problem itself, where it has to travel to another machine."""

    @classmethod
    def from_file(cls, path: Path) -> "Instance":
        return cls("experiments.instances.read", {"path": str(path)})

    def make(self) -> Any:
        return self.made or pkgutil.resolve_name(self.maker)(**self.arguments)

    @property
    def name(self) -> str:
        """The same wherever a file lies, so that results move between machines."""
        shown = (
            Path(value).name if name == "path" else f"{name}={value}"
            for name, value in self.arguments.items()
        )
        return f"{self.maker.rpartition('.')[2]}({', '.join(shown)})"


@dataclass(frozen=True)
class Trial:
    """One method on one instance. `tags` and the instance's arguments become columns of the results."""

    instance: Instance
    method: str
    time_limit: float
    label: str = ""
    """What the report calls this method and its options. By default, the method's name."""
    options: dict[str, Any] = field(default_factory=dict)
    tags: dict[str, Any] = field(default_factory=dict)
    solver: str | None = None
    """None follows `--solver`."""
    threads: int = 1
    seed: int = 0
    runner: str = "experiments.trials.solve"
    """The dotted name of a function from a problem and this trial to a dict with status, cost, bound, seconds."""

    @property
    def key(self) -> str:
        fields = {**vars(self), "instance": self.instance.name}
        return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Scope:
    """How much of an experiment is asked for."""

    full: bool = False
    data: Path | None = None
    """A folder of public benchmark files, for the experiments that take one."""

    def files(self, pattern: str) -> list[Path]:
        return sorted(self.data.rglob(pattern)) if self.data else []


@dataclass(frozen=True)
class Experiment:
    title: str
    default_part: str
    """What runs without `--full`, in words."""
    trials: Callable[[Scope], Iterable[Trial]]
    report: Callable[[pd.DataFrame], str]
    figures: Callable[[pd.DataFrame], dict[str, Any]] = lambda results: {}
    """Plotly figures by file name."""
