"""Taking out the changeovers and the surplus that serve nothing. Where they are free, no method minds them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from lotsizing.checking import check_lots
from models.fields.numbers import Array
from models.lots import Loss, Lot, Lots, losses_in, lots_in
from models.problems.amounts import wanted_stock
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.timeline import stock_levels, timeline
from models.rules.fixed_lots import released
from models.rules.lot_limits import run_multiple
from models.steps import spells
from preprocessing.tolerance import ALLOWANCE, NOISE, count_of, fits

LONGEST_STRETCH = 6
"""Lots that are tried together: a detour through several items may go only as a whole."""
MOST_LOTS_CHECKED, FEWEST_CHECKS = 100_000, 4
"""Over all trials, which is a few tenths of a second."""


def without_needless_lots(problem: Problem, entries: Lots) -> Lots:
    """A valid plan, without the lots and the units that it is valid and no dearer without."""
    if not isinstance(problem, CapacitatedProblem) or not (lots := lots_in(entries)):
        return entries
    trimmer = _Trimmer(problem, lots, losses := losses_in(entries))
    trimmer.accepts(_without_surplus(problem, lots, losses))
    while trimmer.drop_some():
        trimmer.accepts(_without_surplus(problem, trimmer.lots, losses))
    return [*trimmer.lots, *losses]


def with_later_changeovers(lots: list[Lot]) -> list[Lot]:
    """Without the lots of zero that only make a line ready for its next lot."""
    following: dict[int, int] = {}
    kept = []
    for lot in reversed(lots):
        if lot.quantity or following.get(lot.line) != lot.item:
            kept.append(lot)
        following[lot.line] = lot.item
    return kept[::-1]


class _Trimmer:
    """The checker judges. Stretches that look fit to go are put to it all at once, and then by halves."""

    def __init__(self, problem: CapacitatedProblem, lots: list[Lot], losses: list[Loss]) -> None:
        self.problem, self.lots, self._losses = problem, lots, losses
        self._cost = check_lots(problem, [*lots, *losses]).cost
        work = 200 + len(lots) + (problem.demand.size + len(problem.lines) * problem.n_items) // 5
        self._checks = max(FEWEST_CHECKS, MOST_LOTS_CHECKED // work)

    def drop_some(self) -> bool:
        if self._checks <= 0:
            return False
        before, dropped = self.lots, set[int]()
        found = list(_Stretches(self.problem, before, self._losses).all())
        # Lots of zero are all but sure to go, and are tried first.
        waiting = [
            [own for own in found if any(before[k].quantity for k in own) == makes] for makes in (True, False)
        ]
        while waiting and self._checks > 0:
            stretches = waiting.pop()
            trial = dropped.union(*stretches)
            if trial == dropped:
                continue
            if self.accepts(_without(before, trial)):
                dropped = trial
            elif len(stretches) > 1:
                waiting += [stretches[len(stretches) // 2 :], stretches[: len(stretches) // 2]]
        return bool(dropped)

    def accepts(self, lots: list[Lot]) -> bool:
        if lots == self.lots:
            return False
        self._checks -= 1
        verdict = check_lots(self.problem, [*lots, *self._losses])
        if verdict.valid and fits(verdict.cost, self._cost):
            self.lots, self._cost = lots, verdict.cost
        return self.lots is lots


def _without(lots: list[Lot], dropped: set[int]) -> list[Lot]:
    """What a dropped lot made goes to another of its item on that line in that period, if there is one."""
    orphaned: dict[tuple[int, ...], float] = defaultdict(float)
    for k in dropped:
        orphaned[_cell(lots[k])] += lots[k].quantity
    kept = (lot for k, lot in enumerate(lots) if k not in dropped)
    return [lot._replace(quantity=lot.quantity + orphaned.pop(_cell(lot), 0.0)) for lot in kept]


def _surplus(problem: CapacitatedProblem, lots: list[Lot], losses: list[Loss]) -> Array:
    """By item and period, the least that is in stock above what the rules want from then on."""
    above = stock_levels(problem, [*lots, *losses], NOISE) - wanted_stock(problem)[:, None]
    return np.minimum.accumulate(above[:, ::-1], axis=1)[:, ::-1]


def _without_surplus(problem: CapacitatedProblem, lots: list[Lot], losses: list[Loss]) -> list[Lot]:
    """Each run made smaller from its end, as far as no order, level of stock or lot limit needs it."""
    spare, fixed, smaller = _surplus(problem, lots, losses), released(problem), list(lots)
    runs = [
        list(run) for own in _by_spell(problem, lots) for _, run in groupby(own, key=lambda k: lots[k].item)
    ]
    multiples = [
        np.where(own > 0, own, float(problem.whole_units)) for own in map(run_multiple, problem.lines)
    ]
    for run in sorted(runs, key=lambda run: -run[-1]):
        line, item = problem.lines[lots[run[0]].line], lots[run[0]].item
        over_minimum, multiple = (
            sum(lots[k].quantity for k in run) - line.min_lot[item],
            multiples[lots[run[0]].line][item],
        )
        for k in reversed(run):
            lot = lots[k]
            cut = min(spare[item, lot.period], over_minimum, lot.quantity - fixed[lot.line, item, lot.period])
            cut = np.floor(count_of(cut, multiple)) * multiple if multiple else cut
            if cut > ALLOWANCE * lot.quantity and lot.period >= problem.frozen_periods:
                smaller[k] = lot._replace(quantity=max(0.0, float(lot.quantity - cut)))
                spare[item, lot.period :] -= cut
                spare[item] = np.minimum.accumulate(spare[item, ::-1])[::-1]
                over_minimum -= cut
    return smaller


def _by_spell(problem: CapacitatedProblem, lots: list[Lot]) -> list[list[int]]:
    """The places of each line's lots from one cold start to the next."""
    spell_of, found = [spells(line) for line in problem.lines], defaultdict(list)
    for k, lot in enumerate(lots):
        found[lot.line, spell_of[lot.line][lot.period]].append(k)
    return list(found.values())


