"""Minimum lots, maximum lots and lot multiples that hold for each run (after Guimarães et al., appendix A).

The paper assumes a setup in every period and adds up an item's runs. Here a period's production has three
parts: `head` continues the run that was carried in, `inner` fills the runs that start and end within the
period, and `tail` starts the run that is carried out. A run that spans periods passes on what it still owes,
what it has used, and its remainder.
"""

from fractions import Fraction
from math import ceil, isfinite
from typing import Any

import numpy as np

from models.errors import InputError
from models.fields.field import BY_ITEM
from models.fields.numbers import Array, Numbers
from models.fields.units import AMOUNT
from models.rules.cold_starts import is_cold
from models.rules.rule import Block, Data, Line, Past, Plant, Rule
from preprocessing.tolerance import ALLOWANCE, SUM_DIGITS, count_of, fits, significant

MOST_BATCHES = 10_000
"""In a run that is a whole number of both a multiple and a batch. Sizes that need more are taken to be rounded."""
FINEST_MULTIPLE = ALLOWANCE / 10
"""As a share of an item's smallest order. Lots are rounded to a finer multiple afterwards, which no rule notices."""
SIZES = ("min_lot", "max_lot", "lot_multiple")


class LotLimits(Rule):
    rank = 50
    line_fields = {
        "min_lot": Numbers(
            BY_ITEM,
            unit=AMOUNT,
            default=0,
            limit="lower",
            help="The least that a run makes.",
            headings="minimum_lot min_run minimum_run",
        ),
        "max_lot": Numbers(
            BY_ITEM,
            unit=AMOUNT,
            default=np.inf,
            null="no maximum",
            limit="upper",
            help="The most that a run makes.",
            headings="maximum_lot max_run maximum_run",
        ),
        "lot_multiple": Numbers(
            BY_ITEM,
            unit=AMOUNT,
            default=0,
            help="Each run is a whole number of these. 0: any size.",
            headings="multiple",
        ),
        "run_made": Numbers(
            unit=AMOUNT,
            default=0,
            of_initial_setup=True,
            help="What the run in progress, of the initial setup, has made.",
        ),
        "run_owed": Numbers(
            unit=AMOUNT,
            default=0,
            of_initial_setup=True,
            limit="lower",
            help="What it must still make to reach its minimum.",
        ),
    }
    features = (*SIZES, "run in progress")
    surplus_pays = revisits_pay = remembers = True
    amount_variables = ("head", "inner", "tail", "run_owes", "run_size", "remainder", "passed_on")

    def features_in(self, problem: Plant) -> set[str]:
        in_progress = any(line.run_made or line.run_owed for line in problem.lines)
        return super().features_in(problem) | ({"run in progress"} if in_progress else set())

    def validate_line(self, line: Line, items: list[str], where: str) -> None:
        for i in np.flatnonzero(~fits(line.min_lot, line.max_lot)):
            raise InputError(
                f"{where}min_lot, item {items[i]!r}: {line.min_lot[i]:g} is above its max_lot of "
                f"{line.max_lot[i]:g}. Lower the one or raise the other."
            )
        if not (line.run_made or line.run_owed):
            return
        if line.initial_setup is None:
            raise InputError(f"{where}run_made and run_owed: need an initial_setup, whose run they describe.")
        if line.cold_starts[0]:
            raise InputError(
                f"{where}run_made and run_owed: the cold start in period 1 ends that run. Leave them out."
            )
        for field, limit in (("run_made", "max_lot"), ("run_owed", "min_lot")):
            if not fits(getattr(line, field), getattr(line, limit)[items.index(line.initial_setup)]):
                raise InputError(f"{where}{field}: is above the {limit} of {line.initial_setup!r}. Lower it.")

    def add_line_rows(self, block: Block, line: Data) -> None:
        limits = _Limits(line)
        with_min = [i for i in block.products if limits.min_lot[i]]
        with_max = [i for i in block.products if isfinite(limits.max_lot[i])]
        with_multiple = [i for i in block.products if limits.lot_multiple[i]]
        if limited := list(dict.fromkeys(with_min + with_max + with_multiple)):
            _add_stays(block)
            _add_parts(block, limits, limited)
            _add_minimum(block, limits, with_min)
            _add_maximum(block, limits, with_max)
            _add_multiple(block, limits, with_multiple)

    def surplus_per_run(self, line: Line) -> Array:
        return np.asarray(run_sizes(line)[0] + run_multiple(line))

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        forced = np.any([self.surplus_per_run(line) > 0 for line in problem.lines], axis=0)
        return np.where(forced[:, None], np.inf, stock)

    def makes_revisits_pay(self, problem: Plant, line: Line) -> bool:
        return bool(np.isfinite(line.max_lot[line.runs]).any())

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        used = (name for name in SIZES if name in problem.features)
        return {name: (name, "run_owed") if name == "min_lot" else (name,) for name in used}

    def rolled_line(self, problem: Plant, line: Line, past: Past) -> dict[str, Any]:
        if is_cold(line, past) or past.fields.get("initial_setup", "") is None:
            return {"run_made": None, "run_owed": None}
        made, least, state = line.run_made, line.run_made + line.run_owed, {}
        for step in past.steps:
            item = step.lot.item
            if step.changes:
                made, least = 0.0, line.min_lot[item]
            made = min(made + step.lot.quantity, line.max_lot[item])
            matters = np.isfinite(line.max_lot[item]) or line.lot_multiple[item]
            owed = min(least - made, line.min_lot[item]) if made < least * (1 - ALLOWANCE) else 0.0
            state = {"run_made": made if matters else 0.0, "run_owed": owed}
        return {name: significant(amount, SUM_DIGITS) for name, amount in state.items()}


