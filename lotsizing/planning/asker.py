"""Asking easier problems, to learn why one has no plan."""

import time
from collections.abc import Callable
from functools import partial

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.methods.dispatch import solve_problem
from lotsizing.methods.registry import METHODS
from lotsizing.solving.settings import Settings
from models.problems.kinds import Problem

LEAST_SECONDS, MOST_SECONDS = 0.1, 15.0


class Asker:
    """Shares out the time. Each question may take a part of what is left."""

    def __init__(self, seconds: float) -> None:
        self.left = min(seconds, MOST_SECONDS)

    def ask(self, problem: Problem, share: float = 0.2, gap: float = 1e-4) -> CheckedPlan | None:
        if METHODS["auto"].why_not(problem):
            return None
        return self.spend(partial(solve_problem, problem, METHODS["auto"], {}), share, gap)

    def spend(
        self, solve: Callable[[Settings], CheckedPlan], share: float, gap: float = 1e-4
    ) -> CheckedPlan | None:
        if self.left < LEAST_SECONDS:
            return None
        began = time.monotonic()
        plan = solve(Settings(time_limit=max(LEAST_SECONDS, share * self.left), gap=gap, progress=False))
        self.left -= min(time.monotonic() - began, (plan.seconds or 0.0) + 0.01)
        return plan

    def has_plan(self, problem: Problem) -> bool | None:
        plan = self.ask(problem, share=0.12, gap=1e9)
        return None if plan is None or plan.status == "unknown" else plan.cost is not None

    def first(self, count: int, holds: Callable[[int], bool | None]) -> int | None:
        """By bisection, the first of 0 … count - 1 that holds, given that the last does. None if time runs out."""
        low, high = 0, count - 1
        while low < high:
            answer = holds(middle := (low + high) // 2)
            if answer is None:
                return None
            low, high = (low, middle) if answer else (middle + 1, high)
        return low


def least(plan: CheckedPlan) -> str:
    return "the least" if plan.status == "optimal" else "the least found"
