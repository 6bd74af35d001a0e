"""The problem as the arrays that items and lines trade in. A *pair* is an item on a line that runs it."""

from typing import NamedTuple

import numpy as np

from models.fields.numbers import Array
from models.problems.amounts import net_demand, typical, unreplenished
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from preprocessing.families import family_numbers
from preprocessing.jit import record
from preprocessing.shortest_ways import shortest_ways

ENTRY, CARRY, FAMILY_ENTRY, FAMILY_CARRY, BALANCE = range(5)
"""The prices of a pair in a period: for a changeover to it, for starting the period in it, the same for its family,
and for the line's leaving it as often as it comes to it."""
ITEM = record("first end may_end_late", "holding late")
"""Its pairs are pairs_of[first:end]."""
PAIR = record("line item family first_way outside end_way", "unit_cost unit_time least_time")
"""An item in none of the line's families has one of its own. The ways to it from inside its family come first."""
LINE = record("first end start families")
"""`start` is the pair that it starts in, or -1."""
WAY = record("source", "cost time")
LEAST_SCALE = 0.05
"""As a share of a usual changeover, so that the prices of a free one move too."""
SAFETY_COUNTS_FROM = 2.0
"""In holding costs. A safety stock that is cheaper to do without bounds less than the orders alone."""


class Market(NamedTuple):
    items: Array
    demand: Array
    pairs_of: Array
    pairs: Array
    lines: Array
    ways: Array
    """The changeovers to each pair, the cheapest first."""
    hours: Array
    prices: Array
    """By pair, period and kind."""
    hourly: Array
    wanted: Array
    """Like `prices`: how much more the items take than the lines give."""
    load: Array
    made: Array
    carried: Array
    """By pair and period, and by pair and period end. The solutions add to these."""


class Scales(NamedTuple):
    ways: Array
    """By [cost or time, pair, kind]: the cheapest way to the pair, and its share of entering its family besides."""
    hourly: float
    family: Array
    """By pair, numbered through all lines."""


def market_of(problem: CapacitatedProblem) -> tuple[Market, float]:
    """With the cost that no plan changes."""
    items, demand, constant = _items(problem)
    lines, pairs, ways = np.zeros(len(problem.lines), LINE), list[Array](), list[Array]()
    for position, line in enumerate(problem.lines):
        own, own_ways = _pairs(line, sum(map(len, ways)))
        own["line"], first = position, sum(map(len, pairs))
        start = next(iter(first + np.flatnonzero(own["item"] == problem.starts[position])), -1)
        lines[position] = first, first + len(own), start, own["family"].max() + 1
        pairs.append(own)
        ways.append(own_ways)
    every = np.concatenate(pairs)
    order = np.argsort(every["item"], kind="stable")
    items["first"], items["end"] = (
        np.searchsorted(every["item"][order], np.arange(len(items)), side) for side in ("left", "right")
    )
    hours, shape = np.array([line.hours for line in problem.lines]), (len(every), problem.n_periods)
    market = Market(
        *(items, demand, order, every, lines, np.concatenate(ways), hours),
        *(
            np.zeros((*shape, BALANCE + 1)),
            np.zeros(hours.shape),
            np.zeros((*shape, BALANCE + 1), np.float32),
        ),
        *(np.zeros(hours.shape), np.zeros(shape, np.float32), np.zeros((shape[0], shape[1] + 1), np.float32)),
    )
    return market, constant


def _items(problem: CapacitatedProblem) -> tuple[Array, Array, float]:
    """An item with a safety stock is measured from that level, and is late while it is under it."""
    items, holding = np.zeros(problem.n_items, ITEM), problem.holding_cost
    late = np.full(len(items), np.inf) if problem.backlog_cost is None else problem.backlog_cost
    guarded = (problem.safety_stock > 0) & (problem.safety_cost > SAFETY_COUNTS_FROM * holding)
    level = problem.safety_stock * guarded
    items["holding"], items["late"] = (
        holding,
        np.where(guarded, np.minimum(late, problem.safety_cost - holding), late),
    )
    items["may_end_late"] = guarded | (problem.final_backlog and problem.backlog_cost is not None)
    held = (unreplenished(problem, level).clip(0) + level[:, None]).sum(axis=1)
    return items, np.ascontiguousarray(net_demand(problem, level)), float(holding @ held)


def _pairs(line: Line, first_way: int) -> tuple[Array, Array]:
    """Each changeover goes by its cheapest way and takes its quickest, so that no item need be visited twice."""
    items = np.flatnonzero(line.runs)
    among, size = np.ix_(items, items), len(items)
    usable = line.allowed[among] | np.eye(size, dtype=bool)
    cost, time = (
        shortest_ways(np.where(usable, own[among], np.inf)) for own in (line.setup_cost, line.setup_time)
    )
    family = family_numbers(cost if line.setup_cost[among].any() else time)
    family[family < 0] = family.max() + 1 + np.arange((family < 0).sum())
    is_outside, exists = family[:, None] != family, np.isfinite(cost.T) & ~np.eye(size, dtype=bool)
    sources = np.lexsort((cost.T, is_outside), axis=1)
    ways = np.zeros((size, size), WAY)
    ways["source"] = sources
    ways["cost"], ways["time"], exists = (
        np.take_along_axis(own, sources, 1) for own in (cost.T, time.T, exists)
    )
    pairs = np.zeros(size, PAIR)
    pairs["item"], pairs["family"] = items, family
    pairs["unit_cost"], pairs["unit_time"] = line.unit_cost[items], line.unit_time[items]
    pairs["end_way"] = first_way + exists.sum(axis=1).cumsum()
    pairs["first_way"] = pairs["end_way"] - exists.sum(axis=1)
    pairs["outside"] = pairs["end_way"] - (is_outside & np.isfinite(cost.T)).sum(axis=1)
    pairs["least_time"] = np.nan_to_num(np.where(is_outside, time.T, np.inf).min(axis=1), posinf=0.0)
    return pairs, ways[exists]


def scales_of(market: Market) -> Scales:
    pairs, ways = market.pairs, np.append(market.ways, np.zeros(1, WAY))
    family = np.unique(pairs["line"] * len(pairs) + pairs["family"], return_inverse=True)[1]
    sizes, usual = np.bincount(family)[family], np.zeros((2, len(pairs), 2))
    for row, name in zip(usual, ("cost", "time"), strict=True):
        own, outside = (
            ways[name][np.where(pairs[place] < pairs["end_way"], pairs[place], -1)]
            for place in ("first_way", "outside")
        )
        floor = LEAST_SCALE * typical(ways[name]) * ways[name].any()
        row[:, 0], row[:, 1] = np.maximum(own, floor), np.maximum(outside - own, floor) * (sizes > 1) / sizes
    holding = typical(market.items["holding"] * market.demand.mean(axis=1))
    return Scales(usual, max(typical(usual[0].sum(axis=1)), holding) / typical(market.hours), family)
