"""The sequence-related model of Haase and Kimms, as Kovács, Brown and Tarim describe it in section 3.

`uses[s, t]` is the paper's v: period t runs the efficient sequence `pools[t][s]`. It is the only choice.
`on` and `carried` follow from it, so they are continuous here. The rest is as in the item-related model.
"""

from typing import Any

import numpy as np
from pyomo.core import Block, ConcreteModel, UnitInterval

from models.constraints.clock import skipped_when_late
from models.constraints.data import ItemData, LineData
from models.constraints.frame import add_objective, new_model
from models.constraints.of_rules import add_plant_rules
from models.constraints.production import add_capacity, add_production
from models.constraints.readout import lots_from_orders, values_of
from models.constraints.sequences import add_sequences, chosen, chosen_orders
from models.constraints.stock import add_stock
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from preprocessing.sequences import efficient_sequences


def build(problem: CapacitatedProblem, prune: bool = True) -> ConcreteModel:
    data, line = ItemData(problem, prune), LineData(problem, prune=prune)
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
    @skipped_when_late
    def sequence_holds(m: Block, i: str, t: int) -> Any:
        return m.on[i, t] == chosen(m, t, lambda order: i in order)

    model.on.domain = model.carried.domain = UnitInterval
    costs.append(add_plant_rules(model, data, [model]))
    add_objective(model, costs)
    return model


def read_lots(model: ConcreteModel, problem: CapacitatedProblem) -> list[Lot]:
    return lots_from_orders(values_of(model), problem, chosen_orders(model))


def warm_up() -> None:
    efficient_sequences(1 - np.eye(2))
