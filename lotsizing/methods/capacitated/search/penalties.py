"""What it costs the search to break each rule. The penalties move between slices of the search.

They aim to keep it at the edge of the rules. But ones that only rose would wall it in, with a rule still broken. So
until there is a plan, they rise only as long as the search still takes steps that break more.
"""

import numpy as np

from models.fields.numbers import Array

OVERLOAD, SHORTAGE, FORBIDDEN, ROWS = range(4)
"""Positions in `values`. The side rows come last."""
FEW_KEPT, MANY_KEPT = 0.2, 0.5
"""The share of steps within all rules that it aims between. Fewer cross more walls; more find more plans."""
STEP, LEAP, THAW = 1.15, 1.8, 1.1
"""The leap is for when no step was within the rules, and the thaw for when the search is walled in."""
LAX_ABOVE, LAX_FEW_KEPT, LAX_MANY_KEPT, LAX_STEP = 0.35, 0.02, 0.1, 1.07
"""The same above this heat, once there is a plan. Higher walls would freeze its shape while that is still poor."""
BALANCE = 1.08
"""By how much the rule that was broken longest gains on one that was kept."""
HOT_WORSE, COLD_WORSE, STRICT_BELOW = 1e-2, 1e-4, 0.04
"""The share of steps that should break more, from hot to cold; and the heat below which only a plan counts."""
LEAP_ABOVE = 10
"""In times that share, so that a leap does not wall it in."""
ENFORCED = 1e3
"""For the end of a round that has no plan."""
MOST_BESIDE_GUARDED = 3e3
"""For a round that may break only the rules of time and order."""
LEAST, LEAST_FOR_A_ROW, MOST = (0.002, 0.03, 0.03), 0.01, 1e5
LEAST_FOR_A_SWITCH = 30.0
"""For a row by which whole variables switch one lot. They can always mend it, so breaking it opens no way."""
SPREAD = 1.1
"""Between the rows' first penalties. Equal ones would let the simplex cycle."""


class Penalties:
    def __init__(self, rows: Array, seed: int) -> None:
        is_switch = (rows["wholes"] == rows["first"] + 1) & (rows["wholes"] < rows["end"])
        spread = np.append(np.ones(ROWS), np.random.default_rng(seed).uniform(1.0, SPREAD, len(rows)))
        self._least = spread * np.append(LEAST, np.where(is_switch, LEAST_FOR_A_SWITCH, LEAST_FOR_A_ROW))
        self._most = MOST * spread
        self.values = self._first = np.maximum(spread, self._least)
        self._has_failed = self._is_guarded = False
        self.lateness = 1.0
        """The share of its true cost that being late or low is charged. Beside cheap changeovers it is a wall too."""

    def adjust(self, broken: Array, kept: float, worse: float, heat: float, has_plan: bool) -> None:
        """The first are shares of the steps: in which each rule was broken, in which none was, and that broke more.

        At a `heat` of 0 they never thaw.
        """
        if has_plan and heat > LAX_ABOVE:
            factor = LAX_STEP if kept < LAX_FEW_KEPT else 1 / STEP if kept > LAX_MANY_KEPT else 1.0
        else:
            factor = _factor(kept, worse, heat * (not has_plan))
        blame = broken / broken.max() - 1 if broken.any() else 0.0
        self.values = (self.values * factor * BALANCE**blame).clip(self._least, self._most)
        if self._is_guarded:
            self._guard_stock()

    def _guard_stock(self) -> None:
        """Where stages are tied, a search seldom finds back into the rules of stock."""
        of_the_line = np.isin(np.arange(len(self.values)), (OVERLOAD, FORBIDDEN))
        self.values = np.where(of_the_line, self.values.clip(max=MOST_BESIDE_GUARDED), self._most)

    def enforce(self) -> None:
        self.values, self._has_failed = np.minimum(self.values * ENFORCED, self._most), True

    def begin_round(self, guarded: bool) -> bool:
        """After one that failed or was guarded they are far apart, and start again. Returns whether they moved."""
        before = self.values
        if self._has_failed or self._is_guarded:
            self.values = self._first
        self._has_failed, self._is_guarded = False, guarded
        if guarded:
            self._guard_stock()
        return self.values is not before

    def adjust_lateness(self, timely: float, heat: float, least: float) -> None:
        self.lateness = (
            min(max(self.lateness * min(STEP, _factor(timely, 0.0, 0.0)), least), 1.0) if heat else 1.0
        )


def _factor(kept: float, worse: float, heat: float) -> float:
    wanted = COLD_WORSE * (HOT_WORSE / COLD_WORSE) ** heat * (heat > STRICT_BELOW)
    if kept >= FEW_KEPT:
        return 1 / STEP if kept > MANY_KEPT else 1.0
    if worse < wanted:
        return 1 / THAW
    return STEP if kept or worse < LEAP_ABOVE * wanted else LEAP
