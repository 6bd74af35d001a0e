"""Fixed lots and frozen periods."""

from collections import defaultdict

from lotsizing.checking.facts import LineFacts, PlanFacts
from models.lots import Lot
from models.problems.plan import by_position
from models.wording import number
from preprocessing.tolerance import same


def check(plan: PlanFacts) -> None:
    problem = plan.problem
    if not (problem.fixed_lots or problem.frozen_periods):
        return
    judged = [lot for lot in by_position(problem, problem.fixed_lots) if lot.period < plan.periods]
    for own in plan.lines:
        fixed = [lot for lot in judged if lot.line == own.position]
        _check_amounts(own, fixed, plan.tolerance)
        for period in range(problem.frozen_periods):
            _check_frozen(own, fixed, period, plan.tolerance)


def _check_amounts(own: LineFacts, fixed: list[Lot], tolerance: float) -> None:
    missing: dict[tuple[int, int], float] = defaultdict(float)
    for lot in fixed:
        missing[lot.period, lot.item] += lot.quantity * (1 - tolerance)
    for lot in own.lots:
        missing[lot.period, lot.item] -= lot.quantity
    for (period, item), amount in missing.items():
        if amount > 0:
            own.broken("fixed_lots", period, item, f"makes {number(amount, 4)} units less than is fixed.")


def _check_frozen(own: LineFacts, fixed: list[Lot], period: int, tolerance: float) -> None:
    planned, frozen = ([lot for lot in lots if lot.period == period] for lots in (own.lots, fixed))
    pairs = zip(planned, frozen, strict=False)
    kept = all(a.item == b.item and same(a.quantity, b.quantity, tolerance) for a, b in pairs)
    if len(planned) != len(frozen) or not kept:
        own.broken("frozen_periods", period, None, "the lots are not the fixed ones.")
