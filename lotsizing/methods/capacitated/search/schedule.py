"""The state of the search, and how it bounds the flow of lot sizes.

A *cell* is one line in one period. Its *visits* are the items that it changes to, in order; the item carried
in is not among them. A run that goes on past the cell's end makes `share` of what it still must, and may,
make within the cell. Every set of runs within their limits has such shares.

The network sizes the lots. But while the schedule is *pinned*, those that come in whole batches have `amounts`.
"""

from typing import Any, NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.simplex import Network, push, set_bounds
from models.fields.numbers import Array
from preprocessing.jit import inlined, record, step

CELL = record(
    "length carried saved",
    "hours overtime rent share owed room tail_least tail_most setup_cost setup_time forbidden missing",
    small="line period first end released table waits lending overtime_before",
)
"""`owed` and `room` are the least and the most that the run carried in has left to make.
`released` counts the items that have a fixed lot here, and `missing` those of them that are not set up.
`table` is its place in `links`. `rent` is about what side rows charge for its changeover time: it only guides moves.

Its *spell* is the cells from `first` to before `end`, through which the line keeps its setup. A cell that `waits` makes
nothing of the item carried in. Its first changeover can then take time from the cell before, by the arc `lending`, and
that cell's overtime is closed. Either arc may be -1.
"""
LINK = record(real="cost time forbidden")
SLOT = record("first_arc", "least most multiple batch time begun lower upper")
"""An item on a line. Runs come in `multiple`s and lots in `batch`es. `time` is for one unit,
 and `begun` what the run in progress had made at the start.

`lower` and `upper` add up its visits while a cell is being priced."""
REST = record("arc", "lower upper")
"""Bounds of an arc of stock, or -1, that hold while the network sizes batches and no run of the item goes on."""
STATE = record(
    "items periods edited random stock_arcs zero_switch repeats limited pinned",
    "forbidden_cost missing_cost all_short waived",
)
"""`waived` is the share of the cost of being late or low that the network leaves out."""


class Schedule(NamedTuple):
    cells: Array
    visits: Array
    amounts: Array
    """For the item carried in, and then for each visit."""
    old_cells: Array
    old_visits: Array
    old_amounts: Array
    edited: Array
    links: Array
    """By [table, from, to]. The two extra `from`s, numbered on from the items, are a free start and a cold one."""
    slots: Array
    """By [line, item]. `first_arc` is its production in the first period, or -1."""
    limits: Array
    """The least and the most that each arc carries while it is open."""
    rests: Array
    """A few by [item, period], or none at all."""
    state: Array


@inlined
def time_node(plan: Schedule, c: int) -> int:
    return int(1 + plan.state[0].items * plan.state[0].periods + c)


@inlined
def is_pinned(plan: Schedule, slot: Any) -> bool:
    return bool(plan.state[0].pinned and slot.multiple > 0.0)


@step
def edit(plan: Schedule, net: Network, c: int) -> None:
    """Remember a cell before its first change in this move."""
    cell, state = plan.cells[c], plan.state[0]
    if cell.saved != net.tally[0].move:
        plan.old_cells[c] = cell
        cell.saved = net.tally[0].move
        for k in range(cell.length):
            plan.old_visits[c, k] = plan.visits[c, k]
        for k in range((cell.length + 1) * state.pinned):
            plan.old_amounts[c, k] = plan.amounts[c, k]
        place = state.edited
        while place and plan.edited[place - 1] > c:
            plan.edited[place] = plan.edited[place - 1]
            place -= 1
        plan.edited[place] = c
        state.edited += 1


@step
def restore(plan: Schedule) -> None:
    for k in range(plan.state[0].edited):
        c = plan.edited[k]
        plan.cells[c] = plan.old_cells[c]
        for place in range(plan.cells[c].length):
            plan.visits[c, place] = plan.old_visits[c, place]
        for place in range((plan.cells[c].length + 1) * plan.state[0].pinned):
            plan.amounts[c, place] = plan.old_amounts[c, place]


@step
def apply_edits(plan: Schedule, net: Network) -> None:
    """Pass the edited cells on to the network, and the cells after them whose carried run has changed."""
    state, done = plan.state[0], 0
    while done < state.edited:
        c = plan.edited[done]
        cell = plan.cells[c]
        _price_changeovers(plan, net, c)
        if cell.lending >= 0:
            _bound_lending(plan, net, c)
        last, owed, room = _add_up_runs(plan, c)
        _bound_production(plan, net, c)
        if c + 1 < cell.end:
            following = plan.cells[c + 1]
            if following.carried != last or following.owed != owed or following.room != room:
                edit(plan, net, c + 1)
                following.carried, following.owed, following.room = last, owed, room
        done += 1
    for k in range(state.edited if len(plan.rests) and not state.pinned else 0):
        c = plan.edited[k]
        _bound_rest(plan, net, plan.cells[c].carried, plan.cells[c].period)
        if plan.old_cells[c].carried != plan.cells[c].carried:
            _bound_rest(plan, net, plan.old_cells[c].carried, plan.cells[c].period)


@step
def _bound_rest(plan: Schedule, net: Network, item: int, period: int) -> None:
    """Of the stock as this period begins."""
    if period == 0 or item >= plan.state[0].items:
        return
    goes_on = False
    for line in range(len(plan.slots)):
        slot = plan.slots[line, item]
        goes_on |= (
            plan.cells[line * plan.state[0].periods + period].carried == item and slot.batch < slot.multiple
        )
    for k in range(plan.rests.shape[2]):
        rest = plan.rests[item, period - 1, k]
        if rest.arc >= 0:
            lower = plan.limits[rest.arc, 0] if goes_on else rest.lower
            upper = plan.limits[rest.arc, 1] if goes_on else rest.upper
            if net.arcs[rest.arc].lower != lower or net.arcs[rest.arc].upper != upper:
                set_bounds(net, rest.arc, lower, upper)


