"""Experiments by name."""

import pkgutil
from importlib import import_module
from pathlib import Path

from experiments import definitions
from experiments.experiment import Experiment
from models.errors import InputError, suggest


def names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(definitions.__path__))


def find(name: str) -> Experiment:
    """One of ours by name, or the user's own by the path of its `.py` file."""
    if name.endswith(".py") and Path(name).is_file():
        import runpy

        found = runpy.run_path(name).get("EXPERIMENT")
        if not isinstance(found, Experiment):
            raise InputError(f"{name}: defines no EXPERIMENT. Add `EXPERIMENT = Experiment(...)`.")
        return found
    if name not in names():
        raise InputError(f"unknown experiment {name!r}. {suggest(name, names())}")
    experiment: Experiment = import_module(f"{definitions.__name__}.{name}").EXPERIMENT
    return experiment
