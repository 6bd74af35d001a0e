"""`auto` for capacitated problems: the compiled search finds plans, and the arc model proves them."""

import math
import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from lotsizing.bounding.arc_program import changeover_counts
from lotsizing.bounding.quick import quick_bound
from lotsizing.bounding.relaxation import Relaxation
from lotsizing.building import interruptibly
from lotsizing.methods.arc_mip import ArcMip
from lotsizing.methods.mip import solver_source
from lotsizing.run import Run
from lotsizing.search.annealer import Annealer
from lotsizing.search.layout import Layout
from lotsizing.search.rounds import Rounds
from lotsizing.solvers.adapter import start_child
from models.capacitated import CapacitatedProblem
from models.lots import Lot
from preprocessing.tolerance import SOLVER

RELAXATION = "the LP relaxation"
INEXACT_SIZES = {"min_lot", "max_lot", "lot_multiple", "storage_limit", "safety_stock"}
"""Under these rules the search's lot sizes may not be the best for its changeovers."""
BUILD_SECONDS_PER_SLOT = 4e-4
"""Per item, line and period, to build the arc model without its arcs."""
LP_ENTRIES_PER_SECOND = 7e8
MOST_MIP_ARCS = 60_000
MOST_LP_PAIRS = 30_000_000
SEARCH_SHARE = 0.85
"""After this share of the time, all cores refine the best plan."""


def solve(run: Run) -> None:
    assert isinstance(run.problem, CapacitatedProblem)
    _Solve(run, run.problem).run_all()


def warm_up() -> None:
    tiny = CapacitatedProblem(
        demand=[[1]], lot_multiple=1, holding_cost=1, capacity=1, setup_time=[[0]], setup_cost=[[0]]
    )
    annealer = Annealer(Layout(tiny), seed=0)
    annealer.advance(temperature=1.0, work=10_000)
    annealer.best_lots()
    relaxation = Relaxation(tiny)
    relaxation.solve(1, lambda: False)
    relaxation.grow()


