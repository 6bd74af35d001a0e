"""Our strengthened arc model, for every rule and any number of lines.

It has FP's changeover variables, with one light flow against subtours in place of one per item, and
start-up cover rows in place of the facility-location variables. With several lines, each line's variables
are in the block `model.line[name]`.
"""

from pyomo.environ import ConcreteModel

from models.capacitated import CapacitatedProblem
from models.families.changeovers import add_changeovers, add_entries, add_single_flow
from models.families.covers import add_startup_covers
from models.families.frame import add_line_blocks, add_objective, line_blocks, new_model
from models.families.lot_limits import add_lot_limits
from models.families.production import add_capacity, add_production, add_released_orders, add_zero_switch
from models.families.stock import add_stock
from models.lots import Lot
from models.numbers import Array
from models.readout import euler_orders, lots_from_orders
from models.tables import ItemTables, LineTables

COVER_REACH = 6


def build(
    problem: CapacitatedProblem,
    prune: bool = True,
    arcs: Array | None = None,
    flow: bool = True,
    covers: bool = True,
) -> ConcreteModel:
    """`arcs` is a mask by [line, period, from, to] of the changeovers to have; by default, all.

    The `flow` and the `covers` can be left out by a caller that adds them as cuts.
    """
    data = ItemTables(problem, prune)
    lines = [LineTables(problem, position, prune) for position in range(len(problem.lines))]
    model = new_model(problem, "arc")
    blocks = add_line_blocks(model, lines)
    costs = []
    for block, line in zip(blocks, lines, strict=True):
        chosen = line.arcs(None if arcs is None else arcs[line.position])
        costs += [add_production(block, line), add_capacity(block, line)]
        add_entries(block, line)
        costs.append(add_changeovers(block, line, chosen))
        add_lot_limits(block, line)
        add_released_orders(block, line)
        if flow:
            add_single_flow(block)
    costs.append(add_stock(model, data, blocks))
    add_zero_switch(blocks[0], data)
    if covers:
        add_startup_covers(model, data, blocks, COVER_REACH)
    add_objective(model, costs)
    return model


def read_lots(model: ConcreteModel, problem: CapacitatedProblem) -> list[Lot]:
    return [
        lot
        for position, block in enumerate(line_blocks(model))
        for lot in lots_from_orders(block, problem, euler_orders(block), position)
    ]
