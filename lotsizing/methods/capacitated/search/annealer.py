"""One core's search: its penalties, and its starts and results as lots."""

import numpy as np

from lotsizing.methods.capacitated.search import kernels
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.links import FORBIDDEN_COST
from lotsizing.methods.capacitated.search.moves import MOVES
from lotsizing.methods.capacitated.search.multiples import round_runs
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
FIRST_RENT, RENT_RISE, RENT_FALL, RENT_RANGE = 0.003, 1.25, 0.97, 1e4
ROUNDING_PENALTY = 1e3
"""While runs are rounded to multiples, breaking a rule is all but barred."""
FIRST_RESERVE, RESERVE_RISE, RESERVE_FALL, MOST_RESERVE = 0.004, 1.5, 0.7, 0.3
"""The share of time and storage that is kept back for that rounding. More gives valid plans sooner, and dearer."""


class Annealer:
    def __init__(self, layout: Layout, seed: int) -> None:
        self.layout = layout
        self.net, self.plan = layout.new_network(), layout.new_schedule(seed)
        cells, visits = self.plan.cells.copy(), self.plan.visits.copy()
        rents = np.zeros(0 if layout.problem.storage_limit is None else layout.periods)
        store = (np.vstack(layout.holding_arcs), np.tile(layout.unit, len(layout.holding_arcs)), rents)
        self.best = kernels.Best(np.zeros(1, kernels.OUTCOME), cells, visits, np.zeros(layout.n_made), *store)
        self._reserve = 0.0
        self.leave_room(more=False)
        self.forget_best()
        self.weight = 1.0
        weights = {**MOVE_WEIGHTS, "share": MOVE_WEIGHTS["share"] * int(self.plan.state["limited"][0])}
        self._moves = np.repeat(np.arange(len(MOVES)), [weights[name] for name in MOVES])
        sizes = np.array([line.runs.sum() for line in layout.problem.lines])
        self._places = np.repeat(
            np.arange(len(cells)),
            np.ceil(MOST_DRAWS_PER_CELL * sizes / sizes.max()).astype(int)[cells["line"]],
        )
        self._fresh_work = 0
        self._reprice()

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
        paid = (arcs["cost"].clip(0) * arcs["flow"] * (1 - arcs["breach"]))[self.layout.n_made :].sum()
        return float(paid + cells["setup_cost"].sum()) / max(1, int(cells["length"].sum())) + 1e-6

    def temperatures(self) -> tuple[float, float]:
        """Hot enough to open a changeover between families, and cold enough to settle the order within one."""
        lot = self.lot_cost()
        return HOT * max(lot, min(self.layout.typical_changeover, DEAREST_OPENING * lot)), COLD * lot

    def advance(self, temperature: float, work: int) -> None:
        """One slice of annealing. Then the penalty moves, to keep the search at the edge of the rules."""
        outcome = self.best.outcome
        kernels.anneal(self.plan, self.net, self.best, self._moves, self._places, temperature, work)
        if self.net.tally["work"][0] < WORK_PER_REPRICING * self._fresh_work:
            return
        feasible = outcome["feasible_steps"][0] / outcome["steps"][0]
        outcome["steps"] = outcome["feasible_steps"] = 0
        self.weight = min(max(self.weight * _penalty_factor(feasible), LEAST_PENALTY), MOST_PENALTY)
        if feasible == 0 and self.weight > HOPELESS_PENALTY:
            self.leave_room(more=False)
        self._adjust_rents()
        self._reprice()

    def _adjust_rents(self) -> None:
        """The rent of a period rises quickly while its store overflows, and falls slowly."""
        best = self.best
        if len(best.rents):
            stored = best.holding_units @ self.net.arcs["flow"][best.holding_arcs]
            least = FIRST_RENT / best.holding_units.mean()
            over = stored > best.outcome["storage_limit"][0]
            best.rents[:] = np.where(over, RENT_RISE * best.rents + least, RENT_FALL * best.rents)
            best.rents.clip(0, RENT_RANGE * least, out=best.rents)

    def _reprice(self) -> None:
        """Solve the flow afresh under the current penalties, which also clears rounding errors."""
        layout, net, plan = self.layout, self.net, self.plan
        net.arcs[:], net.nodes[:] = layout.arcs, layout.nodes
        breaches = net.arcs["breach"] > 0
        overload = breaches & (net.arcs["tail"] >= layout.time_nodes[0, 0])
        net.arcs["cost"] *= np.where(overload, self.weight, np.where(breaches, max(1.0, self.weight), 1.0))
        plan.links["cost"][plan.links["forbidden"] > 0] = FORBIDDEN_COST * max(
            LEAST_FORBIDDEN_PENALTY, self.weight
        )
        plan.state["missing_cost"] = MISSING_LOT_FACTOR * FORBIDDEN_COST * max(1.0, self.weight)
        if len(self.best.rents):
            net.arcs["cost"][self.best.holding_arcs] += np.outer(self.best.holding_units, self.best.rents)
        net.nodes["need"][layout.time_nodes] *= 1 - self._reserve
        for field in ("setup_cost", "setup_time", "forbidden", "missing"):
            plan.cells[field] = 0
        net.tally["work"] = 0
        if not kernels.price_from_scratch(plan, net):
            raise ArithmeticError("the search's network simplex did not converge")
        self._fresh_work = int(net.tally["work"][0])

    def return_to_best(self) -> None:
        if self.best_cost < np.inf:
            self.plan.cells[:], self.plan.visits[:] = self.best.cells, self.best.visits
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
        self._reprice()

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
        exact.plan.cells[:], exact.plan.visits[:] = self.best.cells, self.best.visits
        exact.weight = ROUNDING_PENALTY
        exact.best.rents[:] = self.best.rents
        exact._reprice()
        round_runs(visits, exact.net)
        return visits.lots(exact.net.arcs["flow"])

    def leave_room(self, more: bool) -> None:
        """Keep some time and storage back, or give some up again, so that rounding to multiples fits."""
        raised = min(MOST_RESERVE, RESERVE_RISE * self._reserve + FIRST_RESERVE)
        self._reserve = raised if more else RESERVE_FALL * self._reserve
        self.best.outcome["storage_limit"] = (self.layout.problem.storage_limit or 0.0) * (
            1 + NOISE - self._reserve
        )


def _penalty_factor(feasible: float) -> float:
    if feasible < FEW_FEASIBLE:
        return PENALTY_STEP if feasible else PENALTY_LEAP
    return 1 / PENALTY_STEP if feasible > MANY_FEASIBLE else 1.0


def warm_up() -> None:
    tiny = CapacitatedProblem(
        demand=[[1]], lot_multiple=1, holding_cost=1, capacity=1, setup_time=[[0]], setup_cost=[[0]]
    )
    annealer = Annealer(Layout(tiny), seed=0)
    annealer.advance(temperature=1.0, work=10_000)
    annealer.best_lots()
