"""How often each kind of move is tried: by what it has lately changed for the work that it took."""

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
    "resize": 1,
    "trade time": 1,
    "transfer": 2,
    "new run": 1,
    "replace run": 0.5,
    "move runs": 2,
    "swap runs": 2,
    "retime": 0.5,
    "flip": 6,
}
RUN_WEIGHT = 1.5
POWER = 0.0
MEMORY = 0.6
DRAWS = 2000


class MoveMix:
    def __init__(self, is_limited: bool, has_wholes: bool) -> None:
        self.yields = np.zeros(len(ALL_MOVES), YIELD)
        self._weights = np.array([WEIGHTS[name] for name in ALL_MOVES], dtype=float)
        self._weights[ALL_MOVES.index("share")] *= is_limited
        self._weights[FLIP] *= has_wholes
        self._lately = np.ones(len(ALL_MOVES), YIELD)
        self._adapts = ~np.isin(ALL_MOVES, ("reorder", "share", "flip"))

    def learn(self) -> None:
        for name in ("tried", "work", "change"):
            self._lately[name] = MEMORY * self._lately[name] + self.yields[name]
        self.yields[:] = 0

    @property
    def liveliness(self) -> float:
        own = self._lately[self._adapts]
        return float(own["change"].sum() / own["tried"].sum())

    def moves(self, pinned: bool) -> Array:
        """A table to draw from. Only run moves know of amounts, so a pinned schedule gets no others."""
        weights = self._weights.copy()
        if pinned:
            weights[:FIRST_RUN_MOVE], weights[FLIP] = 0.0, weights[FLIP] / 10
        else:
            weights[FIRST_RUN_MOVE:FLIP] *= RUN_WEIGHT
        own = self._lately[self._adapts]
        rate = (own["change"] + 3) / (own["work"] + 3 * own["work"].sum() / (own["change"].sum() + 1))
        old = weights[self._adapts]
        new = old * rate**POWER
        weights[self._adapts] = new * old.sum() / new.sum()
        return np.repeat(np.arange(len(weights)), np.ceil(DRAWS * weights / weights.sum()).astype(int))
