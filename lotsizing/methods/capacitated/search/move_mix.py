"""How often each kind of move is tried: by what it has lately changed for the work that it took."""

from collections.abc import Collection

import numpy as np

from lotsizing.methods.capacitated.search.kernels import ALL_MOVES, FIRST_RUN_MOVE, FLIP, YIELD
from models.fields.numbers import Array

WEIGHTS = {
    "reorder": 48,
    "add": 8,
    "drop": 8,
    "relocate": 8,
    "shift pattern": 10,
    "swap patterns": 5,
    "carry over": 16,
    "swap": 2,
    "cross": 4,
    "swap families": 3,
    "share": 2,
    "wait": 4,
    "resize": 1.5,
    "trade time": 1.5,
    "transfer": 3,
    "new run": 1.5,
    "replace run": 0.75,
    "move runs": 3,
    "swap runs": 3,
    "retime": 0.75,
    "flip": 6,
}
"""Before anything is known. A run move has the same weight in each manner."""
SMALL_CHANGE = ("reorder", "share", "wait", "flip")
"""These often stand without taking the plan anywhere new, so what they change says nothing."""
POWER = 1.0
"""How closely the weights follow. With more, the rare moves that get a plan out of a rut would hardly be tried."""
SHORT_MEMORY, LONG_MEMORY = 0.6, 0.97
"""What is left of the record after a slice: for the liveliness, and for the weights."""
DOUBT = 10.0
"""Each kind is taken to have changed this much at the mean rate, besides what it has."""
DEAR = 1.5
"""A kind that takes more than this many times the mean work is tried that much less often."""
PINNED_FLIPS = 0.15
FOR_BATCHES = np.char.endswith(ALL_MOVES, " in place")
"""A free search has quicker moves that do the same."""
DRAWS = 10_000


class MoveMix:
    def __init__(self, needless: Collection[str]) -> None:
        self.yields = np.zeros(len(ALL_MOVES), YIELD)
        """For the kernel to add to."""
        self._weights = np.array([WEIGHTS[name.split(" in ")[0]] for name in ALL_MOVES], dtype=float)
        self._weights[np.isin(ALL_MOVES, list(needless))] = 0.0
        self._counts = ~np.isin(ALL_MOVES, SMALL_CHANGE)
        self._change, self._work, self._tried = np.zeros((3, self._counts.sum()))
        self._lately, self.in_all = np.zeros(2), np.zeros(2)
        """The latter is the work, and the moves tried."""

    def learn(self) -> float:
        """Take in a slice. Returns the liveliness: the mean change in a step, in temperatures."""
        own = self.yields[self._counts]
        self._change = LONG_MEMORY * self._change + own["change"]
        self._work = LONG_MEMORY * self._work + own["work"]
        self._tried = LONG_MEMORY * self._tried + own["tried"]
        self._lately = SHORT_MEMORY * self._lately + (own["change"].sum(), own["tried"].sum())
        self.in_all += self.yields["work"].sum(), self.yields["tried"].sum()
        self.yields[:] = 0
        return float(self._lately[0] / (1 + self._lately[1]))

    @property
    def work_per_move(self) -> float:
        return float(self.in_all[0] / (1 + self.in_all[1]))

    def moves(self, pinned: bool) -> Array:
        """A table to draw from. Only run moves know of amounts, so a pinned schedule gets no others."""
        weights, work_per_change = self._weights.copy(), (1 + self._work.sum()) / (1 + self._change.sum())
        weights[self._counts] *= ((self._change + DOUBT) / (self._work / work_per_change + DOUBT)) ** POWER
        each = (self._work + 1) / (self._tried + 1)
        weights[self._counts] /= np.maximum(
            1.0, each * (1 + self._tried.sum()) / (1 + self._work.sum()) / DEAR
        )
        if pinned:
            weights[:FIRST_RUN_MOVE], weights[FLIP] = 0.0, weights[FLIP] * PINNED_FLIPS
        else:
            weights[FOR_BATCHES] = 0.0
        return np.repeat(np.arange(len(weights)), np.ceil(DRAWS * weights / weights.sum()).astype(int))
