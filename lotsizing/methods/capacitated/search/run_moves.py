"""The moves that treat a line as one sequence of runs. What follows a change slides, across the ends of periods."""

import numpy as np

from lotsizing.methods.capacitated.search.drafts import (
    MANY_LOTS,
    NO_AMOUNT,
    POURED,
    Drafts,
    append,
    fit_runs,
    read,
    resize,
    run_end,
    run_start,
    swap_lots,
    total,
)
from lotsizing.methods.capacitated.search.orders import (
    any_item,
    are_related,
    draw,
    family_price,
    link_price,
    time_price,
    uniform,
)
from lotsizing.methods.capacitated.search.pouring import ANY_TIME, pour, write
from lotsizing.methods.capacitated.search.schedule import Schedule, is_pinned
from lotsizing.methods.capacitated.search.simplex import Network
from lotsizing.methods.capacitated.search.timing import pour_in_time
from preprocessing.jit import inlined, step

EDITS = ("resize", "trade time", "transfer", "new run", "replace run", "move runs", "swap runs", "retime")
MANNERS = ("", " in time", " in place")
IN_TIME, IN_PLACE = 1, 2
"""In place, each lot stays in its period whatever the time. That packs batches where stock has no room to give."""
RUN_MOVES = tuple(name + manner for manner in MANNERS for name in EDITS)
SHIFTING = EDITS.index("transfer")
"""From this one on, a move may take lots to another line."""
PLACES_TRIED = 8
"""More find a cheap place for a lot sooner, and seldom try the others."""


@step
def propose_runs(plan: Schedule, net: Network, drafts: Drafts, move: int, c: int) -> bool:
    """`move` is a position in RUN_MOVES. If it returns False, the edits that it has made must be taken back."""
    manner, move = move // len(EDITS), move % len(EDITS)
    count = _read_drafts(plan, net, drafts, c, move >= SHIFTING, manner)
    if count:
        _edit(plan, net, drafts, move, count - 1)
        if draw(plan, 4) == 0:
            _edit(plan, net, drafts, draw(plan, len(EDITS)), count - 1)
    way, sliding, overtime = 2 * draw(plan, 2) - 1, draw(plan, 3), draw(plan, 2)
    for d in range(count):
        if not fit_runs(plan, drafts, d):
            return False
        if manner == IN_TIME and drafts.spans[d].count < 2 * MANY_LOTS:
            way = pour_in_time(plan, net, drafts, d, count)
        else:
            if sliding and manner != IN_PLACE:
                _loosen(plan, drafts, d, way, sliding == 2)
            pour(plan, drafts, d, way, ANY_TIME if manner == IN_PLACE else overtime)
        if not write(plan, net, drafts, d, way):
            return False
    return True


@inlined
def _read_drafts(
    plan: Schedule, net: Network, drafts: Drafts, c: int, may_change_lines: bool, manner: int
) -> int:
    """Some periods round cell c, and perhaps some on another line or in another spell. Returns the number of drafts."""
    cell, horizon = plan.cells[c], plan.state[0].periods
    periods = 2 + draw(plan, 3 if draw(plan, 4) > 2 * (manner == IN_TIME) else horizon)
    runs = 2 + draw(plan, 5)
    if manner == IN_PLACE:
        periods, runs = 1 + draw(plan, 2), 0
    first = max(cell.first, c - draw(plan, periods))
    if not read(plan, net, drafts, 0, first, periods, runs):
        return 0
    item, second = drafts.lots[0, draw(plan, drafts.spans[0].count)].item, first
    for _ in range(len(plan.slots) if may_change_lines and draw(plan, 2) else 0):
        other = draw(plan, len(plan.slots))
        if other != cell.line and plan.slots[other, item].first_arc >= 0:
            second = first + (other - cell.line) * horizon
    if may_change_lines and cell.end - cell.first < horizon and draw(plan, 2):
        period = min(max(plan.cells[second].period + draw(plan, 2 * periods + 1) - periods, 0), horizon - 1)
        second += period - plan.cells[second].period
    return 1 + (plan.cells[second].first != cell.first and read(plan, net, drafts, 1, second, periods, runs))


