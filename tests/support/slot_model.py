"""An independent model of small capacitated problems: each period has a few slots, each for one lot."""

from collections import Counter
from functools import cache

import highspy
import numpy as np
import pytest

from tests.support.data import assert_settles

SLOTS = 4
BIG = 400
COLD = -1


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
    items, periods, lengths = range(problem.n_items), range(problem.n_periods), problem.period_lengths
    stock = {
        (i, t): h.addVariable(0, BIG, problem.holding_cost[i] * lengths[t]) for i in items for t in periods
    }
    made = {key: [] for key in stock}
    uses = [_add_line(h, problem, position, made, stock) for position in range(len(problem.lines))]
    for limit in problem.to_dict().get("limits", ()):
        _add_limit(h, problem, limit, uses, stock)
    for line, use in zip(problem.lines, uses, strict=True):
        for i, t in (key for key in stock if problem.deviation_cost[key[0]]):
            lots = (
                own for own in problem.earlier_lots if (own.line, own.item) == (line.name, problem.items[i])
            )
            change = use("made", i, t) - sum(own.quantity for own in lots if own.period == t + 1)
            size = h.addVariable(0, BIG, problem.deviation_cost[i])
            h.addConstrs(size - change >= 0, size + change >= 0)
    for i in items:
        _add_stock(h, problem, i, made, stock)
    for t in periods if problem.storage_limit is not None else ():
        h.addConstr(sum(stock[i, t] for i in items) <= problem.storage_limit)
    h.run()
    return h.getObjectiveValue() if h.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def _add_stock(h, problem, i, made, stock):
    last, opening, nothing = problem.n_periods - 1, problem.initial_stock[i], h.addVariable(0, 0)

    def priced(most, costs, times=1):
        return nothing if costs is None or costs[i] == np.inf else h.addVariable(0, most, costs[i] * times)

    def level(name, t):
        return np.broadcast_to(getattr(problem, name)[i], last + 1)[t]

    def drawn(t):
        return nothing + sum(
            own.quantity * lot
            for own in problem.components
            if own.component == problem.items[i]
            for lot in made.get((problem.items.index(own.item), t + own.lead_time), ())
        )

    before = sum(drawn(-t) for t in range(1, 10))
    h.addConstr(before <= max(0, opening))
    net, came = opening - before, [sum(made[i, t]) + problem.receipts[i, t] for t in range(last + 1)]
    for t in range(last + 1):
        owed = priced(
            BIG * (problem.final_backlog or t < last), problem.backlog_cost, problem.period_lengths[t]
        )
        lost, scrapped = priced(problem.demand[i, t], problem.lost_sale_cost), priced(BIG, problem.scrap_cost)
        late = h.addBinary()
        h.addConstrs(owed <= BIG * late, stock[i, t] + scrapped <= BIG - BIG * late)
        net = net + came[t] + lost - scrapped - drawn(t) - problem.demand[i, t]
        h.addConstr(stock[i, t] - owed - net == 0)
        h.addConstr(
            priced(BIG, problem.safety_cost, problem.period_lengths[t]) + stock[i, t]
            >= level("safety_stock", t)
        )
        h.addConstrs(stock[i, t] >= level("min_stock", t), stock[i, t] <= min(BIG, level("max_stock", t)))
        if (life := problem.shelf_life[i]) < np.inf:
            fresh = sum(came[max(0, t + 1 - int(life)) : t + 1]) + max(0, opening) * (t + 1 < life)
            h.addConstr(stock[i, t] - fresh <= 0)