@inlined
def _price_changeovers(plan: Schedule, net: Network, c: int) -> None:
    """Also drops each visit to the item that the line is on already."""
    cell, tally = plan.cells[c], net.tally[0]
    cost = time = forbidden = 0.0
    before, length = cell.carried, 0
    for k in range(cell.length):
        item = plan.visits[c, k]
        if item != before:
            link = plan.links[cell.table, before, item]
            cost, time, forbidden = cost + link.cost, time + link.time, forbidden + link.forbidden
            plan.visits[c, length] = before = item
            length += 1
    tally.cost += cost - cell.setup_cost + plan.state[0].forbidden_cost * (forbidden - cell.forbidden)
    tally.breach += forbidden - cell.forbidden
    tally.work += 4 + length
    push(net, time_node(plan, c), cell.setup_time - time)
    cell.length, cell.setup_cost, cell.setup_time, cell.forbidden = length, cost, time, forbidden


@step
def _bound_lending(plan: Schedule, net: Network, c: int) -> None:
    cell = plan.cells[c]
    is_set_up = cell.carried < plan.state[0].items
    must_make = (cell.length and cell.owed > 0.0) or (
        is_pinned(plan, plan.slots[cell.line, cell.carried]) and plan.amounts[c, 0] > 0.0
    )
    if must_make or not is_set_up or (cell.length == 0 and c + 1 == cell.end):
        cell.waits = 0
    most = plan.limits[cell.lending, 1] * cell.waits
    if cell.length:
        most = min(most, plan.links[cell.table, cell.carried, plan.visits[c, 0]].time)
    if net.arcs[cell.lending].upper != most:
        set_bounds(net, cell.lending, 0.0, most)
    if cell.overtime_before >= 0:
        set_bounds(net, cell.overtime_before, 0.0, plan.limits[cell.overtime_before, 1] * (1 - cell.waits))


@inlined
def _add_up_runs(plan: Schedule, c: int) -> tuple[int, float, float]:
    """Sum each item's limits in its slot. Returns the item carried out, what it owes, and its room."""
    cell, state = plan.cells[c], plan.state[0]
    item, least, most = cell.carried, cell.owed, 0.0 if cell.waits and cell.length else cell.room
    for k in range(cell.length):
        slot = plan.slots[cell.line, item]
        if is_pinned(plan, slot):
            least = most = plan.amounts[c, k]
        slot.lower, slot.upper = slot.lower + least, slot.upper + most
        is_first_run = item == state.items
        item = plan.visits[c, k]
        least, most = (
            0.0 if is_first_run else plan.slots[cell.line, item].least,
            plan.slots[cell.line, item].most,
        )
    share = cell.share if c + 1 < cell.end else 1.0
    slot = plan.slots[cell.line, item]
    if is_pinned(plan, slot):
        least, most, share = plan.amounts[c, cell.length], plan.amounts[c, cell.length], 1.0
    cell.tail_least, cell.tail_most = least * share, most * share if most < np.inf else most
    if cell.waits and not cell.length:
        cell.tail_least = cell.tail_most = 0.0
    slot.lower, slot.upper = slot.lower + cell.tail_least, slot.upper + cell.tail_most
    return item, least - cell.tail_least, most - cell.tail_most if most < np.inf else most


@inlined
def _bound_production(plan: Schedule, net: Network, c: int) -> None:
    cell, old = plan.cells[c], plan.old_cells[c]
    missing = cell.released
    for k in range(-1, cell.length):
        missing -= _bound_item(plan, net, cell, plan.visits[c, k] if k >= 0 else cell.carried, True)
    net.tally[0].cost += plan.state[0].missing_cost * (missing - cell.missing)
    net.tally[0].breach += missing - cell.missing
    cell.missing = missing
    for k in range(-1, old.length):
        item = plan.old_visits[c, k] if k >= 0 else old.carried
        if plan.slots[cell.line, item].upper >= 0.0:
            _bound_item(plan, net, cell, item, False)
    for k in range(-1, cell.length):
        slot = plan.slots[cell.line, plan.visits[c, k] if k >= 0 else cell.carried]
        slot.lower = slot.upper = 0.0


@inlined
def _bound_item(plan: Schedule, net: Network, cell: Any, item: int, present: bool) -> bool:
    """Returns whether that serves a fixed lot. A slot that has been passed on is marked by a negative `upper`."""
    slot, state = plan.slots[cell.line, item], plan.state[0]
    if slot.first_arc < 0 or slot.upper < 0.0:
        return False
    a = slot.first_arc + cell.period
    released = plan.limits[a, 0] if present else 0.0
    # Visits that may not make as much as is fixed do not serve it.
    released = min(released, slot.upper) * (slot.upper > released * (1 - 1e-9))
    lower = max(slot.lower, released)
    upper = max(lower, min(slot.upper, plan.limits[a, 1]))
    if net.arcs[a].lower != lower or net.arcs[a].upper != upper:
        set_bounds(net, a, lower, upper)
    if present:
        slot.upper = -1.0
    if state.zero_switch and cell.period:
        a = state.stock_arcs + item * state.periods + cell.period - 1
        upper = 0.0 if present and item != cell.carried else plan.limits[a, 1]
        if net.arcs[a].upper != upper:
            set_bounds(net, a, 0.0, upper)
    return bool(released > 0.0)
