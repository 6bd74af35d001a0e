"""Rounds in which stock is dearer than it is."""

import numpy as np
import pytest

from lotsizing.generators import drinks
from lotsizing.methods.capacitated.auto.guarded_starts import LEANNESS
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import Rounds
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from tests.support.auto_parts import priced

USUAL = drinks(100, 13, lines=3)
CHEAP = USUAL.replace(holding_cost=USUAL.holding_cost / 300)


def cooled(leanness):
    rounds = Rounds(Run(CHEAP, Settings(time_limit=10, work_limit=10)), Layout(CHEAP), 0, lambda *_: None)
    start = priced(CHEAP, steps=60).guide().lots(CHEAP, np.random.default_rng(0))
    return rounds, rounds.cool(0.4, 0.5, start, leanness=leanness)


def test_dear_stock_makes_moves_quicker_and_the_round_ends_at_the_true_cost():
    (plain, _), (lean, result) = cooled(0.0), cooled(LEANNESS)
    assert lean.annealer.mix.work_per_move < 0.6 * plain.annealer.mix.work_per_move
    assert result.cost * lean.annealer.layout.money == pytest.approx(lean.run.offer(result.lots), rel=1e-4)
