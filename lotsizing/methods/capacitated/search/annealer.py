"""One core's search: its penalties, and its starts and results as lots."""

from functools import cache, partial

import numpy as np

from lotsizing.methods.capacitated.search import kernels, wholes
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.links import FORBIDDEN_COST
from lotsizing.methods.capacitated.search.moves import MOVES
from lotsizing.methods.capacitated.search.multiples import round_runs
from lotsizing.methods.capacitated.search.row_weights import RowWeights
from lotsizing.methods.capacitated.search.schedule import Schedule
from lotsizing.methods.capacitated.search.side_rows import Side
from lotsizing.methods.capacitated.search.side_simplex import Scratch
from lotsizing.methods.capacitated.search.simplex import Network
from lotsizing.methods.capacitated.search.visits import Visits
from models.lots import Lot
from models.problems.capacitated import CapacitatedProblem
from preprocessing.tolerance import NOISE

MOVE_WEIGHTS = {
    "reorder": 48,
    "add": 8,
    "drop": 8,
    "relocate": 8,
    "shift pattern": 10,
    "swap patterns": 5,
    "carry over": 16,
    "swap": 2,
    "cross": 4,
    "share": 2,
}
HOT, COLD = 0.25, 0.012
"""Temperatures, as shares of a lot's cost. Hotter explores more, and takes longer to settle."""
DEAREST_OPENING = 4
"""In lots' costs, the dearest changeover that the hot temperature is set to open."""
MOST_DRAWS_PER_CELL = 8
"""A cell of the line with most items is drawn this many times as often as one of the line with fewest, at most."""
WORK_PER_REPRICING = 6
"""It searches this many times as long as pricing afresh takes, before the penalties move."""
FEW_FEASIBLE, MANY_FEASIBLE = 0.2, 0.5
"""The share of steps within the rules that the penalty aims between. Fewer cross more walls; more find more plans."""
PENALTY_STEP, PENALTY_LEAP = 1.15, 2.0
"""The leap is for when no step was within the rules."""
LEAST_PENALTY, MOST_PENALTY, HOPELESS_PENALTY = 0.02, 1e5, 100
LEAST_FORBIDDEN_PENALTY, MISSING_LOT_FACTOR = 0.3, 3
FLIP_WEIGHT = 6
"""Beside MOVE_WEIGHTS, for the move that changes a whole variable."""
NO_COST = 1e-4
"""Where only side rows cost more than this, they set the temperature."""
ROUNDING_PENALTY = 1e3
"""While runs are rounded to multiples, breaking a rule is all but barred."""
FIRST_RESERVE, RESERVE_RISE, RESERVE_FALL, MOST_RESERVE = 0.004, 1.5, 0.7, 0.3
"""The share of time and of side rows that is kept back for that rounding. More gives plans sooner, and dearer."""


