"""The penalty of each hard side row, which moves between slices of the search."""

import numpy as np

from lotsizing.methods.capacitated.search.side_rows import Side
from models.fields.numbers import Array

FEW_KEPT, MANY_KEPT, NEARLY_ALL_KEPT = 0.2, 0.5, 0.8
"""Shares of steps that keep all rows. The aim lies between the first two."""
RISE, LEAP, FALL, FURTHER_FALL = 1.15, 1.6, 1.05, 1.1
"""The row that was broken longest rises most. The leap is for when no step kept all, and the last for nearly all."""
COMMON_RISE, COMMON_LEAP = 1.03, 1.25
"""For all rows together, or the search would break one cheap row after another."""
LENIENT_SHARE = 0.2
"""Of the steps, how many each row may be broken in while the search is hot."""
LEAST, MOST = 0.01, 1e5
LEAST_FOR_A_SWITCH = 30.0
"""For a row by which whole variables switch one lot. They can always mend it, so breaking it opens no way."""
FROZEN = 3e3
"""With all penalties above this, the search can no longer get round what is left to mend."""
SPREAD = 1.1
"""Between the first penalties. Equal ones would let the simplex cycle."""


class RowWeights:
    def __init__(self, rows: Array, seed: int) -> None:
        is_switch = (rows["wholes"] == rows["first"] + 1) & (rows["wholes"] < rows["end"])
        self._spread = np.random.default_rng(seed).uniform(1.0, SPREAD, len(rows))
        self._least = self._spread * np.where(is_switch, LEAST_FOR_A_SWITCH, LEAST)
        self.start_again()

    def start_again(self) -> None:
        self.values = np.maximum(self._spread, self._least)

    @property
    def are_frozen(self) -> bool:
        return bool(self.values.min() > FROZEN)

    def adjust(self, side: Side, lenient: bool) -> None:
        """If `lenient`, each row is judged by itself, and all need never hold at once."""
        steps, kept_steps = side.state["steps"][0], side.state["kept_steps"][0]
        broken = side.rows["broken_steps"] + side.rows["broken"] * steps
        if lenient:
            factor = np.where(broken > LENIENT_SHARE * steps, RISE, 1 / RISE)
        else:
            factor = _towards_keeping_all(broken / max(1, broken.max()), kept_steps / steps)
        self.values = (self.values * factor).clip(self._least, MOST)


def _towards_keeping_all(blame: Array, kept: float) -> Array:
    if kept <= FEW_KEPT:
        return np.asarray(COMMON_RISE * RISE**blame if kept else COMMON_LEAP * LEAP**blame)
    if kept < MANY_KEPT:
        return np.asarray(RISE**blame / FALL ** (1 - blame))
    return np.asarray(1 / FALL / FURTHER_FALL ** ((1 - blame) * (kept > NEARLY_ALL_KEPT)))
