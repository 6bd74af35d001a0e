"""Lot sizing and scheduling with sequence-dependent setups.

    problem = lotsizing.read("week51.xlsx")
    plan = lotsizing.solve(problem, time_limit=10)

Names load on first use, so importing this package is quick.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lotsizing import generators, papers
    from lotsizing.api import build_model, check, compare, in_days, keep, read_plan, roll, solve, what_if
    from lotsizing.editing import edit
    from lotsizing.io.problems import inspect, read, write
    from lotsizing.plan import Plan
    from models.errors import InputError, InputNote, ProofWarning, SolverError, UnsupportedError
    from models.problems.batch import BatchProblem
    from models.problems.capacitated import CapacitatedProblem
    from models.problems.discrete import DiscreteProblem
    from models.problems.kinds import from_dict

__version__ = "0.1.0"
__all__ = [
    "BatchProblem",
    "CapacitatedProblem",
    "DiscreteProblem",
    "InputError",
    "InputNote",
    "Plan",
    "ProofWarning",
    "SolverError",
    "UnsupportedError",
    "build_model",
    "check",
    "compare",
    "edit",
    "from_dict",
    "generators",
    "in_days",
    "inspect",
    "keep",
    "papers",
    "read",
    "read_plan",
    "roll",
    "solve",
    "what_if",
    "write",
]
_HOMES = {
    "lotsizing.api": (
        "build_model",
        "check",
        "compare",
        "in_days",
        "keep",
        "read_plan",
        "roll",
        "solve",
        "what_if",
    ),
    "lotsizing.editing": ("edit",),
    "lotsizing.io.problems": ("inspect", "read", "write"),
    "lotsizing.plan": ("Plan",),
    "models.errors": ("InputError", "InputNote", "ProofWarning", "SolverError", "UnsupportedError"),
    "models.problems.batch": ("BatchProblem",),
    "models.problems.capacitated": ("CapacitatedProblem",),
    "models.problems.discrete": ("DiscreteProblem",),
    "models.problems.kinds": ("from_dict",),
}


def _refuse_shadowed_packages() -> None:
    """Our packages have common names, and a user's own file of such a name would hide them."""
    home = Path(__file__).resolve().parent.parent
    for name in ("models", "preprocessing"):
        loaded = sys.modules.get(name)
        spec = find_spec(name) if loaded is None else loaded.__spec__
        if spec is None or (spec.origin and Path(spec.origin).resolve() == home / name / "__init__.py"):
            continue
        found = Path(spec.origin or next(iter(spec.submodule_search_locations or [name])))
        found = found.parent if found.name == "__init__.py" else found
        raise ImportError(
            f"{found} hides the package {name!r} that lotsizing needs. "
            f"Rename it, say to my_{found.name}, or run from another folder."
        )


_refuse_shadowed_packages()


def __getattr__(name: str) -> Any:
    if name in ("generators", "papers"):
        return import_module(f"lotsizing.{name}")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'lotsizing' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
