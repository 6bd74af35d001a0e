"""Whole batches in each lot."""

from lotsizing.checking.facts import PlanFacts
from models.wording import number


def check(plan: PlanFacts) -> None:
    for own in (own for own in plan.lines if own.line.batch_size.any()):
        for lot in own.lots:
            size, amount = own.line.batch_size[lot.item], lot.quantity
            if size and abs(amount - round(amount / size) * size) > plan.tolerance * max(amount, size):
                fault = f"a lot of {number(amount)} is no whole number of batches of {number(size)}."
                own.broken("batch_size", lot.period, lot.item, fault)
