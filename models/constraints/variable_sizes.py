"""The usual size of a model's continuous variables, by which LP and MIP solvers get numbers near 1."""

from collections.abc import Iterator
from typing import Any

from pyomo.core import ConcreteModel

from models.constraints.frame import line_blocks
from models.problems.amounts import item_units, typical
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.rules.registry import FLOWS, RULES

AMOUNTS = ("made", "stock", "serves", *FLOWS, *(name for rule in RULES for name in rule.amount_variables))
"""The variables that count units of the item that comes first in their index."""
TIMES = ("changeover_time", *(name for rule in RULES for name in rule.time_variables))
CHANGEOVERS_PER_PERIOD, IDLE_SHARE = 3, 0.25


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
        yield from (
            (variable, IDLE_SHARE * typical(line.hours))
            for variable in getattr(block, "idle_on_stay", {}).values()
        )
        times = line.setup_time[line.allowed]
        usual = CHANGEOVERS_PER_PERIOD * typical(times) if times.any() else typical(line.hours)
        for name in TIMES:
            for variable in getattr(block, name, {}).values():
                yield variable, usual
