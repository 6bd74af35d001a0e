"""The four places at which a formulation lets the planning rules in. Each function returns their cost."""

from collections.abc import Iterable
from typing import Any

from pyomo.core import Block, ConcreteModel

from models.constraints.data import ItemData, LineData
from models.problems.capacitated import CapacitatedProblem
from models.rules.registry import RULES
from models.rules.rule import Rule, Terms


def add_supply(model: ConcreteModel, data: ItemData) -> Terms:
    return _together(rule.add_supply(model, data) for rule in _built(data.problem))


def add_extra_time(block: Block, line: LineData) -> Terms:
    return _together(rule.add_extra_time(block, line) for rule in _built(line.problem))


def add_line_rules(block: Block, line: LineData) -> Any:
    return _total(rule.add_line_rows(block, line) for rule in _built(line.problem))


def add_plant_rules(model: ConcreteModel, data: ItemData, lines: list[Block]) -> Any:
    return _total(rule.add_plant_rows(model, data, lines) for rule in _built(data.problem))


def _built(problem: CapacitatedProblem) -> list[Rule]:
    return [rule for rule in RULES if rule.always_built or rule in problem.rules]


def _total(costs: Iterable[Any]) -> Any:
    return sum(cost for cost in costs if cost is not None)


def _together(parts: Iterable[Terms]) -> Terms:
    terms: dict[Any, Any] = {}
    cost = 0
    for part in parts:
        terms |= {key: terms.get(key, 0) + term for key, term in part.by_key.items()}
        cost = cost + part.cost
    return Terms(terms, cost)
