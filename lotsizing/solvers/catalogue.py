"""Solvers by name."""

import re
from dataclasses import dataclass
from importlib.util import find_spec

from models.errors import InputError, SolverError, suggest


@dataclass(frozen=True)
class Backend:
    module: str
    package: str

    @property
    def installed(self) -> bool:
        return find_spec(self.package) is not None


BACKENDS = {
    "highs": Backend("lotsizing.solvers.highs", "highspy"),
    "gurobi": Backend("lotsizing.solvers.gurobi", "gurobipy"),
    "cplex": Backend("lotsizing.solvers.cplex", "cplex"),
    "scip": Backend("lotsizing.solvers.scip", "pyscipopt"),
}


WITH_PRESOLVE_SWITCH = (*BACKENDS, "cbc", "xpress")


def solver_behind(solver: str) -> str:
    """The solver behind one of Pyomo's names."""
    return re.sub(r"^appsi_|_(direct|persistent)(_v2)?$", "", solver.lower())


def precise_solver(solver: str) -> str:
    """The one to size lots with. A solver that answers through a file gives too few digits."""
    return solver if solver_behind(solver) in BACKENDS else "highs"


def confirming_solver(solver: str) -> str:
    """The one to confirm "infeasible" with, which must be able to do without presolve."""
    return solver if solver_behind(solver) in WITH_PRESOLVE_SWITCH else "highs"


def backend_for(solver: str) -> str:
    """The module that drives a solver. Pyomo's own names for our four lead to the same modules."""
    backend = BACKENDS.get(solver_behind(solver))
    if backend is None:
        _require_in_pyomo(solver)
        return "lotsizing.solvers.other"
    if not backend.installed:
        raise SolverError(
            f"The solver {solver!r} is not installed. Run `pip install {backend.package}`, or use 'highs'."
        )
    return backend.module


def _require_in_pyomo(solver: str) -> None:
    from pyomo.environ import SolverFactory

    if solver not in SolverFactory:
        raise InputError(f"solver: unknown solver {solver!r}. {suggest(solver, BACKENDS)}")
    if not SolverFactory(solver).available(exception_flag=False):
        raise SolverError(
            f"Pyomo knows the solver {solver!r} but cannot find it. "
            f"Install {solver} and put it on the PATH, or use 'highs'."
        )


def out_of_memory(solver: str) -> str:
    return f"{solver} reached its memory limit. Raise that, use a larger machine, or use the method 'auto'."


def licence_error(solver: str) -> SolverError:
    return SolverError(
        f"This model is larger than your {solver} licence allows: the free one that comes with pip is "
        "limited in size. Get a full licence, or use the solver 'highs', which has no limit."
    )


def option_error(solver: str, name: str, value: object) -> InputError:
    return InputError(f"solver_options: {solver} does not take {name} = {value!r}. See its list of options.")
