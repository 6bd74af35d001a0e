"""Safety stock."""

import numpy as np

from lotsizing.checking.facts import PlanFacts
from models.fields.numbers import by_period


def check(plan: PlanFacts) -> None:
    level = by_period(plan.problem.safety_stock, plan.problem.n_periods)[:, : plan.periods]
    rate = np.outer(plan.problem.safety_cost, plan.lengths)
    plan.verdict.charge("safety stock", rate, np.maximum(level - plan.on_hand, 0.0), plan.passed + level)
