"""`dp`: better prices and wider passes in turn, while other cores re-solve windows of the best plan."""

import math
import threading
from functools import partial

import numpy as np

from lotsizing.methods.discrete.dp import mirror
from lotsizing.methods.discrete.dp.mirror import Schedule
from lotsizing.methods.discrete.dp.passes import sweep
from lotsizing.methods.discrete.dp.prices import Prices
from lotsizing.methods.refusals import dp_table_bytes
from lotsizing.solving.run import Run
from lotsizing.solving.settings import Settings
from models.lots import Lot
from models.problems.discrete import DiscreteProblem
from preprocessing.deadlines import first_overload
from preprocessing.tolerance import ALLOWANCE, CLOCK, NOISE, SOLVER

SOURCE = "the dynamic program"
SECONDS_PER_WORK = 8e-10
PYTHON_BYTES = 0.35e9
"""What the interpreter and its libraries take of the memory limit."""
MOST_PRICE_STEPS = 12_000
FIRST_WINDOW, WINDOW_WIDTH = 30, 1500


def solve(run: Run, memory_gb: float = 2.0) -> None:
    problem = run.problem
    assert isinstance(problem, DiscreteProblem)
    if first_overload(problem.demand) is not None:
        run.prove(math.inf, SOURCE)
    elif not problem.demand.any():
        run.offer([])
    else:
        _Solve(run, problem, 1e9 * memory_gb).run_all()


def warm_up() -> None:
    tiny = DiscreteProblem(demand=[[0, 1], [0, 1]], holding_cost=1, setup_cost=[[0, 1], [1, 0]])
    machine, units = mirror.machine_of(tiny), mirror.whole_problem(tiny)
    prices = Prices(machine, units)
    prices.improve(1, math.inf)
    sweep(
        Run(tiny, Settings(time_limit=math.inf)), machine, units, prices.costs_to_go(), 1, math.inf, 0.0, 1e6
    )


