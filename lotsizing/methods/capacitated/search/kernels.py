"""What Python calls: pricing a schedule from scratch, and one slice of annealing.

Without side rows, `side` is None. numba then drops the branches for them, which halves the compiling.
"""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.drafts import Drafts
from lotsizing.methods.capacitated.search.moves import MOVES, propose
from lotsizing.methods.capacitated.search.orders import draw, uniform
from lotsizing.methods.capacitated.search.refill import refill_components
from lotsizing.methods.capacitated.search.run_moves import RUN_MOVES, propose_runs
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
    start_afresh,
    undo,
)
from lotsizing.methods.capacitated.search.supply import follow_parents
from lotsizing.methods.capacitated.search.wholes import flip, follow
from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, record, step

MOST_PIVOTS = 400
"""Per move. A move that needs more is dropped."""
NO_BREACH = 1e-8
ALL_MOVES = (*MOVES, *RUN_MOVES, "flip")
FIRST_RUN_MOVE, FLIP = len(MOVES), len(ALL_MOVES) - 1
"""The flip changes a whole variable."""
YIELD = record(real="tried work change")
"""Of a kind of move. `change` adds up by how much those that stood changed the cost, in temperatures."""
MOST_CHANGE = 2.0
OUTCOME = record("sweep steps feasible_steps kept_steps worse_steps timely_steps", "cost breach")
"""The steps that kept the network's rules, the side rows too, broke more than the one before, and had nothing late."""
STEPS_PER_PLACE, PLACES_AT_ONCE = 8, 32
"""How fast the moves pass through the horizon, and over how much of it they are spread."""
ALONE = 4
"""One move in so many leaves the components as they are."""
MORE_BREACH, NO_LATENESS = 1e-6, 1e-3


class Best(NamedTuple):
    """The cheapest state within the rules that the annealing has passed through."""

    outcome: Array
    cells: Array
    visits: Array
    amounts: Array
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
    drafts: Drafts,
    best: Best,
    moves: Array,
    yields: Array,
    places: Array,
    temperature: float,
    work: int,
) -> None:
    """Try moves until `work` is spent. Kinds of move and cells are drawn from `moves` and `places`."""
    tally, state = net.tally[0], plan.state[0]
    work += tally.work
    _keep_if_best(plan, net, side, best)
    while tally.work < work:
        begin(net)
        state.edited = 0
        allowance = -temperature * np.log(uniform(plan))
        move, c = moves[draw(plan, len(moves))], _next_place(plan, places, best)
        own, is_whole = yields[move], True
        own.tried, own.work, tally.work = own.tried + 1, own.work - tally.work, tally.work + 8
        if move < FIRST_RUN_MOVE:
            propose(plan, net, move, c, allowance)
        elif move < FLIP:
            is_whole = propose_runs(plan, net, drafts, move - FIRST_RUN_MOVE, c)
        elif side is not None:
            flip(plan, net, side)
        if not is_whole:
            restore(plan)
        elif state.edited or move == FLIP:
            _let_components_follow(plan, net, side, drafts)
            apply_edits(plan, net)
            if not _judge(plan, net, side, scratch, tally.old_cost + allowance):
                undo(net)
                restore(plan)
            elif tally.cost != tally.old_cost:
                own.change += min(abs(tally.cost - tally.old_cost) / temperature, MOST_CHANGE)
                _keep_if_best(plan, net, side, best)
        own.work += tally.work
        _count_step(plan, net, side, best)


@inlined
def _let_components_follow(plan: Schedule, net: Network, side: Side | None, drafts: Drafts) -> None:
    if side is not None:
        if len(side.uses) and draw(plan, ALONE):
            if plan.state[0].pinned:
                refill_components(plan, net, side, drafts)
            else:
                follow_parents(plan, net, side)


@inlined
def _next_place(plan: Schedule, places: Array, best: Best) -> int:
    """They are in order of time. Drawing from a few that pass slowly through them keeps the cache warm."""
    outcome = best.outcome[0]
    outcome.sweep += 1
    return int(places[(outcome.sweep // STEPS_PER_PLACE + draw(plan, PLACES_AT_ONCE)) % len(places)])


@inlined
def _count_step(plan: Schedule, net: Network, side: Side | None, best: Best) -> None:
    breach, outcome = net.tally[0].breach, best.outcome[0]
    is_feasible = is_kept = breach < NO_BREACH
    if side is not None:
        state = side.state[0]
        state.steps, breach, is_kept = state.steps + 1, breach + state.breach, is_kept and not state.broken
    outcome.steps, outcome.feasible_steps = outcome.steps + 1, outcome.feasible_steps + is_feasible
    outcome.kept_steps += is_kept
    outcome.worse_steps += breach > outcome.breach + MORE_BREACH
    outcome.timely_steps += net.tally[0].late + plan.state[0].all_short < NO_LATENESS
    outcome.breach = breach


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
        if net.tally[0].work > side.state[0].most_work:
            return False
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
    cost = tally.cost + plan.state[0].waived * tally.late
    if tally.breach < NO_BREACH and cost < outcome.cost - 1e-9:
        outcome.cost = cost
        _copy(plan, net, best)


@step
def _copy(plan: Schedule, net: Network, best: Best) -> None:
    for c in range(len(plan.cells)):
        best.cells[c] = plan.cells[c]
        for place in range(plan.cells[c].length):
            best.visits[c, place] = plan.visits[c, place]
        for place in range((plan.cells[c].length + 1) * plan.state[0].pinned):
            best.amounts[c, place] = plan.amounts[c, place]
    for a in range(len(best.made)):
        best.made[a] = net.arcs[a].flow
    for k in range(len(best.wholes)):
        best.wholes[k] = net.arcs[len(net.arcs) - len(best.wholes) + k].flow
    net.tally[0].work += (len(best.made) + len(best.wholes)) // 4
