"""Changeovers that run over a period's end: each first uses the regular time that has stood idle since the last lot.

In a model, a line that `waits` makes nothing of the item that it carries in, until it has changed over. Only then can
time be `lent` to the period: to its `first_changeover`, or if it `stands` all through, to a later one.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from models.fields.field import Flag
from models.fields.numbers import Array, Numbers
from models.fields.units import TIME
from models.rules.rule import Block, Data, Line, Past, Plant, Rule, Terms
from models.steps import idle_before
from preprocessing.tolerance import SUM_DIGITS, fits, significant

SPANS = "changeovers_span_periods"


class SpanningChangeovers(Rule):
    rank = 64
    line_fields = {
        SPANS: Flag(
            version=2,
            help="A changeover first uses the time that has stood idle since the last lot, in earlier periods.",
            headings="span_periods",
        ),
        "idle_before": Numbers(
            unit=TIME,
            default=0,
            limit="upper",
            needs=SPANS,
            version=2,
            help="Such time before period 1: a changeover that is under way has had it.",
        ),
    }
    features = (SPANS,)
    widens = remembers = True
    surplus_pays = revisits_pay = False
    time_variables = ("lent",)

    def early_time(self, line: Line) -> Array | float:
        if not line.changeovers_span_periods:
            return 0.0
        longest, idle, most = line.setup_time[line.allowed].max(initial=0.0), line.idle_before, []
        for capacity, is_cold in zip(line.capacity.tolist(), line.cold_starts.tolist(), strict=True):
            most.append(0.0 if is_cold else min(longest, idle))
            idle = most[-1] + capacity
        return np.array(most)

    def add_extra_time(self, block: Block, line: Data) -> Terms:
        """`lent[t]` comes from before period t."""
        from pyomo.core import Var

        most = line.keyed(np.broadcast_to(self.early_time(line.line), len(block.periods)), "period")
        block.lent = Var([t for t in block.periods if most[t]], bounds=lambda _, t: (0, most[t]))
        lent = dict(block.lent.items())
        return Terms({t: lent.get(t, 0) - lent.get(t + 1, 0) for t in block.periods})

    def add_line_rows(self, block: Block, line: Data) -> None:
        if periods := list(block.lent):
            _add_waiting(block, line, periods)
            # A relaxation that brings its own changeovers does without these.
            if arcs := [arc for arc in block.arcs if arc[2] in block.lent]:
                _add_first_changeover(block, line, periods, arcs)

    def rolled_line(self, problem: Plant, line: Line, past: Past) -> dict[str, Any]:
        if not line.changeovers_span_periods:
            return {}
        idle = idle_before(line, past.steps[-1] if past.steps else None, past.periods)
        return {"idle_before": significant(idle, SUM_DIGITS)}

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}

    def ways_out(self, problem: Plant) -> Iterator[tuple[str, Plant]]:
        rigid = [line for line in problem.lines if not line.changeovers_span_periods]
        if any(line.setup_time[line.allowed].any() for line in rigid):
            cause = next(filter(None, (_too_long(problem, line) for line in rigid)), "")
            sentence = "There would be a plan if changeovers could run over a period's end."
            yield f"{cause}{sentence} {SPANS} allows that.", problem.with_lines(lambda line: {SPANS: True})


def _too_long(problem: Plant, line: Line) -> str:
    """Of the changeovers that fit in no period, one to an item that has no other way in, if there is such."""
    too_long = line.allowed & ~fits(line.setup_time, line.hours.max())
    is_cut_off = ~(line.allowed & ~too_long).any(axis=0) & (np.array(problem.items) != line.initial_setup)
    for i, j in (*np.argwhere(too_long & is_cut_off), *np.argwhere(too_long)):
        return (
            f"The changeover from {problem.items[i]} to {problem.items[j]}{f' on {line.name}' if line.name else ''} "
            f"takes {line.setup_time[i, j]:.6g}, and fits in no period: the longest has {line.hours.max():.6g}. "
        )
    return ""


def _add_waiting(block: Block, line: Data, periods: list[int]) -> None:
    from pyomo.core import Binary, Var

    block.waits = Var(block.products, periods, domain=Binary)
    block.stands = Var(periods, bounds=(0, 1))
    longest = line.keyed(np.where(line.line.allowed, line.line.setup_time, 0.0).max(axis=1), "item")

    def waiting(t: int) -> Any:
        return sum(block.waits[i, t] for i in block.products)

    @block.Constraint(block.products, periods)
    def waits_only_if_carried(m: Block, i: str, t: int) -> Any:
        return m.waits[i, t] <= m.carried[i, t - 1]

    @block.Constraint(block.products, periods)
    def no_lot_while_waiting(m: Block, i: str, t: int) -> Any:
        if (i, t) in getattr(m, "head", ()):
            return m.head[i, t] <= line.most_made[i, t] * (m.carried[i, t - 1] - m.waits[i, t])
        return m.made[i, t] <= line.most_made[i, t] * (m.carried[i, t - 1] - m.waits[i, t] + m.entries[i, t])

    @block.Constraint(block.products, periods)
    def stands_only_if_alone(m: Block, i: str, t: int) -> Any:
        return m.stands[t] + m.on[i, t] - m.carried[i, t - 1] <= 1

    @block.Constraint(periods)
    def lent_only_if_waiting(m: Block, t: int) -> Any:
        return m.lent[t] <= sum(min(longest[i], m.lent[t].ub) * m.waits[i, t] for i in m.products)

    @block.Constraint(periods)
    def lent_only_to_changeovers(m: Block, t: int) -> Any:
        return m.lent[t] <= m.changeover_time[t] + sum(m.lent[u] for u in periods if u == t + 1)

    @block.Constraint([t for t in periods if t - 1 in block.overtime])
    def overtime_is_not_lent(m: Block, t: int) -> Any:
        return m.overtime[t - 1] <= line.overtime_limit[t - 1] * (1 - waiting(t))


def _add_first_changeover(
    block: Block, line: Data, periods: list[int], arcs: list[tuple[str, str, int]]
) -> None:
    """A line that comes back to the item that it waited in must still get there: `way_back` is a flow that does."""
    from pyomo.core import Binary, Var, quicksum

    block.first_changeover, block.way_back = Var(arcs, domain=Binary), Var(arcs, bounds=(0, 1))
    into, out_of = defaultdict(list), defaultdict(list)
    for arc in arcs:
        out_of[arc[0], arc[2]].append(arc)
        into[arc[1], arc[2]].append(arc)

    @block.Constraint(arcs)
    def first_is_a_changeover(m: Block, i: str, j: str, t: int) -> Any:
        return m.first_changeover[i, j, t] + m.way_back[i, j, t] <= m.changeovers[i, j, t]

    @block.Constraint(block.products, periods)
    def first_only_if_waiting(m: Block, i: str, t: int) -> Any:
        return quicksum(m.first_changeover[arc] for arc in out_of[i, t]) <= m.waits[i, t]

    @block.Constraint(periods)
    def lent_to_the_first(m: Block, t: int) -> Any:
        own = (arc for i in m.products for arc in out_of[i, t])
        first = quicksum(line.setup_time[arc[:2]] * m.first_changeover[arc] for arc in own)
        return m.lent[t] <= first + m.lent[t].ub * m.stands[t]

    @block.Constraint(block.products, periods, [0, 1])
    def finds_its_way_back(m: Block, i: str, t: int, returns: int) -> Any:
        arriving = quicksum(m.first_changeover[arc] + m.way_back[arc] for arc in into[i, t])
        was_left = quicksum(m.first_changeover[arc] for arc in out_of[i, t])
        needed = returns * (was_left + m.entries[i, t] / line.most_entries[i, t] - 1) + 0 * m.on[i, t]
        return arriving - quicksum(m.way_back[arc] for arc in out_of[i, t]) >= needed
