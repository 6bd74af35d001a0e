"""A planner's tables: the run list, which lot serves which order, what is late, and what has changed."""

from datetime import datetime
from typing import Any

import pandas as pd

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import pegging
from lotsizing.reporting.naming import to_the_minute
from lotsizing.reporting.run_list import pages_of, weeks_of
from models.errors import InputError
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import DUE, Columns, Order, by_heading
from preprocessing.tolerance import significant

DIGITS = 10
RUN_COLUMNS = ["week", "line", "lot", "period", "start", "end", "item", "description", "quantity"]
RUN_COLUMNS += ["changeover_from", "changeover_start", "changeover_time", "note"]
ORDER_COLUMNS = ["period", "label", "item", "quantity", DUE]


def run_list(plan: CheckedPlan) -> pd.DataFrame:
    problem, rows = _capacitated(plan), []
    weeks = weeks_of(problem)
    for page in pages_of(plan):
        for run in page.runs:
            lot = run.step.lot
            place = (
                weeks[page.week].title,
                problem.lines[page.line].name,
                run.lot,
                problem.label(lot.period),
            )
            made = (
                _shown(run.start),
                _shown(run.end),
                problem.items[lot.item],
                run.description,
                lot.quantity,
            )
            change = (run.changeover_from, _shown(run.changeover_start), _shown(run.changeover_time))
            rows.append((*place, *made, *change, run.note))
    is_timed = all(line.shifts is not None for line in problem.lines)
    unused = ["line"] * (not problem.has_named_lines) + ["period"] * (
        is_timed or len(weeks) == problem.n_periods
    )
    return pd.DataFrame(rows, columns=RUN_COLUMNS).drop(columns=unused)


def orders(plan: CheckedPlan) -> pd.DataFrame:
    problem, rows, texts = _capacitated(plan), [], []
    for own in (own for parts in pegging.servings(plan) for own in parts):
        line = None if own.lot is None else problem.lines[plan.numbered_lots[own.lot].line].name
        source = (own.source, None if own.lot is None else own.lot + 1, line, _label(problem, own.period))
        rows.append(
            (*_order(problem, own.order), _shown(own.amount), own.status, *source, _shown(own.ready_at))
        )
        texts.append(own.order.columns)
    columns = [*ORDER_COLUMNS, "served", "status", "source", "lot", "line", "made_in", "ready_at"]
    return _finished(problem, pd.DataFrame(rows, columns=columns).astype({"lot": "Int64"}), texts)


def late(plan: CheckedPlan) -> pd.DataFrame:
    problem, rows, texts = _capacitated(plan), [], []
    for parts in pegging.servings(plan, only_doubtful=True):
        for status in pegging.PROBLEMS:
            if own := [part for part in parts if part.status == status]:
                ready = max((part.ready_at for part in own if part.ready_at), default=None)
                when = (_label(problem, own[-1].period), _shown(ready))
                rows.append(
                    (*_order(problem, own[0].order), _shown(sum(part.amount for part in own)), status, *when)
                )
                texts.append(own[0].order.columns)
    return _finished(
        problem, pd.DataFrame(rows, columns=[*ORDER_COLUMNS, "short", "status", "made_in", "ready_at"]), texts
    )


def changes(plan: CheckedPlan) -> pd.DataFrame:
    rows = [own.to_dict() for own in plan.record.changes or ()]
    table = pd.DataFrame(rows, columns=None if rows else ["period", "item", "old", "new"])
    return table.assign(difference=[significant(own["new"] - own["old"], DIGITS) for own in rows])


def _capacitated(plan: CheckedPlan) -> CapacitatedProblem:
    if not isinstance(plan.problem, CapacitatedProblem) or plan.cost is None:
        raise InputError(
            f"This needs a capacitated plan, and this is a {plan.status} {plan.problem.kind} problem."
        )
    return plan.problem


def _order(problem: CapacitatedProblem, order: Order) -> tuple[Any, ...]:
    return (
        order.period,
        problem.label(order.period - 1),
        order.item,
        _shown(order.quantity),
        order.columns.get(DUE, ""),
    )


def _label(problem: CapacitatedProblem, period: int | None) -> str:
    return "" if period is None else problem.label(period)


def _shown(value: datetime | float | None) -> datetime | float | None:
    if isinstance(value, datetime):
        return to_the_minute(value)
    return None if value is None else significant(value, DIGITS)


def _finished(problem: CapacitatedProblem, table: pd.DataFrame, texts: list[Columns]) -> pd.DataFrame:
    """Without the columns that this problem has no use for, and with the orders' own."""
    used = {"label": problem.period_labels, "line": problem.has_named_lines, "ready_at": problem.has_shifts}
    used[DUE] = any(DUE in order.columns for order in problem.details.orders)
    table = table.drop(columns=[name for name, is_used in used.items() if not is_used], errors="ignore")
    own = {name: cells for name, cells in by_heading(texts).items() if name != DUE}
    return table.assign(**{f"order {name}" if name in table else name: cells for name, cells in own.items()})
