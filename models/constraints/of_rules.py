"""The places at which a formulation lets the planning rules in. Each function returns their cost, if any."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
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


def add_line_variables(block: Block, line: LineData) -> None:
    for rule in _built(line.problem):
        rule.add_line_variables(block, line)


def add_line_rules(block: Block, line: LineData, rules: Collection[str] | None = None) -> Any:
    """`rules` names those to build, as it does below. By default, all are."""
    built = _built(line.problem, rules)
    return sum(_noted(block.model(), rule, partial(rule.add_line_rows, block, line)) for rule in built)


def add_plant_rules(
    model: ConcreteModel, data: ItemData, lines: list[Block], rules: Collection[str] | None = None
) -> Any:
    built = _built(data.problem, rules)
    return sum(_noted(model, rule, partial(rule.add_plant_rows, model, data, lines)) for rule in built)


def _built(problem: CapacitatedProblem, names: Collection[str] | None = None) -> list[Rule]:
    used = (rule for rule in RULES if rule.always_built or rule in problem.rules)
    return [rule for rule in used if names is None or rule.name in names]


def _noted(model: ConcreteModel, rule: Rule, add: Callable[[], Any]) -> Any:
    """`model.rule_parts` lists what each call has added: the rule's name, the components and the cost."""
    before = set(map(id, model.component_objects()))
    cost = 0 if (own := add()) is None else own
    model.rule_parts.append(
        (rule.name, [part for part in model.component_objects() if id(part) not in before], cost)
    )
    return cost


def _together(parts: Iterable[Terms]) -> Terms:
    terms: dict[Any, Any] = {}
    cost = 0
    for part in parts:
        terms |= {key: terms.get(key, 0) + term for key, term in part.by_key.items()}
        cost = cost + part.cost
    return Terms(terms, cost)
