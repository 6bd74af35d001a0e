"""Drafts: a line's lots over some periods as one sequence, in which periods follow from time.

A draft is read from the cells and edited freely. Then its runs are fitted to their limits, it is poured into the
periods, and the cells that differ are written back. Its first lot is of the item carried in. Unless it ends with
the horizon, it ends in the item that it ended in before, so the cells outside it stay as they are.
"""

from typing import Any, NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.orders import item_at
from lotsizing.methods.capacitated.search.schedule import Schedule, edit, is_pinned
from lotsizing.methods.capacitated.search.simplex import Network
from models.fields.numbers import Array
from preprocessing.jit import inlined, record, step

LOT = record("item period touched", "amount")
"""`period` is its earliest when it is poured forwards, and its latest when backwards."""
SPAN = record("line first end count last", "before least after")
"""It covers the cells from `first` to before `end`, and `last` is the item that it must end in, or -1.

The run carried in has made `before` and must make `least`. The run carried out makes `after` in later cells.
"""
POURED = 2
"""The row of `lots` that a draft is poured into."""
SPARE_LOTS = 8
NO_AMOUNT = 1e-11


class Drafts(NamedTuple):
    """Two drafts, since a move may change two lines."""

    lots: Array
    spans: Array


@step
def _amount_at(plan: Schedule, net: Network, c: int, place: int) -> float:
    """Unless they are pinned, an item's visits in a cell have equal parts of its flow."""
    cell, item = plan.cells[c], item_at(plan, c, place)
    slot = plan.slots[cell.line, item]
    if is_pinned(plan, slot):
        return float(plan.amounts[c, place + 1])
    if slot.first_arc < 0:
        return 0.0
    count = int(cell.carried == item)
    for k in range(cell.length):
        count += plan.visits[c, k] == item
    return float(max(0.0, net.arcs[slot.first_arc + cell.period].flow) / count)


@step
def append(drafts: Drafts, d: int, item: int, period: int, amount: float) -> None:
    span = drafts.spans[d]
    lot = drafts.lots[d, span.count]
    lot.item, lot.period, lot.amount, lot.touched = item, period, amount, 0
    span.count += 1


@step
def read(plan: Schedule, net: Network, drafts: Drafts, d: int, c: int, periods: int, runs: int) -> bool:
    """From cell c on, until it has that many periods and that many runs. False if it has no room for them."""
    span, cell = drafts.spans[d], plan.cells[c]
    span.line, span.first, span.count = cell.line, c, 0
    horizon = c - cell.period + plan.state[0].periods
    while c < horizon and (c < span.first + periods or runs > 0):
        cell = plan.cells[c]
        if 4 * (span.count + cell.length + plan.state[0].periods + SPARE_LOTS) > drafts.lots.shape[1]:
            return False
        for place in range(-1, cell.length):
            amount = _amount_at(plan, net, c, place)
            if place >= 0 or amount > 0.0 or span.count == 0:
                append(drafts, d, item_at(plan, c, place), cell.period, amount)
        runs, c = runs - cell.length, c + 1
    span.end, span.last = c, plan.cells[c].carried if c < horizon else -1
    span.after = _made_after(plan, net, c, horizon)
    _note_run_carried_in(plan, net, span)
    net.tally[0].work += 8 + 3 * span.count
    return True


@inlined
def _made_after(plan: Schedule, net: Network, c: int, horizon: int) -> float:
    made = 0.0
    while c < horizon:
        made += _amount_at(plan, net, c, -1)
        c = horizon if plan.cells[c].length else c + 1
    return made


@inlined
def _note_run_carried_in(plan: Schedule, net: Network, span: Any) -> None:
    c = span.first
    slot = plan.slots[span.line, plan.cells[c].carried]
    span.before = 0.0
    while plan.cells[c].period:
        c -= 1
        cell = plan.cells[c]
        span.before += _amount_at(plan, net, c, cell.length - 1)
        if cell.length:
            span.least = 0.0 if item_at(plan, c, cell.length - 2) == plan.state[0].items else slot.least
            return
    span.before, span.least = span.before + slot.begun, slot.begun + plan.cells[c].owed


