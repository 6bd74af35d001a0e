"""Minimum lots, maximum lots and lot multiples that hold for each run (after Guimarães et al., appendix A).

The paper assumes a setup in every period and adds up an item's runs. Here a period's production has three
parts: `head` continues the run that was carried in, `inner` fills the runs that start and end within the
period, and `tail` starts the run that is carried out. A run that spans periods passes on what it still owes,
what it has used, and its remainder.
"""

from math import ceil, isfinite
from typing import Any

from pyomo.environ import Block, NonNegativeIntegers, Var, quicksum

from models.tables import LineTables
from preprocessing.tolerance import count_of


def add_lot_limits(block: Block, line: LineTables) -> None:
    with_min = [i for i in block.products if line.min_lot[i]]
    with_max = [i for i in block.products if isfinite(line.max_lot[i])]
    with_multiple = [i for i in block.products if line.lot_multiple[i]]
    limited = list(dict.fromkeys(with_min + with_max + with_multiple))
    if limited:
        _add_stays(block)
        _add_parts(block, line, limited)
        _add_minimum(block, line, with_min)
        _add_maximum(block, line, with_max)
        _add_multiple(block, line, with_multiple)


def _pin(variable: Var, value: float) -> None:
    variable.bounds = (value, value)


def _starts_tail(m: Block, i: str, t: int) -> Any:
    return m.carried[i, t] - m.stays[i, t]


def _inner_runs(m: Block, i: str, t: int) -> Any:
    return m.entries[i, t] - _starts_tail(m, i, t)


def _add_stays(block: Block) -> None:
    """`stays[i, t]`: the line is set up for i all through t. It is whole wherever `on` and `carried` are."""
    block.stays = Var(block.products, block.periods, bounds=(0, 1))
    block.no_changeover = Var(block.periods, bounds=(0, 1))

    @block.Constraint(block.periods)
    def count_stays(m: Block, t: int) -> Any:
        return m.no_changeover[t] == quicksum(m.stays[i, t] for i in m.products)

    @block.Constraint(block.products, block.periods, [0, 1])
    def stays_only_if_carried(m: Block, i: str, t: int, before: int) -> Any:
        return m.stays[i, t] <= m.carried[i, t - before]

    @block.Constraint(block.products, block.periods)
    def stays_only_if_alone(m: Block, i: str, t: int) -> Any:
        return m.on[i, t] + m.no_changeover[t] - m.stays[i, t] <= 1

    @block.Constraint(block.products, block.periods)
    def tail_needs_changeover(m: Block, i: str, t: int) -> Any:
        return _inner_runs(m, i, t) >= 0


def _add_parts(block: Block, line: LineTables, items: list[str]) -> None:
    block.head, block.inner, block.tail = (
        Var(items, block.periods, bounds=lambda _, i, t: (0, line.most_made[i, t])) for _ in range(3)
    )

    def most(i: str, t: int) -> float:
        return float(min(line.most_made[i, t], line.max_lot[i]))

    @block.Constraint(items, block.periods)
    def parts_add_up(m: Block, i: str, t: int) -> Any:
        return m.made[i, t] == m.head[i, t] + m.inner[i, t] + m.tail[i, t]

    @block.Constraint(items, block.periods)
    def head_limit(m: Block, i: str, t: int) -> Any:
        return m.head[i, t] <= most(i, t) * m.carried[i, t - 1]

    @block.Constraint(items, block.periods)
    def inner_limit(m: Block, i: str, t: int) -> Any:
        return m.inner[i, t] <= most(i, t) * _inner_runs(m, i, t)

    @block.Constraint(items, block.periods)
    def tail_limit(m: Block, i: str, t: int) -> Any:
        return m.tail[i, t] <= most(i, t) * _starts_tail(m, i, t)


