"""Time windows for the units of a discrete problem (Salomon et al., section 2.1). Periods count from 1."""

import numpy as np

from preprocessing.triangle import Array


def earliest_periods(
    deadlines: list[Array], least_setup: Array, first_setup: Array, periods: int
) -> tuple[list[Array], Array] | None:
    """The lower ends of each item's windows, and of the idle nodes'. None if the rough-cut check fails.

    `least_setup` is a(i), the shortest setup for item i. `first_setup` is the least before its first unit.
    """
    clock = np.arange(1, periods + 1)
    due = np.array([np.searchsorted(own, clock, side="right") for own in deadlines])
    needs_setup = [np.arange(len(own)) == 0 for own in deadlines]
    while True:
        setups = np.zeros(periods, dtype=int)  # the sum of the paper's Δ
        for own, needed, least, first in zip(deadlines, needs_setup, least_setup, first_setup, strict=True):
            for unit in np.flatnonzero(needed):
                length = least if unit else first
                setups += np.clip(clock - (own[unit] - length) + 1, 0, length)  # 17
        spare = clock - due.sum(axis=0) - setups
        if spare.min() < 0:  # Lemma 2
            return None
        idle, *rooms = (np.minimum.accumulate(room[::-1])[::-1] for room in (spare, *(spare + due)))  # 14, 15
        earliest = [
            np.maximum(np.searchsorted(room, np.arange(len(own)) + 1) + 1, first + np.arange(len(own)) + 1)
            for room, own, first in zip(rooms, deadlines, first_setup, strict=True)
        ]  # Lemma 3, and Remark 4
        apart = [
            np.append(False, own[:-1] < low[1:] - 1)[: len(own)]
            for own, low in zip(deadlines, earliest, strict=True)
        ]  # 16
        if not any((found & ~known).any() for found, known in zip(apart, needs_setup, strict=True)):
            return earliest, np.searchsorted(idle, np.arange(idle[-1]) + 1) + 1
        needs_setup = [found | known for found, known in zip(apart, needs_setup, strict=True)]
