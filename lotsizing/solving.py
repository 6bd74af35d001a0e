"""`solve` and `build_model`."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from types import ModuleType
from typing import Any, Self

from lotsizing.attempt import Attempt
from lotsizing.easing import eased, worth_of_allowance
from lotsizing.methods.table import METHODS, Method, choose
from lotsizing.plan import Plan, PlanLike, lots_of
from lotsizing.progress import announcing_compilation
from lotsizing.restating import Restatement, restate
from lotsizing.run import Run
from lotsizing.settings import Settings, available_cores
from lotsizing.solvers.catalogue import backend_for
from models.errors import InputError, InputNote, ProofWarning
from models.plan import KEPT_PERIODS, OWN_MODEL
from models.problem import Problem
from models.settling import settled

OWN_CONSTRAINTS = (
    "The model as it stands has no solution. Solve the problem itself to see if your constraints are why."
)
SECOND_LOOK_SECONDS, SECOND_LOOK_FACTOR = 2.0, 3.0
"""A second look may take this long, or this many times as long as the first."""


def solve(
    problem: Problem | Any,
    method: str = "auto",
    solver: str = "highs",
    time_limit: float = 60.0,
    *,
    gap: float = 1e-4,
    threads: int | None = None,
    seed: int = 0,
    work_limit: float | None = None,
    start: PlanLike | None = None,
    progress: bool | None = None,
    solver_options: dict[str, Any] | None = None,
    **options: Any,
) -> Plan:
    """The best plan found within `time_limit` seconds, checked, with a proven bound.

    `problem` may also be a model from `build_model`, with constraints of your own.
    The solve ends once (cost − bound) / bound is at most `gap`, or on Ctrl-C, with the best plan so far.
    `work_limit` takes the place of the time limit. It counts work, on one core, in units of about a second,
    so the same seed then gives the same result.
    `start` is an earlier plan to improve on. `progress` forces the live line on or off.
    `solver_options` go to the solver under its own names; other keywords are options of the method.
    """
    cores = available_cores() if threads is None else threads
    settings = Settings(solver, time_limit, gap, cores, seed, work_limit, solver_options or {})
    if work_limit is not None:
        settings = replace(settings, time_limit=work_limit, threads=1)
    if not isinstance(problem, Problem):
        origin = _origin_of(problem, changed=method != "auto" or bool(options) or start is not None)
        backend_for(solver)
        return _solve_model(problem, origin, settings, progress)
    chosen = choose(method, problem, options)
    backend_for(solver)
    earlier = None if start is None else lots_of(problem, start)
    task = _task(chosen, problem, options)
    first = Attempt(
        problem, restate(problem), settings, earlier, may_be_undercut=problem.kind == "capacitated"
    )
    first.make(task, progress)
    attempts = [first, *filter(None, [_second_look(first, task, progress)])]
    _warn(attempts)
    condition = KEPT_PERIODS if getattr(problem, "frozen_periods", 0) else None
    return _better(*attempts).plan(chosen.name, condition)


def _second_look(first: Attempt, task: Callable[[Run], None], progress: bool | None) -> Attempt | None:
    """A proof is for the numbers as given. If they may have been rounded, see what the checker's allowance admits.

    With a unit_time of 0.6666667, 150 units overrun 100 hours by a trace, and the checker accepts that.
    """
    run = first.run
    if first.interrupted or first.was_obvious or run.remaining <= 0:
        return None
    proved = run.status in ("optimal", "infeasible") and not run.undercut
    if first.lots is not None and not (proved or run.undercut):
        return None
    if (problem := eased(first.problem, regardless=run.undercut)) is None:
        return None
    seconds = min(run.remaining, max(SECOND_LOOK_SECONDS, SECOND_LOOK_FACTOR * run.seconds))
    settings = replace(run.settings, time_limit=seconds if proved else run.remaining)
    second = Attempt(first.problem, restate(problem), settings, first.lots, after=first)
    second.make(task, progress)
    return second


def _better(first: Attempt, second: Attempt | None = None) -> Attempt:
    """The second look counts if it saves the price of the first one's traces, or more than traces are worth."""
    if second is None or second.lots is None or not second.verdict.valid:
        return first
    if first.lots is None or first.run.undercut:
        return second
    least = first.run.money.in_full(first.run.bound) if first.run.status == "optimal" else first.verdict.cost
    enough = first.verdict.traces / 2 or worth_of_allowance(first.problem, first.lots)
    return second if least - second.verdict.cost > enough else first


def _solve_model(model: Any, origin: "_Origin", settings: Settings, progress: bool | None) -> Plan:
    from lotsizing.methods.own_model import OwnModel

    own = OwnModel(model, origin.method.module_for(origin.problem))
    attempt = Attempt(origin.problem, Restatement(origin.problem), settings)
    attempt.make(own.solve, progress, finish=own.finish)
    _warn([attempt], stacklevel=4)
    reason = OWN_CONSTRAINTS if attempt.run.status == "infeasible" else None
    return attempt.plan(origin.method.name, OWN_MODEL, reason)


def _warn(attempts: list[Attempt], stacklevel: int = 3) -> None:
    for note in dict.fromkeys(note for attempt in attempts for note in attempt.run.notes):
        warnings.warn(note, InputNote, stacklevel)
    for fault in (fault for attempt in attempts for fault in attempt.run.faults):
        message = (
            f"A bound was wrong: {fault}. That is a fault of ours or of the solver, not of your data. "
            "Nothing from that source was trusted afterwards, and the plan is sound."
        )
        warnings.warn(message, ProofWarning, stacklevel)


def build_model(problem: Problem, method: str, **options: Any) -> Any:
    """A formulation as a plain Pyomo model, indexed by item names and by periods from 1."""
    if not isinstance(problem, Problem):
        raise InputError("problem: give a problem, such as lotsizing.read(path) returns.")
    chosen = choose(method, problem, options)
    if not chosen.is_formulation:
        names = ", ".join(name for name, other in METHODS.items() if other.is_formulation)
        raise InputError(f"method: {method!r} is an algorithm, not one model. Choose from: {names}.")
    formulation = chosen.module_for(problem)
    _warm_up(formulation)
    model = formulation.build(settled(problem), prune=False, **options)
    model.lotsizing_cost = (model.total_cost.expr,)  # as it is now; a clone gets its own
    model.lotsizing_origin = _Origin(problem, chosen)
    return model


@dataclass(frozen=True)
class _Origin:
    problem: Problem
    method: Method

    def __deepcopy__(self, memo: Any) -> Self:
        return self


def _origin_of(model: Any, changed: bool) -> _Origin:
    origin = getattr(model, "lotsizing_origin", None)
    if not isinstance(origin, _Origin):
        raise InputError(
            "problem: give a problem, such as lotsizing.read(path) returns, or a model from build_model."
        )
    if changed:
        raise InputError("A model is solved as it stands. Leave out method, start and the method's options.")
    return origin


def _task(method: Method, problem: Problem, options: dict[str, Any]) -> Callable[[Run], None]:
    module = method.module_for(problem)
    _warm_up(module)
    if not method.is_formulation:
        return partial(module.solve, **options)
    from lotsizing.methods.mip import solve_formulation

    return partial(solve_formulation, formulation=module, **options)


@cache
def _warm_up(module: ModuleType) -> None:
    if hasattr(module, "warm_up"):
        with announcing_compilation():
            module.warm_up()