@step
def _edit(plan: Schedule, net: Network, drafts: Drafts, move: int, other: int) -> None:
    """Each edit starts from a lot of draft 0. Draft `other` may be the same."""
    k = draw(plan, drafts.spans[0].count)
    if move == 0:
        amount = _some_amount(plan, net, drafts, 0, k)
        _change(plan, drafts, 0, k, amount if draw(plan, 2) else -amount)
    elif move == 1:
        _trade_time(plan, net, drafts, k)
    elif move == 2:
        _transfer(plan, net, drafts, k, other)
    elif move == 3:
        _new_run(plan, net, drafts, k)
    elif move == 4:
        _replace_run(plan, drafts, 0, k, any_item(plan, drafts.spans[0].first))
    elif move == 5:
        _move_runs(plan, net, drafts, k, other)
    elif move == 6:
        _swap_runs(plan, drafts, k, other)
    else:
        drafts.lots[0, k].period += 2 * draw(plan, 2) - 1
        drafts.lots[0, k].touched = 1


@inlined
def _loosen(plan: Schedule, drafts: Drafts, d: int, way: int, to_the_end: bool) -> None:
    """The lots after the first change close up to it, as far as the last change or to the end."""
    count, first, last = drafts.spans[d].count, -1, -1
    for place in range(count):
        if drafts.lots[d, place if way > 0 else count - 1 - place].touched:
            first, last = place if first < 0 else first, count - 1 if to_the_end else place
    for place in range(first + draw(plan, 2), last + 1 if first >= 0 else -1):
        drafts.lots[d, place if way > 0 else count - 1 - place].period = -way * plan.state[0].periods


@step
def _some_amount(plan: Schedule, net: Network, drafts: Drafts, d: int, k: int) -> float:
    """Of lot k's item: the lot, its run, a part of that, what is in stock a little later, or a batch."""
    lot, state, how = drafts.lots[d, k], plan.state[0], draw(plan, 10)
    slot = plan.slots[drafts.spans[d].line, lot.item]
    amount = lot.amount if how == 0 else total(drafts, d, run_start(drafts, d, k), run_end(drafts, d, k))
    if how in (3, 4) and lot.item < state.items:
        period = min(max(0, lot.period + draw(plan, 4)), state.periods - 1)
        amount = net.arcs[state.stock_arcs + lot.item * state.periods + period].flow
    amount *= uniform(plan) ** 2 if how > 4 else 1.0
    if is_pinned(plan, slot):
        return float(slot.multiple * (1.0 if how > 6 else max(1.0, np.floor(amount / slot.multiple + 1e-6))))
    return float(amount if amount > 0.0 else uniform(plan))


@inlined
def _time_each(plan: Schedule, drafts: Drafts, d: int, item: int) -> float:
    return float(max(plan.slots[drafts.spans[d].line, item].time, 1e-6))


@inlined
def _can_run(plan: Schedule, drafts: Drafts, d: int, item: int) -> bool:
    return bool(plan.slots[drafts.spans[d].line, item].first_arc >= 0)


@step
def _change(plan: Schedule, drafts: Drafts, d: int, k: int, change: float) -> float:
    """Resize lot k's run. One that is left with nothing mostly goes. Returns the change that was made."""
    change -= resize(drafts, d, k, change)
    start, end = run_start(drafts, d, k), run_end(drafts, d, k)
    if start and total(drafts, d, start, end) < NO_AMOUNT and draw(plan, 8):
        _make_room(drafts, d, end, start - end)
        drafts.lots[d, start - 1].touched = 1
    return change


@step
def _make_room(drafts: Drafts, d: int, place: int, count: int) -> None:
    """Shift the lots from `place` on by `count`, which may be negative."""
    span = drafts.spans[d]
    for done in range(span.count - place):
        k = span.count - 1 - done if count > 0 else place + done
        drafts.lots[d, k + count] = drafts.lots[d, k]
    span.count += count


@step
def _settle_in(plan: Schedule, drafts: Drafts, d: int, start: int, end: int) -> None:
    """Lots that are new in this place get a period between those of their neighbours."""
    span = drafts.spans[d]
    earliest = drafts.lots[d, start - 1].period
    latest = drafts.lots[d, end].period if end < span.count else plan.cells[span.end - 1].period
    period = earliest + draw(plan, max(0, latest - earliest) + 1)
    drafts.lots[d, start - 1].touched |= start == end
    for k in range(start, end):
        drafts.lots[d, k].period, drafts.lots[d, k].touched = period, 1


