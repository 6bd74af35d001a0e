"""Minimum lots, maximum lots and multiples, which hold for each run."""

from typing import NamedTuple

from lotsizing.checking.facts import LineFacts, PlanFacts
from models.wording import number
from preprocessing.tolerance import fits


class _Run(NamedTuple):
    item: int
    period: int
    size: float
    least: float


def check(plan: PlanFacts) -> None:
    for own in plan.lines:
        runs = _runs(own)
        goes_on = (
            not plan.finished and own.spell[plan.periods] == own.spell[own.lots[-1].period if own.lots else 0]
        )
        for position, run in enumerate(runs, start=1):
            _check_run(own, run, plan.tolerance, ended=not goes_on or position < len(runs))


def _runs(own: LineFacts) -> list[_Run]:
    """The first includes the run in progress, and has no minimum but what that owes."""
    line = own.line
    runs = [] if own.initial is None else [_Run(own.initial, 0, line.run_made, line.run_made + line.run_owed)]
    for before, lot in zip(own.setups, own.lots, strict=True):
        run = runs.pop() if before == lot.item else _Run(lot.item, lot.period, 0.0, line.min_lot[lot.item])
        runs.append(_Run(run.item, run.period, run.size + lot.quantity, run.least))
    return runs


def _check_run(own: LineFacts, run: _Run, tolerance: float, ended: bool) -> None:
    def broken(rule: str, fault: str, limit: float) -> None:
        own.broken(rule, run.period, run.item, f"a run of {number(run.size)} is {fault} of {number(limit)}.")

    size, most, multiple = run.size, own.line.max_lot[run.item], own.line.lot_multiple[run.item]
    if not fits(size, most, tolerance):
        broken("max_lot", "over the maximum", most)
    if ended and size < run.least * (1 - tolerance):
        broken("min_lot", "under the minimum", run.least)
    if ended and multiple and abs(size - round(size / multiple) * multiple) > tolerance * max(size, multiple):
        broken("lot_multiple", "no multiple", multiple)