def run_multiple(line: Line) -> Array:
    """By item, what each run is a whole number of, by its `lot_multiple` and its lots' `batch_size`; or 0."""
    multiple = np.maximum(line.lot_multiple, line.batch_size)
    for i in np.flatnonzero(line.lot_multiple * line.batch_size):
        smaller = min(line.lot_multiple[i], line.batch_size[i])
        multiple[i] *= Fraction(multiple[i] / smaller).limit_denominator(MOST_BATCHES).denominator
    return np.asarray(multiple)


def has_batches(problem: Plant) -> bool:
    return not problem.features.isdisjoint(("lot_multiple", "batch_size"))


def run_sizes(line: Line) -> tuple[Array, Array]:
    """The least and most that a run can be, rounded inwards to whole multiples."""
    multiple = run_multiple(line)
    whole, step = multiple > 0, np.where(multiple > 0, multiple, 1.0)
    least = np.where(whole, np.ceil(count_of(line.min_lot, step)) * step, line.min_lot)
    most = np.where(whole, np.floor(count_of(line.max_lot, step)) * step, line.max_lot)
    return least, most


def is_coarse(sizes: Array, data: Data) -> Array:
    """By item, whether models have whole numbers of this size."""
    return np.asarray(sizes >= FINEST_MULTIPLE * np.array(list(data.smallest_amount.values())))


def run_sizes_by_line(problem: Plant) -> tuple[Array, Array]:
    """The same by [line, item], and 0 where the line does not run the item."""
    least, most = np.stack([np.where(line.runs, run_sizes(line), 0.0) for line in problem.lines], axis=1)
    return least, most


class _Limits:
    """A line's limits, without the extremes that stand for "any size": no solver can work with such big Ms."""

    def __init__(self, data: Data) -> None:
        line = data.line
        self.most_made, self.initial_setup = data.most_made, line.initial_setup
        self.run_made, self.run_owed = line.run_made, line.run_owed
        least, most = run_sizes(line)
        in_all = np.reshape(list(data.most_made.values()), (len(data.items), -1)).sum(axis=1)
        multiple = run_multiple(line) * (line.lot_multiple > 0)
        reachable = line.run_made + in_all + least + multiple
        self.min_lot = data.keyed(least, "item")
        self.max_lot = data.keyed(np.where(np.isfinite(most), np.minimum(most, reachable), most), "item")
        self.lot_multiple = data.keyed(multiple * is_coarse(multiple, data), "item")


def _pin(variable: Any, value: float) -> None:
    variable.bounds = (value, value)


def _starts_tail(m: Block, i: str, t: int) -> Any:
    return m.carried[i, t] - m.stays[i, t]


def _inner_runs(m: Block, i: str, t: int) -> Any:
    return m.entries[i, t] - _starts_tail(m, i, t)


def _add_stays(block: Block) -> None:
    """`stays[i, t]`: the line is set up for i all through t. It is whole wherever `on` and `carried` are."""
    from pyomo.core import Var

    block.stays = Var(block.products, block.periods, bounds=(0, 1))
    block.no_changeover = Var(block.periods, bounds=(0, 1))

    @block.Constraint(block.periods)
    def count_stays(m: Block, t: int) -> Any:
        return m.no_changeover[t] == sum(m.stays[i, t] for i in m.products)

    @block.Constraint(block.products, block.periods, [0, 1])
    def stays_only_if_carried(m: Block, i: str, t: int, before: int) -> Any:
        return m.stays[i, t] <= m.carried[i, t - before]

    @block.Constraint(block.products, block.periods)
    def stays_only_if_alone(m: Block, i: str, t: int) -> Any:
        return m.on[i, t] + m.no_changeover[t] - m.stays[i, t] <= 1

    @block.Constraint(block.products, block.periods)
    def tail_needs_changeover(m: Block, i: str, t: int) -> Any:
        return _inner_runs(m, i, t) >= 0


def _add_parts(block: Block, line: _Limits, items: list[str]) -> None:
    from pyomo.core import Var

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


def _add_minimum(block: Block, line: _Limits, items: list[str]) -> None:
    """`run_owes[i, t]` is what the open run still lacks of its minimum. The first run owes `run_owed`."""
    from pyomo.core import Var

    block.run_owes = Var(items, block.period_ends, bounds=lambda _, i, t: (0, line.min_lot[i]))
    for i in items:
        _pin(block.run_owes[i, 0], line.run_owed * (i == line.initial_setup))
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


def _add_maximum(block: Block, line: _Limits, items: list[str]) -> None:
    """`run_size[i, t]` is what the open run has made so far."""
    from pyomo.core import Var

    block.run_size = Var(items, block.period_ends, bounds=lambda _, i, t: (0, line.max_lot[i]))
    if line.initial_setup in items:
        _pin(block.run_size[line.initial_setup, 0], min(line.run_made, line.max_lot[line.initial_setup]))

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


def _add_multiple(block: Block, line: _Limits, items: list[str]) -> None:
    """`remainder[i, t]` is what the open run has made beyond whole multiples."""
    from pyomo.core import NonNegativeIntegers, Var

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
        begun = float(count_of(line.run_made, line.lot_multiple[i])) % 1 * (i == line.initial_setup)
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
