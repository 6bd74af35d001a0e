"""From a method's name to a solve or a model."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any, Self

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.methods.registry import METHODS, Method
from lotsizing.solvers.catalogue import backend_for
from lotsizing.solving.attempt import Task
from lotsizing.solving.progress import announcing_compilation
from lotsizing.solving.settings import Settings
from lotsizing.solving.solve import solve_as_it_stands, solve_with
from models.errors import InputError
from models.lots import Lots
from models.problems.kinds import Problem
from models.problems.settling import settled


def solve_problem(
    problem: Problem, method: Method, options: dict[str, Any], settings: Settings, start: Lots | None = None
) -> CheckedPlan:
    backend_for(settings.solver)
    return solve_with(_task(method, problem, options), method.name, problem, settings, start)


def solve_model(
    model: Any, method: str, options: dict[str, Any], settings: Settings, start: Lots | None = None
) -> CheckedPlan:
    name = model.lotsizing_origin.method.name
    if method not in ("auto", name):
        raise InputError(
            f"method: this is a model of {name!r}. Give 'auto' for all our methods, or {name!r} for the solver alone."
        )
    for option in options:
        raise InputError(f"{option}: a model is built already. Give the method's options to build_model.")
    return _solve_model(model, method, settings, start)[0]


def least_breaches(
    model: Any, settings: Settings, firm: Collection[str]
) -> tuple[CheckedPlan, dict[str, float]]:
    """A plan that breaks the user's rows, but for those in `firm`, by little. By name, how far it is above each."""
    from lotsizing.solvers.from_pyomo import Columns

    variables = Columns.of_model(model).variables
    values = [variable.value for variable in variables]
    try:
        return _solve_model(model, "auto", settings, None, firm)
    finally:
        for variable, value in zip(variables, values, strict=True):
            variable.set_value(value, skip_validation=True)


def _solve_model(
    model: Any, method: str, settings: Settings, start: Lots | None, firm: Collection[str] | None = None
) -> tuple[CheckedPlan, dict[str, float]]:
    from lotsizing.methods.own_model.routes import OwnModel

    backend_for(settings.solver)
    problem = problem_of(model)
    own = OwnModel(model, model.lotsizing_origin.method.module_for(problem), firm)
    if method == "auto":
        _warm_up(METHODS["auto"].module_for(problem), problem, of_a_model=True)
    task = own.by_auto if method == "auto" else own.by_solver
    return solve_as_it_stands(task, own.finish, method, problem, settings, start), own.broken


def problem_of(model: Any) -> Problem:
    problem: Problem = model.lotsizing_origin.problem
    return problem


def build_model(problem: Problem, method: Method, options: dict[str, Any]) -> Any:
    if not method.is_formulation:
        names = ", ".join(name for name, other in METHODS.items() if other.is_formulation)
        raise InputError(f"method: {method.name!r} is an algorithm, not one model. Choose from: {names}.")
    import_module("pyomo.environ")  # the writers and transformations, which our own builds do not wait for
    from lotsizing.methods.own_model.as_built import AsBuilt

    formulation = method.module_for(problem)
    _warm_up(formulation, problem)
    model = formulation.build(settled(problem), prune=False, **options)
    model.lotsizing_built = AsBuilt(model)
    model.lotsizing_origin = _Origin(problem, method)
    return model


def is_our_model(model: Any) -> bool:
    return isinstance(getattr(model, "lotsizing_origin", None), _Origin)


@dataclass(frozen=True)
class _Origin:
    problem: Problem
    method: Method

    def __deepcopy__(self, memo: Any) -> Self:
        return self


def _task(method: Method, problem: Problem, options: dict[str, Any]) -> Task:
    module = method.module_for(problem)
    _warm_up(module, problem)
    if not method.is_formulation:
        return partial(module.solve, **options)
    from lotsizing.methods.formulation import solve_formulation

    return partial(solve_formulation, formulation=module, **options)


def _warm_up(module: ModuleType, problem: Problem, of_a_model: bool = False) -> None:
    if hasattr(module, "warm_up"):
        with announcing_compilation():
            _warm_up_once(module)
            if hasattr(module, "warm_up_for"):
                module.warm_up_for(problem, of_a_model)


@cache
def _warm_up_once(module: ModuleType) -> None:
    module.warm_up()