@step
def _some_place(plan: Schedule, net: Network, drafts: Drafts, d: int, first: int, last: int) -> int:
    """For lots from item `first` to item `last`: the cheapest of a few places."""
    span, best, least = drafts.spans[d], 1, np.inf
    table, hourly = plan.cells[span.first].table, time_price(plan, net, span.first)
    for _ in range(1 + draw(plan, min(span.count, PLACES_TRIED))):
        place = 1 + draw(plan, span.count)
        before = drafts.lots[d, place - 1].item
        price = link_price(plan, table, before, first, hourly)
        if place < span.count:
            after = drafts.lots[d, place].item
            price += link_price(plan, table, last, after, hourly)
            price -= link_price(plan, table, before, after, hourly)
        if price < least:
            best, least = place, price
    return best


@step
def _add_lot(plan: Schedule, net: Network, drafts: Drafts, d: int, item: int, amount: float) -> int:
    place = _some_place(plan, net, drafts, d, item, item)
    _make_room(drafts, d, place, 1)
    drafts.lots[d, place].item, drafts.lots[d, place].amount = item, amount
    _settle_in(plan, drafts, d, place, place + 1)
    return place


@inlined
def _beside(plan: Schedule, drafts: Drafts, d: int, k: int) -> int:
    """A lot of the run before or after lot k's, or any other."""
    how, count = draw(plan, 3), drafts.spans[d].count
    place = run_start(drafts, d, k) - 1 if how == 0 else run_end(drafts, d, k)
    return place if how < 2 and 0 <= place < count else draw(plan, count)


@step
def _give_way(plan: Schedule, drafts: Drafts, d: int, k: int, amount: float) -> None:
    """Another run gives up the time that this much more of lot k takes."""
    other, time = _beside(plan, drafts, d, k), amount * _time_each(plan, drafts, d, drafts.lots[d, k].item)
    _change(plan, drafts, d, other, -time / _time_each(plan, drafts, d, drafts.lots[d, other].item))


@inlined
def _trade_time(plan: Schedule, net: Network, drafts: Drafts, k: int) -> None:
    amount = _some_amount(plan, net, drafts, 0, k)
    resize(drafts, 0, k, amount)
    _give_way(plan, drafts, 0, k, amount)


@step
def _transfer(plan: Schedule, net: Network, drafts: Drafts, k: int, d: int) -> None:
    """Make some of a run elsewhere: in another lot of its item, or in a new one."""
    item, period = drafts.lots[0, k].item, drafts.lots[0, k].period
    if not _can_run(plan, drafts, d, item):
        return
    amount, target, seen = -_change(plan, drafts, 0, k, -_some_amount(plan, net, drafts, 0, k)), -1, 0
    for place in range(drafts.spans[d].count if draw(plan, 4) else 0):
        if drafts.lots[d, place].item == item and (d or drafts.lots[d, place].period != period):
            seen += 1
            target = place if draw(plan, seen) == 0 else target
    if target >= 0:
        resize(drafts, d, target, amount)
    else:
        target = _add_lot(plan, net, drafts, d, item, amount)
    if draw(plan, 4) == 0:
        _give_way(plan, drafts, d, target, amount)


@step
def _new_run(plan: Schedule, net: Network, drafts: Drafts, k: int) -> None:
    """As small as may be, or about as long as lot k's."""
    item = any_item(plan, drafts.spans[0].first)
    slot = plan.slots[drafts.spans[0].line, item]
    time = _some_amount(plan, net, drafts, 0, k) * _time_each(plan, drafts, 0, drafts.lots[0, k].item)
    amount = time / _time_each(plan, drafts, 0, item) if draw(plan, 2) else 2 * uniform(plan) * draw(plan, 2)
    amount = min(max(amount, slot.least, slot.multiple * (draw(plan, 4) > 0)), slot.most)
    place = _add_lot(plan, net, drafts, 0, item, amount)
    if draw(plan, 2):
        _give_way(plan, drafts, 0, place, amount)


