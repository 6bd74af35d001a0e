"""Two drinks plants, each with one rule of real plants switched on so that it binds."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lotsizing.generators import drinks
from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import from_dict
from models.problems.line import Line

PLANTS: dict[str, Callable[[int], CapacitatedProblem]] = {
    "33 × 8": lambda seed: drinks(33, 8, seed=seed),
    "30 × 8 × 3": lambda seed: drinks(30, 8, lines=3, seed=seed),
}
SYRUPS = 5


def _usual(problem: CapacitatedProblem) -> Array:
    return np.asarray(problem.demand.mean(axis=1))


def _from_period_3(problem: CapacitatedProblem, share: float | Array) -> Array:
    return np.asarray(np.outer(_usual(problem), share * (np.arange(problem.n_periods) >= 2)).round())


def none(problem: CapacitatedProblem) -> CapacitatedProblem:
    return problem


def lost_sales(problem: CapacitatedProblem) -> CapacitatedProblem:
    """Cheap enough that small orders are not worth their changeover."""
    return problem.replace(lost_sale_cost=10 * problem.holding_cost)


def floors(problem: CapacitatedProblem) -> CapacitatedProblem:
    return problem.replace(min_stock=_from_period_3(problem, 0.4))


def ceilings(problem: CapacitatedProblem) -> CapacitatedProblem:
    return problem.replace(max_stock=np.maximum(problem.initial_stock, 2 * _usual(problem)).round())


def safety_stock_by_period(problem: CapacitatedProblem) -> CapacitatedProblem:
    level = _from_period_3(problem, np.resize([0.3, 0.3, 0.8], problem.n_periods))
    return problem.replace(safety_stock=level, safety_cost=4 * problem.holding_cost)


def receipts(problem: CapacitatedProblem) -> CapacitatedProblem:
    """Every third item is partly bought in, every other period."""
    bought = _from_period_3(problem, np.resize([0.8, 0], problem.n_periods))
    return problem.replace(receipts=bought * (np.arange(problem.n_items) % 3 == 0)[:, None])


def shelf_life_and_scrap(problem: CapacitatedProblem) -> CapacitatedProblem:
    return problem.replace(shelf_life=2, scrap_cost=2 * problem.holding_cost)


def setups_by_item(problem: CapacitatedProblem) -> CapacitatedProblem:
    return problem.with_lines(
        lambda line: {
            "setup_time": (line.setup_time.mean(axis=0) / 2).round(2),
            "setup_cost": line.setup_cost.mean(axis=0).round(),
        }
    )


def batches(problem: CapacitatedProblem) -> CapacitatedProblem:
    return problem.with_lines(lambda line: {"batch_size": np.ceil(_usual(problem) / 4)})


def cold_starts(problem: CapacitatedProblem) -> CapacitatedProblem:
    """A clean each weekend, after which any item takes as long as a change of family."""

    def cleaned(line: Line) -> dict[str, Any]:
        start = {
            "startup_time": line.setup_time.max() * 0.8,
            "startup_cost": round(line.setup_cost.max() * 0.8),
        }
        return {"cold_starts": range(1, problem.n_periods + 1), **start}

    return problem.with_lines(cleaned)


def spanning_changeovers(problem: CapacitatedProblem) -> CapacitatedProblem:
    return problem.with_lines(lambda line: {"changeovers_span_periods": True})


def bought_components(problem: CapacitatedProblem) -> CapacitatedProblem:
    """Each item needs one of a few syrups. They come evenly, a little faster than they are used."""
    fields, used = _with_syrups(problem)
    arrivals = np.outer(1.05 * used.mean(axis=1), np.ones(problem.n_periods)).round()
    fields["receipts"] = np.vstack([0 * problem.demand, arrivals])
    fields["initial_stock"][-SYRUPS:] = (used - arrivals).cumsum(axis=1).max(axis=1).clip(0).tolist()
    return _capacitated(fields)


def made_components(problem: CapacitatedProblem) -> CapacitatedProblem:
    """A mixer makes the syrups, and is busy for two thirds of its time."""
    fields, used = _with_syrups(problem)
    each = 80 * problem.n_periods / used.sum()
    mixer = {"name": "mixer", "capacity": 120, "setup_time": 2, "setup_cost": 300}
    fields["lines"].append(mixer | {"unit_time": [None] * problem.n_items + [each] * SYRUPS})
    return _capacitated(fields)


def _with_syrups(problem: CapacitatedProblem) -> tuple[dict[str, Any], Array]:
    """The fields, with syrups that no line makes yet; and the demand for those."""
    fields, names = problem.to_dict(), [f"syrup {k + 1}" for k in range(SYRUPS)]
    syrup = np.arange(problem.n_items) * SYRUPS // problem.n_items

    def longer(own: dict[str, Any], more: dict[str, Any]) -> dict[str, Any]:
        return {name: [*own[name], *[value] * SYRUPS] for name, value in more.items() if name in own}

    lines = []
    for line in problem.lines:
        own = line.given() | {"name": line.name or "filler"}
        own |= longer(own, {"unit_time": None, "unit_cost": 0, "min_lot": 0})
        lines.append(
            own | {name: np.pad(getattr(line, name), (0, SYRUPS)) for name in ("setup_time", "setup_cost")}
        )
    fields = {name: value for name, value in fields.items() if name not in Line.declared()}
    fields |= longer(
        fields,
        {"demand": [0] * problem.n_periods, "holding_cost": 0.08, "initial_stock": 0, "backlog_cost": None},
    )
    components = [
        {"item": item, "component": names[k], "quantity": 1}
        for item, k in zip(problem.items, syrup, strict=True)
    ]
    used = np.array([problem.demand[syrup == k].sum(axis=0) for k in range(SYRUPS)])
    return fields | {"items": [*problem.items, *names], "lines": lines, "components": components}, used


def _capacitated(fields: dict[str, Any]) -> CapacitatedProblem:
    problem = from_dict(fields)
    assert isinstance(problem, CapacitatedProblem)
    return problem


RULES = {
    rule.__name__: rule
    for rule in (
        *(none, lost_sales, floors, ceilings, safety_stock_by_period, receipts, shelf_life_and_scrap),
        *(setups_by_item, batches, cold_starts, spanning_changeovers, bought_components, made_components),
    )
}


def with_rule(plant: str, rule: str, seed: int) -> CapacitatedProblem:
    return RULES[rule](PLANTS[plant](seed))
