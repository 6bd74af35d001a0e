"""What Python calls: pricing a schedule from scratch, and one slice of annealing.

Without side rows, `side` is None. numba then drops the branches for them, which halves the compiling.
"""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.moves import MOVES, propose
from lotsizing.methods.capacitated.search.orders import draw, uniform
from lotsizing.methods.capacitated.search.schedule import Schedule, apply_edits, edit, restore
from lotsizing.methods.capacitated.search.side_rows import (
    Side,
    count_flows,
    count_setups,
    keep_side,
    start_side,
    undo_side,
)
from lotsizing.methods.capacitated.search.side_simplex import (
    Scratch,
    bring_rows_back,
    find_rows_off,
)
from lotsizing.methods.capacitated.search.simplex import (
    Network,
    begin,
    reoptimise,
    set_bounds,
    start_afresh,
    undo,
)
from lotsizing.methods.capacitated.search.wholes import flip, follow
from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, record, step

MOST_PIVOTS = 400
"""Per move. A move that needs more is dropped."""
NO_BREACH = 1e-8
FLIP = len(MOVES)
"""The move that changes a whole variable."""
OUTCOME = record("steps feasible_steps", "cost")


class Best(NamedTuple):
    """The cheapest state within the rules that the annealing has passed through."""

    outcome: Array
    cells: Array
    visits: Array
    made: Array
    wholes: Array


@kernel
def price_from_scratch(plan: Schedule, net: Network, side: Side | None, scratch: Scratch) -> bool:
    """Expects the network in its first basis, with no production allowed and no changeover priced."""
    start_afresh(net)
    plan.state[0].edited = 0
    for c in range(len(plan.cells)):
        edit(plan, net, c)
    apply_edits(plan, net)
    if side is None:
        return reoptimise(net, np.inf, 100 * len(net.arcs))
    start_side(net, side)
    count_setups(plan, net, side, True)
    solved = _settle(plan, net, side, scratch, np.inf, 100 * len(net.arcs))
    keep_side(side)
    return solved


@kernel
def anneal(
    plan: Schedule,
    net: Network,
    side: Side | None,
    scratch: Scratch,
    best: Best,
    moves: Array,
    places: Array,
    temperature: float,
    work: int,
) -> None:
    """Try moves until `work` is spent. Kinds of move and cells are drawn from `moves` and `places`."""
    tally, state, outcome = net.tally[0], plan.state[0], best.outcome[0]
    work += tally.work
    _keep_if_best(plan, net, side, best)
    while tally.work < work:
        begin(net)
        state.edited = 0
        tally.work += 8
        allowance = -temperature * np.log(uniform(plan))
        move = moves[draw(plan, len(moves))]
        if move != FLIP:
            propose(plan, net, move, places[draw(plan, len(places))], allowance)
        elif side is not None:
            flip(plan, net, side)
        if state.edited or move == FLIP:
            apply_edits(plan, net)
            if not _judge(plan, net, side, scratch, tally.old_cost + allowance):
                undo(net)
                restore(plan)
            elif tally.cost != tally.old_cost:
                _keep_if_best(plan, net, side, best)
        outcome.steps += 1
        outcome.feasible_steps += tally.breach < NO_BREACH
        if side is not None:
            side.state[0].steps += 1
            side.state[0].kept_steps += side.state[0].broken == 0


@kernel
def try_bounds(
    plan: Schedule, net: Network, side: Side | None, scratch: Scratch, arcs: Array, bounds: Array, keep: bool
) -> float:
    """The cost with these arcs between these bounds. Without `keep`, the network is left as it was."""
    begin(net)
    for k in range(len(arcs)):
        set_bounds(net, arcs[k], bounds[k, 0], bounds[k, 1])
    if side is None:
        solved = reoptimise(net, np.inf, 10 * MOST_PIVOTS)
    else:
        solved = _settle(plan, net, side, scratch, np.inf, 10 * MOST_PIVOTS)
        if not (keep and solved):
            undo_side(net, side)
        keep_side(side)
    cost = net.tally[0].cost if solved else np.inf
    if not (keep and solved):
        undo(net)
    return float(cost)


@inlined
def _judge(plan: Schedule, net: Network, side: Side | None, scratch: Scratch, cutoff: float) -> bool:
    """Whether the move stands. If not, the side rows are back as they were."""
    if side is None:
        return reoptimise(net, cutoff, MOST_PIVOTS)
    count_setups(plan, net, side, False)
    if _settle(plan, net, side, scratch, cutoff, MOST_PIVOTS):
        keep_side(side)
        return True
    undo_side(net, side)
    return False


@step
def _settle(
    plan: Schedule, net: Network, side: Side, scratch: Scratch, cutoff: float, most_steps: int
) -> bool:
    """The best lot sizes under the side rows. False if their cost passes `cutoff` first."""
    if len(side.wholes):
        count_flows(net, side)
        follow(plan, net, side, False)
    steps = 0
    while steps <= most_steps and reoptimise(net, cutoff, most_steps):
        count_flows(net, side)
        if len(side.wholes) and follow(plan, net, side, True):
            steps += 1
            continue
        if not find_rows_off(side, scratch):
            return True
        steps += bring_rows_back(net, side, scratch, cutoff, most_steps - steps)
    return False


@inlined
def _keep_if_best(plan: Schedule, net: Network, side: Side | None, best: Best) -> None:
    tally, outcome = net.tally[0], best.outcome[0]
    if side is not None:
        if side.state[0].broken:
            return
    if tally.breach < NO_BREACH and tally.cost < outcome.cost - 1e-9:
        outcome.cost = tally.cost
        _copy(plan, net, best)


@step
def _copy(plan: Schedule, net: Network, best: Best) -> None:
    for c in range(len(plan.cells)):
        best.cells[c] = plan.cells[c]
        for place in range(plan.cells[c].length):
            best.visits[c, place] = plan.visits[c, place]
    for a in range(len(best.made)):
        best.made[a] = net.arcs[a].flow
    for k in range(len(best.wholes)):
        best.wholes[k] = net.arcs[len(net.arcs) - len(best.wholes) + k].flow
    net.tally[0].work += (len(best.made) + len(best.wholes)) // 4
