"""Lost sales."""

import numpy as np

from lotsizing.checking.facts import PlanFacts
from models.wording import number
from preprocessing.tolerance import fits


def allow(plan: PlanFacts) -> None:
    plan.into += plan.losses["lost"]


def check(plan: PlanFacts) -> None:
    lost, cost, demand = plan.losses["lost"], plan.problem.lost_sale_cost[:, None], plan.problem.demand
    for t, i in plan.where((lost > 0) & np.isinf(cost)):
        plan.broken("lost", t, i, f"{number(lost[i, t])} units are given up, which needs a lost_sale_cost.")
    for t, i in plan.where(~fits(lost, demand[:, : plan.periods], plan.tolerance)):
        plan.broken(
            "lost", t, i, f"{number(lost[i, t])} units are given up, but {number(demand[i, t])} are due."
        )
    if np.isfinite(cost).any():
        plan.verdict.charge("lost sales", np.nan_to_num(cost, posinf=0.0), lost, plan.passed)
