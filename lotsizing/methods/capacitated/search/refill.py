"""After a move in whole batches, the batches of components follow what their parents now draw.

Each lot of a component grows or shrinks, so that it leaves as many whole batches in stock as it did. Its runs stay
within their limits.
"""

import numpy as np

from lotsizing.methods.capacitated.search.drafts import NO_AMOUNT, Drafts
from lotsizing.methods.capacitated.search.orders import best_place, draw, find, insert, is_on, item_at, remove
from lotsizing.methods.capacitated.search.schedule import Schedule, edit, is_pinned
from lotsizing.methods.capacitated.search.side_rows import Side
from lotsizing.methods.capacitated.search.simplex import Network
from lotsizing.methods.capacitated.search.supply import cell_of, pass_on_setups
from preprocessing.jit import inlined, step

NOW, BEFORE = 0, 1
"""The rows of `Side.surplus`."""
TRACE = 1e-7


@step
def refill_components(plan: Schedule, net: Network, side: Side, drafts: Drafts) -> None:
    """For the edited cells, before they are applied."""
    pass_on_setups(plan, net)
    for k in range(plan.state[0].edited):
        c = plan.edited[k]
        for place in range(-1, plan.cells[c].length):
            _note_change(plan, net, side, c, item_at(plan, c, place))
        _note_change(plan, net, side, c, plan.old_cells[c].carried)
        for place in range(plan.old_cells[c].length):
            _note_change(plan, net, side, c, plan.old_visits[c, place])
    for item in side.components:
        has_changed = False
        for k in range(side.kin[item].parents, side.kin[item].end):
            has_changed |= side.kin[side.uses[k].item].changed == net.tally[0].move
        if has_changed:
            _work_out_surplus(plan, net, side, drafts, item)
            _refill(plan, net, side, item)


@step
def _note_change(plan: Schedule, net: Network, side: Side, c: int, item: int) -> None:
    kin, cell = side.kin[item], plan.cells[c]
    if kin.first < kin.parents:
        before = net.arcs[plan.slots[cell.line, item].first_arc + cell.period].flow
        if abs(_made(plan, net, c, item) - before) > TRACE:
            kin.changed = net.tally[0].move


@inlined
def _made(plan: Schedule, net: Network, c: int, item: int) -> float:
    cell, slot = plan.cells[c], plan.slots[plan.cells[c].line, item]
    if cell.saved != net.tally[0].move or not is_pinned(plan, slot):
        return float(net.arcs[slot.first_arc + cell.period].flow)
    amount = 0.0
    for place in range(-1, cell.length):
        amount += plan.amounts[c, place + 1] * (item_at(plan, c, place) == item)
    return amount


@step
def _work_out_surplus(plan: Schedule, net: Network, side: Side, drafts: Drafts, item: int) -> None:
    """The stock above its floor at each period's end, with what the parents draw now and what they drew before."""
    periods, surplus = plan.state[0].periods, side.surplus
    for t in range(periods):
        surplus[NOW, t] = surplus[BEFORE, t] = 0.0
    _add_made(plan, net, side, item, 1.0, 0)
    for k in range(side.kin[item].parents, side.kin[item].end):
        _add_made(plan, net, side, side.uses[k].item, -side.uses[k].quantity, side.uses[k].lead)
    now = before = 0.0
    for t in range(periods):
        now, before = now + surplus[NOW, t], before + surplus[BEFORE, t]
        surplus[NOW, t], surplus[BEFORE, t] = now - drafts.due[0, item, t], before - drafts.due[0, item, t]


@step
def _add_made(plan: Schedule, net: Network, side: Side, item: int, weight: float, lead: int) -> None:
    periods = plan.state[0].periods
    for line in range(len(plan.slots)):
        first_arc = plan.slots[line, item].first_arc
        for t in range(periods if first_arc >= 0 else 0):
            now = _made(plan, net, line * periods + t, item)
            side.surplus[NOW, max(0, t - lead)] += weight * now
            side.surplus[BEFORE, max(0, t - lead)] += weight * (
                now if weight > 0 else net.arcs[first_arc + t].flow
            )
        net.tally[0].work += periods // 2 * (first_arc >= 0)


