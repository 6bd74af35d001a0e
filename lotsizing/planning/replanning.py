"""Planning again: keeping the first periods of an earlier plan, and rolling a problem forward."""

from typing import Any

import numpy as np

from lotsizing.checking.capacitated import check_capacitated
from models.errors import InputError, shorten
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import by_name
from models.problems.rolling import rolled
from models.rules.fixed_lots import numbered_lots


def keep(problem: CapacitatedProblem, lots: list[Lot], periods: int) -> CapacitatedProblem:
    _require_periods(problem, periods, spare=0)
    kept = [lot for lot in lots if lot.period < periods]
    kept += [lot for lot in numbered_lots(problem) if lot.period >= periods]
    return problem.replace(fixed_lots=by_name(problem, kept), frozen_periods=periods)


def roll(problem: CapacitatedProblem, lots: list[Lot], periods: int) -> CapacitatedProblem:
    _require_periods(problem, periods, spare=1)
    done = [lot for lot in lots if lot.period < periods]
    verdict = check_capacitated(problem, done, until=periods)
    if not verdict.valid:
        raise InputError(f"plan: its first {periods} periods cannot have run. {verdict}")
    return rolled(problem, done, periods)


def require_capacitated(problem: Any) -> None:
    if not isinstance(problem, CapacitatedProblem):
        raise InputError("Replanning is for capacitated problems.")


def _require_periods(problem: CapacitatedProblem, periods: Any, spare: int) -> None:
    if not isinstance(periods, int | np.integer) or not 1 <= periods <= problem.n_periods - spare:
        raise InputError(
            f"periods: must be a whole number from 1 to {problem.n_periods - spare}, not {shorten(periods)}."
        )
