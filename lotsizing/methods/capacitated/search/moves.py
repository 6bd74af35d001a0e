"""The moves of the annealing. Each edits cells around a cell c; one that does not apply edits nothing."""

import numpy as np

from lotsizing.methods.capacitated.search.orders import (
    add_visit,
    any_item,
    are_related,
    best_place,
    best_shift,
    draw,
    family_price,
    find,
    insert,
    is_on,
    item_at,
    remove,
    set_on,
    shift,
    uniform,
)
from lotsizing.methods.capacitated.search.schedule import Schedule, edit
from lotsizing.methods.capacitated.search.simplex import Network
from models.fields.numbers import Array
from preprocessing.jit import inlined, step

MOVES = (
    "reorder",
    "add",
    "drop",
    "relocate",
    "shift pattern",
    "swap patterns",
    "carry over",
    "swap",
    "cross",
    "swap families",
    "share",
    "wait",
)


@inlined
def propose(plan: Schedule, net: Network, move: int, c: int, allowance: float) -> None:
    """`move` is a position in MOVES. `allowance` is how much dearer the plan may get."""
    if move == 0:
        _reorder(plan, net, c, allowance)
    elif move == 1:
        _add(plan, net, c)
    elif move == 2:
        _drop(plan, net, c)
    elif move == 3:
        _relocate(plan, net, c)
    elif move == 4:
        _shift_pattern(plan, net, c)
    elif move == 5:
        _swap_patterns(plan, net, c)
    elif move == 6:
        _carry_over(plan, net, c)
    elif move == 7:
        _swap(plan, net, c)
    elif move == 8:
        _cross(plan, net, c)
    elif move == 9:
        _swap_families(plan, net, c)
    elif move == 10:
        _new_share(plan, net, c)
    else:
        _wait(plan, net, c)


@step
def _nearby(plan: Schedule, c: int, item: int) -> int:
    """A cell close in time, on this line or on another that runs the item."""
    cell, periods = plan.cells[c], plan.state[0].periods
    line = cell.line
    if len(plan.slots) > 1 and draw(plan, 2):
        line = draw(plan, len(plan.slots))
        while plan.slots[line, item].first_arc < 0:
            line = draw(plan, len(plan.slots))
    distance = 1 + (draw(plan, 4) == 0) * draw(plan, 4)
    if line != cell.line and draw(plan, 2):
        distance = 0
    period = cell.period + (distance if draw(plan, 2) else -distance)
    return int(line * periods + min(max(period, 0), periods - 1))


@step
def _where_on(plan: Schedule, c: int, item: int) -> int:
    """The nearest cell, before or after, in which some line makes the item. Failing that, any that is close."""
    period, periods, lines = plan.cells[c].period, plan.state[0].periods, len(plan.slots)
    way, first = 1 if draw(plan, 3) == 0 else -1, draw(plan, lines)
    for t in range(period + way, periods if way > 0 else -1, way):
        for k in range(lines):
            line = (first + k) % lines
            if plan.slots[line, item].first_arc >= 0 and is_on(plan, line * periods + t, item):
                return int(line * periods + t)
    return _nearby(plan, c, item)


@step
def _stretch(plan: Schedule, c: int) -> tuple[int, int]:
    """The start and length of some consecutive visits: mostly one, sometimes a whole family."""
    length, how = plan.cells[c].length, draw(plan, 8)
    start = draw(plan, length)
    if how > 2:
        return start, 1
    if how == 2:
        return start, 1 + draw(plan, min(length - start, 8))
    end, most = start + 1, family_price(plan, c)
    while start and are_related(plan, c, plan.visits[c, start - 1], plan.visits[c, start], most):
        start -= 1
    while end < length and are_related(plan, c, plan.visits[c, end - 1], plan.visits[c, end], most):
        end += 1
    return start, end - start


@step
def _reorder(plan: Schedule, net: Network, c: int, allowance: float) -> None:
    """Move a stretch to its best other place. The prices of time bound the result, so most stop here."""
    cell = plan.cells[c]
    movable = cell.length - (c + 1 < cell.end)
    if movable > 1:
        one, other = draw(plan, movable), draw(plan, movable)
        start, end = min(one, other), max(one, other) + 1
        place, change = best_shift(plan, net, c, start, end)
        if change <= allowance:
            shift(plan, net, c, start, end, place)


