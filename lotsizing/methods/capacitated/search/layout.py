"""A problem as the search's arrays, in units that keep its numbers near 1."""

from typing import Any

import numpy as np

from lotsizing.methods.capacitated.added_rows import AddedRows
from lotsizing.methods.capacitated.search.drafts import (
    LEVEL,
    LOT,
    POURED,
    ROOM_TO_GROW,
    SPAN,
    SPARE_LOTS,
    Drafts,
)
from lotsizing.methods.capacitated.search.links import Links
from lotsizing.methods.capacitated.search.penalties import OVERLOAD, SHORTAGE
from lotsizing.methods.capacitated.search.prices import Prices
from lotsizing.methods.capacitated.search.rests import Rests
from lotsizing.methods.capacitated.search.schedule import CELL, SLOT, STATE, Schedule
from lotsizing.methods.capacitated.search.side_layout import Carriers, SideLayout
from lotsizing.methods.capacitated.search.simplex import ARC, GROUND, NODE, TALLY, Network
from lotsizing.methods.capacitated.terms import SETUPS, are
from models.constraints.big_m import Prune, leeway_of, most_made, most_stock
from models.fields.numbers import Array
from models.problems.amounts import gross_demand, item_units, typical, wanted_stock
from models.problems.capacitated import CapacitatedProblem
from models.problems.requirements import requirements
from models.rules.backlog import may_owe
from models.rules.fixed_lots import released
from models.rules.lot_limits import run_multiple, run_sizes
from models.rules.receipts import given_by
from models.rules.safety_stock import guarded_level
from models.steps import spells
from preprocessing.jit import record

BREACH = record("arc kind", "penalty")
MOST_LOTS_IN_A_DRAFT = 1000
TRACE = 1e-9
SHORTAGE_FACTOR = 30.0
"""How many typical lots' cost it takes to leave one order unmet, before the penalty weight."""


