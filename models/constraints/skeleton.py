"""Some rules' rows alone, over the usual variables. That is how `auto` reads the rules that it was not taught."""

from collections.abc import Callable, Collection

from pyomo.core import ConcreteModel

from models.constraints.changeovers import add_changeover_variables, add_entry_variables
from models.constraints.data import ItemData, LineData
from models.constraints.frame import add_line_blocks, add_objective, line_blocks, new_model
from models.constraints.of_rules import add_extra_time, add_line_rules, add_plant_rules, add_supply
from models.constraints.production import add_production_variables
from models.constraints.stock import add_stock_variables
from models.problems.capacitated import CapacitatedProblem


def skeleton(problem: CapacitatedProblem, rules: Collection[str]) -> tuple[ConcreteModel, Callable[[], None]]:
    """The variables, and a function that then adds the rules' rows, and their cost as the objective."""
    data, model = ItemData(problem), new_model(problem, "skeleton")
    lines = [LineData(problem, position) for position in range(len(problem.lines))]
    for block, line in zip(add_line_blocks(model, lines), lines, strict=True):
        add_production_variables(block, line)
        add_entry_variables(block, line)
        add_extra_time(block, line)
        add_changeover_variables(block, line, block.products * block.products * block.periods, dense=False)
    add_stock_variables(model, data)
    add_supply(model, data)

    def add_rules() -> None:
        blocks = line_blocks(model)
        costs = [add_line_rules(block, line, rules) for block, line in zip(blocks, lines, strict=True)]
        add_objective(model, [*costs, add_plant_rules(model, data, blocks, rules)])

    return model, add_rules
