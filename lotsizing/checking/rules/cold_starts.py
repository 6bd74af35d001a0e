"""Cold starts."""

from lotsizing.checking.facts import PlanFacts


def allow(plan: PlanFacts) -> None:
    for own in plan.lines:
        own.spell = own.line.cold_starts.cumsum().tolist()


def check(plan: PlanFacts) -> None:
    for own in (own for own in plan.lines if own.spell[-1]):
        started = [lot.item for before, lot in zip(own.setups, own.lots, strict=True) if before is None]
        plan.verdict.costs["start-ups"] = plan.verdict.costs.get("start-ups", 0.0) + float(
            own.line.startup_cost[started].sum()
        )
