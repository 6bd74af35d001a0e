"""Shelf life."""

import numpy as np

from lotsizing.checking.facts import PlanFacts
from models.wording import number


def check(plan: PlanFacts) -> None:
    problem = plan.problem
    if problem.has("shelf_life"):
        expired = plan.on_hand - still_good(plan)
        for t, i in plan.where(
            expired > plan.tolerance * (plan.passed + problem.initial_stock.clip(0)[:, None])
        ):
            advice = (
                "List them as scrapped."
                if problem.scrap_cost[i] < np.inf
                else "Throwing them away needs a scrap_cost."
            )
            plan.broken("shelf_life", t, i, f"{number(expired[i, t])} units on hand are too old. {advice}")


def still_good(plan: PlanFacts) -> np.ndarray:
    """By item and period, what has come in recently enough to be on hand at its end."""
    problem, good = plan.problem, np.full(plan.into.shape, np.inf)
    for i in np.flatnonzero(np.isfinite(problem.shelf_life)):
        life, came = int(problem.shelf_life[i]), plan.made[i] + problem.receipts[i]
        opening = (problem.initial_stock[i] - problem.expiring_stock[i].cumsum()).clip(0)
        good[i] = [
            came[max(0, t + 1 - life) : t + 1].sum() + opening[t] * (t + 1 < life)
            for t in range(plan.periods)
        ]
    return good
