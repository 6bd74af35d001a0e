"""An independent model of small capacitated problems: each period has a few slots, each for one lot."""

from collections import Counter
from functools import cache

import highspy
import numpy as np
import pytest

from tests.support.data import assert_settles

SLOTS = 4
BIG = 400


def assert_agrees_with_slots(problem, plan):
    """Few slots restrict the problem, so the optima are equal only where our plan fits in them."""
    optimum = slot_optimum(problem)
    lots = Counter((lot["period"], lot.get("line")) for lot in plan.to_dict()["lots"])
    if max(lots.values(), default=0) <= SLOTS:
        assert_settles(plan, optimum)
    else:
        assert plan.status == "optimal"
        assert optimum is None or plan.cost <= optimum or plan.cost == pytest.approx(optimum, rel=1e-4)


def slot_optimum(problem):
    h = highspy.Highs()
    h.silent()
    h.setOptionValue("mip_rel_gap", 0)
    h.setOptionValue("mip_feasibility_tolerance", 1e-8)
    items, periods = range(problem.n_items), range(problem.n_periods)
    stock = {(i, t): h.addVariable(0, BIG, problem.holding_cost[i]) for i in items for t in periods}
    made = {key: [] for key in stock}
    uses = [_add_line(h, problem, position, made, stock) for position in range(len(problem.lines))]
    for limit in problem.to_dict().get("limits", ()):
        _add_limit(h, problem, limit, uses, stock)
    for i, t in stock:
        may_owe = problem.backlog_cost is not None and (problem.final_backlog or t < periods[-1])
        owed = h.addVariable(0, BIG * may_owe, problem.backlog_cost[i] if may_owe else 0)
        late = h.addBinary()
        h.addConstrs(owed <= BIG * late, stock[i, t] <= BIG - BIG * late)
        net = problem.initial_stock[i] - problem.demand[i, : t + 1].sum()
        h.addConstr(stock[i, t] - owed - sum(lot for u in range(t + 1) for lot in made[i, u]) == net)
        h.addConstr(h.addVariable(0, BIG, problem.safety_cost[i]) + stock[i, t] >= problem.safety_stock[i])
    for t in periods if problem.storage_limit is not None else ():
        h.addConstr(sum(stock[i, t] for i in items) <= problem.storage_limit)
    h.run()
    return h.getObjectiveValue() if h.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def _add_line(h, problem, position, made, stock):
    line = problem.lines[position]
    items = np.flatnonzero(np.isfinite(line.unit_time)).tolist()
    slots = range(1, problem.n_periods * SLOTS + 1)
    on = {(s, i): h.addBinary() for s in [0, *slots] for i in items}
    lot = {(s, i): h.addVariable(0, BIG, line.unit_cost[i]) for s in slots for i in items}
    h.addConstr(sum(on[0, i] for i in items) == 1)
    if line.initial_setup is not None:
        h.addConstr(on[0, problem.items.index(line.initial_setup)] == 1)
    move = {}
    for s in slots:
        for i in items:
            for j in items:
                allowed = np.isfinite(line.setup_time[i, j])
                move[s, i, j] = h.addVariable(0, float(allowed), line.setup_cost[i, j])
        for i in items:
            h.addConstr(sum(move[s, i, j] for j in items) == on[s - 1, i])
            h.addConstr(sum(move[s, j, i] for j in items) == on[s, i])
            h.addConstr(lot[s, i] <= BIG * on[s, i])
            made[i, (s - 1) // SLOTS].append(lot[s, i])
    for t in range(problem.n_periods):
        own = slots[t * SLOTS : (t + 1) * SLOTS]
        times = np.nan_to_num(line.setup_time, posinf=0)
        used = sum(
            line.unit_time[i] * lot[s, i] + sum(times[i, j] * move[s, i, j] for j in items)
            for s in own
            for i in items
        )
        h.addConstr(
            used - h.addVariable(0, line.overtime_limit[t], line.overtime_cost[t]) <= line.capacity[t]
        )
        for s in own if problem.zero_switch and t else ():
            h.addConstrs(stock[i, t - 1] <= BIG * (1 - on[s, i] + on[own[0] - 1, i]) for i in items)
    for i in items:
        _add_run_limits(h, line, i, slots, on, lot, move)

    @cache
    def use(of, i, t):
        own = slots[t * SLOTS : (t + 1) * SLOTS] if i in items else []
        if of in ("changeovers", "changeover_hours"):
            size = 1 - np.eye(problem.n_items) if of == "changeovers" else times
            return sum(size[k, i] * move[s, k, i] for s in own for k in items)
        if of == "running" and own:
            h.addConstr(use("made", i, t) <= BIG * (running := h.addBinary()))
            return running
        return sum((line.unit_time[i] if of == "hours" else 1) * lot[s, i] for s in own)

    return use


def _add_limit(h, problem, limit, uses, stock):
    weights = limit.get("items", problem.items)
    weights = weights if isinstance(weights, dict) else dict.fromkeys(weights, 1)
    periods = limit.get("periods", range(1, problem.n_periods + 1))
    summed = [
        use
        for use, line in zip(uses, problem.lines, strict=True)
        if line.name in limit.get("lines", [line.name])
    ]

    def used(i, t):
        return stock[i, t] if limit["of"] == "stock" else sum(use(limit["of"], i, t) for use in summed)

    for k, span in enumerate([periods] if limit.get("total") else [[t] for t in periods]):
        amount = sum(
            weight * used(problem.items.index(name), t - 1) for name, weight in weights.items() for t in span
        )
        for side, sign in (("at_most", 1), ("at_least", -1)):
            if (level := limit.get(side)) is not None:
                beyond = h.addVariable(0, np.inf if "cost" in limit else 0, limit.get("cost", 0))
                h.addConstr(sign * amount - beyond <= sign * (level[k] if isinstance(level, list) else level))


def _add_run_limits(h, line, i, slots, on, lot, move):
    size, first = h.addVariable(0, 0), on[0, i]
    for s in [*slots, slots[-1] + 1]:
        ends = on[s - 1, i] - move[s, i, i] if s in slots else on[s - 1, i]
        closed, kept = h.addVariable(0, min(BIG, line.max_lot[i])), h.addVariable(0, BIG)
        h.addConstrs(closed + kept == size, closed <= BIG * ends, kept <= BIG - BIG * ends)
        h.addConstr(closed >= line.min_lot[i] * (ends - first))
        if line.lot_multiple[i]:
            h.addConstr(closed == line.lot_multiple[i] * h.addIntegral(0, BIG))
        if s in slots:
            size, still_first = kept + lot[s, i], h.addVariable(0, 1)
            h.addConstrs(still_first <= first, still_first <= move[s, i, i])
            first = still_first