@step
def _replace_run(plan: Schedule, drafts: Drafts, d: int, k: int, item: int) -> None:
    """Another item gets the run's time."""
    scale = _time_each(plan, drafts, d, drafts.lots[d, k].item) / _time_each(plan, drafts, d, item)
    for place in range(max(1, run_start(drafts, d, k)), run_end(drafts, d, k)):
        lot = drafts.lots[d, place]
        lot.item, lot.amount, lot.touched = item, lot.amount * scale, 1


@step
def _some_runs(plan: Schedule, drafts: Drafts, d: int, k: int) -> tuple[int, int]:
    """The start and end of lot k's run, sometimes with its family, and sometimes with a few more."""
    span, lots = drafts.spans[d], drafts.lots
    start, end, most = k, k, family_price(plan, span.first) if draw(plan, 2) else -np.inf
    while True:
        end = run_end(drafts, d, end)
        while end < span.count and are_related(
            plan, span.first, lots[d, end - 1].item, lots[d, end].item, most
        ):
            end += 1
        if end == span.count or draw(plan, 3):
            break
    while start > 1 and are_related(plan, span.first, lots[d, start - 1].item, lots[d, start].item, most):
        start -= 1
    return max(1, run_start(drafts, d, start)), end


@step
def _move_runs(plan: Schedule, net: Network, drafts: Drafts, k: int, d: int) -> None:
    start, end = _some_runs(plan, drafts, 0, k)
    if start < end:
        place = _some_place(plan, net, drafts, d, drafts.lots[0, start].item, drafts.lots[0, end - 1].item)
        _exchange(plan, drafts, start, end, d, place, place)


@step
def _swap_runs(plan: Schedule, drafts: Drafts, k: int, d: int) -> None:
    """Each keeps its amounts, or takes the other's time."""
    there = _beside(plan, drafts, 0, k) if d == 0 else draw(plan, drafts.spans[d].count)
    one, other = drafts.lots[0, k].item, drafts.lots[d, there].item
    if draw(plan, 3):
        start, end = _some_runs(plan, drafts, 0, k)
        their_start, their_end = _some_runs(plan, drafts, d, there)
        _exchange(plan, drafts, start, end, d, their_start, their_end)
    elif _can_run(plan, drafts, 0, other) and _can_run(plan, drafts, d, one):
        _replace_run(plan, drafts, 0, k, other)
        _replace_run(plan, drafts, d, there, one)


@step
def _exchange(
    plan: Schedule, drafts: Drafts, start: int, end: int, d: int, their_start: int, their_end: int
) -> None:
    """Of lots in draft 0 and in draft d, if they do not overlap and each line runs what it gets."""
    if d:
        _exchange_between_lines(plan, drafts, start, end, their_start, their_end)
        return
    if their_start < start:
        start, end, their_start, their_end = their_start, their_end, start, end
    if end <= their_start:
        for first, last in ((start, end), (end, their_start), (their_start, their_end), (start, their_end)):
            for k in range((last - first) // 2):
                swap_lots(drafts, 0, first + k, last - 1 - k)
        _settle_in(plan, drafts, 0, start, start + their_end - their_start)
        _settle_in(plan, drafts, 0, their_end - (end - start), their_end)


@inlined
def _exchange_between_lines(
    plan: Schedule, drafts: Drafts, start: int, end: int, their_start: int, their_end: int
) -> None:
    drafts.spans[POURED].count = 0
    for d, first, last in ((0, start, end), (1, their_start, their_end)):
        for k in range(first, last):
            if not _can_run(plan, drafts, 1 - d, drafts.lots[d, k].item):
                return
            append(drafts, POURED, drafts.lots[d, k].item, 0, drafts.lots[d, k].amount)
    ours, theirs = end - start, their_end - their_start
    for d, first, last, source, count in (
        (0, start, end, ours, theirs),
        (1, their_start, their_end, 0, ours),
    ):
        _make_room(drafts, d, last, count - (last - first))
        for k in range(count):
            drafts.lots[d, first + k] = drafts.lots[POURED, source + k]
        _settle_in(plan, drafts, d, first, first + count)
