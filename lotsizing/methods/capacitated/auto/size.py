"""How large a problem is for the arc model."""

from models.problems.capacitated import CapacitatedProblem

BUILD_SECONDS_PER_SLOT = 4e-4
"""To build the arc model without its changeovers."""


def slots(problem: CapacitatedProblem) -> int:
    """The places where a lot can be: items on lines in periods."""
    return sum(int(line.runs.sum()) for line in problem.lines) * problem.n_periods


def build_seconds(problem: CapacitatedProblem) -> float:
    return slots(problem) * BUILD_SECONDS_PER_SLOT
