"""Limits: named rows over what is made, held or changed to. They state shared materials, crews, zones and caps."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from models.errors import InputError
from models.fields.limit_list import CHANGEOVER_KINDS, Limit, LimitList
from models.fields.names import read_choice
from models.fields.numbers import Array
from models.rules.cold_starts import started
from models.rules.rule import Block, Data, Line, Past, Plant, Rule
from models.steps import Step
from preprocessing.tolerance import SUM_DIGITS, cleared, significant

ON_CHANGEOVERS = "limits on changeovers"
TOTAL = "total"
"""In a row's index, in place of the period."""


class Limits(Rule):
    rank = 80
    plant_fields = {
        "limits": LimitList(
            help="Named limits on what is made, held or changed to.", headings="constraints", version=2
        )
    }
    features = ("limits", ON_CHANGEOVERS)
    surplus_pays = revisits_pay = remembers = True

    def features_in(self, problem: Plant) -> set[str]:
        kinds = {limit.of for limit in problem.limits}
        return super().features_in(problem) | ({ON_CHANGEOVERS} if kinds & set(CHANGEOVER_KINDS) else set())

    def validate(self, problem: Plant) -> None:
        for limit in problem.limits:
            if limit.lines and not problem.has_named_lines:
                raise InputError(f"limits, {limit.name!r}, lines: the problem has no lines. Leave them out.")
            for name in limit.lines or ():
                read_choice(
                    f"limits, {limit.name!r}, lines", name, [own.name for own in problem.lines], "line"
                )

    def add_plant_rows(self, model: Block, data: Data, lines: list[Block]) -> Any:
        """`at_most[name, t]` and `at_least[name, t]`. With a cost, `over_limit` and `under_limit` take up the rest."""
        from pyomo.core import Constraint, NonNegativeReals, Var, quicksum

        problem = data.problem
        _add_running(problem, lines)
        _add_on_hand_or_owed(model, problem)
        spans = {
            (limit.name, span.key): (limit, span)
            for limit in problem.limits
            for span in spans_of(problem, limit)
        }
        amounts = {
            key: quicksum(term for t in span.periods for term in _terms(model, problem, lines, limit, t))
            for key, (limit, span) in spans.items()
        }
        costs = []
        for side, slack, sign in (("at_most", "over_limit", 1), ("at_least", "under_limit", -1)):
            levels = {
                key: level for key, (_, span) in spans.items() if (level := getattr(span, side)) is not None
            }
            prices = {key: price for key in levels if (price := spans[key][0].cost) is not None}
            model.add_component(slack, beyond := Var(list(prices), domain=NonNegativeReals))
            model.add_component(side, rows := Constraint(list(levels)))
            for key, level in levels.items():
                # A sum without terms is still a row.
                amount = (
                    amounts[key]
                    + 0 * lines[0].changeover_time[1]
                    - (sign * beyond[key] if key in prices else 0)
                )
                rows[key] = amount <= level if sign > 0 else amount >= level
            costs += [price * beyond[key] for key, price in prices.items()]
        return quicksum(costs)

    def worth_making(self, problem: Plant, amount: Array) -> Array:
        made, held = _asked_for(problem)
        return np.asarray(amount + made + held.max(axis=1, keepdims=True))

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        made, held = _asked_for(problem)
        return np.where(made.any(axis=1, keepdims=True), np.inf, stock + held.max(axis=1, keepdims=True))

    def makes_revisits_pay(self, problem: Plant, line: Line) -> bool:
        """A detour can move a changeover's hours to an item that counts less."""
        return any(
            limit.of == "changeover_hours" and np.ptp(limit.weights(problem.items)) > 0
            for limit in problem.limits
        )

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}

    def rolled(self, problem: Plant, past: Past) -> dict[str, Any]:
        later = (_rolled(problem, limit, past) for limit in problem.limits)
        return {"limits": [limit for limit in later if limit]}


def softened(problem: Plant, firm: Collection[str]) -> list[Limit]:
    """Each limit that is not `firm` may be broken, at a cost of 1 for as much again as its level."""
    return [
        limit if limit.name in firm else replace(limit, cost=1 / (limit.highest_level or 1.0))
        for limit in problem.limits
    ]


class Span(NamedTuple):
    """One row of a limit: the periods that it adds up, counted from 1, and its levels."""

    key: int | str
    periods: Sequence[int]
    at_least: float | None
    at_most: float | None


def spans_of(problem: Plant, limit: Limit) -> list[Span]:
    periods = limit.periods_of(problem.n_periods)
    least, most = (limit.levels(side, 1 if limit.total else len(periods)) for side in ("at_least", "at_most"))
    if limit.total:
        return [Span(TOTAL, periods, least[0], most[0])]
    return [Span(t, [t], *levels) for t, *levels in zip(periods, least, most, strict=True)]


def _counted(problem: Plant, limit: Limit) -> Iterator[tuple[int, Line, dict[int, float]]]:
    """Each line that the limit sums, by position, with the weight of each item that counts on it."""
    weights = limit.weights(problem.items)
    for position, line in enumerate(problem.lines):
        if limit.lines is None or line.name in limit.lines:
            yield position, line, {i: float(weights[i]) for i in np.flatnonzero(weights * line.runs).tolist()}


