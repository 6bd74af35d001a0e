"""A problem whose first periods are cut into days."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from models.errors import InputError, shorten
from models.fields.limit_list import Limit
from models.fields.numbers import Array, by_period
from models.problems.capacitated import CapacitatedProblem
from models.problems.details import Order
from models.problems.line import Line
from models.rules.limits import spans_of
from models.spans import HOUR, gaps, hours_in
from preprocessing.tolerance import SUM_DIGITS, cleared, significant

DAY = timedelta(days=1)
IN_PERIODS = ("shelf_life", "frozen_periods", "deviation_cost")
"""These count whole periods, or speak of a plan that is in them."""
PER_PERIOD = ("holding_cost", "backlog_cost", "safety_cost")
_tidy = np.vectorize(lambda value: significant(value, SUM_DIGITS), otypes=[float])


def in_days(problem: CapacitatedProblem, periods: Any, receipts: Sequence[Order] = ()) -> CapacitatedProblem:
    """`receipts` are those whose dates are known. Any other, like an order without a date, is on its last day."""
    _require_fit(problem, periods)
    cut = _Cut(problem, periods)
    orders = problem.details.orders_within(problem.items, problem.n_periods)
    fields = {
        "calendar": cut.edges,
        "period_labels": cut.labels,
        "demand": cut.by_date(problem.demand, orders),
        "receipts": cut.by_date(problem.receipts, receipts),
        "min_stock": by_period(problem.min_stock, problem.n_periods)[:, cut.source] * cut.is_last,
        "max_stock": by_period(problem.max_stock, problem.n_periods)[:, cut.source],
        "limits": [*(own for limit in problem.limits for own in cut.limits(limit)), *cut.released()],
        "fixed_lots": [
            lot.model_copy(update={"period": cut.days[lot.period - 1][0] + 1, "label": None})
            for lot in problem.fixed_lots
            if len(cut.days[lot.period - 1]) == 1
        ],
        "details": problem.details.model_copy(
            update={"orders": tuple(own.model_copy(update={"period": cut.day_of(own) + 1}) for own in orders)}
        ),
    }
    if problem.has("safety_stock"):
        fields["safety_stock"] = by_period(problem.safety_stock, problem.n_periods)[:, cut.source]
    shortest = cut.shares.min()
    fields |= {
        name: _tidy(own * shortest) for name in PER_PERIOD if (own := getattr(problem, name)) is not None
    }
    return problem.with_lines(cut.of_line, **fields, period_lengths=_tidy(cut.shares / shortest))


def _require_fit(problem: CapacitatedProblem, periods: Any) -> None:
    if isinstance(periods, bool) or not isinstance(periods, int | np.integer) or periods < 1:
        raise InputError(f"periods: must be a whole number from 1, not {shorten(periods)}.")
    if not all(line.shifts is not None for line in problem.lines):
        raise InputError(
            "Cutting periods into days needs shifts on every line. Give them in place of capacity."
        )
    counted = [name for name in IN_PERIODS if problem.has(name)]
    for name in counted + ["lead_time"] * any(own.lead_time for own in problem.components):
        raise InputError(
            f"{name}: goes by whole periods, so those cannot be cut into days. Plan in days throughout."
        )


class _Cut:
    def __init__(self, problem: CapacitatedProblem, periods: int) -> None:
        self._problem, self.edges, self.labels = problem, [problem.edges[0]], list[str]()
        self.days: list[range] = []
        """By old period, the new ones."""
        for t, (start, end) in enumerate(pairwise(problem.edges)):
            ends = [*_day_ends(start, end), end] if t < periods else [end]
            self.days.append(range(len(self.labels), len(self.labels) + len(ends)))
            is_days = t < periods and (len(ends) > 1 or not t)
            self.labels += (
                [f"{own:%Y-%m-%d}" for own in (start, *ends[:-1])] if is_days else [problem.label(t)]
            )
            self.edges += ends
        self.source = np.repeat(np.arange(problem.n_periods), [len(own) for own in self.days])
        self.is_last = np.append(np.diff(self.source) > 0, True)
        hours = np.array([(end - start) / HOUR for start, end in pairwise(self.edges)])
        whole = np.bincount(self.source, hours)
        if not problem.has("period_lengths"):
            whole[0] = whole[:2].max()  # a plan that starts on a Wednesday has only part of its first week
        self.shares = hours * (problem.period_lengths / whole)[self.source]

    def day_of(self, order: Order) -> int:
        days = self.days[order.period - 1]
        return (
            days[-1]
            if order.due is None
            else int(np.clip(bisect_left(self.edges, order.due) - 1, days[0], days[-1]))
        )

    def by_date(self, amounts: Array, orders: Sequence[Order]) -> Array:
        """Returns come off the last."""
        spread, left = np.zeros((len(amounts), len(self.labels))), amounts.astype(float)
        numbers = {name: i for i, name in enumerate(self._problem.items)}
        for order in sorted(orders, key=self.day_of):
            i, t = numbers[order.item], order.period - 1
            taken = min(max(order.quantity, 0.0), left[i, t])
            spread[i, self.day_of(order)] += taken
            left[i, t] -= taken
        spread[:, self.is_last] += cleared(left, amounts)
        return np.asarray(_tidy(spread))

    def of_line(self, line: Line) -> dict[str, Any]:
        """Overtime is shared out by the hours that each day has free."""
        free = np.array([hours_in(gaps(line.shifts or (), *ends)) for ends in pairwise(self.edges)])
        share = free / np.bincount(self.source, free).clip(1e-12)[self.source]
        return {
            "overtime_limit": _tidy(line.overtime_limit[self.source] * share),
            "overtime_cost": line.overtime_cost[self.source],
            "cold_starts": line.cold_starts[self.source] & np.roll(self.is_last, 1),
        }

    def limits(self, limit: Limit) -> Iterator[Limit]:
        """One on stock holds as the period ends. Any other becomes a total over the period's days."""
        spans, kept = spans_of(self._problem, limit), []
        for span in spans:
            days = [self.days[t - 1][-1:] if limit.of == "stock" else self.days[t - 1] for t in span.periods]
            periods = tuple(day + 1 for own in days for day in own)
            if limit.total:
                yield replace(limit, periods=periods)
            elif len(periods) > 1:
                name = f"{limit.name}, {self._problem.label(span.periods[0] - 1)}"
                yield replace(
                    limit,
                    name=name,
                    periods=periods,
                    total=True,
                    at_most=span.at_most,
                    at_least=span.at_least,
                )
            else:
                kept.append((periods[0], span.at_least, span.at_most))
        if kept:
            periods, *levels = zip(*kept, strict=True)
            least, most = (own if len(set(own)) > 1 else own[0] for own in levels)
            yield replace(limit, periods=periods, at_least=least, at_most=most)

    def released(self) -> Iterator[Limit]:
        """A fixed lot may be made on any day of its period."""
        amounts: dict[tuple[str, str | None, int], float] = defaultdict(float)
        for lot in (lot for lot in self._problem.fixed_lots if len(self.days[lot.period - 1]) > 1):
            amounts[lot.item, lot.line, lot.period - 1] += lot.quantity
        for (item, line, t), amount in amounts.items():
            name = ", ".join(filter(None, (f"fixed lots of {item}", line, self._problem.label(t))))
            days = tuple(day + 1 for day in self.days[t])
            yield Limit(name, "made", ((item, 1.0),), (line,) if line else None, days, True, None, amount)


def _day_ends(start: datetime, end: datetime) -> list[datetime]:
    """Days turn at the time of day at which the period ends."""
    return [own for k in range((end - start).days, 0, -1) if (own := end - k * DAY) > start]
