"""Scrap."""

import numpy as np

from lotsizing.checking.facts import PlanFacts
from models.wording import number


def allow(plan: PlanFacts) -> None:
    plan.out += plan.losses["scrapped"]


def check(plan: PlanFacts) -> None:
    scrapped, cost = plan.losses["scrapped"], plan.problem.scrap_cost[:, None]
    for t, i in plan.where((scrapped > 0) & np.isinf(cost)):
        plan.broken(
            "scrapped", t, i, f"{number(scrapped[i, t])} units are thrown away, which needs a scrap_cost."
        )
    for t, i in plan.where(np.minimum(scrapped, plan.owed) > plan.tolerance * plan.passed):
        there = number(max(0.0, scrapped[i, t] - plan.owed[i, t]))
        plan.broken(
            "scrapped", t, i, f"{number(scrapped[i, t])} units are thrown away, but {there} are left."
        )
    if np.isfinite(cost).any():
        plan.verdict.charge("scrap", np.nan_to_num(cost, posinf=0.0), scrapped, plan.passed)
