"""Rows that tie demand to setups, and so tighten the LP."""

from typing import Any

from pyomo.core import Block, ConcreteModel, Constraint, NonNegativeReals, Var, quicksum

from models.constraints.clock import skipped_when_late
from models.constraints.data import ItemData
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
    """
    last = len(model.periods)
    spans = [
        (i, t, u)
        for (i, u), amount in data.net_demand.items()
        if amount > 0
        for t in range(max(1, u - reach + 1), min(u, last) + 1)
    ]

    @model.Constraint(spans)
    @skipped_when_late
    def startup_cover(m: Block, i: str, t: int, u: int) -> Any:
        to_come = {v: sum(data.net_demand[i, w] for w in range(v, u + 1)) for v in range(t, u + 1)}
        makers = [line for line in lines if i in line.products]
        setups = quicksum(
            to_come[v] * (line.on[i, v] if v == t else line.entries[i, v]) for line in makers for v in to_come
        )
        # Opening stock that is still left is no help here: the demand is net of it.
        held = m.stock[i, t - 1] - data.opening_left[i, t - 1] if t > 1 else 0
        late = sum(owed(m, i, v) for v in to_come if data.net_demand[i, v] > 0)
        row = held + late + setups >= to_come[t]
        return row if row is not False else Constraint.Infeasible
