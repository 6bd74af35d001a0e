"""The search alone, and the LP alone."""

from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.lagrangian.ascent import Ascent
from lotsizing.methods.capacitated.search.annealer import Annealer
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.rules.lot_limits import has_batches


def goal_of(problem):
    return Goal.of(Run(problem, Settings(time_limit=600)))


def annealed(problem, slices=40, work=100_000):
    annealer = Annealer(Layout(problem, goal_of(problem).added), seed=0)
    for k in range(slices):
        if k == slices // 3 and has_batches(problem):
            lots, annealer = annealer.present_lots(), Annealer(annealer.layout, seed=0, pinned=True)
            annealer.start_from(lots, from_free=True)
        annealer.advance(1 - k / slices, work)
    annealer.quench()
    annealer.advance(0.0, work)
    return annealer


def priced(problem, steps=300):
    ascent = Ascent(problem)
    for k in range(steps):
        ascent.step(k / steps, 0.02)
    return ascent


def relaxed(problem, rounds=8):
    relaxation = Relaxation.of(goal_of(problem), lambda: False)
    for _ in range(rounds):
        relaxation.grow()
        relaxation.solve(1000, lambda: False)
    return relaxation
