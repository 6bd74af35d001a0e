"""`EditedPlan`: a plan in a planner's hands. It may break rules, and the checker says which after each edit."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import starmap
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from lotsizing import api
from lotsizing.checking import check_lots
from lotsizing.checking.losses import completed, entries_of
from lotsizing.checking.verdict import Verdict
from lotsizing.plan import Plan, PlanLike, record_of
from lotsizing.planning import replanning
from lotsizing.planning.pins import with_pins
from lotsizing.planning.what_if import period_from_one, position_of, read_amount
from lotsizing.reporting.naming import line_title
from models.errors import InputError, shorten
from models.lots import Loss, Lot, losses_in, lots_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import (
    KEPT_PERIODS,
    PINNED,
    PINNED_AND_KEPT,
    PlanRecord,
    by_name,
    explained,
    line_names,
    loss_kinds,
)
from models.problems.timeline import stock_changes
from preprocessing.tolerance import same

if TYPE_CHECKING:
    import pandas as pd

Place = tuple[int, int, int]
"""A line, a period and an item, by position."""
NamedPlace = tuple[str, int, str | None]


def edit(problem: CapacitatedProblem, plan: PlanLike | None = None) -> "EditedPlan":
    """A plan to change lot by lot, and to solve again round the changes. Returns an `EditedPlan`.

    Args:
        problem: A capacitated problem.
        plan: A `Plan`, its JSON form, a table of lots, or the path of a plan's file. It may break rules.
    """
    replanning.require_capacitated(problem)
    return EditedPlan(problem).taking([] if plan is None else plan)


@dataclass(frozen=True, eq=False, repr=False)
class EditedPlan:
    """Each edit returns a new one. A lot is given by its row in `lots`, from 0, and a period by its number, from 1.

    Attributes:
        problem: Whose rules and costs count.
        frozen: How many first periods `solve` keeps as they are.
        bound: No plan of the whole problem costs less, whatever is edited. None until a solve has proved one.
        touched: The row of the lot that the last edit made or moved.
    """

    problem: CapacitatedProblem
    frozen: int = 0
    bound: float | None = None
    touched: int | None = None
    numbered_lots: tuple[Lot, ...] = ()
    _losses: tuple[Loss, ...] = ()
    _pins: frozenset[Place] = frozenset()
    _by_hand: tuple[Lot, ...] = ()
    """Added or moved since the last solve. Each pins its place only while it is there."""
    _solved: PlanRecord | None = None
    """With the proof of a solve, until an edit makes that void."""

    @cached_property
    def verdict(self) -> Verdict:
        """The checker's price, and the rules that it breaks."""
        return check_lots(self.problem, self._entries)

    @cached_property
    def plan(self) -> Plan:
        """As a `Plan`, to write or to plot. One that breaks a rule is refused."""
        return api.read_plan(self.problem, self.as_it_stands)

    @property
    def lots(self) -> "pd.DataFrame":
        """A row per lot, by line and in running order, with `pinned`."""
        return self.as_it_stands.lots.assign(pinned=list(map(self.is_pinned, self.numbered_lots)))

    @property
    def stock(self) -> "pd.DataFrame":
        """As that of a `Plan`."""
        return self.as_it_stands.stock

    @property
    def load(self) -> "pd.DataFrame":
        """As that of a `Plan`. Time beyond the capacity stands under `overtime`, allowed or not."""
        return self.as_it_stands.load

    @property
    def kept_out(self) -> list[NamedPlace]:
        """The item, period and line of each pinned place that has no lot. A solve makes nothing there."""
        empty, lines = self._pinned - {*map(_place_of, self.numbered_lots)}, line_names(self.problem)
        return [(self.problem.items[i], t + 1, lines[k]) for k, t, i in sorted(empty)]

    def move(
        self, lot: int, period: int | None = None, line: str | None = None, place: int | None = None
    ) -> Self:
        """Put a lot somewhere else. Another period or line pins it, and the place that it leaves.

        Args:
            lot: Its row.
            period: By default its own.
            line: Likewise.
            place: How many lots of that line and period run before it. By default, where it costs least.
        """
        old = self._lot(lot)
        new = old._replace(
            period=old.period if period is None else period_from_one(period, self.problem),
            line=old.line if line is None else position_of("line", line, line_names(self.problem)),
        )
        moved = self._placed(self._without(lot), new, place)
        return moved if new == old else moved._leaving(old, new)

    def add(
        self, item: str, quantity: float, period: int, line: str | None = None, place: int | None = None
    ) -> Self:
        """Add a lot, which is pinned.

        Args:
            item: Its name.
            quantity: 0 or more.
            period: Its number.
            line: Its name, if the problem has lines.
            place: As in `move`.
        """
        new = self._empty_lot(item, period, line)._replace(quantity=read_amount("quantity", quantity))
        return replace(self._placed(list(self.numbered_lots), new, place), _by_hand=(*self._by_hand, new))

    def resize(self, lot: int, quantity: float) -> Self:
        """Change a lot's quantity, and pin it.

        Args:
            lot: Its row.
            quantity: 0 or more.
        """
        old = self._lot(lot)
        new = old._replace(quantity=read_amount("quantity", quantity))
        return self._with_lots(self._without(lot, new), lot)._leaving(old, new)

    def split(self, lot: int) -> Self:
        """Cut a lot into halves. Those of a whole number are whole.

        Args:
            lot: Its row.
        """
        old = self._lot(lot)
        half = old.quantity // 2 if float(old.quantity).is_integer() else old.quantity / 2
        halves = [old._replace(quantity=own) for own in (old.quantity - half, half)]
        split = self._with_lots(self._without(lot, *halves), lot + 1)
        return split._leaving(old, *halves) if old in self._by_hand else split

    def remove(self, lot: int) -> Self:
        """Take a lot out. Its place is pinned, so a solve does not put it back.

        Args:
            lot: Its row.
        """
        return self._with_lots(self._without(lot), None)._leaving(self._lot(lot))

    def pin(self, lots: Iterable[int], pinned: bool = True) -> Self:
        """A solve keeps what a line makes of a pinned lot's item in its period. It may reorder the period.

        Args:
            lots: Their rows.
            pinned: False frees them.
        """
        places = {_place_of(self._lot(lot)) for lot in lots}
        return replace(self._unconditional, _pins=self._pins | places) if pinned else self._freed(places)

    def allow(self, places: Iterable[NamedPlace]) -> Self:
        """Let a solve make an item again where it is kept out.

        Args:
            places: Entries of `kept_out`.
        """
        return self._freed({_place_of(self._empty_lot(*place)) for place in places})

    def freeze(self, periods: int) -> Self:
        """A solve keeps the first periods as they are, in their order.

        Args:
            periods: How many. 0 frees all.
        """
        return replace(self._unconditional, frozen=periods and period_from_one(periods, self.problem) + 1)

    def solve(self, **settings: Any) -> Plan:
        """The best plan round the pinned lots and frozen periods, starting from this one. Its proof holds given those.

        Args:
            **settings: Those of `lotsizing.solve`, such as `time_limit`.
        """
        is_kept = self.frozen > self.problem.frozen_periods
        kept = replanning.keep(self.problem, self._entries, self.frozen) if is_kept else self.problem
        held = with_pins(
            kept, [*filter(self.is_pinned, self.numbered_lots), *starmap(self._empty_lot, self.kept_out)]
        )
        settings.setdefault("start", self._record.to_dict() if self.numbered_lots else None)
        found = api.solve(held, **settings)
        with_kept = PINNED_AND_KEPT if found.condition == KEPT_PERIODS else PINNED
        text = explained(found.condition if held is kept else with_kept, found.explanation)
        return Plan(self.problem, found.record.model_copy(update={"explanation": text}))

    def taking(self, plan: PlanLike) -> Self:
        """With another plan's lots, such as those from `solve`. Pins and frozen periods stay.

        Args:
            plan: In any form that `edit` takes.
        """
        record = record_of(self.problem, plan)
        entries = entries_of(self.problem, record)
        lots = sorted(lots_in(entries), key=_cell_of)
        own = replace(self, numbered_lots=tuple(lots), _losses=tuple(losses_in(entries)), _solved=None)
        own = replace(own, _pins=self._pinned, _by_hand=())
        if not (own.verdict.valid and record.cost is not None and own.verdict.agrees_with(record.cost)):
            return replace(own, touched=None)
        is_whole = record.condition in (
            None,
            KEPT_PERIODS if self.frozen <= self.problem.frozen_periods > 0 else None,
        )
        bounds = (self.bound, record.bound if is_whole and record.objective is None else None)
        best = max((bound for bound in bounds if bound is not None), default=None)
        return replace(own, touched=None, bound=best, _solved=record)

    def under(self, problem: CapacitatedProblem) -> Self:
        """The same lots in another scenario. What was proved of this one says nothing there.

        Args:
            problem: One with the same items, lines and periods, such as `what_if` returns.
        """
        if any(
            own(problem) != own(self.problem) for own in (line_names, lambda own: (own.items, own.n_periods))
        ):
            raise InputError(
                "problem: has other items, lines or periods. Give the plan as the start of a solve."
            )
        losses = self._losses_for(problem, list(self.numbered_lots))
        return replace(self, problem=problem, bound=None, _losses=losses, _solved=None)

    def to_dict(self) -> dict[str, Any]:
        """All but the problem, in a JSON form that `restored` takes."""
        record = self._solved.to_dict() if self._solved else self._record.to_dict()
        plan = (
            record if self._solved else {name: record[name] for name in ("lots", *loss_kinds(self.problem))}
        )
        return {
            "plan": plan,
            "pins": sorted(map(list, self._pins)),
            "by_hand": list(map(list, self._by_hand)),
            "frozen": self.frozen,
            "bound": self.bound,
        }

    def restored(self, fields: Mapping[str, Any]) -> Self:
        """The one that was stored, for this same problem.

        Args:
            fields: From `to_dict`.
        """
        pins = frozenset((k, t, i) for k, t, i in fields["pins"])
        own = replace(self, frozen=fields["frozen"], bound=fields["bound"]).taking(fields["plan"])
        return replace(own, _pins=pins, _by_hand=tuple(starmap(Lot, fields.get("by_hand", ()))))

    def is_pinned(self, lot: Lot) -> bool:
        return _place_of(lot) in self._pinned

    @cached_property
    def as_it_stands(self) -> Plan:
        """For tables and drawing only. What is forbidden takes no time in it."""
        if not self.verdict.valid:
            return Plan(_with_all_allowed(self.problem), self._record)
        if self._solved is not None:
            return Plan(self.problem, self._solved.model_copy(update={"lots": self._record.lots}))
        bound = None if self.bound is None else min(self.bound, self.verdict.cost)
        return Plan(self.problem, self._record.model_copy(update={"bound": bound}))

    def __repr__(self) -> str:
        return str(self.verdict)

    @property
    def _entries(self) -> list[Any]:
        return [*self.numbered_lots, *self._losses]

    @cached_property
    def _record(self) -> PlanRecord:
        return PlanRecord(cost=self.verdict.cost, **by_name(self.problem, self._entries))

    @property
    def _unconditional(self) -> Self:
        return replace(self, _solved=None) if self._solved and self._solved.condition else self

    @cached_property
    def _pinned(self) -> frozenset[Place]:
        return self._pins.union(map(_place_of, self._by_hand))

    def _leaving(self, old: Lot, *new: Lot) -> Self:
        """A lot that was only passing through leaves no pin behind."""
        if old not in self._by_hand:
            return replace(self, _pins=self._pins | {_place_of(old)}, _by_hand=self._by_hand + new)
        k = self._by_hand.index(old)
        return replace(self, _by_hand=self._by_hand[:k] + self._by_hand[k + 1 :] + new)

    def _freed(self, places: set[Place]) -> Self:
        by_hand = tuple(lot for lot in self._by_hand if _place_of(lot) not in places)
        return replace(self._unconditional, _pins=self._pins - places, _by_hand=by_hand)

    def _empty_lot(self, item: str, period: int, line: str | None) -> Lot:
        t, i = period_from_one(period, self.problem), position_of("item", item, self.problem.items)
        return Lot(t, i, 0.0, position_of("line", line, line_names(self.problem)))

    def _lot(self, row: Any) -> Lot:
        if not isinstance(row, Integral) or not 0 <= int(row) < len(self.numbered_lots):
            raise InputError(f"lot: give a row from 0 to {len(self.numbered_lots) - 1}, not {shorten(row)}.")
        return self.numbered_lots[int(row)]

    def _without(self, row: int, *instead: Lot) -> list[Lot]:
        self._lot(row)
        return [*self.numbered_lots[:row], *instead, *self.numbered_lots[row + 1 :]]

    def _placed(self, lots: list[Lot], new: Lot, place: int | None) -> Self:
        line = self.problem.lines[new.line]
        if not line.runs[new.item]:
            raise InputError(
                f"{line_title(line.name) or 'The line'} does not make {self.problem.items[new.item]}."
            )
        if place is not None and (not isinstance(place, Integral) or place < 0):
            raise InputError(f"place: must be a whole number, 0 or more, not {shorten(place)}.")
        first, last = (find(lots, _cell_of(new), key=_cell_of) for find in (bisect_left, bisect_right))
        if place is None:
            row = min(range(last, first - 1, -1), key=lambda row: _detour(self.problem, lots, row, new))
        else:
            row = min(first + place, last)
        return self._with_lots([*lots[:row], new, *lots[row:]], row)

    def _with_lots(self, lots: list[Lot], touched: int | None) -> Self:
        losses = self._losses_for(self.problem, lots)
        return replace(self, numbered_lots=tuple(lots), touched=touched, _losses=losses, _solved=None)

    def _losses_for(self, problem: CapacitatedProblem, lots: list[Lot]) -> tuple[Loss, ...]:
        """An item whose supply and demand are as before keeps its losses. Another loses only what it must."""
        if not (kinds := loss_kinds(problem)):
            return ()
        before, after = (
            np.hstack([*stock_changes(own, entries), own.demand])
            for own, entries in ((self.problem, self.numbered_lots), (problem, lots))
        )
        is_same = same(before, after).all(axis=1)
        kept = [loss for loss in self._losses if is_same[loss.item]]
        return tuple(losses_in(completed(problem, [*lots, *kept], kinds)))


