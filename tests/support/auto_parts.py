"""The search alone, and the LP alone."""

from lotsizing.methods.capacitated.bounds.relaxation import Relaxation
from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.capacitated.search.annealer import Annealer
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings


def goal_of(problem):
    return Goal.of(Run(problem, Settings(time_limit=600)))


def annealed(problem, slices=40, work=100_000):
    annealer = Annealer(Layout(problem, goal_of(problem).added), seed=0)
    for k in range(slices):
        hot, cold = annealer.temperatures()
        annealer.advance(hot * (cold / hot) ** (k / slices), work)
    return annealer


def relaxed(problem, rounds=8):
    relaxation = Relaxation.of(goal_of(problem), lambda: False)
    for _ in range(rounds):
        relaxation.grow()
        relaxation.solve(1000, lambda: False)
    return relaxation
