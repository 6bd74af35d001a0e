"""How hot a round of the search starts."""

import math

import numpy as np

from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.solving.run import Run

REFINING_HEAT, GUIDED_HEAT = 0.35, 0.7
"""How far from cold to hot a round starts that is to keep the shape of its plan, or that of its guide."""
FULL_ROUND = 330_000
HEAT_BY_WORK = {5000: REFINING_HEAT, 20_000: GUIDED_HEAT, 200_000: GUIDED_HEAT, FULL_ROUND: 1.0}
"""The most that a round of this much work per slot can cool from.

Half of it counts with batches, which share it out; and on a core that joined late, so that not all rounds melt.
"""
SLOW_MOVES, HEAT_BY_MOVES = 3000, {10: 0.08, 50: REFINING_HEAT, 200: 1.0}
"""Rows that tie all lots together can make a move take over this much work. Then the moves per slot limit the heat."""
NARROW_GAP, WIDE_GAP, NARROW_GAP_HEAT = 0.025, 0.08, 0.5
MELTING = 0.5
"""At full heat; see `Annealer.begin_round`."""
FEW_SLOTS = 120
"""With more, and under added rows, a round keeps its guide's shape: the rows would keep it from finding that again."""


def gap_of(run: Run) -> float:
    """As a share of the cost."""
    return (run.cost - run.bound) / run.score.size if run.score.size else math.inf


def first_heat(run: Run, layout: Layout, work: float, for_slow_moves: float) -> float:
    """As hot as there is time to cool from. Where the gap is small, the guides have the plan's shape right."""
    most = float(np.interp(work, [*HEAT_BY_WORK], [*HEAT_BY_WORK.values()]))
    if run.lots is None:
        return 1.0 if most >= GUIDED_HEAT else most
    if layout.added and layout.n_made > FEW_SLOTS:
        most = min(most, GUIDED_HEAT)
    return min(
        most, for_slow_moves, float(np.interp(gap_of(run), (NARROW_GAP, WIDE_GAP), (NARROW_GAP_HEAT, 1.0)))
    )


def heat_for_slow_moves(work: float, work_per_move: float) -> float:
    """`work` is the round's, per slot."""
    if work_per_move < SLOW_MOVES:
        return 1.0
    return float(np.interp(work / work_per_move, [*HEAT_BY_MOVES], [*HEAT_BY_MOVES.values()]))


def melting(heat: float) -> float:
    return float(np.interp(heat, (GUIDED_HEAT, 1.0), (0.0, MELTING)))
