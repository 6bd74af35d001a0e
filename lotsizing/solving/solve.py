"""One solve from end to end: an attempt, perhaps a second look, and the warnings that they leave."""

import warnings
from collections.abc import Callable

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.solving.attempt import Attempt, Task
from lotsizing.solving.presolve import Presolved, presolve
from lotsizing.solving.run import Run
from lotsizing.solving.second_look import better_of, second_look
from lotsizing.solving.settings import Settings
from models.errors import InputNote, ProofWarning
from models.lots import Lots
from models.problems.kinds import Problem
from models.problems.plan import KEPT_PERIODS, OWN_MODEL

USERS_FRAME = 5
"""How many calls lie between a warning here and the user's own line."""


def solve_with(
    task: Task, name: str, problem: Problem, settings: Settings, start: Lots | None
) -> CheckedPlan:
    first = Attempt(
        problem, presolve(problem), settings, start, may_be_undercut=problem.kind == "capacitated"
    )
    first.make(task)
    attempts = [first, *filter(None, [second_look(first, task)])]
    _warn(attempts)
    return better_of(*attempts).plan(name, KEPT_PERIODS if "frozen_periods" in problem.features else None)


def solve_as_it_stands(
    task: Task,
    finish: Callable[[Run], bool],
    name: str,
    problem: Problem,
    settings: Settings,
    start: Lots | None,
) -> CheckedPlan:
    """For a user's model, whose rows are in the problem's own units and periods."""
    attempt = Attempt(problem, Presolved(problem), settings, start, of_a_model=True)
    attempt.make(task, finish)
    _warn([attempt], USERS_FRAME + 1)
    return attempt.plan(name, OWN_MODEL)


def _warn(attempts: list[Attempt], frame: int = USERS_FRAME) -> None:
    for note in dict.fromkeys(note for attempt in attempts for note in attempt.run.notes):
        warnings.warn(note, InputNote, frame)
    for fault in (fault for attempt in attempts for fault in attempt.run.faults):
        message = (
            f"A bound was wrong: {fault}. That is a fault of ours or of the solver, not of your data. "
            "Nothing from that source was trusted afterwards, and the plan is sound."
        )
        warnings.warn(message, ProofWarning, frame)