class Layout:
    """Built once per solve, and shared by the searches of all cores."""

    def __init__(
        self, problem: CapacitatedProblem, added: AddedRows | None = None, prune: Prune = True
    ) -> None:
        self.problem, self._prune = problem, prune
        self.added = added = added or AddedRows.none()
        self.n, self.periods = problem.demand.shape
        self.unit = item_units(problem)
        self.hour = np.array([typical(line.hours) for line in problem.lines])
        self._prices = Prices(problem, added, self.unit)
        self.money = self._prices.money
        self.typical_changeover = self._prices.typical_changeover / self.money
        # A way through other items would hide setups from the rows that count them.
        may_pass = not (problem.zero_switch or are(added.terms, *SETUPS).any())
        self.links = Links(problem, self._prices, self.hour, may_pass)
        self._carriers: list[Carriers] = []
        self._arcs: list[Array] = []
        self.breaches = np.zeros(0, BREACH)
        self.item_nodes = 1 + np.arange(self.n * self.periods).reshape(self.n, self.periods)
        self.time_nodes = (
            1 + self.item_nodes.size + np.arange(len(problem.lines) * self.periods).reshape(-1, self.periods)
        )
        self.nodes = np.zeros(1 + self.item_nodes.size + self.time_nodes.size, NODE)
        self.nodes["parent"][GROUND] = -1
        self.slots = np.zeros((len(problem.lines), self.n + 2), SLOT)
        self._add_production()
        self.n_made = self._count()
        self._add_flows()
        self.n_decided = self._count()
        """The arcs that a plan is read from."""
        self._add_time()
        # Under the zero-switch rule the search sets the bounds on stock itself.
        as_bounds, *self._plain_bounds = added.plain_bounds(*["stock"] * (not problem.zero_switch))
        rates = self._add_stock()
        rests = Rests(problem, self.unit[:, None], self._aims[0])
        steps_down = self._add_steps_down(rests, *rates, self._add_backlog(*rates))
        self._add_shortage(~may_owe(problem), *rates)
        self.side = SideLayout(
            problem, added, self._carriers, self._count(), self.hour, self.money, as_bounds
        )
        self.arcs = np.concatenate([*self._arcs, self.side.own_arcs]).astype(ARC)
        self.limits = np.column_stack([self.arcs["lower"], self.arcs["upper"]])
        self.arcs["lower"][: self.n_made] = self.arcs["upper"][: self.n_made] = 0
        self.rests, self.items_with_rests = (
            rests.table(self.holding_arcs, steps_down, self.limits),
            rests.items,
        )
        self.incident = self._index_by_node()

    def _count(self) -> int:
        return sum(len(arcs) for arcs in self._arcs)

    def _add(self, tail: Array, tail_weight: Any, **fields: Any) -> Array:
        """Arcs in the shape of `tail`. Returns their numbers. By default they end in the ground."""
        arcs = np.zeros(tail.shape, ARC)
        arcs["tail"], arcs["tail_weight"], arcs["upper"] = tail, tail_weight, np.inf
        for name, value in fields.items():
            arcs[name] = value
        self._arcs.append(arcs.ravel())
        return self._count() - arcs.size + np.arange(arcs.size).reshape(arcs.shape)

    def _add_breach(self, kind: int, penalty: Any, tail: Array, tail_weight: Any, **fields: Any) -> Array:
        """Arcs whose flow breaks a rule. The search weighs the `penalty`, and adds it to their cost."""
        arcs = self._add(tail, tail_weight, breach=1, **fields)
        own = np.zeros(arcs.shape, BREACH)
        own["arc"], own["kind"], own["penalty"] = arcs, kind, penalty
        self.breaches = np.append(self.breaches, own)
        return arcs

    def _add_production(self) -> None:
        self.slots["first_arc"] = -1
        fixed = released(self.problem)
        allowed, numbers = (
            self.added.spread("made", self.added.bounds[1], fixed.shape, np.inf),
            np.full(fixed.shape, -1),
        )
        for position, line in enumerate(self.problem.lines):
            items = np.flatnonzero(line.runs)
            unit = self.unit[items, None]
            time = line.unit_time[items, None] * unit / self.hour[position]
            # Twice what fits, so that an overloaded period shows as that, not as a shortage.
            most = np.minimum(most_made(self.problem, line, self._prune, stretch=2.0), allowed[position])
            arcs = numbers[position, items] = self._add(
                self.item_nodes[items],
                1.0,
                head=np.where(time > 0, self.time_nodes[position], GROUND),
                head_weight=time,
                cost=self._prices.made[position, items] * unit / self.money,
                lower=fixed[position, items] / unit,
                upper=most[items] / unit,
            )
            slots = self.slots[position]
            slots["first_arc"][items] = arcs[:, 0]
            slots["time"][items], sizes = time[:, 0], (*run_sizes(line), run_multiple(line), line.batch_size)
            for name, size in zip(("least", "most", "multiple", "batch"), sizes, strict=True):
                slots[name][: self.n] = size / self.unit
            if (first := self.problem.starts[position]) is not None:
                slots["begun"][first] = line.run_made / self.unit[first]
        self._carriers.append(Carriers("made", numbers, self.unit[:, None]))

    def _add_flows(self) -> None:
        problem, unit, self.flow_arcs = self.problem, self.unit[:, None], {}
        for flow, most in most_stock(problem, self._prune)[1].items() if problem.flows else ():
            arcs, cost = np.full(most.shape, -1), self._prices.flows[flow] * unit / self.money
            used = (most > 0) & np.isfinite(problem.flows[flow].flow_cost(problem))[:, None]
            arcs[used] = self._add(
                self.item_nodes[used],
                flow.sign,
                cost=cost[used],
                late=cost[used] * (flow.sign > 0),
                upper=(most / unit)[used],
            )
            self.flow_arcs[flow.name] = arcs
            self._carriers.append(Carriers(flow.name, arcs, unit))

    def _add_time(self) -> None:
        self._overtime, self._lending = np.full((2, *self.time_nodes.shape), -1)
        for position, line in enumerate(self.problem.lines):
            nodes, hour = self.time_nodes[position], self.hour[position]
            self.nodes["need"][nodes] = line.capacity / hour
            self.nodes["parent"][nodes] = self._add(nodes, 1.0)
            if line.overtime_limit.any():
                cost = self._prices.overtime[position] * hour / self.money
                self._overtime[position] = self._add(nodes, -1.0, cost=cost, upper=line.overtime_limit / hour)
            self._add_breach(OVERLOAD, line.runs.sum(), nodes, -1.0)
            early, before = line.early_hours, np.append(GROUND, nodes[:-1])
            self._lending[position, early > 0] = self._add(
                nodes[early > 0],
                -1.0,
                head=before[early > 0],
                head_weight=1.0,
                cost=TRACE,
                upper=early[early > 0] / hour,
            )
        self._carriers.append(Carriers("overtime", self._overtime, self.hour[:, None]))

    def _add_stock(self) -> tuple[Array, Array]:
        """Returns what holding a unit costs, and what it saves of the safety stock's cost."""
        problem, nodes, unit = self.problem, self.item_nodes, self.unit[:, None]
        self.nodes["need"][nodes] = (problem.demand - problem.receipts) / unit
        self.nodes["need"][nodes[:, 0]] -= problem.initial_stock / self.unit
        # A trace of cost, different on each arc, breaks ties and keeps the simplex from cycling.
        holding = self._prices.stock * unit / self.money + TRACE * (1 + np.sin(nodes) ** 2)
        forward = {"head": self._following, "head_weight": 1.0}
        saving = self._prices.shortfall * unit / self.money
        # What the rows imply is a bound here too, so that they seldom need a price.
        floor = np.maximum(self.added.bounds[0], self._plain_bounds[0])
        floor = self.added.spread("stock", floor, nodes.shape) / unit * (not problem.zero_switch)
        ceiling = np.maximum(
            floor, self.added.spread("stock", self._plain_bounds[1], nodes.shape, np.inf) / unit
        )
        level = guarded_level(problem) / unit * (not problem.zero_switch)
        if problem.zero_switch:
            ample = self.periods * (1 + self.slots["least"].max()) * 10
            ceiling = ample + (given_by(problem) + wanted_stock(problem)[:, None]) / unit
        self._aims = [floor, np.maximum(floor, level)][: 1 + level.any()]
        above = {"lower": (floor - level).clip(0), "upper": (ceiling - level).clip(0)}
        self.holding_arcs = [self._add(nodes, -1.0, cost=holding, **above, **forward)]
        self.nodes["parent"][nodes] = self.holding_arcs[0]
        if level.any():
            under = {"lower": np.minimum(floor, level), "upper": np.minimum(ceiling, level)}
            self.holding_arcs.append(
                self._add(nodes, -1.0, cost=holding - saving, late=-saving, **under, **forward)
            )
            self._carriers.append(Carriers("shortfall", self.holding_arcs[1], -unit, level * unit))
        if np.isfinite(ceiling).any():
            self.holding_arcs.append(
                self._add_breach(SHORTAGE, SHORTAGE_FACTOR, nodes, -1.0, cost=holding, **forward)
            )
        self._carriers += [Carriers("stock", arcs, unit) for arcs in self.holding_arcs]
        self.all_short = float((saving * level).sum())
        """What safety stock costs while none is held."""
        return holding, saving

    @property
    def _following(self) -> Array:
        return np.where(np.arange(self.periods) + 1 < self.periods, self.item_nodes + 1, GROUND)

    def _add_backlog(self, holding: Array, saving: Array) -> Array:
        """Returns what owing a unit costs."""
        unit, allowed, owed = self.unit[:, None], may_owe(self.problem), np.full(self.item_nodes.shape, -1)
        # Where safety stock would make it pay to hold and owe at once, lateness is priced higher here.
        late = np.maximum(self._prices.backlog * unit / self.money, saving.clip(0) - holding) + 2 * TRACE
        owed[allowed] = self._add(
            self.item_nodes[allowed],
            1.0,
            head=self._following[allowed],
            head_weight=-1.0,
            cost=late[allowed],
            late=late[allowed],
        )
        self._carriers.append(Carriers("backlog", owed, unit))
        return np.asarray(late)

    def _add_steps_down(self, rests: Rests, *rates: Array) -> Array:
        """Like backlog, and closed until the search opens them."""
        (cost, late), own = rests.step_down(*rates), rests.may_go_lower
        backward = {"head": self._following[own], "head_weight": -1.0}
        return self._add(self.item_nodes[own], 1.0, cost=cost + TRACE, late=late, upper=0.0, **backward)

    def _add_shortage(self, is_short: Array, holding: Array, saving: Array) -> None:
        size = (requirements(self.problem).due / self.unit[:, None])[is_short]
        worth = SHORTAGE_FACTOR / np.where(size > 0, size, 1.0).clip(1e-3, 1.0)
        worth += (
            2 * self.periods * (abs(holding).max() + abs(saving).max()) + self._arcs[0]["cost"].clip(0).max()
        )
        # However low the penalty, units from nowhere must not earn a reward for holding them.
        reward = self.periods * max(0.0, -holding.min())
        self._add_breach(SHORTAGE, worth, self.item_nodes[is_short], 1.0, cost=reward)

    def _index_by_node(self) -> Array:
        """For each node in turn, its arcs and their other ends."""
        numbers = np.tile(np.arange(len(self.arcs)), 2)
        own, other = (
            np.append(self.arcs["tail"], self.arcs["head"]),
            np.append(self.arcs["head"], self.arcs["tail"]),
        )
        order = np.argsort(own, kind="stable")
        self.nodes["first"] = np.searchsorted(own[order], np.arange(len(self.nodes)))
        self.nodes["end"] = np.searchsorted(own[order], np.arange(len(self.nodes)), side="right")
        self.arcs["at_tail"], self.arcs["at_head"] = np.argsort(order).reshape(2, -1)
        return np.column_stack([numbers[order], other[order]]).astype(np.uint32)

    def new_network(self) -> Network:
        per_arc, per_node = len(self.arcs), len(self.nodes)
        lists = (np.zeros(size, np.int64) for size in (per_arc, per_node, per_arc, per_node))
        live = np.ones(len(self.incident), dtype=bool)
        return Network(self.arcs.copy(), self.nodes.copy(), self.incident, live, np.zeros(1, TALLY), *lists)

    def new_schedule(self, seed: int) -> Schedule:
        """Nothing is made yet."""
        problem = self.problem
        cells = np.zeros(self.time_nodes.shape, CELL)
        cells["line"], cells["period"] = np.indices(cells.shape)
        cells["share"], cells["carried"], cells["table"] = 1.0, self.n, self.links.table_of_cell
        cells["released"] = (released(problem) > 0).sum(axis=1)
        cells["lending"], cells["overtime_before"] = self._lending, np.roll(self._overtime, 1, axis=1)
        cells["overtime_before"][:, 0] = -1
        for position, line in enumerate(problem.lines):
            spell = np.array(spells(line))
            cells["first"][position] = position * self.periods + np.searchsorted(spell, spell, "left")
            cells["end"][position] = position * self.periods + np.searchsorted(spell, spell, "right")
            cells["carried"][position, spell > 0] = self.n + 1
            cells["hours"][position] = line.capacity / self.hour[position]
            cells["overtime"][position] = line.overtime_limit / self.hour[position]
            if (first := problem.starts[position]) is not None:
                cells["carried"][position, 0] = first
                cells["owed"][position, 0] = line.run_owed / self.unit[first]
                cells["room"][position, 0] = max(
                    0.0, self.slots["most"][position, first] - line.run_made / self.unit[first]
                )
        state = np.zeros(1, STATE)
        state["items"], state["periods"] = self.n, self.periods
        state["random"] = np.random.default_rng(seed).integers(1, 2**63)
        state["zero_switch"] = problem.zero_switch
        state["repeats"] = (
            self.links.repeats_pay
            or are(self.added.terms, "changeovers").any()
            or leeway_of(self._prune).revisits
        )
        state["all_short"], state["stock_arcs"] = self.all_short, self.holding_arcs[0][0, 0]
        state["limited"] = self.slots["least"].any() or "max_lot" in problem.features
        visits = np.zeros((cells.size, self._most_visits()), np.uint32)
        own = cells.ravel(), visits, np.zeros((cells.size, visits.shape[1] + 1))
        old, edited = (own[0].copy(), own[1].copy(), own[2].copy()), np.zeros(cells.size, np.int64)
        return Schedule(
            *own, *old, edited, self.links.table, self.slots.copy(), self.limits, self.rests, state
        )

    def needless_moves(self) -> list[str]:
        """Those that could change nothing here."""
        lines = self.problem.lines
        matrices = (
            own[np.ix_(line.runs, line.runs)] for line in lines for own in (line.setup_cost, line.setup_time)
        )
        by_target = all(((own == own.max(axis=0)) | np.eye(len(own), dtype=bool)).all() for own in matrices)
        uses = {
            "reorder": not by_target or (self._lending >= 0).any() or are(self.added.terms, *SETUPS).any(),
            "share": self.slots["least"].any() or "max_lot" in self.problem.features,
            "wait": (self._lending >= 0).any(),
            "flip": len(self.side.wholes),
        }
        return [move for move, is_of_use in uses.items() if not is_of_use]

    def new_drafts(self) -> Drafts:
        lots = min(self.periods * (self._most_visits() + 1), MOST_LOTS_IN_A_DRAFT)
        width = ROOM_TO_GROW * (lots + self.periods + SPARE_LOTS)
        empty = np.zeros((POURED + 1, width), LOT), np.zeros(POURED + 1, SPAN), np.zeros(1, LEVEL)
        due = self.nodes["need"][self.item_nodes].cumsum(axis=1) + np.array(self._aims)
        return Drafts(*empty, due, np.zeros(self.periods))

    def _most_visits(self) -> int:
        most, size = self.slots["most"][:, : self.n], (self.slots["first_arc"] >= 0).sum(axis=1).max()
        runs = gross_demand(self.problem).max(axis=1) / self.unit / np.where(most > 0, most, np.inf)
        return int(min(2 * size + 8 + 6 * runs.sum(axis=1).max(), 4 * size + 1000))
