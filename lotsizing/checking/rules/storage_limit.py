"""The storage limit."""

import numpy as np

from lotsizing.checking.facts import PlanFacts
from models.wording import number
from preprocessing.tolerance import fits


def check(plan: PlanFacts) -> None:
    if (room := plan.problem.storage_limit) is None:
        return
    surely = np.maximum(plan.on_hand - plan.tolerance * plan.passed, 0.0).sum(axis=0)
    for t in np.flatnonzero(~fits(surely, room, plan.tolerance)).tolist():
        held = number(plan.on_hand[:, t].sum())
        plan.broken("storage_limit", t, None, f"{held} units on hand, but there is room for {number(room)}.")
