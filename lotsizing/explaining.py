"""Why a problem has no plan, and what would mend it. The answers come from solving easier problems."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from lotsizing.obvious import listing, obvious_fault
from lotsizing.plan import Plan
from lotsizing.restating import restate
from lotsizing.solving import solve
from lotsizing.text import amount
from models.batch import BatchProblem
from models.capacitated import CapacitatedProblem
from models.discrete import DiscreteProblem
from models.errors import UnsupportedError
from models.problem import Problem

MOST_SECONDS = 15.0
MOST_VIOLATIONS = 10
LINE_RULES = ("min_lot", "max_lot", "lot_multiple")
PLANT_RULES = ("storage_limit", "zero_switch", "fixed_lots")


def explain(problem: Problem, seconds: float) -> str:
    restated = restate(problem)
    if restated.broken:
        return _broken_by_kept_periods(restated.broken)
    whole, problem = problem, restated.unscaled or problem
    asker = _Asker(min(seconds, MOST_SECONDS))
    fault = obvious_fault(problem)
    if isinstance(problem, CapacitatedProblem):
        free = _without_costs(problem)
        findings = [
            *_first_period(asker, free),
            fault,
            *_overtime(asker, free),
            *_lateness(asker, free),
            *_rules(asker, free),
            *_unfrozen(asker, whole),
        ]
    elif isinstance(problem, DiscreteProblem):
        findings = [*_first_period(asker, problem), fault, *_head_start(asker, problem)]
    else:
        findings = [
            fault or "The jobs and their setups do not fit before the deadlines.",
            *_later_deadlines(asker, problem),
        ]
    return "\n".join(filter(None, findings)) or "Allow more time to find out why."


def _broken_by_kept_periods(violations: list[str]) -> str:
    more = [f"… and {len(violations) - MOST_VIOLATIONS} more."] * (len(violations) > MOST_VIOLATIONS)
    advice = "Keep fewer periods, or change their lots so that they fit."
    return "\n".join(
        ["The kept periods break rules by themselves:", *violations[:MOST_VIOLATIONS], *more, advice]
    )


class _Asker:
    """Shares out the time. Each question may take a part of what is left."""

    def __init__(self, seconds: float) -> None:
        self._left = seconds

    def ask(self, problem: Problem, share: float = 0.2, gap: float = 1e-4) -> Plan | None:
        if self._left < 0.1:
            return None
        began = time.monotonic()
        try:
            plan = solve(problem, time_limit=max(0.1, share * self._left), gap=gap, progress=False)
        except UnsupportedError:
            return None
        self._left -= min(time.monotonic() - began, (plan.seconds or 0.0) + 0.01)
        return plan

    def has_plan(self, problem: Problem) -> bool | None:
        plan = self.ask(problem, share=0.12, gap=1e9)
        return None if plan is None or plan.status == "unknown" else plan.cost is not None

    def first(self, count: int, holds: Callable[[int], bool | None]) -> int | None:
        """By bisection, the first of 0 … count - 1 that holds, given that the last does. None if time runs out."""
        low, high = 0, count - 1
        while low < high:
            answer = holds(middle := (low + high) // 2)
            if answer is None:
                return None
            low, high = (low, middle) if answer else (middle + 1, high)
        return low


def _with_lines(
    problem: CapacitatedProblem, change: Callable[[Any], dict[str, Any]], **fields: Any
) -> CapacitatedProblem:
    lines = [{**line.given(), **change(line)} for line in problem.lines]
    return problem.replace(**fields, **({"lines": lines} if problem.has_named_lines else lines[0]))


def _without_costs(problem: CapacitatedProblem) -> CapacitatedProblem:
    late = None if problem.backlog_cost is None else 0
    free = {"holding_cost": 0, "backlog_cost": late, "safety_stock": None, "safety_cost": None}
    return _with_lines(
        problem,
        lambda line: {
            "setup_cost": 0 * line.setup_cost,
            "unit_cost": 0,
            "capacity": line.hours,
            "overtime_limit": None,
        },
        **free,
    )


def _first_period(asker: _Asker, problem: CapacitatedProblem | DiscreteProblem) -> Iterator[str]:
    def fails_by(t: int) -> bool | None:
        later = np.arange(problem.n_periods) > t
        found = asker.has_plan(problem.replace(demand=problem.demand * ~later))
        return None if found is None else not found

    late_allowed = getattr(problem, "backlog_cost", None) is not None
    t = problem.n_periods - 1 if late_allowed else asker.first(problem.n_periods, fails_by)
    if t is not None:
        due = listing(problem.items[i] for i in np.flatnonzero(problem.demand[:, t]))
        yield f"The first period that cannot be met is {problem.label(t)}" + (
            f", with orders for {due}." if due else "."
        )


def _least(plan: Plan) -> str:
    return "the least" if plan.status == "optimal" else "the least found"


def _overtime(asker: _Asker, problem: CapacitatedProblem) -> Iterator[str]:
    def ample(line: Any) -> dict[str, Any]:
        amounts = (
            problem.demand.sum(axis=1)
            + np.abs(problem.initial_stock)
            + line.min_lot
            + line.lot_multiple
            + problem.released().sum(axis=(0, 2))
        )
        hours = line.unit_time[line.runs] @ amounts[line.runs] + 2 * line.setup_time[line.allowed].sum()
        # A little cheaper later, so that the hours are asked for when they are needed.
        return {
            "overtime_limit": min(2 * hours, 1e14),
            "overtime_cost": np.linspace(1.001, 1, problem.n_periods),
        }

    plan = asker.ask(_with_lines(problem, ample), share=0.35)
    if plan is not None and plan.cost:
        rows = plan.load.query("overtime > 0").to_dict("records")
        where = listing(
            f"{amount(row['overtime'])} in period {problem.label(row['period'] - 1)}"
            + (f" on {row['line']}" if "line" in row else "")
            for row in rows
        )
        yield f"Overtime would mend it: {amount(plan.load.overtime.sum())} more hours, {_least(plan)} ({where})."


def _lateness(asker: _Asker, problem: CapacitatedProblem) -> Iterator[str]:
    plan = asker.ask(problem.replace(backlog_cost=1, final_backlog=True), share=0.45)
    if plan is not None and plan.cost:
        worst = (-plan.stock).max(axis=1).sort_values(ascending=False)
        items = listing(f"{item} up to {amount(units)}" for item, units in worst.items() if units > 0)
        yield f"Lateness would mend it: {amount(plan.cost)} units × periods, {_least(plan)} ({items})."
        yield "A backlog_cost allows lateness, and final_backlog allows it past the last period."


def _without_line_rule(problem: CapacitatedProblem, rule: str) -> CapacitatedProblem:
    return _with_lines(
        problem, lambda line: dict.fromkeys([rule, "run_owed"] if rule == "min_lot" else [rule])
    )


def _rules(asker: _Asker, problem: CapacitatedProblem) -> Iterator[str]:
    easier = {rule: problem.replace(**{rule: None}) for rule in PLANT_RULES if rule in problem.features}
    for rule in set(LINE_RULES) & problem.features:
        easier[rule] = _without_line_rule(problem, rule)
    if "null setup_time" in problem.features:
        easier["the forbidden changeovers"] = _with_lines(
            problem, lambda line: {"setup_time": np.nan_to_num(line.setup_time, posinf=0.0)}
        )
    for rule, without in sorted(easier.items()):
        if asker.has_plan(without):
            yield f"Without {rule} there would be a plan."


def _unfrozen(asker: _Asker, problem: Problem) -> Iterator[str]:
    if isinstance(problem, CapacitatedProblem) and problem.frozen_periods:
        later = [lot for lot in problem.fixed_lots if lot.period > problem.frozen_periods]
        if asker.has_plan(_without_costs(problem.replace(fixed_lots=later, frozen_periods=None))):
            yield "If the first periods were not kept, there would be a plan."


def _head_start(asker: _Asker, problem: DiscreteProblem) -> Iterator[str]:
    def fits(extra: int) -> bool | None:
        return asker.has_plan(
            problem.replace(demand=np.pad(problem.demand, ((0, 0), (extra, 0))), period_labels=None)
        )

    enough = int(
        problem.demand.sum(dtype=float)
        + problem.n_items * max(problem.setup_time.max(), problem.startup_time.max() + 1)
    )
    if enough < 5000 and (extra := asker.first(enough + 1, fits)):
        yield f"It would be mended if every order could be {extra} period{'s' * (extra > 1)} later."


def _later_deadlines(asker: _Asker, problem: BatchProblem) -> Iterator[str]:
    step = min(job.duration for job in problem.jobs) / 4

    def fits(steps: int) -> bool | None:
        return asker.has_plan(
            problem.replace(jobs=[job._replace(deadline=job.deadline + steps * step) for job in problem.jobs])
        )

    enough = sum(
        job.duration + problem.setup_time.max() + problem.startup_time.max() + problem.min_idle
        for job in problem.jobs
    )
    if steps := asker.first(int(enough / step) + 2, fits):
        yield f"It would be mended if every deadline were {amount(steps * step)} later."
