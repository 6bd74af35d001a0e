"""The problem as the arrays that items and lines trade in. A *pair* is an item on a line that runs it."""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.single_items import SingleItems, single_items
from models.fields.numbers import Array
from models.problems.amounts import typical
from models.problems.capacitated import CapacitatedProblem
from models.problems.line import Line
from preprocessing.families import family_numbers
from preprocessing.jit import record
from preprocessing.shortest_ways import shortest_ways

ENTRY, CARRY, FAMILY_ENTRY, FAMILY_CARRY, BALANCE = range(5)
"""The prices of a pair in a period: for a changeover to it, for starting the period in it, the same for its family,
and for the line's leaving it as often as it comes to it."""
ITEM = record("first end may_end_late", "holding late lost")
"""Its pairs are pairs_of[first:end]."""
PAIR = record(
    "line item family first_way outside end_way", "unit_cost unit_time least_time startup_cost startup_time"
)
"""An item in none of the line's families has one of its own. The ways to it from inside its family come first."""
LINE = record("first end start families cold_from")
"""`start` is the pair that it starts in, or -1. `cold_from` is the period of its first cold start."""
WAY = record("source", "cost time")
LEAST_SCALE = 0.05
"""As a share of a usual changeover, so that the prices of a free one move too."""


class Market(NamedTuple):
    items: Array
    demand: Array
    clock: Array
    pairs_of: Array
    pairs: Array
    lines: Array
    ways: Array
    """The changeovers to each pair, the cheapest first."""
    hours: Array
    cold: Array
    """By line and period end, whether it loses its setup there."""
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
    own_items = single_items(problem, with_safety=True)
    items = _items(own_items)
    lines, pairs, ways = np.zeros(len(problem.lines), LINE), list[Array](), list[Array]()
    cold = np.pad([line.cold_starts for line in problem.lines], ((0, 0), (0, 1)))
    for position, line in enumerate(problem.lines):
        own, own_ways = _pairs(line, sum(map(len, ways)))
        own["line"], first = position, sum(map(len, pairs))
        start = next(iter(first + np.flatnonzero(own["item"] == problem.starts[position])), -1)
        lines[position] = (
            first,
            first + len(own),
            start,
            own["family"].max() + 1,
            cold[position].argmax() if line.cold_starts.any() else cold.shape[1],
        )
        pairs.append(own)
        ways.append(own_ways)
    every = np.concatenate(pairs)
    order = np.argsort(every["item"], kind="stable")
    items["first"], items["end"] = (
        np.searchsorted(every["item"][order], np.arange(len(items)), side) for side in ("left", "right")
    )
    hours, shape = np.array([line.hours for line in problem.lines]), (len(every), problem.n_periods)
    market = Market(
        *(items, own_items.demand, own_items.clock, order, every, lines, np.concatenate(ways), hours, cold),
        *(
            np.zeros((*shape, BALANCE + 1)),
            np.zeros(hours.shape),
            np.zeros((*shape, BALANCE + 1), np.float32),
        ),
        *(np.zeros(hours.shape), np.zeros(shape, np.float32), np.zeros((shape[0], shape[1] + 1), np.float32)),
    )
    return market, own_items.constant


def _items(own: SingleItems) -> Array:
    items = np.zeros(len(own.demand), ITEM)
    for name in ("holding", "late", "may_end_late", "lost"):
        items[name] = getattr(own, name)
    return items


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
    pairs["startup_cost"] = (line.startup_cost[items, None] + cost).min(axis=0)
    pairs["startup_time"] = (line.startup_time[items, None] + time).min(axis=0)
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
        # A line's only item has no changeovers, but may have start-ups.
        row[:, 0] = np.where(row[:, 0] > 0, row[:, 0], pairs[f"startup_{name}"])
    holding = typical(market.items["holding"] * market.demand.mean(axis=1))
    return Scales(usual, max(typical(usual[0].sum(axis=1)), holding) / typical(market.hours), family)