@step
def _add(plan: Schedule, net: Network, c: int) -> None:
    """Add an item, or a stretch that a nearby cell has, or an item together with a way to it."""
    item, how = any_item(plan, c), draw(plan, 8)
    if how == 0:
        other = _nearby(plan, c, item)
        if other != c and plan.cells[other].length:
            start, count = _stretch(plan, other)
            _copy_visits(plan, net, plan.visits, other, start, count, c)
    elif how == 1 and plan.state[0].repeats:
        other = any_item(plan, c)
        place, length = best_place(plan, net, c, item, other)[0], plan.cells[c].length
        insert(plan, net, c, place, item)
        insert(plan, net, c, place + plan.cells[c].length - length, other)
    elif plan.state[0].repeats or not is_on(plan, c, item):
        add_visit(plan, net, c, item)


@step
def _drop(plan: Schedule, net: Network, c: int) -> None:
    """Drop visits. Half the time another item takes their place."""
    if plan.cells[c].length:
        start, count = _stretch(plan, c)
        remove(plan, net, c, start, count)
        if draw(plan, 3) == 0:
            set_on(plan, net, c, any_item(plan, c), True)


@step
def _relocate(plan: Schedule, net: Network, c: int) -> None:
    """Move visits to a nearby cell."""
    if plan.cells[c].length:
        start, count = _stretch(plan, c)
        item = plan.visits[c, start + draw(plan, count)]
        other = _where_on(plan, c, item) if count > 1 and draw(plan, 3) == 0 else _nearby(plan, c, item)
        if other != c:
            _copy_visits(plan, net, plan.visits, c, start, count, other)
            remove(plan, net, c, start, count)


@step
def _copy_visits(
    plan: Schedule, net: Network, visits: Array, c: int, start: int, count: int, other: int
) -> None:
    """Each item to its best place, unless it is on there. But under a maximum lot, a second visit makes more."""
    first, last = visits[c, start], visits[c, start + count - 1]
    if plan.slots[plan.cells[other].line, first].most < np.inf and draw(plan, 4):
        place = best_place(plan, net, other, first, last)[0]
        for k in range(count):
            insert(plan, net, other, place, visits[c, start + count - 1 - k])
        return
    for place in range(start, start + count):
        set_on(plan, net, other, visits[c, place], True)


@step
def _swap_families(plan: Schedule, net: Network, c: int) -> None:
    """Each of two cells gets a stretch of the other's, at its best places."""
    if plan.cells[c].length:
        start, count = _stretch(plan, c)
        other = _nearby(plan, c, plan.visits[c, start])
        if other != c and plan.cells[other].length:
            their_start, their_count = _stretch(plan, other)
            remove(plan, net, c, start, count)
            remove(plan, net, other, their_start, their_count)
            _copy_visits(plan, net, plan.old_visits, c, start, count, other)
            _copy_visits(plan, net, plan.old_visits, other, their_start, their_count, c)


@inlined
def _span_end(plan: Schedule, c: int) -> int:
    """The cell after a random span of the line from c on."""
    left = plan.state[0].periods - plan.cells[c].period
    return int(c + min(left, 2 + draw(plan, 4 if draw(plan, 2) else plan.state[0].periods)))


@step
def _shift_pattern(plan: Schedule, net: Network, c: int) -> None:
    """Make an item one period earlier or later throughout a span."""
    item, end = any_item(plan, c), _span_end(plan, c)
    later = draw(plan, 2)
    wanted = not is_on(plan, c if later else end - 1, item)
    for k in range(end - c):
        cell = c + k if later else end - 1 - k
        was_on = is_on(plan, cell, item)
        set_on(plan, net, cell, item, wanted)
        wanted = was_on


@step
def _swap_patterns(plan: Schedule, net: Network, c: int) -> None:
    """Give each of two items the other's periods throughout a span."""
    one, other = any_item(plan, c), any_item(plan, c)
    for cell in range(c, _span_end(plan, c)):
        one_is_on = is_on(plan, cell, one)
        if one_is_on != is_on(plan, cell, other):
            set_on(plan, net, cell, one if one_is_on else other, False)
            set_on(plan, net, cell, other if one_is_on else one, True)


@step
def _carry_over(plan: Schedule, net: Network, c: int) -> None:
    """Choose another item to carry over the cell's end, or to start a free or cold line with."""
    cell, state = plan.cells[c], plan.state[0]
    if c + 1 == cell.end:
        c = cell.first
        if plan.cells[c].carried >= state.items:
            _open_with(plan, net, c, any_item(plan, c), state.items)
        return
    old, source = item_at(plan, c, cell.length - 1), c + draw(plan, 2)
    new = any_item(plan, c)
    if plan.cells[source].length and draw(plan, 4):
        new = plan.visits[source, draw(plan, plan.cells[source].length)]
    if new != old:
        _close_with(plan, net, c, new)
        _open_with(plan, net, c + 1, new, old)