class _Solve:
    def __init__(self, run: Run, problem: DiscreteProblem, memory: float) -> None:
        self.run, self.problem = run, problem
        self.memory = max(0.1 * memory, 0.9 * memory - PYTHON_BYTES - dp_table_bytes(problem))
        self.machine, self.units = mirror.machine_of(problem), mirror.whole_problem(problem)
        self.prices = Prices(self.machine, self.units)
        costs = np.concatenate([problem.holding_cost, problem.setup_cost.ravel(), problem.startup_cost])
        self.whole_costs = bool((costs == np.round(costs)).all())
        per_unit = problem.holding_cost.max() * problem.n_periods + costs.max()
        self.dearest = float(per_unit * problem.demand.sum()) * (1 + ALLOWANCE) or 1.0
        self._splicing = threading.Lock()
        self._window_length = float(FIRST_WINDOW)

    def run_all(self) -> None:
        seeds = np.random.SeedSequence(self.run.settings.seed).spawn(self.run.settings.threads)
        own, *others = map(np.random.default_rng, seeds)
        self.run.in_parallel([partial(self._widen, own), *(partial(self._help, random) for random in others)])

    def _widen(self, random: np.random.Generator) -> None:
        run, steps, width = self.run, 20, 10
        while not run.stopped():
            began = run.seconds
            self._improve_prices(steps)
            self._pass(width, haste=0.0)
            if run.lots is None:
                self._pass(width, haste=self.dearest)
            if run.settings.threads == 1 and run.seconds > 0.3:
                self._solve_windows(random, until=run.seconds + 0.3 * (run.seconds - began))
            steps, width = min(3 * steps + 100, MOST_PRICE_STEPS), min(5 * width, 10**9)

    def _help(self, random: np.random.Generator) -> None:
        self.run.wait(lambda: self.run.lots is not None and self.run.seconds > 0.2)
        self._solve_windows(random, until=math.inf)

    def _improve_prices(self, steps: int) -> None:
        run, prices = self.run, self.prices
        step_seconds = prices.work_per_step * SECONDS_PER_WORK
        at_once, until = max(1, min(20, int(0.03 / step_seconds))), run.seconds + 0.4 * run.remaining
        while prices.steps < steps and not prices.settled and not run.stopped() and run.seconds < until:
            prices.improve(at_once, run.cost)
            run.spend(at_once * step_seconds)
            self._prove(prices.bound)

    def _pass(self, width: int, haste: float) -> None:
        run = self.run
        if run.stopped():
            return
        known = run.cost
        cutoff = min(self.dearest, known - self._margin(known)) if known < math.inf else self.dearest
        margin = self._margin(max(run.bound, 0.0))
        found = sweep(
            run,
            self.machine,
            self.units,
            self.prices.costs_to_go(),
            width,
            cutoff,
            margin,
            self.memory,
            haste,
        )
        if found.schedule is not None:
            self._offer(found.schedule)
        self._prove(min(found.dropped, found.cost - margin, cutoff if known < math.inf else math.inf))

    def _margin(self, cost: float) -> float:
        """How much cheaper a plan must be to be worth looking for."""
        gap = self.run.settings.gap
        if self.whole_costs and gap <= 1e-4 and cost < 1e9:
            return 0.999
        return cost * max(0.999 * gap / (1 + gap) if gap > 1e-4 else 0.0, 10 * NOISE)

    def _prove(self, bound: float) -> None:
        if bound > self.dearest:
            self.run.prove(math.inf, SOURCE)
        elif bound > -math.inf:
            self.run.prove(
                math.ceil(bound - 10 * ALLOWANCE - CLOCK * abs(bound)) if self.whole_costs else bound, SOURCE
            )

    def _offer(self, schedule: Schedule) -> None:
        self.run.offer(Lot(self.problem.n_periods - step, item, 1) for step, item in reversed(schedule))

    def _best_schedule(self) -> Schedule:
        return [(self.problem.n_periods - lot.period, lot.item) for lot in reversed(self.run.lots or [])]

    def _solve_windows(self, random: np.random.Generator, until: float) -> None:
        """Windows grow while they bring nothing."""
        run = self.run
        while not run.stopped() and run.seconds < until and (schedule := self._best_schedule()):
            length = min(int(self._window_length * random.uniform(0.7, 1.3)), len(schedule))
            begin = int(
                np.clip(
                    random.integers(-length // 4, len(schedule) - 3 * length // 4 + 1),
                    0,
                    len(schedule) - length,
                )
            )
            if not self._solve_window(schedule, begin, begin + length):
                self._window_length = min(
                    self._window_length * (1 + 0.15 * length / len(schedule)), len(schedule) + 9.0
                )

    def _solve_window(self, schedule: Schedule, begin: int, end: int) -> bool:
        self.run.spend(1e-3)
        units, origin = mirror.window(self.problem, self.units, schedule, begin, end)
        cost = mirror.cost_of(
            self.problem, units, [(step - origin, item) for step, item in schedule[begin:end]]
        )
        cutoff = cost - (0.999 if self.whole_costs else SOLVER / 2 * self.run.cost)
        prices = Prices(self.machine, units, self.prices.values[:, origin : origin + len(units.most)])
        while prices.steps < 6 * (end - begin) and prices.bound <= cutoff and not self.run.stopped():
            prices.improve(20, cost)
            self.run.spend(20 * prices.work_per_step * SECONDS_PER_WORK)
        if prices.bound > cutoff:
            return False
        width = WINDOW_WIDTH * (end - begin) // FIRST_WINDOW
        memory = 0.1 * self.memory / self.run.settings.threads
        found = sweep(self.run, self.machine, units, prices.costs_to_go(), width, cutoff, 0.0, memory)
        if found.schedule is not None:
            with self._splicing:
                best, around = self._best_schedule(), slice(max(0, begin - 1), end + 1)
                base = best if best[around] == schedule[around] else schedule
                self._offer(
                    base[:begin] + [(step + origin, item) for step, item in found.schedule] + base[end:]
                )
        return found.schedule is not None
