"""Lots as users see them: without solver noise, and without lots that say nothing."""

from collections.abc import Iterable

import numpy as np

from models.fields.numbers import Array
from models.lots import Lot
from models.problems.amounts import item_units, smallest_amounts, wanted_stock
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.timeline import made_by, stock_levels
from preprocessing.tolerance import NOISE, ROUNDING, SLIVER, SUM_DIGITS, significant

SHORT_DIGITS = 6
"""A lot has few digits if it all but has. Otherwise it has SUM_DIGITS."""
MOST_MENDING = 100
"""In tolerances, how far a lot may be changed to bring a stock to its mark."""


def cleaned(problem: Problem, lots: Iterable[Lot], tolerance: float = 2 * NOISE, keep: int = 0) -> list[Lot]:
    """`tolerance` is how far off the quantities may be. The first `keep` lots stay as they are."""
    if not isinstance(problem, CapacitatedProblem):
        return list(lots)
    dust = _dust(problem, tolerance / 2).tolist()
    rounded = list(lots)
    rounded[keep:] = [
        lot._replace(quantity=_round(lot.quantity, tolerance) if lot.quantity > dust[lot.item] else 0.0)
        for lot in rounded[keep:]
    ]
    _bring_stock_to_its_marks(problem, rounded, 2 * tolerance, keep)
    by_line: list[list[Lot]] = [[] for _ in problem.lines]
    for lot in rounded:
        by_line[lot.line].append(lot)
    kept = []
    for initial, own in zip(problem.starts, by_line, strict=True):
        kept += _without_empty_lots(own, initial)
    return sorted(kept, key=lambda lot: lot.period)


def _dust(problem: CapacitatedProblem, tolerance: float) -> Array:
    """Per item, a lot too small to be meant: by the item's own amounts, whatever the size of the others."""
    smallest = smallest_amounts(problem)
    return np.minimum(tolerance * item_units(problem), SLIVER * np.where(smallest > 0, smallest, np.inf))


def _round(quantity: float, tolerance: float) -> float:
    short = significant(quantity, SHORT_DIGITS)
    return short if abs(short - quantity) <= tolerance * quantity else significant(quantity, SUM_DIGITS)


def _bring_stock_to_its_marks(
    problem: CapacitatedProblem, lots: list[Lot], tolerance: float, keep: int
) -> None:
    """Where a stock is all but 0, or all but its wanted level, change a lot since the last such time to match."""
    stock = stock_levels(problem, lots, tolerance=0.0)
    above = stock - wanted_stock(problem)[:, None]
    off, total = np.where(abs(above) < abs(stock), above, stock), made_by(problem, lots)
    near = abs(off) <= tolerance * total
    for i in np.flatnonzero((near & (abs(off) > ROUNDING / 10 * total)).any(axis=1)):
        own = [k for k, lot in enumerate(lots) if lot.item == i and lot.quantity and k >= keep]
        since, added = -1, 0.0
        for t in np.flatnonzero(near[i]).tolist():
            missing = -off[i, t] - added
            able = [
                k
                for k in own
                if since < lots[k].period <= t and abs(missing) <= MOST_MENDING * tolerance * lots[k].quantity
            ]
            if able:
                k = max(able, key=lambda k: significant(lots[k].quantity, SHORT_DIGITS) != lots[k].quantity)
                lots[k] = lots[k]._replace(quantity=significant(lots[k].quantity + missing, SUM_DIGITS))
                added += missing
            since = t


def _without_empty_lots(lots: list[Lot], setup: int | None) -> list[Lot]:
    """A lot of zero stays only where it stands for a changeover, or names the item that a line starts in."""
    kept = []
    for position, lot in enumerate(lots):
        if (
            setup is None
            and not lot.quantity
            and (position + 1 == len(lots) or lots[position + 1].item == lot.item)
        ):
            continue
        if lot.quantity or lot.item != setup:
            kept.append(lot)
        setup = lot.item
    return kept
