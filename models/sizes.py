"""The usual size of a model's continuous variables, by which LP and MIP solvers get numbers near 1."""

from collections.abc import Iterator
from typing import Any

from pyomo.environ import ConcreteModel

from models.capacitated import CapacitatedProblem
from models.families.frame import line_blocks
from models.limits import item_units, typical
from models.problem import Problem

AMOUNTS = (
    *("made", "stock", "backlog", "shortfall", "serves"),
    *("head", "inner", "tail", "run_owes", "run_size", "remainder", "passed_on"),
)
"""The variables that count units of the item that comes first in their index."""
CHANGEOVERS_PER_PERIOD = 3


def natural_sizes(model: ConcreteModel, problem: Problem) -> Iterator[tuple[Any, float]]:
    """Variables with an item's mean demand, or a period's changeover time. All others have the size 1."""
    if not isinstance(problem, CapacitatedProblem):
        return
    unit = dict(zip(problem.items, item_units(problem).tolist(), strict=True))
    blocks = line_blocks(model)
    for block in dict.fromkeys([model, *blocks]):
        for name in AMOUNTS:
            for key, variable in getattr(block, name, {}).items():
                yield variable, unit.get(key[0], 1.0) if isinstance(key, tuple) else 1.0
    for block, line in zip(blocks, problem.lines, strict=True):
        times = line.setup_time[line.allowed]
        usual = CHANGEOVERS_PER_PERIOD * typical(times) if times.any() else typical(line.hours)
        for variable in (*block.changeover_time.values(), *block.overtime.values()):
            yield variable, usual
