"""Makers of instances that join a file or a generator with a change."""

import lotsizing
from lotsizing import generators
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem


def shortcut_file(path: str, theta: float) -> CapacitatedProblem:
    problem = lotsizing.read(path)
    assert isinstance(problem, CapacitatedProblem)
    return generators.with_shortcuts(problem, theta)


def shortcuts(items: int, periods: int, utilisation: float, theta: float, seed: int) -> CapacitatedProblem:
    return generators.with_shortcuts(generators.james(items, periods, utilisation, theta, seed), theta, seed)


def read(path: str) -> Problem:
    return lotsizing.read(path)
