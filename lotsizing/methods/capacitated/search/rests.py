"""What whole batches leave in stock, for a search that sizes them freely.

Between an item's runs, its stock moves in steps of a batch. So it holds at least the rest of one. If it may be late,
it can go a step lower, at a cost that is linear between the two. Most of the network's lots are then whole already.
"""

import numpy as np

from lotsizing.methods.capacitated.search.schedule import REST
from models.fields.numbers import Array
from models.problems.amounts import unreplenished
from models.problems.capacitated import CapacitatedProblem
from models.rules.backlog import may_owe
from models.rules.lot_limits import run_multiple
from models.rules.safety_stock import guarded_level
from models.rules.scrap import may_leave
from preprocessing.tolerance import count_of


class Rests:
    """By item and period, in each item's `unit`. `floor` is the least stock."""

    def __init__(self, problem: CapacitatedProblem, unit: Array, floor: Array) -> None:
        batch, without = _common_multiple(problem), unreplenished(problem)
        for line, first in zip(problem.lines, problem.starts, strict=True):
            if first is not None:
                without[first] -= line.run_made
        self.items = set(np.flatnonzero(batch).tolist())
        self.step = step = np.broadcast_to(np.where(batch > 0, batch, 1.0)[:, None] / unit, floor.shape)
        first_step = without / unit + step * np.ceil(count_of(floor - without / unit, step))
        self.rest = np.maximum(floor, first_step) * (batch > 0)[:, None]
        self.may_go_lower = may_owe(problem) & (self.rest > 0) & (floor == 0)
        self._level = guarded_level(problem) / unit

    def step_down(self, holding: Array, saving: Array, late: Array) -> tuple[Array, Array]:
        """Where it may go lower: the cost of each unit of that, and the part that is for being late or low."""
        lateness = (late * (self.step - self.rest) + saving * np.minimum(self.rest, self._level)) / self.step
        return (lateness - holding * self.rest / self.step)[self.may_go_lower], lateness[self.may_go_lower]

    def table(self, holding_arcs: list[Array], down_arcs: Array, limits: Array) -> Array:
        """`holding_arcs` are those above the safety stock, and then those under it."""
        if not self.items:
            return np.zeros((0, 0, 3), REST)
        rests = np.zeros((*self.rest.shape, 3), REST)
        arcs, lower, upper = (np.moveaxis(rests[name], -1, 0) for name in ("arc", "lower", "upper"))
        arcs[0], lower[0] = holding_arcs[0], self.rest - self._level
        arcs[1], lower[1] = holding_arcs[1] if self._level.any() else -1, self.rest
        arcs[2], upper[2] = -1, self.step
        arcs[2][self.may_go_lower] = down_arcs
        lower[:] = lower.clip(limits[arcs, 0], limits[arcs, 1])
        upper[:2] = limits[arcs[:2], 1]
        return rests


def _common_multiple(problem: CapacitatedProblem) -> Array:
    """0 for an item that may be lost or taken, or has no one batch size."""
    sizes = np.array([np.where(line.runs, run_multiple(line), np.nan) for line in problem.lines]).T
    batch = np.nan_to_num(np.fmin.reduce(sizes, axis=1))
    counts = (batch == np.fmax.reduce(sizes, axis=1)) & np.isinf(problem.lost_sale_cost) & ~may_leave(problem)
    return np.asarray(batch * counts * (not problem.zero_switch))
