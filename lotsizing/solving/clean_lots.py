"""Lots as users see them: without solver noise, and without lots that say nothing."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from models.fields.numbers import Array
from models.lots import Loss, Lot, Lots, losses_in, losses_of, lots_in, table_of
from models.problems.amounts import item_units, smallest_amounts, wanted_stock
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.line import Line
from models.problems.timeline import stock_and_turnover, stock_levels
from models.steps import spells
from preprocessing.tolerance import NOISE, ROUNDING, SLIVER, SUM_DIGITS, count_of, significant

SHORT_DIGITS = 6
"""A lot has few digits if it all but has. Otherwise it has SUM_DIGITS."""
MOST_MENDING = 100
"""In tolerances, how far a lot may be changed to bring a stock to its mark."""


def cleaned(problem: Problem, entries: Iterable[Any], tolerance: float = 2 * NOISE, frozen: int = 0) -> Lots:
    """`tolerance` is how far off the quantities may be. Those of the first `frozen` periods stay as they are."""
    if not isinstance(problem, CapacitatedProblem):
        return list(entries)
    dust = _dust(problem, tolerance / 2).tolist()
    rounded = [
        own
        if own.period < frozen
        else own._replace(
            quantity=_round(own.quantity, tolerance, problem.whole_units)
            if own.quantity > dust[own.item]
            else 0.0
        )
        for own in entries
    ]
    if not problem.whole_units:
        _bring_stock_to_its_marks(problem, rounded, 2 * tolerance, frozen)
    by_line: list[list[Lot]] = [[] for _ in problem.lines]
    for lot in lots_in(rounded):
        by_line[lot.line].append(lot)
    kept = []
    for line, initial, own in zip(problem.lines, problem.starts, by_line, strict=True):
        kept += _without_empty_lots(line, own, initial)
    losses = [loss for loss in _scrapped_from_stock(problem, rounded) if loss.quantity]
    return [*sorted(kept, key=lambda lot: lot.period), *sorted(losses)]


def _scrapped_from_stock(problem: CapacitatedProblem, entries: Lots) -> list[Loss]:
    """The losses. Where owing is free a model may scrap what is not there yet, which then waits until it is."""
    losses = losses_in(entries)
    if problem.backlog_cost is None or not any(loss.kind == "scrapped" for loss in losses):
        return losses
    owed = (-stock_levels(problem, entries, NOISE)).clip(0)
    scrapped = table_of("scrapped", losses, problem.demand.shape)
    waiting = np.zeros(problem.n_items)
    for t in range(problem.n_periods):
        due = waiting + scrapped[:, t]
        waiting = np.minimum(due, owed[:, t])
        scrapped[:, t] = due - waiting
    return [loss for loss in losses if loss.kind != "scrapped"] + losses_of("scrapped", scrapped)


def _dust(problem: CapacitatedProblem, tolerance: float) -> Array:
    """Per item, a lot too small to be meant: by the item's own amounts, whatever the size of the others."""
    smallest = smallest_amounts(problem)
    return np.minimum(tolerance * item_units(problem), SLIVER * np.where(smallest > 0, smallest, np.inf))


def _round(quantity: float, tolerance: float, whole: bool) -> float:
    if whole and (count := float(count_of(quantity, 1.0))).is_integer():
        return count
    short = significant(quantity, SHORT_DIGITS)
    return short if abs(short - quantity) <= tolerance * quantity else significant(quantity, SUM_DIGITS)


def _bring_stock_to_its_marks(problem: CapacitatedProblem, lots: Lots, tolerance: float, frozen: int) -> None:
    """Where a stock is all but 0, or all but its wanted level, change a lot since the last such time to match."""
    stock, total = stock_and_turnover(problem, lots)
    above = stock - wanted_stock(problem)[:, None]
    off = np.where(abs(above) < abs(stock), above, stock)
    near = abs(off) <= tolerance * total
    for i in np.flatnonzero((near & (abs(off) > ROUNDING / 10 * total)).any(axis=1)):
        own = [
            k
            for k, lot in enumerate(lots)
            if lot.item == i and lot.quantity and lot.period >= frozen and isinstance(lot, Lot)
        ]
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


def _without_empty_lots(line: Line, lots: list[Lot], setup: int | None) -> list[Lot]:
    """A lot of zero stays only where it stands for a changeover, or names the item that a line starts in."""
    kept, spell_of, spell = [], spells(line), 0
    for position, lot in enumerate(lots):
        if spell_of[lot.period] != spell:
            setup, spell = -1, spell_of[lot.period]
        if setup is None and not lot.quantity:
            following = next((own for own in lots[position:] if own.quantity or own.item != lot.item), lot)
            # The first of several leaves a changeover the most idle time.
            is_late = not line.changeovers_span_periods and lots[position + 1 :][:1] != [following]
            if following.item == lot.item or spell_of[following.period] or is_late:
                continue
        if lot.quantity or lot.item != setup:
            kept.append(lot)
        setup = lot.item
    return kept
