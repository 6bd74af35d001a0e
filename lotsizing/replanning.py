"""Planning again: keeping the first periods of an earlier plan, and rolling a problem forward."""

from itertools import groupby
from typing import Any

import numpy as np

from lotsizing.checking.capacitated import check_capacitated
from lotsizing.plan import PlanLike, lots_of
from models.capacitated import CapacitatedProblem
from models.errors import InputError, shorten
from models.line import Line
from models.lots import Lot
from models.plan import by_name
from models.settling import stock_after
from preprocessing.tolerance import ALLOWANCE, significant

STOCK_DIGITS = 13
"""Enough to lose nothing, and few enough that 0.1 + 0.2 is written as 0.3."""


def keep(problem: CapacitatedProblem, plan: PlanLike, periods: int) -> CapacitatedProblem:
    """The problem in which the plan's first periods are frozen as they are. Later fixed lots stay."""
    _require_periods(problem, periods, spare=0)
    lots = [lot for lot in lots_of(problem, plan) if lot.period < periods]
    lots += [lot for lot in problem.fixed() if lot.period >= periods]
    return problem.replace(fixed_lots=by_name(problem, lots), frozen_periods=periods)


def roll(problem: CapacitatedProblem, plan: PlanLike, periods: int) -> CapacitatedProblem:
    """The problem that is left once the plan's first periods have run.

    Stock, backlog, each line's setup and its run in progress carry over, and periods keep their labels.
    """
    _require_periods(problem, periods, spare=1)
    done = [lot for lot in lots_of(problem, plan) if lot.period < periods]
    verdict = check_capacitated(problem, done, until=periods)
    if not verdict.valid:
        raise InputError(f"plan: its first {periods} periods cannot have run. {verdict}")
    return after(problem, done, periods)


def after(problem: CapacitatedProblem, done: list[Lot], periods: int) -> CapacitatedProblem:
    made = (
        np.bincount([lot.item for lot in done], [lot.quantity for lot in done], problem.n_items)
        if done
        else 0.0
    )
    stock = stock_after(problem.initial_stock, problem.demand, made, periods)
    lines = [
        _line_after(problem, line, [lot for lot in done if lot.line == k], periods)
        for k, line in enumerate(problem.lines)
    ]
    later = [
        lot.model_copy(update={"period": lot.period - periods})
        for lot in problem.fixed_lots
        if lot.period > periods
    ]
    return problem.replace(
        demand=problem.demand[:, periods:],
        period_labels=[problem.label(t) for t in range(periods, problem.n_periods)],
        initial_stock=[significant(amount, STOCK_DIGITS) for amount in stock.tolist()],
        fixed_lots=later,
        frozen_periods=max(0, problem.frozen_periods - periods),
        **({"lines": lines} if problem.has_named_lines else lines[0]),
    )


def _line_after(problem: CapacitatedProblem, line: Line, done: list[Lot], periods: int) -> dict[str, Any]:
    fields = line.given() | {
        name: getattr(line, name)[periods:] for name in ("capacity", "overtime_limit", "overtime_cost")
    }
    setup, made, least = line.initial_setup, line.run_made, line.run_made + line.run_owed
    for item, run in groupby(done, key=lambda lot: lot.item):
        if setup not in (None, problem.items[item]):
            made, least = 0.0, line.min_lot[item]
        setup, made = problem.items[item], min(made + sum(lot.quantity for lot in run), line.max_lot[item])
        matters = np.isfinite(line.max_lot[item]) or line.lot_multiple[item]
        owed = min(least - made, line.min_lot[item]) if made < least * (1 - ALLOWANCE) else 0.0
        fields |= {
            "initial_setup": setup,
            "run_made": significant(made, STOCK_DIGITS) if matters else 0.0,
            "run_owed": significant(owed, STOCK_DIGITS),
        }
    return fields


def _require_periods(problem: Any, periods: Any, spare: int) -> None:
    if not isinstance(problem, CapacitatedProblem):
        raise InputError("Replanning is for capacitated problems.")
    if not isinstance(periods, int | np.integer) or not 1 <= periods <= problem.n_periods - spare:
        raise InputError(
            f"periods: must be a whole number from 1 to {problem.n_periods - spare}, not {shorten(periods)}."
        )
