"""Telling from its labels that a plan is for other periods than the problem's, as last week's is."""

import warnings
from collections.abc import Iterable

from models.errors import InputError, InputNote
from models.problems.base import PeriodProblem
from models.problems.kinds import Problem
from models.problems.plan import PlanRecord


def labels_in(record: PlanRecord, problem: Problem) -> list[tuple[int, str | None]]:
    """A solve leaves out the labels only where they are the periods' numbers."""
    by_number = record.method and all(map(str.isdigit, getattr(problem, "period_labels", None) or ()))
    lots = (lot for lot in record.lots if hasattr(lot, "period"))
    return [(lot.period, lot.label or (str(lot.period) if by_number else None)) for lot in lots]  # type: ignore[union-attr]


def require_own_periods(
    problem: Problem, pairs: Iterable[tuple[int | None, str | None]], are_actuals: bool
) -> None:
    """`pairs` are the lots' periods, from 1, and labels. A number that was edited by itself wins over its label.

    Where no label is the problem's, the periods may only have been renamed. That is too much to assume of actuals.
    """
    if not isinstance(problem, PeriodProblem) or not problem.period_labels:
        return
    numbers = {label.casefold(): t for t, label in enumerate(problem.period_labels, start=1)}
    labelled = sorted((period, label) for period, label in pairs if period and label)
    in_place = [
        numbers[label.casefold()] == period for period, label in labelled if label.casefold() in numbers
    ]
    if len(in_place) == len(labelled) or 2 * sum(in_place) > len(in_place):
        return
    theirs, ours = (
        " to ".join(dict.fromkeys((own[0], own[-1])))
        for own in ([label for _, label in labelled], problem.period_labels)
    )
    fact = f"the lots are for {theirs}, but the problem is for {ours}."
    if in_place or are_actuals:
        advice = "" if are_actuals else " An earlier plan can be the start of a solve."
        raise InputError(f"{fact} Give those of the same periods.{advice}")
    warnings.warn(f"T{fact[1:]} They are matched by number.", InputNote, stacklevel=5)
