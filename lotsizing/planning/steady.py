"""Holding a plan near an earlier one, and saying what has changed."""

import math
from collections import defaultdict
from numbers import Real
from typing import Any

from lotsizing.checking import check_lots
from lotsizing.checking.checked_plan import CheckedPlan
from models.errors import InputError, shorten
from models.lots import Change, Lots, NamedLot, lots_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import PlanRecord, by_name
from preprocessing.tolerance import ALLOWANCE, SUM_DIGITS, same, significant


def with_change_cost(problem: CapacitatedProblem, earlier: Lots, cost: Any) -> CapacitatedProblem:
    """The problem whose cost is the objective."""
    if isinstance(cost, bool) or not isinstance(cost, Real) or not 0 <= float(cost) < math.inf:
        raise InputError(f"change_cost: must be a number, 0 or more, not {shorten(cost)}.")
    if problem.has("deviation_cost"):
        raise InputError("change_cost: the problem has a deviation_cost of its own. Give only one of them.")
    lots = tuple(NamedLot(**lot.to_dict()) for lot in by_name(problem, lots_in(earlier))["lots"])
    costs = problem.declared()["deviation_cost"].read("change_cost", cost, {"item": problem.items})
    return problem.model_copy(update={"earlier_lots": lots, "deviation_cost": costs})


def beside_earlier(problem: CapacitatedProblem, found: CheckedPlan, earlier: Lots) -> PlanRecord:
    """With its changes. If it was found under a change cost, that counts in its objective alone."""
    if found.cost is None:
        return found.record
    fields: dict[str, Any] = {"changes": changes_between(problem, earlier, found.entries)}
    if found.problem is not problem:
        fields |= {"cost": check_lots(problem, found.entries).cost, "objective": found.cost}
    return found.record.model_copy(update=fields)


def changes_between(problem: CapacitatedProblem, old: Lots, new: Lots) -> tuple[Change, ...]:
    amounts: dict[tuple[int, int, int], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for side, entries in enumerate((old, new)):
        for lot in lots_in(entries):
            amounts[lot.period, lot.line, lot.item][side] += lot.quantity
    return tuple(
        Change(
            period=t + 1,
            label=problem.label(t) if problem.period_labels else None,
            line=problem.lines[line].name,
            item=problem.items[i],
            old=significant(before, SUM_DIGITS),
            new=significant(now, SUM_DIGITS),
        )
        for (t, line, i), (before, now) in sorted(amounts.items())
        if not same(before, now, ALLOWANCE)
    )
