"""A second attempt, at the problem that the checker's allowance makes of one whose numbers a person has rounded."""

from dataclasses import replace
from typing import Any

import numpy as np

from lotsizing.solving.attempt import Attempt, Task
from lotsizing.solving.presolve import presolve
from models.fields.numbers import Numbers
from models.fields.record import Record
from models.lots import Lots, losses_in, lots_in
from models.problems.amounts import gross_demand, smallest_amounts, wanted_stock
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.line import Line
from models.problems.timeline import stock_levels, timeline
from models.rules.fixed_lots import released
from models.rules.registry import FLOWS
from preprocessing.tolerance import ALLOWANCE, NOISE, fits, may_be_rounded

SECOND_LOOK_SECONDS, SECOND_LOOK_FACTOR = 2.0, 3.0
"""A second look may take this long, or this many times as long as the first."""
EASE = 0.9 * ALLOWANCE
"""The rest is left for the noise of the solve."""


def second_look(first: Attempt, task: Task) -> Attempt | None:
    """A proof is for the numbers as given. If they may have been rounded, see what the checker's allowance admits.

    With a unit_time of 0.6666667, 150 units overrun 100 hours by a trace, and the checker accepts that.
    """
    run = first.run
    if first.interrupted or first.was_counted_out or run.remaining <= 0:
        return None
    proved = run.status in ("optimal", "infeasible") and not run.undercut
    if first.lots is not None and not (proved or run.undercut):
        return None
    if (problem := _eased(first.problem, regardless=run.undercut)) is None:
        return None
    seconds = min(run.remaining, max(SECOND_LOOK_SECONDS, SECOND_LOOK_FACTOR * run.seconds))
    settings = replace(run.settings, time_limit=seconds if proved else run.remaining)
    second = Attempt(first.problem, presolve(problem), settings, first.lots, after=first)
    second.make(task)
    return second


def better_of(first: Attempt, second: Attempt | None = None) -> Attempt:
    """The second look counts if it saves the price of the first one's traces, or more than traces are worth."""
    if second is None or second.lots is None or not second.verdict.valid:
        return first
    if first.lots is None or first.run.undercut:
        return second
    least = first.run.money.in_full(first.run.bound) if first.run.status == "optimal" else first.verdict.cost
    enough = first.verdict.traces / 2 or _worth_of_allowance(first.problem, first.lots)
    return second if least - second.verdict.cost > enough else first


def _eased(problem: Problem, regardless: bool) -> CapacitatedProblem | None:
    """With a trace more time, room and stock. None if that cannot matter, unless `regardless`."""
    if not isinstance(problem, CapacitatedProblem):
        return None
    by_item = np.column_stack([problem.demand, problem.initial_stock, problem.receipts, *released(problem)])
    rounded = np.array([regardless or may_be_rounded(row) for row in by_item])
    # In a store of billions, all of a small item's stock is within the allowance.
    smallest = smallest_amounts(problem)
    lost_in_store = ((smallest > 0) & (smallest < ALLOWANCE * (problem.storage_limit or 0.0))).any()
    if not (rounded.any() or lost_in_store or any(map(may_be_rounded, _limiting_numbers(problem)))):
        return None
    frozen = released(problem)[:, :, : problem.frozen_periods].sum(axis=(0, 2))
    # Under the zero-switch rule, more stock is no help: it bars setups. Nor is it under an item's ceiling.
    ceilings = np.column_stack([problem.shelf_life, problem.max_stock])
    helps = rounded * (not problem.zero_switch) * np.isinf(ceilings).all(axis=1)
    extra = EASE * (np.maximum(0.0, problem.initial_stock) + frozen) * helps
    changes = _wider_limits(problem) | {"initial_stock": problem.initial_stock + extra}
    changes["receipts"] = problem.receipts * (1 + EASE * helps[:, None])
    if problem.storage_limit is not None:
        changes["storage_limit"] += 2 * (extra.sum() + (changes["receipts"] - problem.receipts).sum())
    return problem.model_copy(update=changes | {"lines": tuple(map(_eased_line, problem.lines))})


def _limiting_numbers(problem: CapacitatedProblem) -> list[Any]:
    """The plant's limits, and all of a line's amounts and times."""
    used = (
        (field, getattr(problem, name)) for name, field in problem.declared().items() if problem.has(name)
    )
    return [field.limiting_numbers(value) for field, value in used] + [
        getattr(line, name)
        for line in problem.lines
        for name, field in line.declared().items()
        if isinstance(field, Numbers) and not field.unit.money
    ]


def _wider_limits(record: Record) -> dict[str, Any]:
    return {
        name: field.eased(getattr(record, name), EASE)
        for name, field in record.declared().items()
        if record.has(name)
    }


def _eased_line(line: Line) -> Line:
    sizes = {name: getattr(line, name) for name in ("lot_multiple", "batch_size")}
    coarser = 1 + EASE / 2 * np.array([may_be_rounded(own) for own in zip(*sizes.values(), strict=True)])
    return line.model_copy(
        update=_wider_limits(line) | {name: size * coarser for name, size in sizes.items()}
    )


def _worth_of_allowance(problem: Problem, lots: Lots) -> float:
    """About what this plan saves by making its amounts and times a trace larger or smaller, at the rates it pays."""
    if not isinstance(problem, CapacitatedProblem):
        return 0.0
    stock = stock_levels(problem, lots)
    rates = problem.holding_cost * problem.n_periods + np.max(
        [line.unit_cost for line in problem.lines], axis=0
    )
    rates = rates + sum(rule.stock_rates(problem, stock) for rule in problem.rules)
    for loss in losses_in(lots):
        rates[loss.item] = max(rates[loss.item], FLOWS[loss.kind].flow_cost(problem)[loss.item])
    amounts = gross_demand(problem).sum(axis=1) + np.abs(problem.initial_stock) + wanted_stock(problem)
    used = {(step.lot.line, step.lot.period): step.end for step in timeline(problem, lots_in(lots))}
    overtime = sum(
        hours * problem.lines[line].overtime_cost[t]
        for (line, t), hours in used.items()
        if not fits(hours, problem.lines[line].capacity[t], NOISE)
    )
    return 2 * ALLOWANCE * float(rates @ amounts + overtime)
