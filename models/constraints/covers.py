"""Rows that tie demand to setups, and so tighten the LP."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pyomo.core import Block, ConcreteModel, NonNegativeReals, Var, quicksum

from models.constraints.clock import skipped_when_late
from models.constraints.data import ItemData
from models.problems.requirements import requirements
from models.rules.backlog import owed


def add_facility_location(model: ConcreteModel, data: ItemData) -> None:
    """`serves[i, t, l]` is made in t for the demand of l (Guimarães et al., B.2 and B.4).

    `made` may exceed what it serves, because a minimum lot can force a surplus.
    """
    periods = list(model.periods)
    due = [(i, u) for i in model.products for u in periods if data.net_demand[i, u] > 0]
    pairs = [(i, t, u) for i, u in due for t in periods if t <= u or data.backlog_cost]
    model.serves = Var(pairs, domain=NonNegativeReals)

    def served(i: str, made_in: Any, due_in: Any) -> Any:
        return quicksum(model.serves[i, t, u] for t in made_in for u in due_in if (i, t, u) in model.serves)

    @model.Constraint(due)
    @skipped_when_late
    def demand_met(m: Block, i: str, u: int) -> Any:
        return served(i, periods, [u]) == data.net_demand[i, u]

    @model.Constraint(pairs)
    @skipped_when_late
    def serves_only_if_on(m: Block, i: str, t: int, u: int) -> Any:
        return m.serves[i, t, u] <= data.net_demand[i, u] * m.on[i, t]

    @model.Constraint(model.products, periods)
    @skipped_when_late
    def made_covers_served(m: Block, i: str, t: int) -> Any:
        return m.made[i, t] >= served(i, [t], periods)

    @model.Constraint(list(data.backlog_cost), periods)
    @skipped_when_late
    def late_is_backlog(m: Block, i: str, t: int) -> Any:
        return m.backlog[i, t] >= served(i, periods[t:], periods[:t])


def add_startup_covers(model: ConcreteModel, data: ItemData, lines: list[Block], reach: int) -> None:
    """The demand of t..l comes from stock, or is late, unless a line is on in t or changes to the item by l.

    Each changeover is weighted by the demand still to come. `reach` is the longest span in periods.
    Demand, stock and lateness are those of `models.problems.requirements`.
    """
    needs, last = requirements(data.problem), len(model.periods)
    due, offset = (data.keyed(values, "item", "period") for values in (needs.due, needs.offset))
    head_start, makers = (
        data.keyed(needs.head_start, "item"),
        {i: [own for own in lines if i in own.products] for i in data.items},
    )
    contents = dict(zip(data.items, needs.contents, strict=True))
    spans = [
        (i, t, u)
        for (i, u), amount in due.items()
        if amount > 0 and makers[i]
        for t in range(max(1, u - reach + 1), u + 1)
    ]

    def echelon(i: str, t: int, own: Callable[[str, int], Any]) -> Any:
        return sum(size * own(data.items[k], min(t + lag, last)) for (k, lag), size in contents[i].items())

    def spared(i: str, t: int, u: int) -> Any:
        return sum(
            size * data.flow_in(model, data.items[k], v, sign=1)
            for (k, lag), size in contents[i].items()
            for v in range(t + lag * (t > 1), min(u + lag, last) + 1)
        )

    @model.Constraint(spans)
    @skipped_when_late
    def startup_cover(m: Block, i: str, t: int, u: int) -> Any:
        to_come = {v: sum(due[i, w] for w in range(v, u + 1)) for v in range(t, u + 1)}
        setups = quicksum(
            to_come[v] * (line.on[i, v] if v == t else line.entries[i, v])
            for line in makers[i]
            for v in to_come
        )
        held = echelon(i, t - 1, lambda k, v: m.stock[k, v] - offset[k, v]) if t > 1 else head_start[i]
        late = sum(echelon(i, v, partial(owed, m)) for v in to_come if due[i, v] > 0)
        return held + late + (spared(i, t, u) if data.most_flows else 0) + setups >= to_come[t]
