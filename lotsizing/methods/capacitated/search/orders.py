"""Edits of one cell's order, from which the moves are made. Each chooses its best place."""

import numpy as np

from lotsizing.methods.capacitated.search.schedule import Schedule, edit, time_node
from lotsizing.methods.capacitated.search.simplex import Network
from preprocessing.jit import inlined, step

WITHIN_FAMILY = 0.6


@inlined
def draw(plan: Schedule, count: int) -> int:
    """A random whole number below `count` (xorshift)."""
    state = plan.state[0]
    bits = np.uint64(state.random)
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state.random = np.int64(bits)
    return int(np.int64(bits >> np.uint64(33)) * count >> 31)


@inlined
def uniform(plan: Schedule) -> float:
    return (draw(plan, 1 << 30) + 0.5) / (1 << 30)


@step
def any_item(plan: Schedule, c: int) -> int:
    """A random item of the cell's line."""
    while True:
        item = draw(plan, plan.state[0].items)
        if plan.slots[plan.cells[c].line, item].first_arc >= 0:
            return item


@inlined
def item_at(plan: Schedule, c: int, place: int) -> int:
    """The visit at `place`; before the first, the item carried in."""
    return int(plan.visits[c, place] if place >= 0 else plan.cells[c].carried)


@inlined
def find(plan: Schedule, c: int, item: int) -> int:
    """The place of the item's first visit, or -1."""
    for place in range(plan.cells[c].length):
        if plan.visits[c, place] == item:
            return place
    return -1


@inlined
def is_on(plan: Schedule, c: int, item: int) -> bool:
    return bool(plan.cells[c].carried == item or find(plan, c, item) >= 0)


@inlined
def time_price(plan: Schedule, net: Network, c: int) -> float:
    return float(plan.cells[c].rent - net.nodes[time_node(plan, c)].price)


@inlined
def link_price(plan: Schedule, table: int, source: int, target: int, hourly: float) -> float:
    link = plan.links[table, source, target]
    return float(link.cost + hourly * link.time + plan.state[0].forbidden_cost * link.forbidden)


@step
def family_price(plan: Schedule, c: int) -> float:
    """A changeover that costs no more stays within a family. It is random, so families come in all sizes."""
    link = plan.links[plan.cells[c].table, any_item(plan, c), any_item(plan, c)]
    return float(link.cost * WITHIN_FAMILY)


@inlined
def are_related(plan: Schedule, c: int, source: int, target: int, most: float) -> bool:
    return bool(plan.links[plan.cells[c].table, source, target].cost <= most)


@step
def insert(plan: Schedule, net: Network, c: int, place: int, item: int) -> None:
    cell = plan.cells[c]
    if cell.length < plan.visits.shape[1] and plan.slots[cell.line, item].first_arc >= 0:
        edit(plan, net, c)
        for k in range(cell.length, place, -1):
            plan.visits[c, k] = plan.visits[c, k - 1]
        plan.visits[c, place] = item
        cell.length += 1


@step
def remove(plan: Schedule, net: Network, c: int, place: int, count: int) -> None:
    cell = plan.cells[c]
    edit(plan, net, c)
    cell.length -= count
    for k in range(place, cell.length):
        plan.visits[c, k] = plan.visits[c, k + count]


@step
def best_place(plan: Schedule, net: Network, c: int, first: int, last: int) -> tuple[int, float]:
    """Where a stretch from `first` to `last` fits best, and at what price. The cell's last item stays last."""
    cell = plan.cells[c]
    hourly, before = time_price(plan, net, c), cell.carried
    best, least = cell.length, np.inf
    for place in range(cell.length):
        after = plan.visits[c, place]
        if before != first and after != last:
            price = link_price(plan, cell.table, before, first, hourly) - link_price(
                plan, cell.table, before, after, hourly
            )
            price += link_price(plan, cell.table, last, after, hourly)
            if price < least:
                best, least = place, price
        before = after
    if c + 1 == cell.end and before != first:
        price = link_price(plan, cell.table, before, first, hourly)
        if price < least:
            best, least = cell.length, price
    net.tally[0].work += cell.length
    return best, least


@step
def add_visit(plan: Schedule, net: Network, c: int, item: int) -> None:
    """Visit the item at the best place. In a cell without visits, the line may go back to its item after."""
    cell = plan.cells[c]
    if plan.slots[cell.line, item].first_arc < 0:
        return
    goes_back = cell.length == 0 and cell.carried < plan.state[0].items and draw(plan, 2) == 0
    insert(plan, net, c, best_place(plan, net, c, item, item)[0], item)
    if goes_back:
        insert(plan, net, c, cell.length, cell.carried)


@step
def set_on(plan: Schedule, net: Network, c: int, item: int, wanted: bool) -> None:
    """Have the cell make the item or not, as far as that leaves its first and last items alone."""
    cell = plan.cells[c]
    place = find(plan, c, item)
    if wanted and place < 0 and cell.carried != item:
        add_visit(plan, net, c, item)
    elif not wanted and place >= 0 and (place + 1 < cell.length or c + 1 == cell.end):
        remove(plan, net, c, place, 1)


@inlined
def _reverse(plan: Schedule, c: int, start: int, end: int) -> None:
    for k in range((end - start) // 2):
        plan.visits[c, start + k], plan.visits[c, end - 1 - k] = (
            plan.visits[c, end - 1 - k],
            plan.visits[c, start + k],
        )


@step
def exchange(plan: Schedule, net: Network, c: int, start: int, middle: int, end: int) -> None:
    """Exchange the stretches [start, middle) and [middle, end), each keeping its direction."""
    edit(plan, net, c)
    _reverse(plan, c, start, middle)
    _reverse(plan, c, middle, end)
    _reverse(plan, c, start, end)


@step
def best_shift(plan: Schedule, net: Network, c: int, start: int, end: int) -> tuple[int, float]:
    """The best other place for the stretch [start, end), and the change in price. No new last item is chosen."""
    cell = plan.cells[c]
    table, hourly = cell.table, time_price(plan, net, c)
    first, last, before = plan.visits[c, start], plan.visits[c, end - 1], item_at(plan, c, start - 1)
    saving = link_price(plan, table, before, first, hourly)
    if end < cell.length:
        after = plan.visits[c, end]
        saving += link_price(plan, table, last, after, hourly) - link_price(
            plan, table, before, after, hourly
        )
    best, least = -1, np.inf
    for place in range(cell.length + (c + 1 == cell.end)):
        if place < start or place > end:
            source = item_at(plan, c, place - 1)
            price = link_price(plan, table, source, first, hourly)
            if place < cell.length:
                target = plan.visits[c, place]
                price += link_price(plan, table, last, target, hourly) - link_price(
                    plan, table, source, target, hourly
                )
            if price < least:
                best, least = place, price
    net.tally[0].work += cell.length
    return best, least - saving


@inlined
def shift(plan: Schedule, net: Network, c: int, start: int, end: int, place: int) -> None:
    if place > end:
        exchange(plan, net, c, start, end, place)
    elif place >= 0:
        exchange(plan, net, c, place, start, end)
