"""Periods in which the order of items makes no difference, as in the classical problem without carry-over.

There each item starts up by itself, and the model needs no changeovers.
"""

import numpy as np

from models.constraints.big_m import Prune, needs_repeats
from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line

BLIND_TO_ORDER = {
    *(
        "backlog",
        "batch_size",
        "cold_starts",
        "components",
        "fixed_lots",
        "limits",
        "lost_sales",
        "lot_limits",
    ),
    *("overtime", "receipts", "safety_stock", "scrap", "shelf_life", "spanning_changeovers", "stock_limits"),
    *("storage_limit", "zero_switch"),
}
"""The rules whose rows cannot tell a start-up from a changeover that is just like it. A user's rows may."""


def unordered_periods(problem: CapacitatedProblem, line: Line, prune: Prune = True) -> Array:
    """By period: it begins cold and nothing is carried out of it, and each changeover is as its item's start-up."""
    alone = line.cold_starts & np.append(line.cold_starts[1:], True)
    if prune is not True or not alone.any() or any(rule.name not in BLIND_TO_ORDER for rule in problem.rules):
        return np.zeros_like(alone)
    pairs = np.outer(line.runs, line.runs) & ~np.eye(len(line.runs), dtype=bool)
    alike = (line.setup_time == line.startup_time) & (line.setup_cost == line.startup_cost)
    return np.asarray(alone & (alike[pairs].all() and not needs_repeats(problem, line)))