@step
def _close_with(plan: Schedule, net: Network, c: int, item: int) -> None:
    cell = plan.cells[c]
    length, place, how = cell.length, find(plan, c, item), draw(plan, 4)
    if place >= 0 and how < 2:
        shift(plan, net, c, place + 1, length, best_shift(plan, net, c, place + 1, length)[0])
    else:
        if place >= 0:
            remove(plan, net, c, place, 1)
        insert(plan, net, c, cell.length, item)
        if how % 2 and cell.length > 1:
            # The former last item goes to its best place, or out if it was there only to be carried.
            former = plan.visits[c, cell.length - 2]
            remove(plan, net, c, cell.length - 2, 1)
            set_on(plan, net, c, former, draw(plan, 2) == 0)
    if plan.state[0].limited and draw(plan, 2):
        _new_share(plan, net, c)


@step
def _open_with(plan: Schedule, net: Network, c: int, item: int, former: int) -> None:
    """Start the cell with the item. What stood before it goes elsewhere, `former` perhaps with it."""
    cell, state = plan.cells[c], plan.state[0]
    keeps_former = former < state.items and draw(plan, 4) > 0 and find(plan, c, former) < 0
    edit(plan, net, c)
    if former < state.items or c > cell.first:
        cell.carried = item
    place = find(plan, c, item)
    if 0 <= place < cell.length - 1 and draw(plan, 2):
        if keeps_former:
            insert(plan, net, c, 0, former)
            place = find(plan, c, item)
        if place > 0:
            shift(plan, net, c, 0, place, _place_after(plan, net, c, place))
        return
    if 0 <= place < cell.length - 1:
        remove(plan, net, c, place, 1)
    if cell.carried != item:
        insert(plan, net, c, 0, item)
    if keeps_former:
        add_visit(plan, net, c, former)


@inlined
def _place_after(plan: Schedule, net: Network, c: int, end: int) -> int:
    return best_shift(plan, net, c, 0, end)[0]


@step
def _swap(plan: Schedule, net: Network, c: int) -> None:
    """Exchange a visit with one of this cell or a nearby one, each in the other's place, or replace it."""
    cell = plan.cells[c]
    if cell.length == 0:
        return
    place = draw(plan, cell.length)
    item = plan.visits[c, place]
    other = c if draw(plan, 4) == 0 else _nearby(plan, c, item)
    edit(plan, net, c)
    if plan.cells[other].length == 0 or draw(plan, 4) == 0:
        plan.visits[c, place] = any_item(plan, c)
        return
    there = draw(plan, plan.cells[other].length)
    partner = plan.visits[other, there]
    if plan.slots[cell.line, partner].first_arc >= 0:
        edit(plan, net, other)
        plan.visits[c, place], plan.visits[other, there] = partner, item


@step
def _cross(plan: Schedule, net: Network, c: int) -> None:
    """Keep the line's order, and move changeovers across the ends of one period or several."""
    later = draw(plan, 2)
    end = c + 2 if draw(plan, 2) else _span_end(plan, c)
    end = min(end, c + plan.state[0].periods - plan.cells[c].period)
    for k in range(end - c - 1):
        early = end - 2 - k if later else c + k
        length = plan.cells[early].length
        if later and length:
            insert(plan, net, early + 1, 0, plan.visits[early, length - 1])
            remove(plan, net, early, length - 1, 1)
        elif not later and plan.cells[early + 1].length:
            insert(plan, net, early, length, plan.visits[early + 1, 0])
            remove(plan, net, early + 1, 0, 1)
        if plan.state[0].limited and draw(plan, 2):
            edit(plan, net, early)
            plan.cells[early].share = 1.0 if later else 0.0
        if plan.cells[early + 1].lending >= 0:
            edit(plan, net, early + 1)
            plan.cells[early + 1].waits = later * draw(plan, 2)


@step
def _new_share(plan: Schedule, net: Network, c: int) -> None:
    edit(plan, net, c)
    cell, how = plan.cells[c], draw(plan, 4)
    if how < 2:
        cell.share = how
    else:
        cell.share = (
            uniform(plan) if how == 2 else min(1.0, max(0.0, cell.share + 0.2 * (uniform(plan) - 0.5)))
        )


@step
def _wait(plan: Schedule, net: Network, c: int) -> None:
    """Let the next changeover begin before this cell, or no longer."""
    if plan.cells[c].lending >= 0:
        waits = 1 - plan.cells[c].waits
        for cell in range(c, plan.cells[c].end):
            edit(plan, net, cell)
            plan.cells[cell].waits = waits
            if plan.cells[cell].length or not waits:
                return
