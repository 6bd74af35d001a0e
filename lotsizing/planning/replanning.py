"""Planning again: keeping the first periods of an earlier plan, and rolling a problem forward."""

from typing import Any

import numpy as np

from lotsizing.checking.capacitated import check_capacitated
from lotsizing.planning.actuals import as_it_ran, counted_stock
from lotsizing.planning.open_orders import open_orders, with_owed
from models.errors import InputError, shorten
from models.lots import Entry, lots_in, table_of
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import OWED_FOR
from models.problems.plan import PlanRecord, by_name, loss_kinds
from models.problems.rolling import rolled
from models.rules.components import longest_leads
from models.rules.fixed_lots import numbered_lots
from models.wording import listing


def keep(problem: CapacitatedProblem, entries: list[Entry], periods: int) -> CapacitatedProblem:
    """A later lot is kept too, if its components are drawn in those periods."""
    require_periods(problem, periods, spare=0)
    until = periods + longest_leads(problem)
    kept = [lot for lot in lots_in(entries) if lot.period < (until[lot.item] if lot.quantity else periods)]
    kept += [lot for lot in numbered_lots(problem) if lot.period >= until[lot.item]]
    lots = [lot.to_dict() for lot in by_name(problem, kept)["lots"]]
    past = [entry for entry in entries if entry.period < periods]
    losses = {f"frozen_{kind}": table_of(kind, past, problem.demand.shape) for kind in loss_kinds(problem)}
    return problem.replace(fixed_lots=lots, frozen_periods=periods, **losses)


def roll(
    problem: CapacitatedProblem, entries: list[Entry], periods: int, actuals: PlanRecord | None, stock: Any
) -> tuple[CapacitatedProblem, list[str]]:
    """With notes on where reality has departed from the plan."""
    notes: list[str] = []
    if actuals is not None:
        entries = as_it_ran(problem, entries, actuals, periods, notes)
    elif not (verdict := check_capacitated(problem, entries, until=periods)).valid:
        advice = "If that is what ran, give it as the actuals."
        raise InputError(f"plan: its first {periods} periods cannot have run. {advice} {verdict}")
    counts = None if stock is None else counted_stock(problem, entries, stock, periods, notes)
    later = rolled(problem, entries, periods, counts)
    has_names = bool(problem.details.orders) or any(OWED_FOR in own for own in later.details.items.values())
    if actuals is not None or has_names:
        owing = {name for name, stock in zip(later.items, later.initial_stock, strict=True) if stock < 0}
        owed = {name: own for name, own in open_orders(problem, entries, periods).items() if name in owing}
        if owed and actuals is not None:
            notes.append(
                f"Undelivered, and now owed: {listing(f'{name} for {own}' for name, own in owed.items())}."
            )
        if has_names:
            later = later.model_copy(update={"details": with_owed(later.details, owed)})
    return later, notes


def require_capacitated(problem: Any) -> None:
    if not isinstance(problem, CapacitatedProblem):
        raise InputError("Replanning is for capacitated problems.")


def require_periods(problem: CapacitatedProblem, periods: Any, spare: int) -> None:
    if not isinstance(periods, int | np.integer) or not 1 <= periods <= problem.n_periods - spare:
        raise InputError(
            f"periods: must be a whole number from 1 to {problem.n_periods - spare}, not {shorten(periods)}."
        )
