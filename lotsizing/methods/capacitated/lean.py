"""A plant with the same plans, on which the search finds a first one sooner.

Where stock is cheap or wanted, the best lots fill every period and use up every material. Each move then disturbs them
all, and takes ten times as long. Dear stock keeps lots near their orders, and leaves room in most rules.
"""

from models.problems.amounts import item_units, usual_cost
from models.problems.capacitated import CapacitatedProblem

DEAR_STOCK = 1.0
"""What holding a usual amount for a period costs more, in usual costs. From a third to ten times this does as well."""


def lean(problem: CapacitatedProblem) -> CapacitatedProblem:
    extra = DEAR_STOCK * usual_cost(problem) / item_units(problem) / problem.period_lengths.mean()
    return problem.replace(holding_cost=problem.holding_cost + extra, safety_stock=None, safety_cost=None)
