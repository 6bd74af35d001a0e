"""The hybrid of Guimarães, Klabjan and Almada-Lobo, section 2.2: FS in the first periods, and FP after them.

`carried`, the paper's Z, links the two. See `fs` and `fp` for the names.
"""

from typing import Any

from pyomo.core import Binary, Block, ConcreteModel, NonNegativeIntegers, Var

from models.constraints.changeovers import add_changeovers, add_entries, add_flow_per_item
from models.constraints.clock import skipped_when_late
from models.constraints.covers import add_facility_location
from models.constraints.data import ItemData, LineData
from models.constraints.frame import add_objective, new_model
from models.constraints.of_rules import add_line_rules, add_plant_rules
from models.constraints.production import add_capacity, add_production
from models.constraints.readout import euler_orders, lots_from_orders, values_of
from models.constraints.sequences import Pools, add_sequences, chosen, chosen_orders
from models.constraints.stock import add_stock
from models.formulations.sequence_pools import pools_for
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem


def build(problem: CapacitatedProblem, prune: bool = True, sequence_periods: int = 2) -> ConcreteModel:
    pools, complete = pools_for(problem, range(1, min(sequence_periods, problem.n_periods) + 1), prune)
    model = build_over(problem, pools, prune)
    model.is_restriction = bool(pools) and not complete
    return model


def build_over(
    problem: CapacitatedProblem, pools: Pools, prune: bool = True, flows: bool = True
) -> ConcreteModel:
    """FS in the periods that have a pool. Without `flows`, the others only estimate what lies ahead."""
    data, line = ItemData(problem, prune), LineData(problem, prune=prune)
    model = new_model(problem, "fs" if len(pools) == problem.n_periods else "fs-fp")
    costs = [add_production(model, line), add_stock(model, data, [model]), add_capacity(model, line)]  # 3, 7
    add_entries(model, line)
    costs.append(add_sequences(model, line, pools))  # 5, 6
    _add_setups_of_sequences(model)  # 8, 9
    arc_periods = [t for t in model.periods if t not in pools]
    costs.append(
        add_changeovers(model, line, [arc for arc in line.arcs() if arc[2] not in pools], arc_periods)
    )
    if flows:
        add_flow_per_item(model)
    add_facility_location(model, data)  # 2, 4
    costs.append(add_line_rules(model, line))  # appendix A, the lot limits
    costs.append(add_plant_rules(model, data, [model]))
    add_objective(model, costs)  # 1
    return model


def _add_setups_of_sequences(model: ConcreteModel) -> None:
    periods = list(model.pools)
    model.set_up = Var(model.products, periods, domain=Binary)
    for i, t in model.set_up:
        model.entries[i, t].domain = NonNegativeIntegers

    @model.Constraint(model.products, periods)
    @skipped_when_late
    def sequence_sets_up(m: Block, i: str, t: int) -> Any:
        return chosen(m, t, lambda order: i in order[1:]) - m.set_up[i, t] == 0

    @model.Constraint(model.products, periods)
    @skipped_when_late
    def sequence_entries(m: Block, i: str, t: int) -> Any:
        return chosen(m, t, lambda order: order[1:].count(i)) - m.entries[i, t] == 0

    @model.Constraint(model.products, periods)
    def on_needs_set_up(m: Block, i: str, t: int) -> Any:
        return m.on[i, t] <= m.set_up[i, t] + m.carried[i, t - 1]


def read_lots(model: ConcreteModel, problem: CapacitatedProblem) -> list[Lot]:
    values = values_of(model)
    return lots_from_orders(values, problem, chosen_orders(model) | euler_orders(values, model.arc_periods))
