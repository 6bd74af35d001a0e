"""Lots as users see them: without solver noise, and without lots that say nothing."""

from collections.abc import Iterable

import numpy as np

from models.capacitated import CapacitatedProblem
from models.lots import Lot
from models.problem import Problem


def tidy(problem: Problem, lots: Iterable[Lot]) -> list[Lot]:
    if not isinstance(problem, CapacitatedProblem):
        return list(lots)
    largest = np.maximum(problem.demand.max(axis=1), np.abs(problem.initial_stock))
    dust = (1e-9 * np.where(largest > 0, largest, largest.max())).tolist()
    by_line: list[list[Lot]] = [[] for _ in problem.lines]
    for lot in lots:
        by_line[lot.line].append(Lot(lot.period, lot.item, _round(lot.quantity, dust[lot.item]), lot.line))
    kept = []
    for line, own in zip(problem.lines, by_line, strict=True):
        initial = None if line.initial_setup is None else problem.items.index(line.initial_setup)
        kept += _without_empty_lots(own, initial)
    return sorted(kept, key=lambda lot: lot.period)


def _round(quantity: float, dust: float) -> float:
    if quantity <= dust:
        return 0.0
    short = float(f"{quantity:.6g}")
    return short if abs(short - quantity) <= 2e-9 * quantity else float(f"{quantity:.12g}")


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