class Annealer:
    def __init__(self, layout: Layout, seed: int) -> None:
        self.layout = layout
        self.net, self.plan = layout.new_network(), layout.new_schedule(seed)
        cells, visits = self.plan.cells.copy(), self.plan.visits.copy()
        self.side, self.scratch = layout.side.new_side(len(layout.nodes))
        self._wholes = self.net.arcs[len(layout.arcs) - len(self.side.wholes) :]
        self._wholes["flow"] = self.side.wholes["rest"]
        made, own = np.zeros(layout.n_made), np.zeros(len(self._wholes))
        self.best = kernels.Best(np.zeros(1, kernels.OUTCOME), cells, visits, made, own)
        self._reserve = 0.0
        self.forget_best()
        self.weight, self.row_weights = 1.0, RowWeights(self.side.rows, seed)
        weights = {**MOVE_WEIGHTS, "share": MOVE_WEIGHTS["share"] * int(self.plan.state["limited"][0])}
        counts = [*(weights[name] for name in MOVES), FLIP_WEIGHT * bool(len(own))]
        self._moves = np.repeat(np.arange(len(counts)), counts)
        sizes = np.array([line.runs.sum() for line in layout.problem.lines])
        self._places = np.repeat(
            np.arange(len(cells)),
            np.ceil(MOST_DRAWS_PER_CELL * sizes / sizes.max()).astype(int)[cells["line"]],
        )
        self._fresh_work = 0
        self._reprice()

    @property
    def _state(self) -> tuple[Schedule, Network, Side | None, Scratch]:
        has_side = len(self.side.rows) or len(self.side.wholes)
        return self.plan, self.net, self.side if has_side else None, self.scratch

    @property
    def best_cost(self) -> float:
        """In the search's own units, and without constant terms."""
        return float(self.best.outcome["cost"][0])

    @property
    def cost(self) -> float:
        return float(self.net.tally["cost"][0]) - 1e-7

    def forget_best(self) -> None:
        self.best.outcome["cost"] = np.inf

    def lot_cost(self) -> float:
        """What a lot costs now, with its share of all other costs: the scale of the temperature."""
        arcs, cells = self.net.arcs, self.plan.cells
        paid = ((self.layout.arcs["cost"] * arcs["flow"]).clip(0) * (1 - arcs["breach"]))[
            self.layout.n_made :
        ].sum()
        paid += abs(cells["setup_cost"]).sum()
        if len(self.side.rows) and paid < NO_COST:
            paid = min(abs(self.cost), 1.0)
        return float(paid) / max(1, int(cells["length"].sum())) + 1e-6

    def temperatures(self) -> tuple[float, float]:
        """Hot enough to open a changeover between families, and cold enough to settle the order within one."""
        lot = self.lot_cost()
        return HOT * max(lot, min(self.layout.typical_changeover, DEAREST_OPENING * lot)), COLD * lot

    def advance(self, temperature: float, work: int, lenient: bool = False) -> None:
        """One slice of annealing. Then the penalty moves, to keep the search at the edge of the rules."""
        outcome = self.best.outcome
        kernels.anneal(*self._state, self.best, self._moves, self._places, temperature, work)
        if self.net.tally["work"][0] < WORK_PER_REPRICING * self._fresh_work:
            return
        feasible = outcome["feasible_steps"][0] / outcome["steps"][0]
        outcome["steps"] = outcome["feasible_steps"] = 0
        self.weight = min(max(self.weight * _penalty_factor(feasible), LEAST_PENALTY), MOST_PENALTY)
        if feasible == 0 and self.weight > HOPELESS_PENALTY:
            self.leave_room(more=False)
        if len(self.side.rows):
            self._adjust_row_weights(lenient)
        self._reprice()

    def _adjust_row_weights(self, lenient: bool) -> None:
        weights = self.row_weights
        weights.adjust(self.side, lenient)
        if not self.side.state["kept_steps"][0] and weights.values.max() > HOPELESS_PENALTY:
            self.leave_room(more=False)
        if self.best_cost == np.inf and weights.are_frozen:
            self.weight = 1.0
            weights.start_again()

    def _reset_side(self) -> None:
        side, laid_out = self.side, self.layout.side
        rows, side.state["steps"], side.state["kept_steps"] = side.rows, 0, 0
        rows[:] = laid_out.rows
        side.columns["value"] = 0
        for way in ("under", "over"):
            rows[way] *= np.where(rows[f"hard_{way}"], self.row_weights.values, 1.0)
        roomy = (rows["first"] < rows["wholes"]) & (rows["wholes"] == rows["end"]) & (self._reserve > 0)
        for end, way, sign in (("upper", "over", -1), ("lower", "under", 1)):
            own = roomy & (rows[f"hard_{way}"] > 0) & np.isfinite(rows[end])
            room = (rows["upper"] - rows["lower"])[own] / 2
            rows[end][own] += sign * np.minimum(self._reserve * abs(rows[end][own]), room)

    def _reprice(self, following: int = wholes.NEVER) -> None:
        """Solve the flow afresh under the current penalties, which also clears rounding errors."""
        layout, net, plan = self.layout, self.net, self.plan
        values = self._wholes["flow"].copy()
        net.arcs[:], net.nodes[:] = layout.arcs, layout.nodes
        self._wholes["lower"] = self._wholes["upper"] = values
        self._reset_side()
        breaches = net.arcs["breach"] > 0
        overload = breaches & (net.arcs["tail"] >= layout.time_nodes[0, 0])
        net.arcs["cost"] *= np.where(overload, self.weight, np.where(breaches, max(1.0, self.weight), 1.0))
        plan.links["cost"][plan.links["forbidden"] > 0] = FORBIDDEN_COST * max(
            LEAST_FORBIDDEN_PENALTY, self.weight
        )
        plan.state["missing_cost"] = MISSING_LOT_FACTOR * FORBIDDEN_COST * max(1.0, self.weight)
        net.nodes["need"][layout.time_nodes] *= 1 - self._reserve
        for field in ("setup_cost", "setup_time", "forbidden", "missing"):
            plan.cells[field] = 0
        net.tally["work"], self.side.state["following"] = 0, following
        if not kernels.price_from_scratch(*self._state):
            raise ArithmeticError("the search's network simplex did not converge")
        self._fresh_work, self.side.state["following"] = int(net.tally["work"][0]), wholes.SOMETIMES
        rows = self.side.rows
        by_penalty = np.where(np.isfinite(rows["upper"]), rows["over"], -rows["under"]) / 2
        rents = np.where(rows["first"] < rows["wholes"], -rows["price"], by_penalty)
        plan.cells["rent"] = (layout.side.on_changeover_time @ rents).clip(0)

    def return_to_best(self) -> None:
        if self.best_cost < np.inf:
            self._take_over(self.best)

    def _take_over(self, best: kernels.Best) -> None:
        self.plan.cells[:], self.plan.visits[:], self._wholes["flow"] = best.cells, best.visits, best.wholes
        self._reprice()

    def start_from(self, lots: list[Lot]) -> None:
        """Take over the order of these lots, and the shares of their runs."""
        layout, cells, visits = self.layout, self.plan.cells, self.plan.visits
        cells["length"], cells["share"] = 0, 1.0
        for lot in lots:
            c = lot.line * layout.periods + lot.period
            if cells["length"][c] < visits.shape[1] and layout.slots["first_arc"][lot.line, lot.item] >= 0:
                visits[c, cells["length"][c]] = lot.item
                cells["length"][c] += 1
        for line in range(len(layout.slots)):
            self._take_shares(line, [lot for lot in lots if lot.line == line])
        if len(self._wholes):
            self._fit_wholes(lots)
        self._reprice()

    def _fit_wholes(self, lots: list[Lot]) -> None:
        """Have the whole variables follow, while no more may be made than these lots do."""
        layout, plan = self.layout, self.plan
        limits = layout.limits.copy()
        limits[: layout.n_made, 1] = 0
        for lot in lots:
            if (first := layout.slots["first_arc"][lot.line, lot.item]) >= 0:
                limits[first + lot.period, 1] += lot.quantity / layout.unit[lot.item] * (1 + NOISE)
        self.plan, self._wholes["flow"] = plan._replace(limits=limits), self.side.wholes["rest"]
        try:
            self._reprice(wholes.ALWAYS)
        finally:
            self.plan = plan

    def _take_shares(self, line: int, lots: list[Lot]) -> None:
        shares = self.plan.cells["share"].reshape(-1, self.layout.periods)[line]
        item, period, to_come = -1, len(shares), 0.0
        for lot in reversed(lots):
            to_come = lot.quantity + (to_come if lot.item == item else 0.0)
            if lot.period < period:
                shares[lot.period + 1 : period] = 0.0 if lot.item == item else 1.0
                shares[lot.period] = lot.quantity / to_come if to_come else 1.0
            item, period = lot.item, lot.period

    def best_lots(self) -> list[Lot]:
        visits = Visits(self.layout, self.best.cells, self.best.visits)
        if "lot_multiple" not in self.layout.problem.features:
            return visits.lots(self.best.made)
        exact = Annealer(self.layout, seed=0)
        exact.weight, exact.row_weights.values = ROUNDING_PENALTY, ROUNDING_PENALTY * exact.row_weights.values
        exact._take_over(self.best)
        round_runs(visits, exact.net.arcs["flow"], partial(kernels.try_bounds, *exact._state))
        return visits.lots(exact.net.arcs["flow"])

    def present_lots(self) -> list[Lot]:
        """Whether they keep the rules or not."""
        return Visits(self.layout, self.plan.cells, self.plan.visits).lots(self.net.arcs["flow"])

    def leave_room(self, more: bool) -> None:
        """Keep some time and room back, or give some up again, so that rounding to multiples fits."""
        raised = min(MOST_RESERVE, RESERVE_RISE * self._reserve + FIRST_RESERVE)
        self._reserve = raised if more else RESERVE_FALL * self._reserve


def _penalty_factor(feasible: float) -> float:
    if feasible < FEW_FEASIBLE:
        return PENALTY_STEP if feasible else PENALTY_LEAP
    return 1 / PENALTY_STEP if feasible > MANY_FEASIBLE else 1.0


@cache
def warm_up(side_rows: bool = False) -> None:
    tiny = CapacitatedProblem(
        demand=[[1]], lot_multiple=1, holding_cost=1, capacity=1, setup_time=[[0]], setup_cost=[[0]]
    )
    annealer = Annealer(Layout(tiny.replace(storage_limit=1) if side_rows else tiny), seed=0)
    annealer.advance(temperature=1.0, work=10_000)
    annealer.best_lots()