@inlined
def run_start(drafts: Drafts, d: int, k: int) -> int:
    while k and drafts.lots[d, k - 1].item == drafts.lots[d, k].item:
        k -= 1
    return k


@inlined
def run_end(drafts: Drafts, d: int, k: int) -> int:
    while k + 1 < drafts.spans[d].count and drafts.lots[d, k + 1].item == drafts.lots[d, k].item:
        k += 1
    return k + 1


@inlined
def total(drafts: Drafts, d: int, start: int, end: int) -> float:
    amount = 0.0
    for k in range(start, end):
        amount += drafts.lots[d, k].amount
    return amount


@step
def resize(drafts: Drafts, d: int, k: int, change: float) -> float:
    """Lot k takes the change, and what it cannot give up comes from the rest of its run. Returns what is left."""
    start, end = run_start(drafts, d, k), run_end(drafts, d, k)
    for place in range(end - start):
        lot = drafts.lots[d, k + place if k + place < end else end - 1 - place]
        amount = max(0.0, lot.amount + change)
        change, lot.amount, lot.touched = change - (amount - lot.amount), amount, 1
        if change > -NO_AMOUNT:
            return 0.0
    return change


@step
def fit_runs(plan: Schedule, drafts: Drafts, d: int) -> bool:
    """Give each run the nearest size that its limits allow. False if a pinned one can have none."""
    span, start = drafts.spans[d], 0
    if span.last >= 0 and drafts.lots[d, span.count - 1].item != span.last:
        append(drafts, d, span.last, plan.cells[span.end - 1].period, 0.0)
    while start < span.count:
        end, slot = run_end(drafts, d, start), plan.slots[span.line, drafts.lots[d, start].item]
        size = total(drafts, d, start, end) + span.before * (start == 0) + span.after * (end == span.count)
        least = span.least if start == 0 else slot.least
        if start and drafts.lots[d, start - 1].item == plan.state[0].items:
            least = 0.0
        wanted = min(max(size, least), slot.most)
        if is_pinned(plan, slot):
            batches = max(np.rint(wanted / slot.multiple), np.ceil(least / slot.multiple * (1 - 1e-9)))
            wanted = batches * slot.multiple
        if abs(wanted - size) > NO_AMOUNT * (1 + size):
            is_short = resize(drafts, d, end - 1, wanted - size) < 0.0
            if is_pinned(plan, slot) and (is_short or wanted > slot.most * (1 + 1e-9)):
                return False
        start = end
    return True


@step
def pour(plan: Schedule, drafts: Drafts, d: int, way: int, overtime: bool) -> None:
    """Fill the periods forwards (`way` is 1) or backwards (-1). The last to be filled takes all that is left."""
    span, poured = drafts.spans[d], drafts.spans[POURED]
    poured.count, poured.first, poured.end = 0, span.first, span.end - 1
    if way < 0:
        poured.first, poured.end = poured.end, poured.first
    poured.before = 0.0
    for place in range(span.count):
        k = place if way > 0 else span.count - 1 - place
        lot = drafts.lots[d, k]
        while poured.first != poured.end and (lot.period - plan.cells[poured.first].period) * way > 0:
            poured.first, poured.before = poured.first + way, 0.0
        source = drafts.lots[d, max(0, k - 1)].item
        if way < 0:
            _pour_amount(plan, drafts, lot, way, overtime)
        if source != lot.item:
            _pour_changeover(plan, drafts, source, lot, way, overtime)
        if way > 0:
            _pour_amount(plan, drafts, lot, way, overtime)


@inlined
def _time_left(plan: Schedule, poured: Any, overtime: bool) -> float:
    """While a draft is poured, `first` is the cell being filled, `before` its time so far, and `end` the last."""
    cell = plan.cells[poured.first]
    return (
        np.inf if poured.first == poured.end else float(cell.hours + overtime * cell.overtime - poured.before)
    )


@step
def _pour_changeover(plan: Schedule, drafts: Drafts, source: int, lot: Any, way: int, overtime: bool) -> None:
    poured = drafts.spans[POURED]
    time = plan.links[plan.cells[poured.first].table, source, lot.item].time
    # One that takes no time goes with its lot, and not to the end of a full period.
    needed = time - NO_AMOUNT if time or way < 0 or not lot.amount else NO_AMOUNT
    while _time_left(plan, poured, overtime) < needed:
        poured.first, poured.before = poured.first + way, 0.0
    poured.before += time
    _add_poured(plan, drafts, lot.item, 0.0)


