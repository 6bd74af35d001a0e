"""Stock: its balance and its cost, with backlog, safety stock and the storage limit."""

from typing import Any

from pyomo.environ import Binary, Block, ConcreteModel, Var, quicksum

from models.tables import ItemTables
from preprocessing.tolerance import excess


def add_stock(model: ConcreteModel, data: ItemTables, lines: list[Block]) -> Any:
    """`stock[i, t]` and `backlog[i, t]` at the end of each period (Kovács et al., 2 and 2a). Returns their cost."""
    problem, most_stock = data.problem, _most_stock(model, data, lines)
    model.stock = Var(model.products, model.periods, bounds=lambda _, i, t: (0, most_stock[i, t]))
    cost = quicksum(data.holding_cost[i] * model.stock[i, t] for i, t in model.stock)
    if data.backlog_cost:
        model.backlog = Var(model.products, model.periods, bounds=lambda _, i, t: (0, data.due_by[i, t]))
        cost += quicksum(data.backlog_cost[i] * model.backlog[i, t] for i, t in model.backlog)
        if not problem.final_backlog:
            for i in model.products:
                model.backlog[i, problem.n_periods].setub(0)

    @model.Constraint(model.products, model.periods)
    def stock_balance(m: Block, i: str, t: int) -> Any:
        opening = m.stock[i, t - 1] - owed(m, i, t - 1) if t > 1 else data.initial_stock[i]
        made = sum(line.made[i, t] for line in lines if i in line.products)
        return opening + made - data.demand[i, t] == m.stock[i, t] - owed(m, i, t)

    if problem.storage_limit is not None:

        @model.Constraint(model.periods)
        def storage_limit(m: Block, t: int) -> Any:
            return quicksum(m.stock[i, t] for i in m.products) <= problem.storage_limit

    return cost + _add_safety_stock(model, data) if "safety_stock" in problem.features else cost


def _most_stock(model: ConcreteModel, data: ItemTables, lines: list[Block]) -> dict[tuple[str, int], float]:
    most = {}
    for i in model.products:
        supply, due = data.initial_stock[i], 0.0
        for t in model.periods:
            supply += sum(line.made[i, t].ub for line in lines if i in line.products)
            due += data.demand[i, t]
            most[i, t] = min(float(excess(supply, due)), data.useful_stock[i, t])
    return most


def owed(model: Block, i: str, t: int) -> Any:
    """The backlog, which is 0 where nothing may be late."""
    return model.backlog[i, t] if hasattr(model, "backlog") else 0


def _add_safety_stock(model: ConcreteModel, data: ItemTables) -> Any:
    guarded = [i for i in model.products if data.safety_stock[i] * data.safety_cost[i] > 0]
    model.shortfall = Var(guarded, model.periods, bounds=lambda _, i, t: (0, data.safety_stock[i]))

    @model.Constraint(guarded, model.periods)
    def safety_stock(m: Block, i: str, t: int) -> Any:
        return m.stock[i, t] + m.shortfall[i, t] >= data.safety_stock[i]

    # Where the safety cost is high, a model would hold and owe an item at once to dodge it.
    dodging = [
        i for i in guarded if data.safety_cost[i] > data.holding_cost[i] + data.backlog_cost.get(i, 1e99)
    ]
    model.is_late = Var(dodging, model.periods, domain=Binary)

    @model.Constraint(dodging, model.periods)
    def owed_only_if_late(m: Block, i: str, t: int) -> Any:
        return m.backlog[i, t] <= data.due_by[i, t] * m.is_late[i, t]

    @model.Constraint(dodging, model.periods)
    def no_safety_stock_if_late(m: Block, i: str, t: int) -> Any:
        return m.shortfall[i, t] >= data.safety_stock[i] * m.is_late[i, t]

    return quicksum(data.safety_cost[i] * model.shortfall[i, t] for i, t in model.shortfall)
