"""Choosing one known sequence for a period. The sequence-related model and FS both rest on this."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from pyomo.core import Binary, Block, Var, quicksum

from models.constraints.clock import look_at_clock, skipped_when_late
from models.constraints.data import LineData
from models.constraints.readout import Order

Pools = dict[int, list[Order]]
"""The sequences on offer, for each period that has them."""


def add_sequences(block: Block, line: LineData, pools: Pools) -> Any:
    """`uses[s, t]`: period t runs `pools[t][s]` (Guimarães et al., 5 and 6). Returns the setup cost."""
    block.pools = pools
    block.uses = Var([(s, t) for t, pool in pools.items() for s in range(len(pool))], domain=Binary)

    @block.Constraint(block.products, list(pools))
    @skipped_when_late
    def sequence_starts(m: Block, i: str, t: int) -> Any:
        return chosen(m, t, lambda order: order[0] == i) - m.carried[i, t - 1] == 0

    @block.Constraint(block.products, list(pools))
    @skipped_when_late
    def sequence_ends(m: Block, i: str, t: int) -> Any:
        return chosen(m, t, lambda order: order[-1] == i) - m.carried[i, t] == 0

    @block.Constraint(list(pools))
    @skipped_when_late
    def sequence_time(m: Block, t: int) -> Any:
        return (
            chosen(m, t, lambda order: sum(map(line.setup_time.__getitem__, pairwise(order))))
            - m.changeover_time[t]
            == 0
        )

    look_at_clock()
    return quicksum(
        chosen(block, t, lambda order: sum(map(line.setup_cost.__getitem__, pairwise(order)))) for t in pools
    )


def chosen(block: Block, t: int, measure: Callable[[Order], float]) -> Any:
    """The measure of the sequence that period t runs."""
    sizes = enumerate(map(measure, block.pools[t]))
    return quicksum(float(size) * block.uses[s, t] for s, size in sizes if size)


def chosen_orders(block: Block) -> dict[int, Order]:
    return {t: block.pools[t][s] for (s, t), used in block.uses.items() if (used.value or 0) > 0.5}
