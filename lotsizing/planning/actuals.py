"""Rolling forward from what really ran, whatever rules it broke, and from the stock that was counted."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

from lotsizing.checking.capacitated import check_capacitated
from lotsizing.checking.losses import completed
from models.errors import InputError, shorten, suggest
from models.fields.numbers import LARGEST
from models.lots import Entry, losses_in, lots_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import PlanRecord, by_position, loss_kinds, number_losses
from models.problems.rolling import opening_stock
from models.wording import amount, listing

MOST_SAID = 10


def as_it_ran(
    problem: CapacitatedProblem, planned: list[Entry], actuals: PlanRecord, periods: int, notes: list[str]
) -> list[Entry]:
    """The plan, with the actuals in place of its first periods. What it gave up then stays so, unless they say."""
    lots = sorted(by_position(problem, actuals.lots), key=lambda lot: lot.period)
    if later := sum(lot.period >= periods for lot in lots):
        notes.append(
            f"{later:,} lots of the actuals lie after {problem.label(periods - 1)}, and are left out."
        )
    ran = [lot for lot in lots if lot.period < periods]
    busy = {lot.line for lot in lots_in(planned) if lot.period < periods} - {lot.line for lot in ran}
    if busy and problem.has_named_lines:
        notes.append(
            f"The actuals have no lot on {listing(str(problem.lines[k].name) for k in sorted(busy))}: it stood idle."
        )
    losses = []
    for kind in loss_kinds(problem):
        said = getattr(actuals, kind)
        own = losses_in(planned) if said is None else number_losses(problem, kind, said)
        losses += [loss for loss in own if loss.kind == kind and loss.period < periods]
    open_past = problem.model_copy(update={"frozen_periods": 0, "frozen_lost": None, "frozen_scrapped": None})
    entries = [*ran, *(lot for lot in lots_in(planned) if lot.period >= periods), *losses]
    entries = completed(open_past, entries, loss_kinds(problem), periods)
    broken = check_capacitated(open_past, entries, until=periods).violations
    notes += [f"Taken as it ran: {text}" for text in broken[:MOST_SAID]]
    notes += [f"… and {len(broken) - MOST_SAID:,} more broken rules."] * (len(broken) > MOST_SAID)
    return entries


def counted_stock(
    problem: CapacitatedProblem, entries: list[Entry], counts: Any, periods: int, notes: list[str]
) -> dict[int, float]:
    """By item, what is on hand less what is still owed. A negative count is that difference itself."""
    counts = counts.to_dict() if hasattr(counts, "iloc") and counts.ndim == 1 else counts
    if not isinstance(counts, Mapping):
        raise InputError(f"stock: give the quantities by item, or the path of a file, not {shorten(counts)}.")
    expected = opening_stock(problem, [own for own in entries if own.period < periods], periods)
    numbers, found, differences = {name: i for i, name in enumerate(problem.items)}, {}, []
    for name, count in counts.items():
        if (i := numbers.get(str(name))) is None:
            raise InputError(f"stock: unknown item {shorten(name)}. {suggest(str(name), numbers)}")
        if isinstance(count, bool) or not isinstance(count, Real) or not math.fabs(count) <= LARGEST:
            raise InputError(f"stock, item {name!r}: must be a number, not {shorten(count)}.")
        if float(count) < 0:
            notes.append(f"The count of {name} is negative, so {amount(-float(count))} are taken as owed.")
        found[i] = float(count) + min(0.0, expected[i]) * (float(count) >= 0)
        if amount(found[i]) != amount(expected[i]):
            differences.append(f"{name} {amount(found[i])} for {amount(expected[i])}")
    if differences:
        notes.append(f"The count differs from what the lots leave: {listing(differences)}.")
    return found
