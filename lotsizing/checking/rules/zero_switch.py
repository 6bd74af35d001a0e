"""The zero-switch rule."""

from lotsizing.checking.facts import PlanFacts


def check(plan: PlanFacts) -> None:
    if not plan.problem.zero_switch:
        return
    in_stock = plan.on_hand > plan.tolerance * plan.passed
    for own in plan.lines:
        carried: dict[int, int | None] = {}
        for before, lot in zip(own.setups, own.lots, strict=True):
            first = carried.setdefault(lot.period, before)
            if lot.period > 0 and lot.item != first and in_stock[lot.item, lot.period - 1]:
                own.broken("zero_switch", lot.period, lot.item, "it is set up while it is still in stock.")
