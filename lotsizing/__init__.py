"""Lot sizing and scheduling with sequence-dependent setups.

    problem = lotsizing.read("week51.xlsx")
    plan = lotsizing.solve(problem, time_limit=10)

Names load on first use, so importing this package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lotsizing.shadowing import refuse_shadowed_packages

if TYPE_CHECKING:
    from lotsizing import generators, papers
    from lotsizing.formats.problems import read, write
    from lotsizing.plan import Plan, check, read_plan
    from lotsizing.replanning import keep, roll
    from lotsizing.solving import build_model, solve
    from lotsizing.tables import compare
    from models.batch import BatchProblem
    from models.capacitated import CapacitatedProblem
    from models.discrete import DiscreteProblem
    from models.errors import InputError, InputNote, ProofWarning, SolverError, UnsupportedError
    from models.problem import from_dict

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
    "from_dict",
    "generators",
    "keep",
    "papers",
    "read",
    "read_plan",
    "roll",
    "solve",
    "write",
]
_HOMES = {
    "lotsizing.formats.problems": ("read", "write"),
    "lotsizing.plan": ("Plan", "check", "read_plan"),
    "models.batch": ("BatchProblem",),
    "lotsizing.replanning": ("keep", "roll"),
    "lotsizing.tables": ("compare",),
    "lotsizing.solving": ("build_model", "solve"),
    "models.capacitated": ("CapacitatedProblem",),
    "models.discrete": ("DiscreteProblem",),
    "models.errors": ("InputError", "InputNote", "ProofWarning", "SolverError", "UnsupportedError"),
    "models.problem": ("from_dict",),
}

refuse_shadowed_packages()


def __getattr__(name: str) -> Any:
    if name in ("generators", "papers"):
        return import_module(f"lotsizing.{name}")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'lotsizing' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
