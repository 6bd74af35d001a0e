"""FP, the compact model for non-triangular setups (Guimarães, Klabjan and Almada-Lobo, appendix B).

| Paper | Here |
|---|---|
| X(i, t, l) | `serves[i, t, l]`; `made[i, t]` is their sum and any surplus |
| T(i, j, t) | `changeovers[i, j, t]` |
| G(i, t), Z(i, t) | `on[i, t]`, `carried[i, t - 1]` |
| f(i, j, k, t), f(0, j, k, t) | `flow[i, j, t, k]`, `source_flow[j, t, k]` |
| setupmax | `models.constraints.big_m.most_entries` |

Holding cost is charged on `stock`, which equals the term of (B.1) and also prices surplus and opening stock.
"""

from pyomo.core import ConcreteModel

from models.constraints.changeovers import add_changeovers, add_entries, add_flow_per_item
from models.constraints.covers import add_facility_location
from models.constraints.data import ItemData, LineData
from models.constraints.frame import add_objective, new_model
from models.constraints.of_rules import add_line_rules, add_plant_rules
from models.constraints.production import add_capacity, add_production
from models.constraints.readout import lots_from_changeovers, values_of
from models.constraints.stock import add_stock
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem


def build(problem: CapacitatedProblem, prune: bool = True) -> ConcreteModel:
    data, line = ItemData(problem, prune), LineData(problem, prune=prune)
    model = new_model(problem, "fp")
    costs = [
        add_production(model, line),  # B.6
        add_stock(model, data, [model]),
        add_capacity(model, line),  # B.3
    ]
    add_entries(model, line)  # B.7, B.8
    costs.append(add_changeovers(model, line, line.arcs()))  # B.5
    add_facility_location(model, data)  # B.2, B.4
    add_flow_per_item(model)  # B.9–B.13
    costs.append(add_line_rules(model, line))  # appendix A, the lot limits
    costs.append(add_plant_rules(model, data, [model]))
    add_objective(model, costs)  # B.1
    return model


def read_lots(model: ConcreteModel, problem: CapacitatedProblem) -> list[Lot]:
    return lots_from_changeovers([values_of(model)], problem)
