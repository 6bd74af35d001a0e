"""Our strengthened arc model, for every rule and any number of lines.

It has FP's changeover variables, with one light flow against subtours in place of one per item, and
start-up cover rows in place of the facility-location variables. With several lines, each line's variables
are in the block `model.line[name]`.
"""

from collections.abc import Collection

from pyomo.core import ConcreteModel

from models.constraints.big_m import Prune
from models.constraints.changeovers import add_changeovers, add_entries, add_single_flow
from models.constraints.covers import add_startup_covers
from models.constraints.data import ItemData, LineData
from models.constraints.frame import add_line_blocks, add_objective, line_blocks, new_model
from models.constraints.of_rules import add_line_rules, add_plant_rules
from models.constraints.production import add_capacity, add_production
from models.constraints.readout import losses_from, lots_from_changeovers, values_of
from models.constraints.stock import add_stock
from models.fields.numbers import Array
from models.lots import Entry
from models.problems.capacitated import CapacitatedProblem

COVER_REACH = 6


def build(
    problem: CapacitatedProblem,
    prune: Prune = True,
    arcs: Array | None = None,
    flow: bool = True,
    covers: bool = True,
    rules: Collection[str] | None = None,
    idle: bool = False,
) -> ConcreteModel:
    """`arcs` is a mask by [line, period, from, to] of the changeovers to have; by default, all.

    The `flow` and the `covers` can be left out by a caller that adds them as cuts, and so can the rows of
    all but these `rules`. `idle` adds variables that some cuts need.
    """
    data = ItemData(problem, prune)
    lines = [LineData(problem, position, prune) for position in range(len(problem.lines))]
    model = new_model(problem, "arc")
    blocks = add_line_blocks(model, lines)
    costs = []
    for block, line in zip(blocks, lines, strict=True):
        chosen = line.arcs(None if arcs is None else arcs[line.position])
        costs += [add_production(block, line), add_capacity(block, line, idle)]
        add_entries(block, line)
        costs.append(add_changeovers(block, line, chosen))
        costs.append(add_line_rules(block, line, rules))
        if flow:
            add_single_flow(block)
    costs.append(add_stock(model, data, blocks))
    costs.append(add_plant_rules(model, data, blocks, rules))
    if covers:
        add_startup_covers(model, data, blocks, COVER_REACH)
    add_objective(model, costs)
    return model


def read_lots(model: ConcreteModel, problem: CapacitatedProblem) -> list[Entry]:
    lots = lots_from_changeovers(map(values_of, line_blocks(model)), problem)
    return [*lots, *losses_from(values_of(model), problem)]
