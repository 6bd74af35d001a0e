"""The sequence-related model of Haase and Kimms, as Kovács, Brown and Tarim describe it in section 3.

`uses[s, t]` is the paper's v: period t runs the efficient sequence `orders[s]`. It is the only choice.
`on` and `carried` follow from it, so they are continuous here. The rest is as in the item-related model.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from pyomo.environ import Binary, Block, ConcreteModel, UnitInterval, Var, quicksum

from models.capacitated import CapacitatedProblem
from models.families.frame import add_objective, new_model
from models.families.production import add_capacity, add_production, add_zero_switch
from models.families.stock import add_stock
from models.plan import Lot
from models.readout import Order, amount, lots_from_orders
from models.tables import ItemTables, LineTables
from preprocessing.sequences import efficient_sequences


def build(problem: CapacitatedProblem, prune: bool = True) -> ConcreteModel:
    data, line = ItemTables(problem, prune), LineTables(problem, prune=prune)
    model = new_model(problem, "sequence-related")
    numbered = efficient_sequences(line.line.setup_time).orders()
    model.orders = [[problem.items[number] for number in order] for order in numbered]
    costs = [
        add_production(model, line),
        add_stock(model, data, [model]),
        add_capacity(model, line),
        _add_choice_of_sequence(model, line, model.orders),
    ]
    model.on.domain = model.carried.domain = UnitInterval
    add_zero_switch(model, data)
    add_objective(model, costs)
    return model


def _add_choice_of_sequence(model: ConcreteModel, line: LineTables, orders: list[Order]) -> Any:
    model.uses = Var(range(len(orders)), model.periods, domain=Binary)
    time = [sum(line.setup_time[pair] for pair in pairwise(order)) for order in orders]
    cost = [sum(line.setup_cost[pair] for pair in pairwise(order)) for order in orders]

    @model.Constraint(model.products, model.periods)
    def sequence_starts(m: Block, i: str, t: int) -> Any:
        return m.carried[i, t - 1] == quicksum(
            m.uses[s, t] for s, order in enumerate(orders) if order[0] == i
        )

    @model.Constraint(model.products, model.periods)
    def sequence_ends(m: Block, i: str, t: int) -> Any:
        return m.carried[i, t] == quicksum(m.uses[s, t] for s, order in enumerate(orders) if order[-1] == i)

    @model.Constraint(model.products, model.periods)
    def sequence_holds(m: Block, i: str, t: int) -> Any:
        return m.on[i, t] == quicksum(m.uses[s, t] for s, order in enumerate(orders) if i in order)

    @model.Constraint(model.periods)
    def sequence_time(m: Block, t: int) -> Any:
        return m.changeover_time[t] == quicksum(spent * m.uses[s, t] for s, spent in enumerate(time))

    return quicksum(cost[s] * model.uses[s, t] for s, t in model.uses)


def read_lots(model: ConcreteModel, problem: CapacitatedProblem) -> list[Lot]:
    orders = {t: model.orders[s] for (s, t), used in model.uses.items() if amount(used) > 0.5}
    return lots_from_orders(model, problem, orders)


def warm_up() -> None:
    efficient_sequences(1 - np.eye(2))
