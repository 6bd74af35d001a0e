"""The independent checker. It works from the problem's fields alone, and shares no code with any method."""

from lotsizing.checking.batch import check_batch
from lotsizing.checking.capacitated import check_capacitated
from lotsizing.checking.discrete import check_discrete
from lotsizing.checking.verdict import Verdict
from models.lots import Lots
from models.problems.batch import BatchProblem
from models.problems.discrete import DiscreteProblem
from models.problems.kinds import Problem
from preprocessing.tolerance import ALLOWANCE


def check_lots(problem: Problem, lots: Lots, tolerance: float = ALLOWANCE) -> Verdict:
    if isinstance(problem, BatchProblem):
        return check_batch(problem, lots, tolerance).rounded()
    if isinstance(problem, DiscreteProblem):
        return check_discrete(problem, lots).rounded()
    return check_capacitated(problem, lots, tolerance=tolerance).rounded()
