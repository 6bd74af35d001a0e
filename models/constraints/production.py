"""What a line makes, which item it carries from period to period, and the time that this takes."""

from typing import Any

from pyomo.core import Binary, Block, RangeSet, Var, quicksum

from models.constraints.clock import skipped_when_late
from models.constraints.data import LineData
from models.constraints.of_rules import add_extra_time, add_line_variables
from models.steps import spells


def add_production_variables(block: Block, line: LineData) -> None:
    """`made[i, t]` is the amount. `on[i, t]`: the line is set up for i at some time in t.

    `carried[i, t]`: it is set up for i as t ends; `carried[i, 0]` is the initial setup.
    `changeover_time[t]` is left for the formulation to tie to the order of items.
    """
    block.period_ends = RangeSet(0, len(block.periods))
    block.made = Var(block.products, block.periods, bounds=lambda _, i, t: (0, line.most_made[i, t]))
    block.on = Var(block.products, block.periods, domain=Binary)
    block.carried = Var(block.products, block.period_ends, domain=Binary)
    block.changeover_time = Var(block.periods, bounds=lambda _, t: (0, line.hours[t]))
    if line.initial_setup is not None:
        block.carried[line.initial_setup, 0].setlb(1)
    add_line_variables(block, line)


def add_production(block: Block, line: LineData) -> Any:
    """Production needs a setup (Kovács et al., 3, 5, 6 and 7). Returns its cost."""
    add_production_variables(block, line)
    cold_so_far = spells(line.line)

    @block.Constraint(block.products, block.periods)
    @skipped_when_late
    def made_only_if_on(m: Block, i: str, t: int) -> Any:
        return m.made[i, t] <= line.most_made[i, t] * m.on[i, t]

    @block.Constraint([t for t, spell in enumerate([*cold_so_far, cold_so_far[-1]]) if not spell])
    def one_setup_carried(m: Block, t: int) -> Any:
        return quicksum(m.carried[i, t] for i in m.products) == 1

    @block.Constraint(block.products, block.periods)
    def first_is_on(m: Block, i: str, t: int) -> Any:
        return m.carried[i, t - 1] <= m.on[i, t]

    @block.Constraint(block.products, block.periods)
    def last_is_on(m: Block, i: str, t: int) -> Any:
        return m.carried[i, t] <= m.on[i, t]

    return quicksum(line.unit_cost[i] * block.made[i, t] for i, t in block.made if line.unit_cost[i])


def add_capacity(block: Block, line: LineData, idle: bool = False) -> Any:
    """Production and changeovers fit in each period (Kovács et al., 4; Guimarães et al., B.3).

    Returns the cost of any time that the rules add. With `idle`, `idle_on_stay[i, t]` is the regular time that is left
    over where the line stays on i all through t. Only cuts give it a value.
    """
    extra = add_extra_time(block, line)
    if idle:
        block.idle_on_stay = Var(block.products, block.periods, bounds=lambda _, i, t: (0, line.capacity[t]))

    @block.Constraint(block.periods)
    @skipped_when_late
    def capacity(m: Block, t: int) -> Any:
        production = quicksum(line.unit_time[i] * m.made[i, t] for i in m.products)
        unused = quicksum(m.idle_on_stay[i, t] for i in m.products) if idle else 0
        return production + m.changeover_time[t] + unused - extra.at(t) <= line.capacity[t]

    return extra.cost
