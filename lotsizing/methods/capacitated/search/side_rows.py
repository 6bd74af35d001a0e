"""Side rows: added rows beside the network, with their activity kept up to date, and undo.

Each row is elastic: it pays `under` or `over` for each unit outside its range. A row over arcs has a price,
which is in those arcs' costs, so the network's cost is a Lagrangian bound until `side_simplex` has made the
prices right. A row over setups and whole variables alone is *plain*: it pays at once.
"""

from typing import Any, NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.schedule import Schedule
from lotsizing.methods.capacitated.search.simplex import Network
from models.fields.numbers import Array
from preprocessing.jit import inlined, record, step

KEPT = 1e-8
"""A row is kept if it is off by less."""
ROW = record(
    "first wholes end saved side place partner tried broken broken_steps",
    "lower upper under over hard_under hard_over activity price breach",
)
"""Its entries on arcs start at `first`, and those on whole variables at `wholes`.

`side` is 1 or -1 while the row is *held* at its lower or upper end. `partner` is the arc that last kept it there.
"""
ENTRY = record("other", "weight")
COLUMN = record("first end saved mark listed", "value rate old_value old_cost")
"""One for each arc. `value` is the flow that the rows have counted."""
WHOLE = record("locked", "lowest highest rest")
"""A whole variable is an arc with equal bounds, at the end of the network's. It is `locked` in the move that set it."""
KIN, USE = record("first parents end changed"), record("item lead", "quantity")
"""In `uses`, an item's components start at `first`, and its parents at `parents`. Only items that are made count.

`changed` is the last move that changed what the item makes.
"""
SIDE_STATE = record(
    "changed_rows changed_columns held free rated_nodes marked listing"
    " broken following steps times starts pairs",
    "breach most_work",
)
"""First come the lengths of lists. The last three are where kinds of setup term start; `pairs` may be 0 for none."""
ON, ENTRIES, CARRIED, STARTUPS, TERMS_PER_SLOT = range(5)


class Side(NamedTuple):
    rows: Array
    old_rows: Array
    changed_rows: Array
    by_row: Array
    columns: Array
    changed_columns: Array
    by_column: Array
    """The entries of arcs, and then those of setup terms."""
    term_starts: Array
    wholes: Array
    seen: Array
    """By item, scratch for counting each once in a cell."""
    kin: Array
    uses: Array
    components: Array
    """Those that come in batches, each after its parents."""
    surplus: Array
    """By period, scratch for one of them."""
    state: Array


@inlined
def is_plain(row: Any) -> bool:
    return bool(row.first == row.wholes)


@inlined
def excess(row: Any, activity: float) -> float:
    """Above the range, or negative under it."""
    return float(activity - min(max(activity, row.lower), row.upper))


@inlined
def penalty(row: Any, activity: float) -> float:
    off = excess(row, activity)
    return float(off * row.over if off > 0.0 else -off * row.under)


@inlined
def save_row(net: Network, side: Side, r: int) -> None:
    row, state = side.rows[r], side.state[0]
    if row.saved != net.tally[0].move:
        side.old_rows[r] = row
        row.saved = net.tally[0].move
        side.changed_rows[state.changed_rows] = r
        state.changed_rows += 1


@inlined
def save_column(net: Network, side: Side, a: int) -> None:
    column, state = side.columns[a], side.state[0]
    if column.saved != net.tally[0].move:
        column.saved, column.old_value, column.old_cost = net.tally[0].move, column.value, net.arcs[a].cost
        side.changed_columns[state.changed_columns] = a
        state.changed_columns += 1


@step
def undo_side(net: Network, side: Side) -> None:
    state = side.state[0]
    for k in range(state.changed_rows):
        side.rows[side.changed_rows[k]] = side.old_rows[side.changed_rows[k]]
    for k in range(state.changed_columns):
        a = side.changed_columns[k]
        side.columns[a].value, net.arcs[a].cost = side.columns[a].old_value, side.columns[a].old_cost
    state.changed_rows = state.changed_columns = 0


@step
def keep_side(side: Side) -> None:
    """End a move that stands. Counts the hard rows that are broken, and for how many steps each has been."""
    state = side.state[0]
    for k in range(state.changed_rows):
        row = side.rows[side.changed_rows[k]]
        off = excess(row, row.activity)
        breach = max(off * row.hard_over, -off * row.hard_under)
        change, state.breach, row.breach = (
            int(breach > KEPT) - row.broken,
            state.breach + breach - row.breach,
            breach,
        )
        row.broken, row.broken_steps = row.broken + change, row.broken_steps - change * state.steps
        state.broken += change
    state.changed_rows = state.changed_columns = 0


