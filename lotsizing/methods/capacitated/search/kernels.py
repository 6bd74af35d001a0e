"""What Python calls: pricing a schedule from scratch, and one slice of annealing."""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.search.moves import propose
from lotsizing.methods.capacitated.search.orders import draw, uniform
from lotsizing.methods.capacitated.search.schedule import Schedule, apply_edits, edit, restore
from lotsizing.methods.capacitated.search.simplex import (
    Network,
    begin,
    reoptimise,
    set_bounds,
    start_afresh,
    undo,
)
from models.fields.numbers import Array
from preprocessing.jit import inlined, kernel, record, step

MOST_PIVOTS = 400
"""Per move. A move that needs more is dropped."""
NO_BREACH = 1e-8
OUTCOME = record("steps feasible_steps", "cost storage_limit")


class Best(NamedTuple):
    """The cheapest state within the rules that the annealing has passed through."""

    outcome: Array
    cells: Array
    visits: Array
    made: Array
    holding_arcs: Array
    """By [row, period], the arcs that fill the store, each by `holding_units` per unit of flow."""
    holding_units: Array
    rents: Array
    """What the arcs pay for the store in each period. It steers the search, and is no true cost."""


@kernel
def price_from_scratch(plan: Schedule, net: Network) -> bool:
    """Expects the network in its first basis, with no production allowed and no changeover priced."""
    start_afresh(net)
    plan.state[0].edited = 0
    for c in range(len(plan.cells)):
        edit(plan, net, c)
    apply_edits(plan, net)
    return reoptimise(net, np.inf, 100 * len(net.arcs))


@kernel
def anneal(
    plan: Schedule,
    net: Network,
    best: Best,
    moves: Array,
    places: Array,
    temperature: float,
    work: int,
) -> None:
    """Try moves until `work` is spent. Kinds of move and cells are drawn from `moves` and `places`."""
    tally, state, outcome = net.tally[0], plan.state[0], best.outcome[0]
    work += tally.work
    _keep_if_best(plan, net, best)
    while tally.work < work:
        begin(net)
        state.edited = 0
        tally.work += 8
        allowance = -temperature * np.log(uniform(plan))
        move = moves[draw(plan, len(moves))]
        propose(plan, net, move, places[draw(plan, len(places))], allowance)
        if state.edited:
            apply_edits(plan, net)
            if reoptimise(net, tally.old_cost + allowance, MOST_PIVOTS):
                if tally.cost != tally.old_cost:
                    _keep_if_best(plan, net, best)
            else:
                undo(net)
                restore(plan)
        outcome.steps += 1
        outcome.feasible_steps += tally.breach < NO_BREACH


@kernel
def try_bounds(net: Network, arcs: Array, bounds: Array, keep: bool) -> float:
    """The cost with these arcs between these bounds. Without `keep`, the network is left as it was."""
    begin(net)
    for k in range(len(arcs)):
        set_bounds(net, arcs[k], bounds[k, 0], bounds[k, 1])
    cost = net.tally[0].cost if reoptimise(net, np.inf, 10 * MOST_PIVOTS) else np.inf
    if not keep or cost == np.inf:
        undo(net)
    return float(cost)


@inlined
def _keep_if_best(plan: Schedule, net: Network, best: Best) -> None:
    tally, outcome = net.tally[0], best.outcome[0]
    if tally.breach >= NO_BREACH:
        return
    cost = tally.cost
    for t in range(len(best.rents)):
        stored = 0.0
        for row in range(len(best.holding_units)):
            stored += best.holding_units[row] * net.arcs[best.holding_arcs[row, t]].flow
        cost = cost - best.rents[t] * stored if stored <= outcome.storage_limit else np.inf
    if cost < outcome.cost - 1e-9:
        outcome.cost = cost
        _copy(plan, net, best)


@step
def _copy(plan: Schedule, net: Network, best: Best) -> None:
    for c in range(len(plan.cells)):
        best.cells[c] = plan.cells[c]
        for place in range(plan.cells[c].length):
            best.visits[c, place] = plan.visits[c, place]
    for a in range(len(best.made)):
        best.made[a] = net.arcs[a].flow
    net.tally[0].work += len(best.made) // 4
