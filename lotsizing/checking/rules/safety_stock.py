"""Safety stock."""

import numpy as np

from lotsizing.checking.facts import PlanFacts


def check(plan: PlanFacts) -> None:
    level, rate = plan.problem.safety_stock[:, None], plan.problem.safety_cost[:, None]
    plan.verdict.charge("safety stock", rate, np.maximum(level - plan.on_hand, 0.0), plan.passed + level)
