"""The pricing problem of FS: a prize-collecting walk (Guimarães, Klabjan and Almada-Lobo, appendix C).

It is one period of FP without production, so it has FP's rows: χ is `changeovers`, with `carried` for the arcs
from the source and to the sink; y is `set_up`, and y' is `on`. (C.10) here has the inflow from the source.
"""

from typing import Any, NamedTuple

from pyomo.core import Binary, Block, ConcreteModel, Objective, Var, quicksum

from models.constraints.changeovers import add_changeovers, add_entries, add_flow_per_item
from models.constraints.data import LineData, keyed
from models.constraints.frame import new_model
from models.constraints.production import add_production
from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem


class WalkPrices(NamedTuple):
    """The costs c of the arcs between items, from the source and to the sink, and the prizes ρ."""

    arc: Array
    first: Array
    last: Array
    prize: Array
    most_entries: Array


def build(problem: CapacitatedProblem, prices: WalkPrices) -> ConcreteModel:
    items, machine = problem.items, problem.lines[0]
    ample = float(machine.setup_time.max() * prices.most_entries.sum() + 1)
    matrices = {"setup_time": machine.setup_time, "setup_cost": machine.setup_cost}
    one_period = CapacitatedProblem(
        items=items, demand=[[0]] * len(items), holding_cost=0, capacity=ample, **matrices
    )
    line = LineData(one_period)
    line.most_entries = keyed(prices.most_entries, items, [1])
    model = new_model(one_period, "prize-collecting walk")
    add_production(model, line)  # C.3, C.4
    add_entries(model, line)  # C.12, C.13
    add_changeovers(model, line, line.arcs())  # C.2
    add_flow_per_item(model)  # C.8–C.11
    model.set_up = Var(model.products, domain=Binary)

    @model.Constraint(model.products)
    def prize_needs_entry(m: Block, i: str) -> Any:  # C.5
        return m.set_up[i] <= m.entries[i, 1]

    @model.Constraint(model.products)
    def entry_takes_prize(m: Block, i: str) -> Any:  # C.6
        return m.entries[i, 1] <= line.most_entries[i, 1] * m.set_up[i]

    arc, (first, last, prize) = (
        keyed(prices.arc, items, items),
        (keyed(values, items) for values in prices[1:4]),
    )
    ends = quicksum(
        first[i] * model.carried[i, 0] + last[i] * model.carried[i, 1] - prize[i] * model.set_up[i]
        for i in items
    )
    model.objective = Objective(
        expr=ends + quicksum(arc[i, j] * model.changeovers[i, j, t] for i, j, t in model.arcs)
    )  # C.1
    return model
