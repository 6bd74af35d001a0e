"""Floors and ceilings on stock."""

from lotsizing.checking.facts import PlanFacts
from models.fields.numbers import by_period
from models.wording import number


def check(plan: PlanFacts) -> None:
    for name, sign, way in (("min_stock", -1, "under"), ("max_stock", 1, "over")):
        if plan.problem.has(name):
            level = by_period(getattr(plan.problem, name), plan.problem.n_periods)[:, : plan.periods]
            for t, i in plan.where(sign * (plan.on_hand - level) > plan.tolerance * (plan.passed + level)):
                held = number(plan.on_hand[i, t])
                plan.broken(name, t, i, f"{held} units on hand, which is {way} {number(level[i, t])}.")
