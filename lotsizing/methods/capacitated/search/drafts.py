"""Drafts: a line's lots over some periods as one sequence, in which periods follow from time.

A draft is read from the cells and edited freely. Then its runs are fitted to their limits, it is poured into the
periods (`pouring`). Its first lot is of the item carried in. It lies within one spell. Unless it ends with
that, it ends in the item that it ended in before, so the cells outside it stay as they are.
"""

from typing import Any, NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.orders import item_at
from lotsizing.methods.capacitated.search.schedule import Schedule, is_pinned
from lotsizing.methods.capacitated.search.simplex import Network
from models.fields.numbers import Array
from preprocessing.jit import inlined, record, step

LOT = record("item period touched", "amount")
"""`period` is its earliest when it is poured forwards, and its latest when backwards."""
SPAN = record("line first end count last", "before least after")
"""It covers the cells from `first` to before `end`, and `last` is the item that it must end in, or -1.

The run carried in has made `before` and must make `least`. The run carried out makes `after` in later cells.
"""
LEVEL = record("cell last way overtime is_timed", "used")
"""How far the pouring has come: the cell being filled, and its time so far. If timed, it heeds `needed`."""
POURED = 2
"""The row of `lots` that a draft is poured into."""
SPARE_LOTS, ROOM_TO_GROW = 8, 4
"""For new lots; and a factor, for those that come from another line and those that pouring splits."""
MANY_LOTS = 48
"""A draft with so many takes no further period. An edit seldom slides so far, and each lot takes time."""
NO_AMOUNT = 1e-11


class Drafts(NamedTuple):
    """Two drafts, since a move may change two lines."""

    lots: Array
    spans: Array
    level: Array
    due: Array
    """By [aim, item, period], what must have been made by the period's end: without safety stock, and perhaps with."""
    needed: Array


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
    """From cell c on, until it has that many periods and runs, and ends in an item. False if it has no room."""
    span, cell = drafts.spans[d], plan.cells[c]
    span.line, span.first, span.count = cell.line, c, 0
    horizon = cell.end
    while c < horizon and (
        c < span.first + periods or runs > 0 or plan.cells[c].carried >= plan.state[0].items
    ):
        cell = plan.cells[c]
        if (
            ROOM_TO_GROW * (span.count + cell.length + plan.state[0].periods + SPARE_LOTS)
            > drafts.lots.shape[1]
        ):
            return False
        for place in range(-1, cell.length):
            amount = _amount_at(plan, net, c, place)
            if place >= 0 or amount > 0.0 or span.count == 0:
                append(drafts, d, item_at(plan, c, place), cell.period, amount)
        runs, c = runs - cell.length, c + 1
        periods = periods if span.count < MANY_LOTS else min(periods, 2)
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
    while c > plan.cells[c].first:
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
        for k in range(start, end if plan.state[0].pinned and slot.batch > 0.0 else start):
            drafts.lots[d, k].amount = np.rint(drafts.lots[d, k].amount / slot.batch) * slot.batch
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


@inlined
def swap_lots(drafts: Drafts, d: int, k: int, other: int) -> None:
    one, two = drafts.lots[d, k], drafts.lots[d, other]
    one.item, two.item, one.period, two.period = two.item, one.item, two.period, one.period
    one.amount, two.amount, one.touched, two.touched = two.amount, one.amount, two.touched, one.touched