class _Solve:
    def __init__(self, run: Run, problem: CapacitatedProblem) -> None:
        self.run, self.problem = run, problem
        self.limit = run.settings.time_limit
        self.slots = sum(int(line.runs.sum()) for line in problem.lines) * problem.n_periods
        self.relaxation: Relaxation | None = None
        self.rounds_done = 0
        self._resizing = threading.Lock()
        self._resized = math.inf

    def run_all(self) -> None:
        run = self.run
        run.prove(quick_bound(self.problem), "the bound of each item alone")
        if run.stopped():
            return
        layout = Layout(self.problem)
        seeds = np.random.SeedSequence(run.settings.seed).generate_state(run.settings.threads).tolist()
        first, *others = (partial(Rounds, run, layout, seed, self._hand_in) for seed in seeds)
        if not others:
            self._on_one_core(first())
            return
        tasks = [partial(self._search, make) for make in (first, *others[1:])]
        run.in_parallel([*tasks, partial(self._prove_then_search, others[0])])

    def _on_one_core(self, rounds: Rounds) -> None:
        run = self.run
        rounds.search(until=min(0.15 * self.limit, self.slots / 200))
        self._relax(until=0.4 * self.limit)
        if self._mip_is_promising():
            rounds.search(until=run.seconds + min(0.2 * run.remaining, self.slots / 60))
            self._solve_whole()
        self._search(lambda: rounds)

    def _search(self, make: Callable[[], Rounds]) -> None:
        rounds = make()
        rounds.search(until=SEARCH_SHARE * self.limit)
        self._refine(rounds)

    def _refine(self, rounds: Rounds) -> None:
        run = self.run
        reserve = (
            0.3 + 3 * self.slots * BUILD_SECONDS_PER_SLOT if self.problem.features & INEXACT_SIZES else 0.0
        )
        while run.lots is not None and not run.stopped():
            seconds = run.remaining - min(reserve, 0.05 * self.limit)
            rounds.refine(run.lots, seconds if seconds > 0.05 else max(0.01, run.remaining))
        rounds.search(until=self.limit)

    def _prove_then_search(self, make: Callable[[], Rounds]) -> None:
        if self._mip_is_promising():
            start_child(self.run.settings.solver)
        self._relax(until=0.9 * self.limit)
        if self._mip_is_promising():
            self.run.wait(lambda: self.rounds_done >= 3 or self.run.seconds > min(1.0, 0.2 * self.limit))
            self._solve_whole()
        if self.run.stopped():
            return
        rounds = make()
        rounds.search(until=SEARCH_SHARE * self.limit)
        if self.run.lots is None:
            self._solve_whole()
        self._solve_windows()
        self._refine(rounds)

    def _relax(self, until: float) -> None:
        """Rounds of LP steps and cuts, until the bound has all but stopped rising."""
        run, problem = self.run, self.problem
        pairs = len(problem.lines) * problem.n_periods * problem.n_items**2
        if self.slots * BUILD_SECONDS_PER_SLOT > 0.6 * (until - run.seconds) or pairs > MOST_LP_PAIRS:
            return
        relaxation = self.relaxation = interruptibly(lambda: Relaxation(problem), run.stopped)
        steps, objectives = 200.0, [-math.inf] * 2

        def stopped() -> bool:
            return run.stopped() or run.seconds > until

        while relaxation is not None and not stopped() and len(objectives) < 70:
            run.spend(relaxation.solve(int(steps), stopped) / LP_ENTRIES_PER_SECOND)
            run.prove(relaxation.bound, RELAXATION)
            objective = relaxation.objective
            objectives.append(objective)
            # Small against the gap that is left. Without a plan, small against the bound.
            enough = 0.004 * min(abs(run.cost - objective), 0.1 * abs(objective)) * self._impatience()
            enough += 0.2 * run.settings.gap * abs(objective)
            rising, unsolved = abs(objective - objectives[-3]), abs(objective - relaxation.bound)
            if max(rising, unsolved / 2) <= enough or relaxation.bound == math.inf or stopped():
                return
            if rising > max(enough, unsolved / 20) and run.seconds < 0.6 * until:
                relaxation.grow()
                steps *= 1.12
            else:
                relaxation.grow() if unsolved < 2 * rising else relaxation.price()
                steps *= 1.5
            steps = min(steps, 6000)

    def _impatience(self) -> float:
        """A MIP that follows will close the last of the LP's gap itself."""
        return 10.0 if self.slots <= 60 else 1.0

    def _mip_is_promising(self) -> bool:
        """Whether a MIP solver is likely to close much of the gap in the time that is left."""
        return self.slots <= max(64, 40 * max(0.0, self.run.remaining) ** 0.3)

    def _solve_whole(self) -> None:
        """Leaves out the changeovers whose reduced cost rules them out of any better plan."""
        run, relaxation = self.run, self.relaxation
        arcs, cuts = np.array([line.allowed for line in self.problem.lines])[:, None], None
        sources = [solver_source(run)]
        if relaxation is not None and relaxation.bound > -math.inf and run.trusts(RELAXATION):
            arcs = relaxation.reduced_costs <= run.cost * (1 + SOLVER) - relaxation.bound
            cuts, sources = relaxation.cuts, [*sources, RELAXATION]
        arcs = np.broadcast_to(arcs, (len(arcs), self.problem.n_periods, *arcs.shape[2:]))
        if arcs.sum() <= MOST_MIP_ARCS and (mip := ArcMip.build(run, self.problem, arcs, cuts)):
            # The MIP holds the best plan and all that are no dearer, so its bound is the whole problem's.
            mip.solve(lambda bound: run.prove(bound, *sources), threads=1)

    def _solve_windows(self) -> None:
        """Re-solve a few periods at a time, over the changeovers that the LP finds cheap."""
        run, relaxation, periods = self.run, self.relaxation, self.problem.n_periods
        if relaxation is None or run.lots is None or run.remaining < 4 or self.slots > 40 * periods:
            return
        cheap = np.sort(relaxation.reduced_costs[relaxation.possible])[: 4 * self.slots]
        arcs = relaxation.reduced_costs <= (cheap[-1] if len(cheap) else 0)
        mip = ArcMip.build(run, self.problem, arcs, relaxation.binding_cuts())
        for start in np.random.default_rng(run.settings.seed).permutation(periods).tolist():
            if mip is not None and run.remaining > 0.5:
                mip.solve_window(slice(start, start + 3), seconds=max(1.5, run.remaining / periods))

    def _hand_in(self, lots: list[Lot], final: bool) -> bool:
        run = self.run
        cost = run.offer(lots)
        self.rounds_done += final
        inexact = cost is None or bool(self.problem.features & INEXACT_SIZES)
        promising = run.lots is None or (
            final and (cost is None or run.cost * 1.002 >= cost != self._resized)
        )
        affordable = 3 * self.slots * BUILD_SECONDS_PER_SLOT < (
            0.1 * run.seconds if cost is not None else run.remaining
        )
        if inexact and promising and affordable and self._resizing.acquire(blocking=False):
            try:
                self._resized = cost or math.inf
                if mip := ArcMip.build(
                    run, self.problem, changeover_counts(self.problem, lots)[0] > 0, covers=False
                ):
                    mip.resize(lots, seconds=max(1.0, 0.05 * self.limit))
            finally:
                self._resizing.release()
        return cost is not None
