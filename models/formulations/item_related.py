"""The item-related model (Kovács, Brown and Tarim, section 5.2).

| Paper | Here |
|---|---|
| x, s, b | `made[i, t]`, `stock[i, t]`, `backlog[i, t]` |
| y, z, w | `on[i, t]`, `carried[i, t]`, `set_up[i, t]` |
| u | `changeover_time[t]` |
| q, r | recovered from the matrices |
"""

from itertools import combinations, permutations
from typing import Any

import numpy as np
from pyomo.core import Block, ConcreteModel, Var, quicksum
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from models.constraints.clock import skipped_when_late
from models.constraints.data import ItemData, LineData, keyed
from models.constraints.frame import add_objective, new_model
from models.constraints.of_rules import add_plant_rules
from models.constraints.production import add_capacity, add_production
from models.constraints.readout import carried_items, lots_from_orders, values_of
from models.constraints.stock import add_stock
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from models.rules.backlog import owed
from preprocessing.sequences import efficient_sequences
from preprocessing.tightening import SetupRows, setup_rows
from preprocessing.triangle import split_setup_cost


def build(problem: CapacitatedProblem, prune: bool = True, tighten: bool = True) -> ConcreteModel:
    data, line = ItemData(problem, prune), LineData(problem, prune=prune)
    model = new_model(problem, "item-related")
    costs = [
        add_production(model, line),  # 3, 5, 6, 7
        add_stock(model, data, [model]),  # 2, 2a
        add_capacity(model, line),  # 4
        _add_setups(model, line),  # 8, 9
    ]
    _add_setup_times(model, setup_rows(efficient_sequences(line.line.setup_time), tighten))  # 10
    _add_valid_inequalities(model, line, data)  # 11, 11a, 12
    costs.append(add_plant_rules(model, data, [model]))  # 13, the zero-switch rule
    add_objective(model, costs)  # 1, 1a
    return model


def _add_setups(model: ConcreteModel, line: LineData) -> Any:
    model.set_up = Var(model.products, model.periods, bounds=(0, 1))

    @model.Constraint(model.products, model.periods)
    def setup_unless_first(m: Block, i: str, t: int) -> Any:
        return m.set_up[i, t] >= m.on[i, t] - m.carried[i, t - 1]

    @model.Constraint(list(permutations(model.products, 2)), model.periods)
    def setup_if_last_of_several(m: Block, i: str, other: str, t: int) -> Any:
        return m.set_up[i, t] >= m.carried[i, t] + m.on[other, t] - 1

    split = split_setup_cost(line.line.setup_cost, line.line.setup_time)
    if split is None:
        raise ValueError("the setup costs are not of the form q[to] + r × time")
    q, r = keyed(split[0], line.items), split[1]
    return quicksum(q[i] * model.set_up[i, t] for i, t in model.set_up) + r * quicksum(
        model.changeover_time.values()
    )


def _add_setup_times(model: ConcreteModel, rows: SetupRows) -> None:
    scenario = {t: [*model.on[:, t], *model.carried[:, t - 1], *model.carried[:, t]] for t in model.periods}

    @model.Constraint(model.periods, range(len(rows)))
    @skipped_when_late
    def setup_time(m: Block, t: int, k: int) -> Any:
        coefficients = [*rows.member[k].tolist(), *rows.first[k].tolist(), *rows.last[k].tolist()]
        terms = [
            MonomialTermExpression(term) for term in zip(coefficients, scenario[t], strict=True) if term[0]
        ]
        return m.changeover_time[t] >= LinearExpression([float(rows.constant[k]), *terms])


def _add_valid_inequalities(model: ConcreteModel, line: LineData, data: ItemData) -> None:
    @model.Constraint(model.products, model.periods)
    def stock_unless_on(m: Block, i: str, t: int) -> Any:
        opening = m.stock[i, t - 1] if t > 1 else data.initial_stock[i]
        return data.demand[i, t] * m.on[i, t] + opening + owed(m, i, t) >= data.demand[i, t]

    @model.Constraint(list(combinations(model.products, 2)), model.periods)
    def two_items_take_time(m: Block, i: str, j: str, t: int) -> Any:
        quicker = min(line.setup_time[i, j], line.setup_time[j, i])
        return m.changeover_time[t] >= (m.on[i, t] + m.on[j, t] - 1) * quicker


def read_lots(model: ConcreteModel, problem: CapacitatedProblem) -> list[Lot]:
    sequences, items = efficient_sequences(problem.lines[0].setup_time), problem.items
    values = values_of(model)
    orders, carried = {}, carried_items(values)
    for t in model.periods:
        members = sum(1 << number for number, i in enumerate(items) if values("on")[i, t] > 0.5)
        first, last = (items.index(carried[end]) for end in (t - 1, t))
        orders[t] = [items[number] for number in sequences.order(first, last, members)]
    return lots_from_orders(values, problem, orders)


def warm_up() -> None:
    setup_rows(efficient_sequences(1 - np.eye(2)))