@step
def _refill(plan: Schedule, net: Network, side: Side, item: int) -> None:
    """A lot serves the periods until the next one. Where more is drawn than before, there may be a new one."""
    periods, surplus = plan.state[0].periods, side.surplus
    serving, added, lacking, lowest, lowest_before = -1, 0.0, 0.0, np.inf, np.inf
    for t in range(periods + 1):
        c = -1
        if t < periods:
            draws_more = surplus[BEFORE, t] - surplus[NOW, t] > lacking + TRACE
            c = _lot_in(plan, net, item, t, draws_more and (serving < 0 or draw(plan, 3) > 0))
        if c >= 0 or t == periods:
            if serving >= 0:
                added += _resize(plan, net, side, serving, item, lowest + added, lowest_before)
            serving, lowest, lowest_before = c, np.inf, np.inf
        if t < periods:
            lacking = surplus[BEFORE, t] - surplus[NOW, t]
            lowest, lowest_before = min(lowest, surplus[NOW, t]), min(lowest_before, surplus[BEFORE, t])


@inlined
def _may_resize(plan: Schedule, line: int, item: int) -> bool:
    slot = plan.slots[line, item]
    return bool(slot.first_arc >= 0 and slot.multiple > 0.0 and slot.most == np.inf)


@step
def _lot_in(plan: Schedule, net: Network, item: int, period: int, is_wanted: bool) -> int:
    """The cell that makes the item in this period, or -1. If one is wanted, it may get an empty visit."""
    for line in range(len(plan.slots)):
        c = line * plan.state[0].periods + period
        if _may_resize(plan, line, item) and _made(plan, net, c, item) > TRACE and is_on(plan, c, item):
            return int(c)
    c = cell_of(plan, item, period) if is_wanted else -1
    if c < 0 or not _may_resize(plan, plan.cells[c].line, item):
        return -1
    return c if is_on(plan, c, item) or _add_visit(plan, net, c, item) else -1


@inlined
def _add_visit(plan: Schedule, net: Network, c: int, item: int) -> bool:
    """Not before a free first run, which would then need its least."""
    cell = plan.cells[c]
    place, price = best_place(plan, net, c, item, item)
    if (
        price == np.inf
        or cell.length == plan.visits.shape[1]
        or item_at(plan, c, place - 1) == plan.state[0].items
    ):
        return False
    insert(plan, net, c, place, item)
    for k in range(cell.length, place + 1, -1):
        plan.amounts[c, k] = plan.amounts[c, k - 1]
    plan.amounts[c, place + 1] = 0.0
    return True


@step
def _resize(
    plan: Schedule, net: Network, side: Side, c: int, item: int, lowest: float, before: float
) -> float:
    """The lot's stock falls to `lowest`, and fell to `before`. Returns by how much the lot has grown."""
    cell, place = plan.cells[c], find(plan, c, item)
    slot, amount = plan.slots[cell.line, item], plan.amounts[c, place + 1]
    if abs(lowest - before) < TRACE and amount > 0.0:
        return 0.0
    batches = max(0.0, np.floor(before / slot.multiple + TRACE)) - np.floor(lowest / slot.multiple + TRACE)
    is_alone = _is_a_run_apart(plan, c, place)
    edit(plan, net, c)
    side.kin[item].changed = net.tally[0].move
    if is_alone and amount + batches * slot.multiple < NO_AMOUNT + TRACE:
        remove(plan, net, c, place, 1)
        for k in range(place + 1, cell.length + 1):
            plan.amounts[c, k] = plan.amounts[c, k + 1]
        return float(-amount)
    least = max(slot.least, plan.cells[cell.first].owed)
    fewest = np.ceil((least - amount) / slot.multiple - TRACE)
    batches = max(batches, fewest if is_alone else min(fewest, 0.0))
    plan.amounts[c, place + 1] = max(0.0, amount + batches * slot.multiple)
    return float(batches * slot.multiple)


@inlined
def _is_a_run_apart(plan: Schedule, c: int, place: int) -> bool:
    """Whether the visit is a whole run, and lies between the runs of two other items or at the spell's end."""
    cell = plan.cells[c]
    if place + 1 == cell.length:
        return bool(place >= 0 and c + 1 == cell.end)
    return bool(place >= 0 and item_at(plan, c, place - 1) != item_at(plan, c, place + 1))