def _terms(model: Block, problem: Plant, blocks: list[Block], limit: Limit, t: int) -> Iterator[Any]:
    items = problem.items
    if limit.of == "stock":
        weights = zip(items, limit.weights(items).tolist(), strict=True)
        yield from (weight * model.stock[i, t] for i, weight in weights if weight)
        return
    for position, line, counted in _counted(problem, limit):
        block = blocks[position]
        if limit.of != "changeover_hours":
            variable = getattr(block, {"changeovers": "entries", "running": "running"}.get(limit.of, "made"))
            for i, weight in counted.items():
                yield (
                    weight * (float(line.unit_time[i]) if limit.of == "hours" else 1) * variable[items[i], t]
                )
        elif len(counted) == line.runs.sum() and len(set(counted.values())) == 1:
            yield next(iter(counted.values())) * block.changeover_time[t]
        else:
            for i, j in np.argwhere(line.possible_in(t - 1) & (line.setup_time > 0)).tolist():
                if j in counted and (items[i], items[j], t) in block.changeovers.index_set():
                    yield counted[j] * float(line.setup_time[i, j]) * block.changeovers[items[i], items[j], t]
            for j, weight in counted.items():
                yield weight * float(line.startup_time[j]) * started(block, items[j], t)


def _add_running(problem: Plant, blocks: list[Block]) -> None:
    """`running[i, t]` is 1 if the line makes any of the item. It exists where a limit counts it."""
    from pyomo.core import Binary, Constraint, Var

    keys: dict[int, dict[tuple[str, int], None]] = {}
    for limit in (limit for limit in problem.limits if limit.of == "running"):
        for position, _, counted in _counted(problem, limit):
            own = ((problem.items[i], t) for i in counted for t in limit.periods_of(problem.n_periods))
            keys.setdefault(position, {}).update(dict.fromkeys(own))
    for position, own_keys in keys.items():
        block = blocks[position]
        block.running = Var(list(own_keys), domain=Binary)
        block.made_only_if_running = Constraint(
            list(own_keys), rule=lambda m, i, t: m.made[i, t] <= m.made[i, t].ub * m.running[i, t]
        )


def _add_on_hand_or_owed(model: Block, problem: Plant) -> None:
    """Where stock is asked for, a model would hold and owe an item at once."""
    from pyomo.core import Binary, Constraint, Var

    if problem.backlog_cost is not None:
        keys = [(problem.items[i], t + 1) for i, t in np.argwhere(_asked_for(problem)[1]).tolist()]
        keys = [key for key in keys if model.backlog[key].ub]
        model.is_owed = Var(keys, domain=Binary)
        model.owed_only_if_none_held = Constraint(
            keys, rule=lambda m, i, t: m.backlog[i, t] <= m.backlog[i, t].ub * m.is_owed[i, t]
        )
        model.held_only_if_none_owed = Constraint(
            keys, rule=lambda m, i, t: m.stock[i, t] <= m.stock[i, t].ub * (1 - m.is_owed[i, t])
        )


def _asked_for(problem: Plant) -> tuple[Array, Array]:
    """By item and period, how much made and how much held would meet every `at_least` with that item alone."""
    made, held = np.zeros((2, *problem.demand.shape))
    for limit in (limit for limit in problem.limits if limit.at_least is not None):
        each = limit.weights(problem.items)
        if limit.of == "hours":
            times = np.array([line.unit_time for _, line, _ in _counted(problem, limit)])
            each = each * np.nan_to_num(np.where(times > 0, times, np.inf).min(axis=0), posinf=0.0)
        wanted = held if limit.of == "stock" else made
        for span in spans_of(problem, limit):
            periods, enough = np.array(span.periods) - 1, span.at_least / np.where(each > 0, each, np.inf)
            wanted[:, periods] = np.maximum(wanted[:, periods], enough[:, None])
    return made, held


def use_by_period(problem: Plant, limit: Limit, steps: Sequence[Step], stock: Array) -> Array:
    """What a plan takes of the limit in each period, whether it holds there or not."""
    amounts = np.zeros((len(problem.lines), *problem.demand.shape))
    for step in steps:
        lot = step.lot
        amounts[lot.line, lot.item, lot.period] += {
            "hours": lot.quantity * problem.lines[lot.line].unit_time[lot.item],
            "changeovers": step.changes,
            "changeover_hours": step.start - step.begins,
        }.get(limit.of, lot.quantity)
    amounts = (amounts > 0 if limit.of == "running" else amounts)[
        [own[0] for own in _counted(problem, limit)]
    ]
    by_item = stock.clip(0) if limit.of == "stock" else amounts.sum(axis=0)
    return np.asarray(limit.weights(problem.items) @ by_item)


def _rolled(problem: Plant, limit: Limit, past: Past) -> Limit | None:
    """A total keeps what is left of it. A limit whose periods are all past is gone."""
    own = limit.periods_of(problem.n_periods)
    gone = [t - 1 for t in own if t <= past.periods]
    if len(gone) == len(own):
        return None
    used = float(use_by_period(problem, limit, past.steps, past.stock)[gone].sum()) if limit.total else 0.0

    def left(level: Any) -> Any:
        if isinstance(level, tuple):
            return level[len(gone) :]
        return (
            level
            if level is None or not used
            else significant(max(0.0, cleared(level - used, level)), SUM_DIGITS)
        )

    later = limit.periods and tuple(t - past.periods for t in own[len(gone) :])
    return replace(limit, periods=later, at_most=left(limit.at_most), at_least=left(limit.at_least))
