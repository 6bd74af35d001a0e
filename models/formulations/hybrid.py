"""The hybrid of Guimarães, Klabjan and Almada-Lobo, section 2.2: FS in the first periods, and FP after them.

`carried`, the paper's Z, links the two. See `fs` and `fp` for the names.
"""

from typing import Any

from pyomo.environ import Binary, Block, ConcreteModel, NonNegativeIntegers, Var

from models.capacitated import CapacitatedProblem
from models.families.changeovers import add_changeovers, add_entries, add_flow_per_item
from models.families.covers import add_facility_location
from models.families.frame import add_objective, new_model
from models.families.lot_limits import add_lot_limits
from models.families.production import add_capacity, add_production, add_zero_switch
from models.families.sequences import Pools, add_sequences, chosen, chosen_orders
from models.families.stock import add_stock
from models.lots import Lot
from models.pools import pools_for
from models.readout import euler_orders, lots_from_orders
from models.tables import ItemTables, LineTables


def build(problem: CapacitatedProblem, prune: bool = True, sequence_periods: int = 2) -> ConcreteModel:
    pools, complete = pools_for(problem, range(1, min(sequence_periods, problem.n_periods) + 1), prune)
    model = build_over(problem, pools, prune)
    model.is_restriction = bool(pools) and not complete
    return model


def build_over(
    problem: CapacitatedProblem, pools: Pools, prune: bool = True, flows: bool = True
) -> ConcreteModel:
    """FS in the periods that have a pool. Without `flows`, the others only estimate what lies ahead."""
    data, line = ItemTables(problem, prune), LineTables(problem, prune=prune)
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
    add_lot_limits(model, line)  # appendix A
    add_zero_switch(model, data)
    add_objective(model, costs)  # 1
    return model


def _add_setups_of_sequences(model: ConcreteModel) -> None:
    periods = list(model.pools)
    model.set_up = Var(model.products, periods, domain=Binary)
    for i, t in model.set_up:
        model.entries[i, t].domain = NonNegativeIntegers

    @model.Constraint(model.products, periods)
    def sequence_sets_up(m: Block, i: str, t: int) -> Any:
        return chosen(m, t, lambda order: i in order[1:]) - m.set_up[i, t] == 0

    @model.Constraint(model.products, periods)
    def sequence_entries(m: Block, i: str, t: int) -> Any:
        return chosen(m, t, lambda order: order[1:].count(i)) - m.entries[i, t] == 0

    @model.Constraint(model.products, periods)
    def on_needs_set_up(m: Block, i: str, t: int) -> Any:
        return m.on[i, t] <= m.set_up[i, t] + m.carried[i, t - 1]


def read_lots(model: ConcreteModel, problem: CapacitatedProblem) -> list[Lot]:
    return lots_from_orders(model, problem, chosen_orders(model) | euler_orders(model))
