"""After a move, the setups of components follow those of their parents.

A lot is of no use without its components, nor they without it. So a move of one stage alone seldom pays.
"""

from typing import Any

from lotsizing.methods.capacitated.search.orders import draw, find, insert, is_on, item_at, remove, set_on
from lotsizing.methods.capacitated.search.schedule import Schedule, edit
from lotsizing.methods.capacitated.search.side_rows import Side
from lotsizing.methods.capacitated.search.simplex import Network
from preprocessing.jit import inlined, step

NO_STOCK = 1e-6
SELDOM = 4
"""One time in so many, a component follows although it is held in stock."""


@step
def follow_parents(plan: Schedule, net: Network, side: Side) -> None:
    """For the edited cells, before they are applied."""
    pass_on_setups(plan, net)
    done = 0
    while done < plan.state[0].edited:
        _follow_cell(plan, net, side, plan.edited[done])
        done += 1


@step
def pass_on_setups(plan: Schedule, net: Network) -> None:
    """`apply_edits` does this too, but only later."""
    done = 0
    while done < plan.state[0].edited:
        _pass_on_setup(plan, net, plan.edited[done])
        done += 1


@inlined
def _pass_on_setup(plan: Schedule, net: Network, c: int) -> None:
    last = item_at(plan, c, plan.cells[c].length - 1)
    if c + 1 < plan.cells[c].end and plan.cells[c + 1].carried != last:
        edit(plan, net, c + 1)
        plan.cells[c + 1].carried = last


@inlined
def _old_item_at(plan: Schedule, c: int, place: int) -> int:
    return int(plan.old_visits[c, place] if place >= 0 else plan.old_cells[c].carried)


@inlined
def _was_on(plan: Schedule, c: int, item: int) -> bool:
    found = False
    for place in range(-1, plan.old_cells[c].length):
        found |= _old_item_at(plan, c, place) == item
    return found


@inlined
def _follow_cell(plan: Schedule, net: Network, side: Side, c: int) -> None:
    cell, old_length = plan.cells[c], plan.old_cells[c].length
    last = item_at(plan, c, cell.length - 1)
    kin = side.kin[last]
    if c + 1 < cell.end and last != _old_item_at(plan, c, old_length - 1) and kin.first < kin.parents:
        use = side.uses[kin.first + draw(plan, kin.parents - kin.first)]
        if cell.period >= use.lead and draw(plan, SELDOM):
            _carry_too(plan, net, side, cell_of(plan, use.item, cell.period - use.lead), use.item)
    for place in range(-1, old_length):
        if not is_on(plan, c, _old_item_at(plan, c, place)):
            _switch_components(plan, net, side, cell, _old_item_at(plan, c, place), False)
    for place in range(-1, cell.length):
        if place < cell.length and not _was_on(plan, c, item_at(plan, c, place)):
            _switch_components(plan, net, side, cell, item_at(plan, c, place), True)


@step
def _switch_components(plan: Schedule, net: Network, side: Side, cell: Any, item: int, on: bool) -> None:
    state = plan.state[0]
    for k in range(side.kin[item].first, side.kin[item].parents):
        component, period = side.uses[k].item, cell.period - side.uses[k].lead
        if period < 0 or (not on and _is_wanted(plan, side, component, period)):
            continue
        is_held = (
            period >= on
            and net.arcs[state.stock_arcs + component * state.periods + period - on].flow > NO_STOCK
        )
        if not is_held or draw(plan, SELDOM) == 0:
            set_on(plan, net, cell_of(plan, component, period), component, on)


@step
def cell_of(plan: Schedule, item: int, period: int) -> int:
    """On a line that has the item on, or else on any that runs it."""
    lines, found = len(plan.slots), 0
    first = draw(plan, lines)
    for k in range(lines):
        line = (first + k) % lines
        if plan.slots[line, item].first_arc >= 0:
            found = line * plan.state[0].periods + period
            if is_on(plan, found, item):
                break
    return int(found)


@step
def _is_wanted(plan: Schedule, side: Side, component: int, period: int) -> bool:
    """Whether a parent is on that draws it in this period."""
    for k in range(side.kin[component].parents, side.kin[component].end):
        parent, later = side.uses[k].item, period + side.uses[k].lead
        if later < plan.state[0].periods and is_on(plan, cell_of(plan, parent, later), parent):
            return True
    return False


@step
def _carry_too(plan: Schedule, net: Network, side: Side, c: int, item: int) -> None:
    """Cell c ends in the item, and the next one ends as it did."""
    cell = plan.cells[c]
    former = item_at(plan, c, cell.length - 1)
    if former == item or former >= plan.state[0].items or c + 1 == cell.end:
        return
    place = find(plan, c, item)
    if place >= 0:
        remove(plan, net, c, place, 1)
    insert(plan, net, c, cell.length, item)
    _pass_on_setup(plan, net, c)
    set_on(plan, net, c + 1, item, False)
    if plan.cells[c + 1].length == 0:
        insert(plan, net, c + 1, 0, former)
    elif _is_wanted(plan, side, former, cell.period + 1):
        set_on(plan, net, c + 1, former, True)
