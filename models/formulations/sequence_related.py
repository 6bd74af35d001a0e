"""The sequence-related model of Haase and Kimms, as Kovács, Brown and Tarim describe it in section 3.

`uses[s, t]` is the paper's v: period t runs the efficient sequence `pools[t][s]`. It is the only choice.
`on` and `carried` follow from it, so they are continuous here. The rest is as in the item-related model.
"""

from typing import Any

import numpy as np
from pyomo.environ import Block, ConcreteModel, UnitInterval

from models.capacitated import CapacitatedProblem
from models.families.frame import add_objective, new_model
from models.families.production import add_capacity, add_production, add_zero_switch
from models.families.sequences import add_sequences, chosen, chosen_orders
from models.families.stock import add_stock
from models.lots import Lot
from models.readout import lots_from_orders
from models.tables import ItemTables, LineTables
from preprocessing.sequences import efficient_sequences


def build(problem: CapacitatedProblem, prune: bool = True) -> ConcreteModel:
    data, line = ItemTables(problem, prune), LineTables(problem, prune=prune)
    model = new_model(problem, "sequence-related")
    numbered = efficient_sequences(line.line.setup_time).orders()
    orders = [[problem.items[number] for number in order] for order in numbered]
    costs = [
        add_production(model, line),
        add_stock(model, data, [model]),
        add_capacity(model, line),
        add_sequences(model, line, dict.fromkeys(model.periods, orders)),
    ]

    @model.Constraint(model.products, model.periods)
    def sequence_holds(m: Block, i: str, t: int) -> Any:
        return m.on[i, t] == chosen(m, t, lambda order: i in order)

    model.on.domain = model.carried.domain = UnitInterval
    add_zero_switch(model, data)
    add_objective(model, costs)
    return model


def read_lots(model: ConcreteModel, problem: CapacitatedProblem) -> list[Lot]:
    return lots_from_orders(model, problem, chosen_orders(model))


def warm_up() -> None:
    efficient_sequences(1 - np.eye(2))