@step
def start_side(net: Network, side: Side) -> None:
    """Expects rows without activity or price."""
    state = side.state[0]
    state.broken = state.changed_rows = state.changed_columns = 0
    state.breach = 0.0
    for r in range(len(side.rows)):
        save_row(net, side, r)
        if is_plain(side.rows[r]):
            net.tally[0].cost += penalty(side.rows[r], 0.0)


@step
def _add_to_rows(net: Network, side: Side, first: int, end: int, amount: float, is_setup: bool) -> None:
    """An arc's cost has the rows' prices in it. A setup pays them here."""
    tally = net.tally[0]
    for k in range(first, end):
        entry = side.by_column[k]
        save_row(net, side, entry.other)
        row, change = side.rows[entry.other], entry.weight * amount
        if is_plain(row):
            tally.cost += penalty(row, row.activity + change) - penalty(row, row.activity)
        elif is_setup:
            tally.cost -= row.price * change
        row.activity += change
    tally.work += end - first


@inlined
def count_flow(net: Network, side: Side, a: int) -> None:
    """A flow that is still out of bounds counts as if it were not."""
    column = side.columns[a]
    if column.first < column.end:
        arc = net.arcs[a]
        flow = min(max(arc.flow, arc.lower), arc.upper)
        if flow != column.value:
            save_column(net, side, a)
            _add_to_rows(net, side, column.first, column.end, flow - column.value, False)
            column.value = flow


@step
def count_flows(net: Network, side: Side) -> None:
    for k in range(net.tally[0].changed_arcs):
        count_flow(net, side, net.changed_arcs[k])
    net.tally[0].work += net.tally[0].changed_arcs // 2


@step
def count_setups(plan: Schedule, net: Network, side: Side, afresh: bool) -> None:
    """Those of the edited cells come in and, unless none were counted before, their old ones go out."""
    for k in range(plan.state[0].edited if len(side.term_starts) else 0):
        c = plan.edited[k]
        _count_cell(plan, net, side, c, plan.cells, plan.visits, 1.0)
        if not afresh:
            _count_cell(plan, net, side, c, plan.old_cells, plan.old_visits, -1.0)


@inlined
def _count_term(net: Network, side: Side, term: int, amount: float) -> None:
    if side.term_starts[term] < side.term_starts[term + 1]:
        _add_to_rows(net, side, side.term_starts[term], side.term_starts[term + 1], amount, True)


@step
def _count_cell(
    plan: Schedule, net: Network, side: Side, c: int, cells: Array, visits: Array, sign: float
) -> None:
    cell, state, size = cells[c], side.state[0], plan.state[0].items
    state.marked += 1
    before = max(size, cell.carried)
    for place in range(-1 if cell.carried < size else 0, cell.length):
        item: Any = np.int64(visits[c, place]) if place >= 0 else cell.carried
        slot = (c * size + item) * TERMS_PER_SLOT
        if side.seen[item] != state.marked:
            side.seen[item] = state.marked
            _count_term(net, side, slot + ON, sign)
        if before < size:
            _count_term(net, side, slot + ENTRIES, sign)
            if state.pairs:
                _count_term(net, side, state.pairs + (c * size + before) * size + item, sign)
        elif before > size:
            _count_term(net, side, slot + ENTRIES, sign)
            _count_term(net, side, slot + STARTUPS, sign)
        elif place == 0 or cell.period == 0:
            _count_start(net, side, cell, item, size, c, sign)
        before = item
    if before < size and (c + 1 < cell.end or cell.period + 1 == plan.state[0].periods):
        _count_term(net, side, (c * size + before) * TERMS_PER_SLOT + CARRIED, sign)
    _count_term(net, side, state.times + c, sign * cell.setup_time)
    net.tally[0].work += cell.length


@step
def _count_start(net: Network, side: Side, cell: Any, item: int, size: int, c: int, sign: float) -> None:
    """A line has been set up for its first item from the start, through all the cells before this one."""
    _count_term(net, side, side.state[0].starts + cell.line * size + item, sign)
    for earlier in range(c - cell.period, c):
        _count_term(net, side, (earlier * size + item) * TERMS_PER_SLOT + ON, sign)
        _count_term(net, side, (earlier * size + item) * TERMS_PER_SLOT + CARRIED, sign)
