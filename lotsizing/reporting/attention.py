"""What a planner must act on: orders that are late or lost, overtime, and limits that bind."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lotsizing.checking.allowances import facts_of
from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.checking.rules.components import waiting
from lotsizing.reporting import pegging
from lotsizing.reporting.details import order_name
from lotsizing.reporting.naming import line_title, moment_in_words, period_title
from lotsizing.reporting.pegging import Serving
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import OWED_FOR
from models.problems.plan import line_names
from models.problems.timeline import stock_levels
from models.rules.limits import TOTAL, spans_of, use_by_period
from models.rules.safety_stock import guarded_level
from models.steps import Step, steps_of
from models.wording import amount, counted
from preprocessing.tolerance import ALLOWANCE, excess, fits, same

TITLES = {
    pegging.LOST: "given up, in full or in part",
    pegging.NOT_MADE: "still owed when the plan ends",
    pegging.LATE: "late",
    pegging.AFTER_DUE: "made in the right period, but after the due date",
}


class Entry(NamedTuple):
    """A sentence, and the positions of what it is about."""

    text: str
    period: int | None = None
    item: int | None = None
    line: int | None = None


class Finding(NamedTuple):
    title: str
    entries: list[Entry]
    is_urgent: bool = True


def findings(plan: CheckedPlan) -> list[Finding]:
    """The most urgent first."""
    problem = plan.problem
    if not isinstance(problem, CapacitatedProblem) or plan.cost is None:
        return []
    steps, stock = steps_of(problem, plan.numbered_lots), stock_levels(problem, plan.entries, ALLOWANCE)
    found = [
        *lateness(plan),
        _overtime(problem, steps),
        *_limits(problem, steps, stock),
        waits(plan),
        _safety(problem, stock),
    ]
    return sorted((own for own in found if own.entries), key=lambda own: not own.is_urgent)


def lateness(plan: CheckedPlan) -> list[Finding]:
    problem, groups = plan.problem, defaultdict(list)
    if not isinstance(problem, CapacitatedProblem):
        return []
    numbers = {name: i for i, name in enumerate(problem.items)}
    for parts in pegging.servings(plan, only_doubtful=True):
        order = parts[0].order
        if status := pegging.worst_of(parts) or next(
            (own.status for own in parts if own.status == pegging.UNTIMED), None
        ):
            groups[status].append(
                Entry(_order_in_words(problem, parts), order.period - 1, numbers[order.item])
            )
    found = [
        Finding(f"{counted(len(groups[own]), 'order')} {title}", groups[own]) for own, title in TITLES.items()
    ]
    untimed = f"{counted(len(groups[pegging.UNTIMED]), 'dated order')} made in the period of the due date"
    found.append(Finding(f"{untimed}. Only shifts can tell whether in time", groups[pegging.UNTIMED], False))
    return [own for own in found if own.entries]


def waits(plan: CheckedPlan) -> Finding:
    """Nothing in a plan orders a component before its parent within a period."""
    problem = plan.problem
    assert isinstance(problem, CapacitatedProblem)
    needs = waiting(facts_of(problem, plan.entries)) if problem.components else {}
    made = {
        (lot.period, lot.item)
        for lot in plan.numbered_lots
        if lot.quantity and (lot.item, lot.period) in needs
    }
    entries = [
        Entry(f"{problem.items[i]}, {period_title(problem, t)}: waits for {needs[i, t]}", t, i)
        for t, i in sorted(made)
    ]
    return Finding("Components from the same period: see that they are made first", entries, False)


def changes(plan: CheckedPlan) -> Finding:
    """From the plan that the solve started with."""
    problem, own = plan.problem, plan.record.changes or ()
    assert isinstance(problem, CapacitatedProblem)
    items, lines = (
        {name: k for k, name in enumerate(names)} for names in (problem.items, line_names(problem))
    )
    entries = []
    for change in own:
        place = ", ".join(
            filter(None, (period_title(problem, change.period - 1), line_title(change.line), change.item))
        )
        text = f"{place}: {amount(change.old)} → {amount(change.new)}"
        entries.append(Entry(text, change.period - 1, items.get(change.item), lines.get(change.line)))
    units = amount(sum(abs(change.new - change.old) for change in own))
    title = f"{counted(len(own), 'change')} from the earlier plan, by {units} units in all"
    return Finding(title if own else "Every amount is as in the earlier plan", entries, False)


def _order_in_words(problem: CapacitatedProblem, parts: list[Serving]) -> str:
    order, amounts = parts[0].order, defaultdict[str, float](float)
    for own in parts:
        if own.status != pegging.ON_TIME:
            amounts[own.status if own.status in (pegging.LOST, pegging.NOT_MADE) else "ready"] += own.amount
    made = [own for own in parts if own.status != pegging.ON_TIME and own.period is not None]
    moments = [own.ready_at for own in made if own.ready_at]
    when = period_title(problem, max(own.period or 0 for own in made)) if made else ""
    when = moment_in_words(max(moments)) if made and len(moments) == len(made) else when
    ready = f"not ready until {when}" if pegging.worst_of(made) else f"made in {when}"
    fates = (
        f"{amount(own)} {ready if status == 'ready' else status}" for status, own in amounts.items() if own
    )
    due = order.due_in_words or period_title(problem, order.period - 1)
    name = f" ({texts})" if (texts := order_name(order)) else ""
    about = f"{name}, due {due}"
    if order.is_owed:
        about = ", owed from before" + f" for {order.columns.get(OWED_FOR)}" * (OWED_FOR in order.columns)
    return f"{amount(order.quantity)} of {order.item}{about}: {', '.join(fates)}"


def _overtime(problem: CapacitatedProblem, steps: list[Step]) -> Finding:
    used, entries, total = {(step.lot.period, step.lot.line): step.end for step in steps}, [], 0.0
    for (t, k), hours in sorted(used.items()):
        line = problem.lines[k]
        if extra := float(excess(min(hours, line.hours[t]), line.capacity[t], ALLOWANCE)):
            place = ", ".join(filter(None, (line_title(line.name), period_title(problem, t))))
            entries.append(Entry(f"{place}: {amount(extra)}{' h' * problem.has_shifts}", t, None, k))
            total += extra
    return Finding(f"{amount(total)}{' hours' * problem.has_shifts} of overtime", entries)


def _limits(problem: CapacitatedProblem, steps: list[Step], stock: np.ndarray) -> list[Finding]:
    broken, binding = list[Entry](), list[Entry]()
    for name, t, used, level, sign in _levels(problem, steps, stock):
        text = f"{name}, {'in total' if t is None else period_title(problem, t)}: {amount(used)}"
        if same(used, level, ALLOWANCE):
            binding.append(Entry(text, t))
        elif sign * (used - level) > 0:
            broken.append(Entry(f"{text}, against at {'most' if sign > 0 else 'least'} {amount(level)}", t))
    return [
        Finding(f"Limits are broken, at their cost, {counted(len(broken), 'time')}", broken),
        Finding(f"Limits bind {counted(len(binding), 'time')}", binding, False),
    ]


def _levels(
    problem: CapacitatedProblem, steps: list[Step], stock: np.ndarray
) -> Iterator[tuple[str, int | None, float, float, int]]:
    """A name, a period, the use, its level, and 1 if that is an upper one."""
    for limit in problem.limits:
        used = use_by_period(problem, limit, steps, stock)
        for span in spans_of(problem, limit):
            t, total = (
                None if span.key == TOTAL else span.periods[0] - 1,
                used[np.array(span.periods) - 1].sum(),
            )
            for level, sign in ((span.at_most, 1), (span.at_least, -1)):
                if level is not None and (level or total):
                    yield limit.name, t, float(total), level, sign
    if problem.storage_limit is not None:
        for t, held in enumerate(stock.clip(0).sum(axis=0).tolist()):
            yield "The store", t, held, problem.storage_limit, 1


def _safety(problem: CapacitatedProblem, stock: np.ndarray) -> Finding:
    level = guarded_level(problem)
    short, entries = ~fits(level, stock.clip(0), ALLOWANCE), []
    for i in np.flatnonzero(short.any(axis=1)).tolist():
        t = int(short[i].argmax())
        text = (
            f"{problem.items[i]}: {counted(int(short[i].sum()), 'period')}, first {period_title(problem, t)}"
        )
        entries.append(
            Entry(f"{text}, with {amount(max(0.0, stock[i, t]))} of {amount(level[i, t])}", None, i)
        )
    return Finding(f"{counted(len(entries), 'item')} under the safety stock", entries, False)
