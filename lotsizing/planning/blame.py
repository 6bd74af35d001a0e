"""Which limits, or which of a user's constraints, leave no plan, and by how much.

Each may be broken at a cost, and the cheapest plan shows one way out. Then those must hold, which shows the next.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.methods.dispatch import least_breaches
from lotsizing.planning.asker import Asker, least
from lotsizing.reporting import tables
from lotsizing.solving.settings import Settings
from models.problems.capacitated import CapacitatedProblem
from models.rules.limits import softened
from models.wording import amount, listing, number
from preprocessing.tolerance import SOLVER

MOST_WAYS_OUT, SHARE = 3, 0.4
WayOut = tuple[CheckedPlan | None, dict[str, str]]
"""A plan, and by name what it breaks, in words."""


def limits(asker: Asker, problem: CapacitatedProblem) -> list[str]:
    def way_out(firm: set[str]) -> WayOut:
        plan = asker.ask(problem.replace(limits=softened(problem, firm)), SHARE)
        table = tables.limits(plan).query("beyond > 0") if plan and plan.cost else None
        broken = () if table is None else table.groupby("limit", sort=False)
        return plan, {
            name: f"{name!r} ({listing(map(_breach, rows.to_dict('records')))})" for name, rows in broken
        }

    return _ways_out("The limits", way_out) if problem.limits else []


def _breach(row: dict[str, Any]) -> str:
    way, level = ("over", row["at_most"]) if row["used"] > row["at_most"] else ("under", row["at_least"])
    when = "in all" if row["period"] == tables.TOTAL else f"period {row.get('label', row['period'])}"
    return f"{when}: {amount(row['beyond'])} {way} its {amount(level)}"


def constraints(asker: Asker, model: Any) -> list[str]:
    def way_out(firm: set[str]) -> WayOut:
        broken: dict[str, str] = {}

        def solve(settings: Settings) -> CheckedPlan:
            plan, breaches = least_breaches(model, settings, firm)
            for name, off in breaches.items():
                broken[name] = f"{name} (the plan is {amount(abs(off))} {'over' if off > 0 else 'under'} it)"
            return plan

        return asker.spend(solve, SHARE), broken

    return _variables_without_a_value(model) or _ways_out("Your constraints", way_out) or _beyond_ours(model)


def _variables_without_a_value(model: Any) -> list[str]:
    from lotsizing.solvers.from_pyomo import Columns

    now = Columns.of_model(model)
    lower = np.where(now.integer, np.ceil(now.lower - SOLVER), now.lower)
    return [
        f"{now.variables[k].name} is to blame: no {'whole number' if now.integer[k] else 'number'} is "
        f"at least {number(now.lower[k])} and at most {number(now.upper[k])}."
        for k in np.flatnonzero(lower > now.upper + SOLVER)[:MOST_WAYS_OUT]
    ]


def _beyond_ours(model: Any) -> list[str]:
    """Variables of ours that are held where no plan has them. Making those bounds elastic may not be enough."""
    from lotsizing.solvers.from_pyomo import Columns

    then = model.lotsizing_built.columns
    now = Columns.of(then.variables)
    off = np.where(now.upper < then.lower, now.upper - then.lower, (now.lower - then.upper).clip(0))
    return [
        f"The {'fixing of' if then.variables[k].fixed else 'bound on'} {then.variables[k].name} is to blame: "
        f"it is {amount(abs(off[k]))} {'over the most' if off[k] > 0 else 'under the least'} that any plan has."
        for k in np.flatnonzero(off)[:MOST_WAYS_OUT]
    ]


def _ways_out(subject: str, way_out: Callable[[set[str]], WayOut]) -> list[str]:
    sentences: list[str] = []
    firm: set[str] = set()
    while len(sentences) < MOST_WAYS_OUT:
        plan, broken = way_out(firm)
        if plan is None or not broken:
            break
        opening = "Or one that" if sentences else f"{subject} are to blame. There is a plan that"
        sentences.append(f"{opening} breaks only {listing(broken.values())}. That breach is {least(plan)}.")
        firm.update(broken)
    return sentences
