"""Stock: its balance and its cost."""

from math import inf
from typing import Any

from pyomo.core import Block, ConcreteModel, Var, quicksum

from models.constraints.clock import skipped_when_late
from models.constraints.data import ItemData
from models.constraints.of_rules import add_supply


def add_stock(model: ConcreteModel, data: ItemData, lines: list[Block]) -> Any:
    """`stock[i, t]` at the end of each period (Kovács et al., 2, and with backlog 2a).

    Returns its cost, with that of any supply that the rules add.
    """
    add_stock_variables(model, data)
    supply = add_supply(model, data)

    @model.Constraint(model.products, model.periods)
    @skipped_when_late
    def stock_balance(m: Block, i: str, t: int) -> Any:
        opening = m.stock[i, t - 1] if t > 1 else data.initial_stock[i]
        made = sum(line.made[i, t] for line in lines if i in line.products)
        return opening + made + supply.at((i, t)) + data.flow_in(m, i, t) - data.demand[i, t] == m.stock[i, t]

    costs = [quicksum(data.holding_cost[i] * model.stock[i, t] for i, t in model.stock), supply.cost]
    for flow, rule in data.problem.flows.items():
        each = data.keyed(rule.flow_cost(data.problem), "item")
        costs.append(quicksum(each[i] * amount for (i, _), amount in getattr(model, flow.name).items()))
    return quicksum(costs)


def add_stock_variables(model: ConcreteModel, data: ItemData) -> None:
    model.stock = Var(model.products, model.periods, bounds=lambda _, i, t: (0, data.most_stock[i, t]))
    for flow, rule in data.problem.flows.items():
        items = [i for i, cost in data.keyed(rule.flow_cost(data.problem), "item").items() if cost < inf]
        model.add_component(flow.name, amounts := Var(items, model.periods))
        for key, amount in amounts.items():
            amount.bounds = (0, data.most_flows[flow][key])