@step
def _pour_amount(plan: Schedule, drafts: Drafts, lot: Any, way: int, overtime: bool) -> None:
    poured, left = drafts.spans[POURED], lot.amount
    each = plan.slots[plan.cells[poured.first].line, lot.item].time
    while left > 0.0:
        room = _time_left(plan, poured, overtime)
        part = left if not each or left * each <= room + NO_AMOUNT else room / each * (room > NO_AMOUNT)
        if part > 0.0:
            _add_poured(plan, drafts, lot.item, part)
        left, poured.before = left - part, poured.before + part * each
        if left > 0.0:
            poured.first, poured.before = poured.first + way, 0.0


@inlined
def _add_poured(plan: Schedule, drafts: Drafts, item: int, amount: float) -> None:
    poured = drafts.spans[POURED]
    period, previous = plan.cells[poured.first].period, drafts.lots[POURED, max(0, poured.count - 1)]
    if poured.count and previous.item == item and previous.period == period:
        previous.amount += amount
    else:
        append(drafts, POURED, item, period, amount)


@step
def write(plan: Schedule, net: Network, drafts: Drafts, d: int, way: int) -> bool:
    """Bring the cells into line with what was poured. False if one has too many visits."""
    span, lots, count = drafts.spans[d], drafts.lots, drafts.spans[POURED].count
    for k in range(count // 2 if way < 0 else 0):
        swap_lots(drafts, POURED, k, count - 1 - k)
    k, item = 0, lots[d, 0].item
    for c in range(span.first, span.end):
        period, length = plan.cells[c].period, 0
        has_head = k < count and lots[POURED, k].period == period and lots[POURED, k].item == item
        last = lots[POURED, k].amount if has_head else 0.0
        _set_amount(plan, net, c, -1, item, last)
        k += has_head
        while k < count and lots[POURED, k].period == period:
            if length == plan.visits.shape[1]:
                return False
            item, last = lots[POURED, k].item, lots[POURED, k].amount
            if length >= plan.cells[c].length or plan.visits[c, length] != item:
                edit(plan, net, c)
                plan.visits[c, length] = item
            _set_amount(plan, net, c, length, item, last)
            k, length = k + 1, length + 1
        if length != plan.cells[c].length:
            edit(plan, net, c)
            plan.cells[c].length = length
        _set_share(plan, net, c, item, last, _to_come(drafts, k, item, span.after))
    net.tally[0].work += 4 * count + span.end - span.first
    return True


@inlined
def swap_lots(drafts: Drafts, d: int, k: int, other: int) -> None:
    one, two = drafts.lots[d, k], drafts.lots[d, other]
    one.item, two.item, one.period, two.period = two.item, one.item, two.period, one.period
    one.amount, two.amount, one.touched, two.touched = two.amount, one.amount, two.touched, one.touched


@inlined
def _to_come(drafts: Drafts, k: int, item: int, after: float) -> float:
    """What the run of this item makes from poured lot k on."""
    amount, count = 0.0, drafts.spans[POURED].count
    while k < count and drafts.lots[POURED, k].item == item:
        amount, k = amount + drafts.lots[POURED, k].amount, k + 1
    return amount + after * (k == count)


@inlined
def _set_amount(plan: Schedule, net: Network, c: int, place: int, item: int, amount: float) -> None:
    is_kept = is_pinned(plan, plan.slots[plan.cells[c].line, item])
    if is_kept and abs(plan.amounts[c, place + 1] - amount) > NO_AMOUNT / 10:
        edit(plan, net, c)
        plan.amounts[c, place + 1] = amount


@inlined
def _set_share(plan: Schedule, net: Network, c: int, item: int, here: float, later: float) -> None:
    cell = plan.cells[c]
    slot, share = plan.slots[cell.line, item], here / (here + later) if later > 0.0 else 1.0
    is_limited = (slot.least > 0.0 or slot.most < np.inf) and not is_pinned(plan, slot)
    if is_limited and abs(share - cell.share) > 1e-9:
        edit(plan, net, c)
        cell.share = share
