"""What a line makes, which item it carries from period to period, and the time that this takes."""

from typing import Any

from pyomo.environ import Binary, Block, RangeSet, Var, quicksum

from models.tables import ItemTables, LineTables


def add_production(block: Block, line: LineTables) -> Any:
    """Production needs a setup (Kovács et al., 3, 5, 6 and 7). Returns its cost.

    `made[i, t]` is the amount. `on[i, t]`: the line is set up for i at some time in t.
    `carried[i, t]`: it is set up for i as t ends; `carried[i, 0]` is the initial setup.
    `changeover_time[t]` is left for the formulation to tie to the order of items.
    """
    block.period_ends = RangeSet(0, len(block.periods))
    block.made = Var(block.products, block.periods, bounds=lambda _, i, t: (0, line.most_made[i, t]))
    block.on = Var(block.products, block.periods, domain=Binary)
    block.carried = Var(block.products, block.period_ends, domain=Binary)
    block.changeover_time = Var(
        block.periods, bounds=lambda _, t: (0, line.capacity[t] + line.overtime_limit[t])
    )
    if line.initial_setup is not None:
        block.carried[line.initial_setup, 0].setlb(1)

    @block.Constraint(block.products, block.periods)
    def made_only_if_on(m: Block, i: str, t: int) -> Any:
        return m.made[i, t] <= line.most_made[i, t] * m.on[i, t]

    @block.Constraint(block.period_ends)
    def one_setup_carried(m: Block, t: int) -> Any:
        return quicksum(m.carried[i, t] for i in m.products) == 1

    @block.Constraint(block.products, block.periods)
    def first_is_on(m: Block, i: str, t: int) -> Any:
        return m.carried[i, t - 1] <= m.on[i, t]

    @block.Constraint(block.products, block.periods)
    def last_is_on(m: Block, i: str, t: int) -> Any:
        return m.carried[i, t] <= m.on[i, t]

    return quicksum(line.unit_cost[i] * block.made[i, t] for i, t in block.made if line.unit_cost[i])


def add_capacity(block: Block, line: LineTables) -> Any:
    """Production and changeovers fit in each period (Kovács et al., 4; Guimarães et al., B.3).

    Returns the cost of `overtime[t]`, which exists where some is on offer.
    """
    offered = [t for t in block.periods if line.overtime_limit[t]]
    block.overtime = Var(offered, bounds=lambda _, t: (0, line.overtime_limit[t]))

    @block.Constraint(block.periods)
    def capacity(m: Block, t: int) -> Any:
        production = quicksum(line.unit_time[i] * m.made[i, t] for i in m.products)
        overtime = m.overtime[t] if line.overtime_limit[t] else 0
        return production + m.changeover_time[t] - overtime <= line.capacity[t]

    return quicksum(line.overtime_cost[t] * block.overtime[t] for t in offered)


def add_released_orders(block: Block, line: LineTables) -> None:
    @block.Constraint([key for key, amount in line.released.items() if amount])
    def released_order(m: Block, i: str, t: int) -> Any:
        made = m.made[i, t] if i in m.products else 0 * m.changeover_time[t]
        return made >= line.released[i, t]


def add_zero_switch(block: Block, data: ItemTables) -> None:
    """Only the carried item may be set up while it is in stock (Kovács et al., 13).

    Z is the most that can be in stock. The paper's total demand is too small when opening stock exceeds it.
    """
    if not data.problem.zero_switch:
        return
    stock = block.model().stock

    @block.Constraint(block.products, list(block.periods)[1:])
    def zero_switch(m: Block, i: str, t: int) -> Any:
        return stock[i, t - 1] <= stock[i, t - 1].ub * (1 - m.on[i, t] + m.carried[i, t - 1])