def _add_minimum(block: Block, line: LineTables, items: list[str]) -> None:
    """`run_owes[i, t]` is what the open run still lacks of its minimum. The first run owes `run_owed`."""
    block.run_owes = Var(items, block.period_ends, bounds=lambda _, i, t: (0, line.min_lot[i]))
    for i in items:
        _pin(block.run_owes[i, 0], line.line.run_owed * (i == line.initial_setup))
        block.run_owes[i, len(block.periods)].setub(0)

    @block.Constraint(items, block.periods)
    def inner_minimum(m: Block, i: str, t: int) -> Any:
        return m.inner[i, t] >= line.min_lot[i] * _inner_runs(m, i, t)

    @block.Constraint(items, block.periods)
    def tail_minimum(m: Block, i: str, t: int) -> Any:
        return m.tail[i, t] + m.run_owes[i, t] >= line.min_lot[i] * _starts_tail(m, i, t)

    @block.Constraint(items, block.periods)
    def debt_passes_on(m: Block, i: str, t: int) -> Any:
        return m.run_owes[i, t - 1] - m.head[i, t] <= m.run_owes[i, t]

    @block.Constraint(items, block.periods)
    def debt_paid_before_changeover(m: Block, i: str, t: int) -> Any:
        return m.run_owes[i, t - 1] - m.head[i, t] <= line.min_lot[i] * m.stays[i, t]


def _add_maximum(block: Block, line: LineTables, items: list[str]) -> None:
    """`run_size[i, t]` is what the open run has made so far."""
    block.run_size = Var(items, block.period_ends, bounds=lambda _, i, t: (0, line.max_lot[i]))
    if line.initial_setup in items:
        _pin(block.run_size[line.initial_setup, 0], min(line.line.run_made, line.max_lot[line.initial_setup]))

    @block.Constraint(items, block.periods)
    def head_maximum(m: Block, i: str, t: int) -> Any:
        return m.run_size[i, t - 1] + m.head[i, t] <= line.max_lot[i] * m.carried[i, t - 1]

    @block.Constraint(items, block.periods)
    def tail_counts(m: Block, i: str, t: int) -> Any:
        return m.run_size[i, t] >= m.tail[i, t]

    @block.Constraint(items, block.periods)
    def size_passes_on(m: Block, i: str, t: int) -> Any:
        ends = m.carried[i, t - 1] - m.stays[i, t]
        return m.run_size[i, t] >= m.run_size[i, t - 1] + m.head[i, t] - line.max_lot[i] * ends


def _add_multiple(block: Block, line: LineTables, items: list[str]) -> None:
    """`remainder[i, t]` is what the open run has made beyond whole multiples."""
    block.batches = Var(
        items,
        block.periods,
        ["head", "inner", "tail"],
        domain=NonNegativeIntegers,
        bounds=lambda _, i, t, part: (0, ceil(line.most_made[i, t] / line.lot_multiple[i]) + 1),
    )
    block.remainder = Var(items, block.period_ends, bounds=lambda _, i, t: (0, line.lot_multiple[i]))
    block.passed_on = Var(items, block.periods, bounds=lambda _, i, t: (0, line.lot_multiple[i]))
    for i in items:
        begun = float(count_of(line.line.run_made, line.lot_multiple[i])) % 1 * (i == line.initial_setup)
        _pin(block.remainder[i, 0], begun * line.lot_multiple[i])
        block.remainder[i, len(block.periods)].setub(0)

    @block.Constraint(items, block.periods)
    def head_multiple(m: Block, i: str, t: int) -> Any:
        whole = line.lot_multiple[i] * m.batches[i, t, "head"]
        return m.remainder[i, t - 1] + m.head[i, t] == whole + m.passed_on[i, t]

    @block.Constraint(items, block.periods)
    def whole_before_changeover(m: Block, i: str, t: int) -> Any:
        return m.passed_on[i, t] <= line.lot_multiple[i] * m.stays[i, t]

    @block.Constraint(items, block.periods)
    def inner_multiple(m: Block, i: str, t: int) -> Any:
        return m.inner[i, t] == line.lot_multiple[i] * m.batches[i, t, "inner"]

    @block.Constraint(items, block.periods)
    def tail_multiple(m: Block, i: str, t: int) -> Any:
        whole = line.lot_multiple[i] * m.batches[i, t, "tail"]
        return m.passed_on[i, t] + m.tail[i, t] == whole + m.remainder[i, t]

    @block.Constraint(items, block.periods)
    def remainder_only_if_carried(m: Block, i: str, t: int) -> Any:
        return m.remainder[i, t] <= line.lot_multiple[i] * m.carried[i, t]
