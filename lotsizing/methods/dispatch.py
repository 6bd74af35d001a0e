"""From a method's name to a solve or a model."""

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


def solve_model(model: Any, settings: Settings) -> CheckedPlan:
    from lotsizing.methods.own_model import OwnModel

    backend_for(settings.solver)
    origin = model.lotsizing_origin
    own = OwnModel(model, origin.method.module_for(origin.problem))
    return solve_as_it_stands(own.solve, own.finish, origin.method.name, origin.problem, settings)


def build_model(problem: Problem, method: Method, options: dict[str, Any]) -> Any:
    if not method.is_formulation:
        names = ", ".join(name for name, other in METHODS.items() if other.is_formulation)
        raise InputError(f"method: {method.name!r} is an algorithm, not one model. Choose from: {names}.")
    import_module("pyomo.environ")  # the writers and transformations, which our own builds do not wait for
    formulation = method.module_for(problem)
    _warm_up(formulation)
    model = formulation.build(settled(problem), prune=False, **options)
    model.lotsizing_cost = (model.total_cost.expr,)  # as it is now; a clone gets its own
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
    _warm_up(module)
    if not method.is_formulation:
        return partial(module.solve, **options)
    from lotsizing.methods.formulation import solve_formulation

    return partial(solve_formulation, formulation=module, **options)


@cache
def _warm_up(module: ModuleType) -> None:
    if hasattr(module, "warm_up"):
        with announcing_compilation():
            module.warm_up()
