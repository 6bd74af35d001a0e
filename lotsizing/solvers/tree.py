"""Branch and bound for the bound alone, a step at a time.

A MIP solver dives for solutions, and its bound hardly moves until it is nearly done. This always branches the node that
has the least bound, so it can be stopped at any time, and several trees can share the time by what they gain.
"""

import heapq
import math
from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from lotsizing.solvers.linear import HotLP
from lotsizing.solvers.penalties import with_lower_penalties
from lotsizing.solvers.program import Program
from lotsizing.solvers.scaling import scaled
from models.fields.numbers import Array

FRACTION = 1e-5
MOST_TRIED, MOST_ROWS_TO_TRY = 8, 3000
"""A column's gains are guessed once it has been branched on. Before that, its children are solved, if that is quick."""
LEAST_GAIN = 1e-3
"""In mean gains, so that a column with one child that gains nothing is still ranked by the other."""


class Node(NamedTuple):
    bound: float
    number: int
    lower: Array
    upper: Array
    values: Array | None
    """Like the bounds, of the whole columns. None if its LP was not solved."""
    basis: Any


class Tree:
    """`work` counts simplex steps times rows."""

    def __init__(self, program: Program) -> None:
        own = scaled(with_lower_penalties(program) or program)
        self._money, self._lp, self._numbers = own.money, HotLP(own.program, jumps=True), count()
        self._whole = np.flatnonzero(program.integer)
        self._root = Node(-math.inf, 0, program.lower[self._whole], program.upper[self._whole], None, None)
        self._open, self.is_done = [self._root], False
        self._most_tried = MOST_TRIED if len(program.row_lower) <= MOST_ROWS_TO_TRY else 1
        self._gains, self._counts = np.zeros((2, 2, len(self._whole)))

    @property
    def bound(self) -> float:
        return self._open[0].bound * self._money

    @property
    def work(self) -> float:
        return self._lp.work

    def grow(self, stopped: Callable[[], bool]) -> None:
        """It is done once the node of least bound is whole, or cannot be solved. It never claims that there is none."""
        node = self._open[0]
        if node is self._root:
            children = [self._solve(node, node.lower, node.upper, stopped)]
        elif node.values is not None and (abs(node.values - node.values.round()) > FRACTION).any():
            children = self._best_children(node, node.values, stopped)
        else:
            self.is_done = True
            return
        children = [child for child in children if child.bound < math.inf]
        if children or len(self._open) > 1:
            heapq.heappop(self._open)
        else:
            self.is_done = True
        for child in children:
            heapq.heappush(self._open, child)

    def _best_children(self, node: Node, values: Array, stopped: Callable[[], bool]) -> list[Node]:
        distance = np.array([values % 1, 1 - values % 1])
        mean = (self._gains.sum() + 1e-9) / (self._counts.sum() + 1)
        guess = distance * np.where(self._counts > 0, self._gains / self._counts.clip(1), mean)
        fractional = np.flatnonzero(distance.min(axis=0) > FRACTION)
        ranked = fractional[
            np.argsort(-(guess[:, fractional] + LEAST_GAIN * mean).prod(axis=0), kind="stable")
        ]
        tried: list[list[Node]] = []
        for column in ranked[: self._most_tried].tolist():
            is_known = self._counts[:, column].all()
            if not (tried and is_known):
                tried.append(self._branch(node, column, values[column], stopped))
            if is_known or stopped():
                break
        return max(
            tried, key=lambda own: math.prod(child.bound - node.bound + LEAST_GAIN * mean for child in own)
        )

    def _branch(self, node: Node, column: int, value: float, stopped: Callable[[], bool]) -> list[Node]:
        lower, upper = node.lower.copy(), node.upper.copy()
        upper[column], lower[column] = math.floor(value), math.ceil(value)
        children = [
            self._solve(node, node.lower, upper, stopped),
            self._solve(node, lower, node.upper, stopped),
        ]
        for way, (child, distance) in enumerate(zip(children, (value % 1, 1 - value % 1), strict=True)):
            if child.bound < math.inf:
                self._gains[way, column] += (child.bound - node.bound) / distance
                self._counts[way, column] += 1
        return children

    def _solve(self, parent: Node, lower: Array, upper: Array, stopped: Callable[[], bool]) -> Node:
        lp, number = self._lp, next(self._numbers)
        lp.set_bounds(self._whole, lower, upper)
        if parent.basis is not None:
            lp.basis = parent.basis
        lp.solve(stopped)
        if not lp.solved:
            return Node(math.inf if lp.infeasible else parent.bound, number, lower, upper, None, None)
        values = lp.values[self._whole].clip(lower, upper)
        return Node(max(parent.bound, lp.objective), number, lower, upper, values, lp.basis)
