"""The orders that the periods which have run leave undelivered. They become owed stock, under their own names."""

from collections import defaultdict

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import pegging
from lotsizing.reporting.details import order_name
from lotsizing.reporting.naming import period_title
from models.lots import Entry
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import OWED_FOR, Details
from models.problems.plan import PlanRecord, by_name
from models.wording import amount


def open_orders(problem: CapacitatedProblem, entries: list[Entry], periods: int) -> dict[str, str]:
    """By item, in words."""
    done = [entry for entry in entries if entry.period < periods]
    past = CheckedPlan(problem.off_the_clock(), PlanRecord(cost=0, **by_name(problem, done)))
    texts = defaultdict(list)
    for own in (own for parts in pegging.servings(past, only_doubtful=True) for own in parts):
        order = own.order
        if own.status == pegging.NOT_MADE and order.period <= periods:
            due = f"due {order.due_in_words or period_title(problem, order.period - 1)}"
            name = order.columns.get(OWED_FOR, "earlier") if order.is_owed else f"{order_name(order)} {due}"
            texts[order.item].append(
                name.strip() if order.is_owed else f"{name.strip()} ({amount(own.amount)})"
            )
    return {item: "; ".join(own) for item, own in texts.items()}


def with_owed(details: Details, owed: dict[str, str]) -> Details:
    items = {
        name: {heading: text for heading, text in own.items() if heading != OWED_FOR}
        for name, own in details.items.items()
    }
    items |= {name: items.get(name, {}) | {OWED_FOR: text} for name, text in owed.items()}
    return details.model_copy(update={"items": {name: own for name, own in items.items() if own}})