def _add_line(h, problem, position, made, stock):
    """A line is in one state in each slot: an item, or cold. `before[s]` is the state that it comes from."""
    line = problem.lines[position]
    items = np.flatnonzero(np.isfinite(line.unit_time)).tolist()
    states, slots = [*items, COLD], range(1, problem.n_periods * SLOTS + 1)
    on = {(s, i): h.addBinary() for s in [0, *slots] for i in states}
    lot = {(s, i): h.addVariable(0, BIG, line.unit_cost[i]) for s in slots for i in items}
    h.addConstr(sum(on[0, i] for i in items) == 1)
    h.addConstr(on[0, COLD] == 0)
    if line.initial_setup is not None:
        h.addConstr(on[0, problem.items.index(line.initial_setup)] == 1)
    times = np.pad(np.vstack([line.setup_time, line.startup_time]), ((0, 0), (0, 1)), constant_values=np.inf)
    costs, times[COLD, COLD] = np.pad(np.vstack([line.setup_cost, line.startup_cost]), ((0, 0), (0, 1))), 0
    allowed, times = np.isfinite(times), np.nan_to_num(times, posinf=0)
    move, before = {}, {}
    for s in slots:
        is_cold = (s - 1) % SLOTS == 0 and line.cold_starts[(s - 1) // SLOTS]
        for i in states:
            before[s, i] = float(i == COLD) if is_cold else on[s - 1, i]
            for j in states:
                move[s, i, j] = h.addVariable(0, float(allowed[i, j]), costs[i, j])
        for i in states:
            h.addConstr(sum(move[s, i, j] for j in states) - before[s, i] == 0)
            h.addConstr(sum(move[s, j, i] for j in states) == on[s, i])
        for i in items:
            h.addConstr(lot[s, i] <= BIG * on[s, i])
            made[i, (s - 1) // SLOTS].append(lot[s, i])
            if problem.whole_units:
                h.addConstr(lot[s, i] - h.addIntegral(0, BIG) == 0)
            if line.batch_size[i]:
                h.addConstr(lot[s, i] == line.batch_size[i] * h.addIntegral(0, BIG))
    idle = h.addVariable(0, 0)
    for t in range(problem.n_periods):
        own = slots[t * SLOTS : (t + 1) * SLOTS]
        used = sum(
            line.unit_time[i] * lot[s, i] + sum(times[j, i] * move[s, j, i] for j in states)
            for s in own
            for i in items
        )
        if line.changeovers_span_periods:
            first = sum(times[i, j] * move[own[0], i, j] for i in items for j in items)
            busy = sum(lot[s, i] + sum(move[s, j, i] for j in states if j != i) for s in own for i in items)
            used, idle = _add_idle_time(h, line.capacity[t], used, first, busy, idle)
        h.addConstr(
            used - h.addVariable(0, line.overtime_limit[t], line.overtime_cost[t]) <= line.capacity[t]
        )
        for s in own if problem.zero_switch and t else ():
            h.addConstrs(stock[i, t - 1] <= BIG * (1 - on[s, i] + before[own[0], i]) for i in items)
    for i in items:
        _add_run_limits(h, line, i, slots, on, lot, move)

    @cache
    def use(of, i, t):
        own = slots[t * SLOTS : (t + 1) * SLOTS] if i in items else []
        if of in ("changeovers", "changeover_hours"):
            size = 1 - np.eye(problem.n_items + 1) if of == "changeovers" else times
            return sum(size[k, i] * move[s, k, i] for s in own for k in states)
        if of == "running" and own:
            h.addConstr(use("made", i, t) <= BIG * (running := h.addBinary()))
            return running
        return sum((line.unit_time[i] if of == "hours" else 1) * lot[s, i] for s in own)

    return use


def _add_idle_time(h, capacity, used, first, busy, idle):
    """The period's time without what its first slot takes of the time `idle`; and the idle time as it ends."""
    early, left, is_busy, is_full = h.addVariable(0, BIG), h.addVariable(0, BIG), h.addBinary(), h.addBinary()
    h.addConstrs(early <= first, early <= idle, busy <= BIG * is_busy)
    h.addConstrs(left <= idle + capacity, left <= BIG - BIG * is_full)
    h.addConstr(left + used - early <= capacity + BIG * (1 - is_busy + is_full))
    return used - early, left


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