def _cell(lot: Lot) -> tuple[int, ...]:
    return lot.line, lot.period, lot.item


class _Stretches:
    """Consecutive lots of a line that make nothing needed, and without which its changeovers cost no more."""

    def __init__(self, problem: CapacitatedProblem, lots: list[Lot], losses: list[Loss]) -> None:
        self.problem, self.lots, self.steps = problem, lots, timeline(problem, lots)
        self.used = {(step.lot.line, step.lot.period): step.end for step in self.steps}
        self.surplus, self.visits = (
            _surplus(problem, lots, losses),
            defaultdict[tuple[int, ...], list[float]](list),
        )
        for lot in lots:
            self.visits[_cell(lot)].append(lot.quantity)

    def all(self) -> Iterator[list[int]]:
        for own in _by_spell(self.problem, self.lots):
            for begin in range(len(own)):
                for end in range(begin + 1, min(begin + LONGEST_STRETCH, len(own)) + 1):
                    if not self._is_spare(self.lots[own[end - 1]]):
                        break
                    if self._pays(own[begin - 1 : begin], own[begin:end], own[end : end + 1]):
                        yield own[begin:end]

    def _is_spare(self, lot: Lot) -> bool:
        needless = not lot.quantity or self._may_merge(lot) or self._is_surplus(lot)
        return needless and lot.period >= self.problem.frozen_periods

    def _may_merge(self, lot: Lot) -> bool:
        amounts, most = self.visits[_cell(lot)], self.problem.lines[lot.line].max_lot[lot.item]
        return len(amounts) > 1 and bool(fits(sum(amounts), (len(amounts) - 1) * most, ALLOWANCE))

    def _is_surplus(self, lot: Lot) -> bool:
        return bool(fits(lot.quantity, self.surplus[lot.item, lot.period], ALLOWANCE))

    def _pays(self, earlier: list[int], stretch: list[int], later: list[int]) -> bool:
        problem, lots = self.problem, self.lots
        line = problem.lines[lots[stretch[0]].line]
        step, start = self.steps[stretch[0]], problem.starts[lots[stretch[0]].line]
        initial = [] if start is None or step.is_startup else [start]
        ends = [*([lots[k].item for k in earlier] or initial), *(lots[k].item for k in later)]
        saving = sum(self.steps[k].setup_cost for k in stretch + later)
        for lot in filter(self._is_surplus, (lots[k] for k in stretch)):
            held = problem.holding_cost[lot.item] * problem.period_lengths[lot.period :].sum()
            saving += lot.quantity * (held + line.unit_cost[lot.item])
        if step.is_startup and later:
            return bool(fits(line.startup_cost[ends[0]], saving))
        for link in pairwise(ends):
            step = self.steps[later[0]]
            period = step.lot.period
            begins = next(self.steps[k].begins for k in stretch + later if lots[k].period == period)
            needed = self.used[step.lot.line, period] - (step.start - begins) + line.setup_time[link]
            has_time = line.changeovers_span_periods or fits(needed, line.hours[period], ALLOWANCE)
            return bool(fits(line.setup_cost[link], saving) and has_time)
        return True
