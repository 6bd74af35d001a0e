"""Costs that stand for "never", such as 1e9 for a late unit. Beside them, solvers' bounds on the rest go wrong.

With lower penalties a program is a relaxation, so its bounds hold. If its optimum pays none, that is the optimum.
"""

from dataclasses import replace

import numpy as np

from lotsizing.solvers.program import Program
from models.fields.numbers import Array
from preprocessing.tolerance import NOISE

HUGE, AMPLE = 1e6, 1e5
"""In usual costs, for a column's usual size: from where a cost is a penalty, and what it is lowered to."""


def with_lower_penalties(program: Program) -> Program | None:
    """None if it has no penalties."""
    sizes = 1.0 if program.sizes is None else program.sizes
    costs = program.cost * sizes
    setups = costs[program.integer & (costs > 0)]
    if not (costs > 0).any():
        return None
    usual = float(np.median(setups) if len(setups) else np.quantile(costs[costs > 0], 0.25, method="lower"))
    penalties = (costs > HUGE * usual) & (program.lower == 0) & (program.upper > 0)
    if not penalties.any():
        return None
    return replace(program, cost=np.where(penalties, AMPLE * usual / sizes, program.cost))


def pays_a_penalty(program: Program, lowered: Program, values: Array) -> bool:
    sizes = 1.0 if program.sizes is None else program.sizes
    return bool((values > NOISE * sizes)[lowered.cost < program.cost].any())
