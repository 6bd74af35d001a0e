"""Whole units."""

from lotsizing.checking.facts import PlanFacts
from models.wording import number
from preprocessing.tolerance import ROUNDING


def check(plan: PlanFacts) -> None:
    for own in plan.lines if plan.problem.whole_units else ():
        for lot in own.lots:
            if abs(lot.quantity - round(lot.quantity)) > ROUNDING * lot.quantity:
                own.broken("whole_units", lot.period, lot.item, f"{number(lot.quantity)} is no whole number.")