def _cell_of(lot: Lot) -> tuple[int, int]:
    return lot.line, lot.period


def _place_of(lot: Lot) -> Place:
    return lot.line, lot.period, lot.item


def _detour(problem: CapacitatedProblem, lots: list[Lot], row: int, new: Lot) -> tuple[float, ...]:
    """What putting a lot before that row adds in forbidden changeovers, in their cost, and in their time."""
    line = problem.lines[new.line]
    before, after = (
        lots[own].item if 0 <= own < len(lots) and lots[own].line == new.line else None
        for own in (row - 1, row)
    )
    before = problem.starts[new.line] if before is None else before

    def price(source: int | None, target: int | None) -> np.ndarray:
        if source is None or target is None:
            return np.zeros(3)
        time = line.setup_time[source, target]
        return np.array([1.0, 0, 0] if time == np.inf else [0, line.setup_cost[source, target], time])

    return tuple(price(before, new.item) + price(new.item, after) - price(before, after))


def _with_all_allowed(problem: CapacitatedProblem) -> CapacitatedProblem:
    lines = (
        line.model_copy(
            update={
                name: np.nan_to_num(getattr(line, name), posinf=0) for name in ("setup_time", "unit_time")
            }
        )
        for line in problem.lines
    )
    return problem.model_copy(update={"lines": tuple(lines)})
