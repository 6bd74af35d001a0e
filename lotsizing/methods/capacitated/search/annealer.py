"""One core's search: its penalties, and its starts and results as lots."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

from lotsizing.methods.capacitated.search import kernels, wholes
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.move_mix import MoveMix
from lotsizing.methods.capacitated.search.multiples import in_whole_batches
from lotsizing.methods.capacitated.search.penalties import FORBIDDEN, ROWS, Penalties
from lotsizing.methods.capacitated.search.schedule import Schedule
from lotsizing.methods.capacitated.search.side_rows import Side
from lotsizing.methods.capacitated.search.side_simplex import Scratch
from lotsizing.methods.capacitated.search.simplex import GROUND, Network
from lotsizing.methods.capacitated.search.thermostat import Thermostat
from lotsizing.methods.capacitated.search.visits import Visits
from lotsizing.solving.clean_lots import cleaned
from models.fields.numbers import Array
from models.lots import Entry, Lot
from models.problems.amounts import gross_demand, typical
from models.problems.capacitated import CapacitatedProblem
from models.steps import changeover_pieces, steps_of
from preprocessing.tolerance import NOISE

QUENCH = 0.1
"""How much further it cools at the very end of a round."""
MOST_DRAWS_PER_CELL = 8
"""A cell of the line with most items is drawn this many times as often as one of the line with fewest, at most."""
WORK_PER_REPRICING = 12
"""It searches this many times as long as pricing afresh takes, before the penalties move."""
PATIENCE_PER_ARC = 2000
FORBIDDEN_COST, MISSING_LOT_FACTOR = 10.0, 3
STEP_COUNTS = ("feasible_steps", "kept_steps", "worse_steps", "timely_steps")
NO_COST = 1e-4
"""Where only side rows cost more than this, they set the temperature."""
LEAST_LATENESS = 1.0
"""In units of money, the least that a usual amount is charged for being a period late, if it truly costs more."""


class OutOfPatience(ArithmeticError):
    """Pricing a state from scratch takes too long."""


class Annealer:
    def __init__(
        self, layout: Layout, seed: int, pinned: bool = False, patience: Callable[[], float] = lambda: np.inf
    ) -> None:
        """If `pinned`, batches are whole, and part of its state.

        Pricing afresh cannot be interrupted, so under side rows it gives up after `patience()` of work.
        """
        self.layout, self._patience = layout, patience
        self.net, self.plan = layout.new_network(), layout.new_schedule(seed)
        self.plan.state["pinned"] = pinned
        self._drafts = layout.new_drafts()
        cells, visits, amounts = (part.copy() for part in self.plan[:3])
        self.side, self.scratch = layout.side.new_side(len(layout.nodes))
        self._wholes = self.net.arcs[len(layout.arcs) - len(self.side.wholes) :]
        self._wholes["flow"] = self.side.wholes["rest"]
        made, own = np.zeros(layout.n_decided), np.zeros(len(self._wholes))
        self.best = kernels.Best(np.zeros(1, kernels.OUTCOME), cells, visits, amounts, made, own)
        self._thermostat, self._melting = Thermostat(), 0.0
        self.leanness = self._priced_leanness = 0.0
        """What the next pricing adds to the cost of holding a usual amount for a period, in units of money.

        Where stock is cheap, the best lots fill every period and use up every material. Each move then disturbs them
        all, and can take ten times as long.
        """
        self._least_lateness = LEAST_LATENESS / typical(abs(layout.arcs["late"]))
        self.forget_best()
        self.penalties, self._last_broken = Penalties(self.side.rows, seed), np.ones(ROWS)
        self.mix = MoveMix(layout.needless_moves())
        self._knows_a_plan, self._places = False, _places(layout, cells)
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
        return (
            float(self.net.tally["cost"][0] + self.plan.state["waived"][0] * self.net.tally["late"][0]) - 1e-7
        )

    @property
    def is_pinned(self) -> bool:
        return bool(self.plan.state["pinned"][0])

    @contextmanager
    def focused(self, periods: Array) -> Iterator[None]:
        """Moves start only from the periods of this mask, if it has any."""
        before = self._places
        inside = before[periods[self.plan.cells["period"][before]]]
        self._places = inside if len(inside) else before
        try:
            yield
        finally:
            self._places = before

    def troubled_periods(self) -> Array:
        """A mask of those in which a rule is broken now, and of the one before each."""
        layout, rows, cells = self.layout, self.side.rows, self.plan.cells
        breaches = layout.breaches["arc"][self.net.arcs["flow"][layout.breaches["arc"]] > kernels.NO_BREACH]
        in_rows = (self.side.by_row["other"][row["first"] : row["end"]] for row in rows[rows["broken"] > 0])
        nodes = layout.arcs["tail"][np.concatenate([breaches, *in_rows])]
        troubled = np.zeros(layout.periods, dtype=bool)
        troubled[(nodes[nodes != GROUND] - 1) % layout.periods] = True
        troubled[cells["period"][cells["forbidden"] + cells["missing"] > 0]] = True
        return troubled | np.append(troubled[1:], False)

    def begin_round(
        self,
        knows_a_plan: bool,
        melting: float = 0.0,
        guarded: bool = False,
        start: list[Lot] | None = None,
        from_free: bool = False,
    ) -> None:
        """Penalties that have risen in vain start again. The last two are for `start_from`.

        `melting` is the least temperature at full heat, in usual changeovers. Cheap moves keep a search lively
        while its families are frozen, so the thermostat cannot tell.
        """
        self._knows_a_plan, self._melting = knows_a_plan, melting * self.layout.typical_changeover
        is_stale = self.penalties.begin_round(guarded) or self.leanness != self._priced_leanness
        if start is not None:
            self.start_from(start, from_free)
        elif is_stale:
            self._reprice()
        self.forget_best()

    def quench(self, was_lean: bool = False) -> None:
        """For the end of a round: go back to the best state. Without one, nothing counts but keeping the rules."""
        self.penalties.lateness = 1.0
        if self.best_cost == np.inf:
            self.penalties.enforce()
            self._reprice()
        elif was_lean:
            # The best state's cost may be a lean one, and cheaper stock must not tempt it from the rules.
            self.penalties.enforce()
            self.return_to_best()
        elif self.best_cost < self.cost or self.plan.state["waived"]:
            self.return_to_best()

    def forget_best(self) -> None:
        self.best.outcome["cost"] = np.inf

    def _lot_cost(self) -> float:
        """What a lot costs now, with its share of all other costs: the scale of the temperature."""
        arcs, cells = self.net.arcs, self.plan.cells
        paid = (
            ((self.layout.arcs["cost"] - self.plan.state["waived"] * arcs["late"]) * arcs["flow"]).clip(0)
            * (1 - arcs["breach"])
        )[self.layout.n_made :].sum()
        paid += abs(cells["setup_cost"]).sum() + self.leanness * arcs["flow"][self.layout.holding_arcs].sum()
        if len(self.side.rows) and paid < NO_COST:
            paid = min(abs(self.cost), 1.0)
        return float(paid) / max(1, int(cells["length"].sum())) + 1e-6

    def advance(self, heat: float, work: int) -> None:
        """One slice of annealing. Then all that steers it follows what the slice measured."""
        temperature = self._thermostat.temperature(heat, self._scale) * (1 if heat else QUENCH)
        temperature = max(temperature, self._melting * heat**2)
        moves = self.mix.moves(self.is_pinned)
        kernels.anneal(
            *self._state, self._drafts, self.best, moves, self.mix.yields, self._places, temperature, work
        )
        liveliness = self.mix.learn()
        if heat:
            self._thermostat.adjust(heat, liveliness)
        if self.net.tally["work"][0] >= WORK_PER_REPRICING * self._fresh_work:
            self._adjust_penalties(heat)

    def _adjust_penalties(self, heat: float) -> None:
        outcome = self.best.outcome
        steps = outcome["steps"][0]
        feasible, kept, worse, timely = (outcome[name][0] / steps for name in STEP_COUNTS)
        rows = self.side.rows["broken_steps"] / steps + self.side.rows["broken"]
        has_plan = self.best_cost < np.inf or self._knows_a_plan
        broken = np.append((1 - feasible) * self._kinds_broken(), rows)
        self.penalties.adjust(broken, kept, worse, heat * (not (has_plan and self.is_pinned)), has_plan)
        self.penalties.adjust_lateness(timely, heat, self._least_lateness)
        for name in ("steps", *STEP_COUNTS):
            outcome[name] = 0
        self._reprice()

    def _kinds_broken(self) -> Array:
        """Which of the network's rules are broken now, or were when any last was."""
        breach = np.bincount(
            self.layout.breaches["kind"], self.net.arcs["flow"][self.layout.breaches["arc"]], ROWS
        )
        breach[FORBIDDEN] = (self.plan.cells["forbidden"] + self.plan.cells["missing"]).sum()
        if breach.max() > kernels.NO_BREACH:
            self._last_broken[:] = breach > kernels.NO_BREACH
        return self._last_broken

    def _reset_side(self) -> None:
        side, laid_out = self.side, self.layout.side
        rows, side.state["steps"] = side.rows, 0
        rows[:] = laid_out.rows
        side.columns["value"] = 0
        for way in ("under", "over"):
            rows[way] *= np.where(rows[f"hard_{way}"], self.penalties.values[ROWS:], 1.0)

    def _reprice(self, following: int = wholes.NEVER) -> None:
        """Solve the flow afresh under the current penalties, which also clears rounding errors."""
        layout, net, plan = self.layout, self.net, self.plan
        values = self._wholes["flow"].copy()
        net.arcs[:], net.nodes[:] = layout.arcs, layout.nodes
        self._wholes["lower"] = self._wholes["upper"] = values
        self._reset_side()
        plan.state["waived"] = 1 - self.penalties.lateness
        net.arcs["cost"] -= plan.state["waived"] * net.arcs["late"]
        net.arcs["cost"][layout.holding_arcs] += self.leanness
        self._priced_leanness = self.leanness
        if not self.is_pinned:
            rests = layout.rests[layout.rests["arc"] >= 0]
            net.arcs["lower"][rests["arc"]], net.arcs["upper"][rests["arc"]] = rests["lower"], rests["upper"]
        breaches = layout.breaches
        net.arcs["cost"][breaches["arc"]] += breaches["penalty"] * self.penalties.values[breaches["kind"]]
        plan.state["forbidden_cost"] = FORBIDDEN_COST * self.penalties.values[FORBIDDEN]
        plan.state["missing_cost"] = MISSING_LOT_FACTOR * plan.state["forbidden_cost"]
        for field in ("setup_cost", "setup_time", "forbidden", "missing"):
            plan.cells[field] = 0
        net.tally["work"], self.side.state["following"] = 0, following
        self.side.state["most_work"] = self._patience() + PATIENCE_PER_ARC * len(net.arcs)
        if not kernels.price_from_scratch(*self._state):
            is_slow = net.tally["work"][0] > self.side.state["most_work"][0]
            raise (OutOfPatience if is_slow else ArithmeticError)(
                "the search's network simplex did not converge"
            )
        self.side.state["most_work"] = np.inf
        self._fresh_work, self.side.state["following"] = int(net.tally["work"][0]), wholes.SOMETIMES
        rows, self._scale = self.side.rows, self._lot_cost()
        by_penalty = np.where(np.isfinite(rows["upper"]), rows["over"], -rows["under"]) / 2
        rents = np.where(rows["first"] < rows["wholes"], -rows["price"], by_penalty)
        plan.cells["rent"] = (layout.side.on_changeover_time @ rents).clip(0)

    def return_to_best(self) -> None:
        if self.best_cost < np.inf:
            plan, best = self.plan, self.best
            plan.cells[:], plan.visits[:], plan.amounts[:] = best.cells, best.visits, best.amounts
            self._wholes["flow"] = best.wholes
            self._reprice()

    def start_from(self, lots: list[Lot], from_free: bool = False) -> None:
        """Take over the order of these lots, and the shares of their runs. If it is pinned, their batches too.

        Lots `from_free` sizes hold the rest of each batch already, so they go to the nearest whole ones.
        """
        layout, plan = self.layout, self.plan
        lots = [lot for lot in lots if layout.slots["first_arc"][lot.line, lot.item] >= 0]
        lots = (
            in_whole_batches(layout.problem, lots, layout.items_with_rests if from_free else ())
            if self.is_pinned
            else lots
        )
        plan.cells["length"], plan.cells["share"], plan.amounts[:] = 0, 1.0, 0.0
        lengths, setups, firsts = (
            plan.cells["length"],
            plan.cells["carried"].tolist(),
            plan.cells["first"].tolist(),
        )
        by_spell: dict[int, list[Lot]] = defaultdict(list)
        for lot in lots:
            spell = firsts[c := lot.line * layout.periods + lot.period]
            by_spell[spell].append(lot)
            if lot.item != setups[spell] and lengths[c] < plan.visits.shape[1]:
                plan.visits[c, lengths[c]] = setups[spell] = lot.item
                lengths[c] += 1
            if lot.item == setups[spell]:
                plan.amounts[c, lengths[c]] += lot.quantity / layout.unit[lot.item]
        self.forget_best()
        for own in by_spell.values():
            self._take_shares(own[0].line, own)
        if (plan.cells["lending"] >= 0).any():
            self._take_waits(lots)
        if len(self._wholes):
            self._fit_wholes(lots)
        self._reprice()

    def _take_waits(self, lots: list[Lot]) -> None:
        problem, waits = self.layout.problem, self.plan.cells["waits"].reshape(-1, self.layout.periods)
        waits[:] = 0
        for step in steps_of(problem, cleaned(problem, lots)):
            if step.begins < 0:
                *_, (began, _, _) = changeover_pieces(problem.lines[step.lot.line].capacity, step)
                waits[step.lot.line, min(began + 1, step.lot.period) : step.lot.period + 1] = 1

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
        """For the lots of one spell."""
        shares = self.plan.cells["share"].reshape(-1, self.layout.periods)[line]
        item, period, to_come = -1, lots[-1].period + 1, 0.0
        for lot in reversed(lots):
            to_come = lot.quantity + (to_come if lot.item == item else 0.0)
            if lot.period < period:
                shares[lot.period + 1 : period] = 0.0 if lot.item == item else 1.0
                shares[lot.period] = lot.quantity / to_come if to_come else 1.0
            item, period = lot.item, lot.period

    def best_entries(self) -> list[Entry]:
        visits = self._visits(self.best)
        return [*visits.lots(self.best.made), *visits.losses(self.best.made)]

    def present_lots(self) -> list[Lot]:
        """Whether they keep the rules or not."""
        return self._visits(self.plan).lots(self.net.arcs["flow"])

    def _visits(self, state: Schedule | kernels.Best) -> Visits:
        return Visits(self.layout, state.cells, state.visits, state.amounts if self.is_pinned else None)


def _places(layout: Layout, cells: Array) -> Array:
    """The cells that moves start from, in order of time."""
    is_wanted = gross_demand(layout.problem).any(axis=1)
    sizes = np.array([max(1, (line.runs & is_wanted).sum()) for line in layout.problem.lines])
    order = np.argsort(cells["period"], kind="stable")
    return np.repeat(
        order, np.ceil(MOST_DRAWS_PER_CELL * sizes / sizes.max()).astype(int)[cells["line"][order]]
    )


@cache
def warm_up(side_rows: bool = False) -> None:
    tiny = CapacitatedProblem(demand=[[1]], holding_cost=1, capacity=1, setup_time=[[0]], setup_cost=[[0]])
    annealer = Annealer(Layout(tiny.replace(storage_limit=1) if side_rows else tiny), seed=0)
    annealer.advance(heat=1.0, work=10_000)
