"""Problems of plant size with limits, and the same limits as rows that a user has added to a model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import lotsizing
from experiments import trials
from experiments.experiment import Trial
from lotsizing.generators import drinks, james
from models.errors import UnsupportedError
from models.problems.capacitated import CapacitatedProblem
from models.rules.limits import spans_of

PLANTS: dict[str, Callable[[int], CapacitatedProblem]] = {
    "25 × 15": lambda seed: james(25, 15, 0.6, 50, seed=seed),
    "33 × 8": lambda seed: drinks(33, 8, seed=seed),
}
Limits = list[dict[str, Any]]


def closing_stock(problem: CapacitatedProblem) -> Limits:
    """Half a period's mean demand of each item."""
    last, levels = [problem.n_periods], (problem.demand.mean(axis=1) / 2).round()
    return [
        {"name": item, "of": "stock", "items": [item], "periods": last, "at_least": level}
        for item, level in zip(problem.items, levels, strict=True)
    ]


def few_changeovers(problem: CapacitatedProblem) -> Limits:
    """Once each item has had its first lot, at most 11 a period, and 7.5 on average."""
    later = {"of": "changeovers", "periods": range(3, problem.n_periods + 1)}
    return [
        {"name": "each period", **later, "at_most": 11},
        {"name": "in all", **later, "total": True, "at_most": 7.5 * (problem.n_periods - 2)},
    ]


def zone_and_material(problem: CapacitatedProblem) -> Limits:
    """Every third item shares a small store, and a material that comes in evenly."""
    shared = {"items": problem.items[::3], "periods": range(3, problem.n_periods + 1)}
    usual = problem.demand[::3].sum(axis=0).mean()
    return [
        {"name": "zone", "of": "stock", **shared, "at_most": round(0.4 * usual)},
        {"name": "material", "of": "made", **shared, "at_most": round(1.1 * usual)},
    ]


def kept_apart(problem: CapacitatedProblem) -> Limits:
    """Six pairs of items never run in the same period."""
    later = range(3, problem.n_periods + 1)
    pairs = zip(problem.items[:12:2], problem.items[1:12:2], strict=True)
    return [
        {"name": " ".join(pair), "of": "running", "items": pair, "periods": later, "at_most": 1}
        for pair in pairs
    ]


KINDS = {kind.__name__: kind for kind in (closing_stock, few_changeovers, zone_and_material, kept_apart)}


def limited(plant: str, rows: str, seed: int) -> CapacitatedProblem:
    problem = PLANTS[plant](seed)
    return problem.replace(limits=KINDS[rows](problem))


def users_model(problem: CapacitatedProblem, formulation: str) -> Any:
    """The model of the problem without its limits, which are then added from outside."""
    import pyomo.environ as pyo

    kinds = {"made": "made", "stock": "stock", "changeovers": "entries", "running": "runs"}
    if problem.has_named_lines or any(own.cost is not None or own.of not in kinds for own in problem.limits):
        raise UnsupportedError(
            f"This experiment adds hard limits of {', '.join(kinds)} to one line. Use auto."
        )
    model = lotsizing.build_model(problem.replace(limits=None), formulation)
    model.own = pyo.ConstraintList()
    switched = {
        (item, t): None
        for limit in problem.limits
        for item, weight in zip(problem.items, limit.weights(problem.items), strict=True)
        for t in limit.periods_of(problem.n_periods)
        if limit.of == "running" and weight
    }
    model.runs = pyo.Var(list(switched), domain=pyo.Binary)
    for key in switched:
        model.own.add(model.made[key] <= model.made[key].ub * model.runs[key])
    for limit in problem.limits:
        variable = getattr(model, kinds[limit.of])
        weights = list(zip(problem.items, limit.weights(problem.items).tolist(), strict=True))
        for span in spans_of(problem, limit):
            amount = sum(
                weight * variable[item, t] for item, weight in weights if weight for t in span.periods
            )
            model.own.add((span.at_least, amount, span.at_most))
    return model


def solve_as_model(problem: CapacitatedProblem, trial: Trial) -> dict[str, Any]:
    """A runner. Building the model is outside the clock, as it is for a user."""
    model = users_model(problem, trial.options["formulation"])
    return trials.solve(problem, replace(trial, options={}), model)
