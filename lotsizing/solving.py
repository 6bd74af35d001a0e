"""`solve` and `build_model`."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from types import ModuleType
from typing import Any, Self

from lotsizing.checking import check_lots
from lotsizing.methods.table import METHODS, Method, choose
from lotsizing.obvious import obvious_fault
from lotsizing.plan import Plan, PlanLike, lots_of
from lotsizing.progress import ProgressLine, announcing_compilation
from lotsizing.restating import Restatement, restate
from lotsizing.run import Run
from lotsizing.settings import Settings, available_cores
from lotsizing.solvers.catalogue import backend_for
from models.errors import InputError, SolverError
from models.plan import Milestone, PlanRecord, by_name
from models.problem import Problem

OWN_CONSTRAINTS = (
    "The model as it stands has no solution. Solve the problem itself to see if your constraints are why."
)
GRACE = 0.7
"""Seconds that a method gets, once it is told to stop, to hand in its last plan."""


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
    settings = Settings(solver, time_limit, gap, cores, seed, work_limit, dict(solver_options or {}))
    if work_limit is not None:
        settings = replace(settings, time_limit=work_limit, threads=1)
    is_model = not isinstance(problem, Problem)
    if isinstance(problem, Problem):
        chosen = choose(method, problem, options)
        task, restated = _task(chosen, problem, options), restate(problem)
    else:
        origin = _origin_of(problem, changed=method != "auto" or bool(options) or start is not None)
        chosen, problem, task = origin.method, origin.problem, _model_task(problem, origin)
        restated = Restatement(problem)
    backend_for(solver)
    earlier = None if start is None else lots_of(problem, start)
    run = Run(restated.problem, settings)
    if earlier is not None:
        run.start_from(restated.to_stated(earlier))
    if restated.broken or obvious_fault(restated.problem):
        run.prove(math.inf)
    _supervise(run, task, ProgressLine(run, progress, restated.cost))
    return _plan_of(problem, restated, run, chosen.name, explainable=not is_model)


def _plan_of(problem: Problem, restated: Restatement, run: Run, method: str, explainable: bool) -> Plan:
    status, lots, cost, bound, history = run.snapshot()
    if lots is not None:
        lots = restated.to_original(lots)
        verdict = check_lots(problem, lots)
        if not verdict.valid:
            raise SolverError(
                f"The plan that was found did not pass the last check, which is a fault of ours. {verdict}"
            )
        cost, bound = verdict.cost, verdict.cost if bound == cost else min(verdict.cost, restated.cost(bound))
    else:
        bound = restated.cost(bound)
    history = [
        Milestone(
            seconds=entry.seconds,
            **{
                name: value if value is None else restated.cost(value)
                for name, value in (("cost", entry.cost), ("bound", entry.bound))
            },
        )
        for entry in history
    ]
    record = PlanRecord(
        status=status,
        cost=None if lots is None else cost,
        bound=bound if math.isfinite(bound) else None,
        method=method,
        solver=run.settings.solver,
        seconds=round(run.elapsed, 3),
        explanation=OWN_CONSTRAINTS if status == "infeasible" and not explainable else None,
        lots=by_name(problem, lots or []),
        history=tuple(history),
    )
    return Plan(problem, record, run.remaining)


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
    model = formulation.build(problem, prune=False, **options)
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


def _model_task(model: Any, origin: _Origin) -> Callable[[Run], None]:
    from lotsizing.methods.mip import solve_model

    objective = getattr(model, "objective", None)
    ours = objective is not None and objective.active and objective.is_minimizing()
    read_lots = partial(origin.method.module_for(origin.problem).read_lots, model, origin.problem)
    bounds_cost = ours and model.objective.expr is model.total_cost
    return partial(solve_model, model=model, read_lots=read_lots, bounds_cost=bounds_cost)


@cache
def _warm_up(module: ModuleType) -> None:
    if hasattr(module, "warm_up"):
        with announcing_compilation():
            module.warm_up()


def _supervise(run: Run, task: Callable[[Run], None], line: ProgressLine) -> None:
    """Run the method on a thread of its own, so that this one can show progress and take Ctrl-C."""
    errors: list[BaseException] = []
    finished, interrupted = threading.Event(), False

    def work() -> None:
        try:
            if not run.stopped():
                task(run)
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()

    try:
        threading.Thread(target=work, daemon=True).start()
        while not finished.wait(0.02) and not run.stopped():
            line.refresh()
    except KeyboardInterrupt:
        interrupted = True
    finally:
        run.stop()
        finished.wait(GRACE if interrupted or run.settings.work_limit is None else None)
        line.close()
    if errors:
        raise errors[0]
