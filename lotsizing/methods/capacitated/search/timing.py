"""Pouring a draft just in time: each part of a run as late as its orders allow, and later only where time lacks.

That is about the best timing for its order of runs. So an edit is judged by that order, and not by where it fell.
"""

from lotsizing.methods.capacitated.search.drafts import NO_AMOUNT, POURED, Drafts, append
from lotsizing.methods.capacitated.search.orders import draw
from lotsizing.methods.capacitated.search.pouring import pour, pour_lot, start_pouring
from lotsizing.methods.capacitated.search.schedule import Schedule
from lotsizing.methods.capacitated.search.simplex import Network
from preprocessing.jit import inlined, step


@step
def pour_in_time(plan: Schedule, net: Network, drafts: Drafts, d: int, count: int) -> int:
    """Draft d, of `count`. Returns the way in which it was last poured."""
    _one_lot_a_run(plan, drafts, d)
    span, level, aim = drafts.spans[d], drafts.level[0], draw(plan, len(drafts.due))
    start_pouring(drafts, d, -1, int(draw(plan, 4) == 0))
    level.is_timed = True
    for k in range(span.count - 1, -1, -1):
        if drafts.lots[d, k].amount > 0.0 and drafts.lots[d, k].item < plan.state[0].items:
            _note_needs(plan, net, drafts, d, count, k, aim)
        pour_lot(plan, drafts, d, k)
    _take_poured(plan, drafts, d)
    if level.cell != level.last or level.used <= plan.cells[level.cell].hours + NO_AMOUNT:
        return -1
    pour(plan, drafts, d, 1, draw(plan, 2))
    return 1


@inlined
def _one_lot_a_run(plan: Schedule, drafts: Drafts, d: int) -> None:
    span, count = drafts.spans[d], 0
    for k in range(span.count):
        item, amount = drafts.lots[d, k].item, drafts.lots[d, k].amount
        if count and drafts.lots[d, count - 1].item == item:
            drafts.lots[d, count - 1].amount += amount
        else:
            lot = drafts.lots[d, count]
            lot.item, lot.amount, lot.period = item, amount, plan.state[0].periods
            count += 1
    span.count = count


@step
def _note_needs(plan: Schedule, net: Network, drafts: Drafts, d: int, count: int, k: int, aim: int) -> None:
    """By period, how much of lot k must be made by its end. The item's other lots stay where they are."""
    item, needed, span = drafts.lots[d, k].item, drafts.needed, drafts.spans[d]
    first, end = plan.cells[span.first].period, plan.cells[span.end - 1].period
    for t in range(end):
        needed[t] = 0.0
    for line in range(len(plan.slots)):
        if plan.slots[line, item].first_arc >= 0:
            _add_made(plan, net, drafts, count, line, item, end)
    for own in range(count):
        for place in range(k if own == d else drafts.spans[own].count):
            lot = drafts.lots[own, place]
            if lot.item == item:
                needed[0 if own == d else min(max(lot.period, 0), end)] += lot.amount
    made = most = 0.0
    for t in range(end):
        made += needed[t]
        needed[t] = most = max(most, drafts.due[aim, item, t] - made) * (t >= first)
    net.tally[0].work += (end + span.count) // 4


@inlined
def _add_made(
    plan: Schedule, net: Network, drafts: Drafts, count: int, line: int, item: int, end: int
) -> None:
    """What the line makes outside the drafts."""
    one, other, first_arc = drafts.spans[0], drafts.spans[count - 1], plan.slots[line, item].first_arc
    for t in range(end):
        c = line * plan.state[0].periods + t
        if not (one.first <= c < one.end or other.first <= c < other.end):
            drafts.needed[t] += net.arcs[first_arc + t].flow
    net.tally[0].work += end // 4


@inlined
def _take_poured(plan: Schedule, drafts: Drafts, d: int) -> None:
    """The draft becomes what was poured backwards."""
    span, carried = drafts.spans[d], drafts.lots[d, 0]
    span.count, carried.amount, carried.period = 1, 0.0, plan.cells[span.first].period
    for k in range(drafts.spans[POURED].count - 1, -1, -1):
        lot = drafts.lots[POURED, k]
        append(drafts, d, lot.item, lot.period, lot.amount)
