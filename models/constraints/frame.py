"""The sets that every model starts from, and its objective."""

from typing import Any

from pyomo.core import Block, ConcreteModel, Expression, Objective, RangeSet, Set, quicksum

from models.constraints.data import LineData
from models.problems.base import PeriodProblem


def new_model(problem: PeriodProblem, name: str) -> ConcreteModel:
    model = ConcreteModel(name=name)
    model.products = Set(initialize=problem.items, dimen=1)
    model.periods = RangeSet(problem.n_periods)
    model.rule_parts = []
    return model


def add_line_blocks(model: ConcreteModel, lines: list[LineData]) -> list[Block]:
    """A block `line[name]` for each line. A single line that runs every item lives on the model itself."""
    if len(lines) == 1 and len(lines[0].products) == len(model.products):
        return [model]
    model.line = Block([line.line.name or "1" for line in lines])
    for block, line in zip(model.line.values(), lines, strict=True):
        block.products = Set(initialize=line.products, dimen=1)
        block.periods = RangeSet(len(model.periods))
    return line_blocks(model)


def line_blocks(model: ConcreteModel) -> list[Block]:
    return [model] if hasattr(model, "made") else list(model.line.values())


def add_objective(model: ConcreteModel, costs: list[Any]) -> None:
    model.total_cost = Expression(expr=quicksum(costs))
    model.objective = Objective(expr=model.total_cost)
