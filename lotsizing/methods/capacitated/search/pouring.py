"""From a draft back to cells: its lots fill the periods in order, and the cells that then differ are edited."""

from typing import Any

import numpy as np

from lotsizing.methods.capacitated.search.drafts import NO_AMOUNT, POURED, Drafts, append, swap_lots
from lotsizing.methods.capacitated.search.schedule import Schedule, edit, is_pinned
from lotsizing.methods.capacitated.search.simplex import Network
from preprocessing.jit import inlined, step

ANY_TIME = 2
"""For `overtime`, which is otherwise 1 or 0: whether periods are filled with it or without."""


@step
def pour(plan: Schedule, drafts: Drafts, d: int, way: int, overtime: int) -> None:
    """Fill the periods forwards (`way` is 1) or backwards (-1). The last to be filled takes all that is left."""
    start_pouring(drafts, d, way, overtime)
    for place in range(drafts.spans[d].count):
        pour_lot(plan, drafts, d, place if way > 0 else drafts.spans[d].count - 1 - place)


@inlined
def start_pouring(drafts: Drafts, d: int, way: int, overtime: int) -> None:
    span, level = drafts.spans[d], drafts.level[0]
    level.cell, level.last = (span.first, span.end - 1) if way > 0 else (span.end - 1, span.first)
    level.way, level.overtime, level.is_timed, level.used = way, overtime, False, 0.0
    drafts.spans[POURED].count = 0


@step
def pour_lot(plan: Schedule, drafts: Drafts, d: int, k: int) -> None:
    level, lot, source = drafts.level[0], drafts.lots[d, k], drafts.lots[d, max(0, k - 1)].item
    while level.cell != level.last and (lot.period - plan.cells[level.cell].period) * level.way > 0:
        _next_cell(level)
    if level.way < 0:
        _pour_amount(plan, drafts, lot)
    if source != lot.item:
        _pour_changeover(plan, drafts, source, lot)
    if level.way > 0:
        _pour_amount(plan, drafts, lot)


@inlined
def _next_cell(level: Any) -> None:
    level.cell, level.used = level.cell + level.way, 0.0


@inlined
def _time_left(plan: Schedule, level: Any) -> float:
    cell = plan.cells[level.cell]
    if level.cell == level.last or level.overtime == ANY_TIME:
        return np.inf
    return float(cell.hours + level.overtime * cell.overtime - level.used)


@inlined
def _pour_changeover(plan: Schedule, drafts: Drafts, source: int, lot: Any) -> None:
    level = drafts.level[0]
    time = plan.links[plan.cells[level.cell].table, source, lot.item].time
    may_span = plan.cells[level.cell + (level.way > 0 and level.cell != level.last)].lending >= 0
    if may_span and source < plan.state[0].items and _time_left(plan, level) < time:
        _pour_spanning(plan, drafts, lot.item, time)
        return
    # One that takes no time goes with its lot, and not to the end of a full period.
    needed = time - NO_AMOUNT if time or level.way < 0 or not lot.amount else NO_AMOUNT
    while _time_left(plan, level) < needed:
        _next_cell(level)
    level.used += time
    _add_poured(plan, drafts, lot.item, 0.0)


@step
def _pour_spanning(plan: Schedule, drafts: Drafts, item: int, time: float) -> None:
    """The changeover belongs to the cell in which it ends. Its poured lot is marked as touched."""
    level = drafts.level[0]
    if level.way < 0:
        _add_poured(plan, drafts, item, 0.0)
    while _time_left(plan, level) < time:
        time -= max(0.0, _time_left(plan, level))
        _next_cell(level)
    level.used += time
    if level.way > 0:
        _add_poured(plan, drafts, item, 0.0)
    drafts.lots[POURED, drafts.spans[POURED].count - 1].touched = 1


@inlined
def _pour_amount(plan: Schedule, drafts: Drafts, lot: Any) -> None:
    level, left = drafts.level[0], lot.amount
    slot = plan.slots[plan.cells[level.cell].line, lot.item]
    each = slot.time
    while left > 0.0:
        room = _time_left(plan, level)
        part = left if not each or left * each <= room + NO_AMOUNT else room / each * (room > NO_AMOUNT)
        if level.is_timed and level.cell != level.last:
            part = min(part, _not_yet_needed(drafts, plan.cells[level.cell].period, left))
        if part < left and slot.batch > 0.0:
            part = np.floor(part / slot.batch + NO_AMOUNT) * slot.batch
        if part > 0.0:
            _add_poured(plan, drafts, lot.item, part)
        left, level.used = left - part, level.used + part * each
        if left > 0.0:
            _next_cell(level)


@inlined
def _not_yet_needed(drafts: Drafts, period: int, amount: float) -> float:
    needed = drafts.needed[period - 1]
    return float(amount if needed < NO_AMOUNT else (amount - needed) * (amount > needed + NO_AMOUNT))


@inlined
def _add_poured(plan: Schedule, drafts: Drafts, item: int, amount: float) -> None:
    count, period = drafts.spans[POURED].count, plan.cells[drafts.level[0].cell].period
    previous = drafts.lots[POURED, max(0, count - 1)]
    if count and previous.item == item and previous.period == period:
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
        if plan.cells[c].lending >= 0 and (last > 0.0 or (k < count and lots[POURED, k].touched)):
            edit(plan, net, c)
            plan.cells[c].waits = last == 0.0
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
