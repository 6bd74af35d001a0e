"""A plan as tables: lots with their times, changeovers, stock, load and costs; and two plans side by side."""

import numpy as np
import pandas as pd

from lotsizing.plan import Plan, PlanLike, lots_of, read_plan
from lotsizing.timeline import Step, made_by, stock_levels, timeline
from models.batch import BatchProblem
from models.capacitated import CapacitatedProblem
from models.discrete import DiscreteProblem
from models.errors import InputError
from models.numbers import Array
from models.problem import Problem
from preprocessing.tolerance import ALLOWANCE, NOISE, SLIVER, cleared, significant


def all_tables(plan: Plan) -> dict[str, pd.DataFrame]:
    if isinstance(plan.problem, BatchProblem):
        return {"lots": plan.lots, "costs": costs(plan)}
    return {
        "lots": timed_lots(plan),
        "changeovers": changeovers(plan),
        "stock": stock(plan),
        "load": load(plan),
        "costs": costs(plan),
    }


def timed_lots(plan: Plan) -> pd.DataFrame:
    steps = _steps(plan)
    return plan.lots.assign(
        start=_clean([step.start for step in steps]), end=_clean([step.end for step in steps])
    )


def changeovers(plan: Plan) -> pd.DataFrame:
    items, steps = _by_period(plan).items, _steps(plan)
    table = plan.lots.drop(columns=["item", "quantity"]).assign(
        **{"from": [None if step.previous is None else items[step.previous] for step in steps]},
        to=[items[step.lot.item] for step in steps],
        start=_clean([step.begins for step in steps]),
        end=_clean([step.start for step in steps]),
        cost=[step.setup_cost for step in steps],
    )
    return table[table["from"].notna() | (table.cost > 0) | (table.end > table.start)].reset_index(drop=True)


def stock(plan: Plan) -> pd.DataFrame:
    """By item and period, the stock at its end. Negative is owed."""
    problem, lots = _by_period(plan), lots_of(plan.problem, plan)
    net = _without_residues(
        stock_levels(problem, lots), np.maximum(made_by(problem, lots), problem.demand.cumsum(axis=1))
    )
    labels = [problem.label(t) for t in range(problem.n_periods)]
    return pd.DataFrame(_clean(net), index=pd.Index(problem.items, name="item"), columns=labels)


def load(plan: Plan) -> pd.DataFrame:
    """By line and period, how the time is spent."""
    problem = _by_period(plan)
    lines = problem.lines if isinstance(problem, CapacitatedProblem) else []
    capacity = np.array([line.capacity for line in lines]) if lines else np.ones((1, problem.n_periods))
    production, setups = np.zeros(capacity.shape), np.zeros(capacity.shape)
    for step in _steps(plan):
        production[step.lot.line, step.lot.period] += step.end - step.start
        if lines:
            setups[step.lot.line, step.lot.period] += step.start - step.begins
        else:
            setups[0, step.lot.period + round(step.begins) : step.lot.period] = 1
    spare = _without_residues(capacity - production - setups, capacity)
    line, period = np.indices(capacity.shape).reshape(2, -1)
    table = pd.DataFrame({"period": period + 1})
    if problem.period_labels:
        table["label"] = [problem.label(t) for t in period]
    if lines and lines[0].name:
        table["line"] = [lines[position].name for position in line]
    hours = {
        "capacity": capacity,
        "production": production,
        "changeovers": setups,
        "idle": spare.clip(0),
        "overtime": (-spare).clip(0),
    }
    return table.assign(**{name: _clean(values.ravel()) for name, values in hours.items()})


def costs(plan: Plan) -> pd.DataFrame:
    return pd.DataFrame(
        {"cause": [*plan.costs, "total"], "cost": _clean([*plan.costs.values(), plan.cost or 0.0])}
    )


def compare(problem: Problem, old: PlanLike, new: PlanLike) -> pd.DataFrame:
    """Two plans' costs by cause, and what the new one saves. Both must pass the checker."""
    columns = {}
    for name, source in (("old", old), ("new", new)):
        try:
            plan = read_plan(problem, source)
        except InputError as error:
            raise InputError(f"The {name} plan: {error}") from None
        if plan.cost is None:
            raise InputError(f"The {name} plan has no lots: its status is {plan.status!r}.")
        columns[name] = costs(plan).set_index("cause").cost
    return pd.DataFrame(columns).assign(
        saving=_clean(cleared(columns["old"] - columns["new"], columns["old"], NOISE))
    )


def _by_period(plan: Plan) -> CapacitatedProblem | DiscreteProblem:
    if isinstance(plan.problem, BatchProblem) or plan.cost is None:
        raise InputError(
            f"This needs a plan with periods, and this is a {plan.status} {plan.problem.kind} problem."
        )
    return plan.problem


def _steps(plan: Plan) -> list[Step]:
    return timeline(_by_period(plan), lots_of(plan.problem, plan))


def _without_residues(differences: Array, totals: Array) -> Array:
    """Those of rounded lots go too, where they are too small to be a count of anything."""
    return np.asarray(
        np.where(
            abs(differences) < SLIVER, cleared(differences, totals, ALLOWANCE), cleared(differences, totals)
        )
    )


def _clean(values: object) -> Array:
    """Ten significant digits, which drops the noise of sums."""
    numbers = np.asarray(values, dtype=float)
    return (
        np.array([significant(value, 10) for value in numbers.ravel().tolist()]).reshape(numbers.shape) + 0.0
    )
