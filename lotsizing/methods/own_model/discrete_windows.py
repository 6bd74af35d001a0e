"""Mending and improving a discrete model's plan, by solving a few of its periods at a time.

The user's rows may be broken at a high price, so that each solve can mend its own part of them.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from lotsizing.methods.own_model.judge import Judge, breaches
from lotsizing.methods.own_model.statement import Statement
from lotsizing.solvers.adapter import solve_program
from lotsizing.solvers.program import Program
from lotsizing.solving.run import Run
from models.fields.numbers import Array
from models.lots import Lot
from models.problems.discrete import DiscreteProblem
from preprocessing.tolerance import SOLVER

FIRST_LENGTH, GROWTH, WIDEST = 14, 0.2, 0.5
"""Periods at a time; how much that grows while a horizon's worth brings nothing; and the most, of the horizon."""
SPLIT = 0.5
"""How often those periods lie in two places, so that units can go far."""
ONE_SOLVE_SHARE = 0.1
BREACH_COST = 0.3
"""For one unit of a row, as a share of the first plan's cost. Much more would be past the solver's tolerances."""


def are_worth_it(problem: DiscreteProblem) -> bool:
    return WIDEST * problem.n_periods >= FIRST_LENGTH


class Windows:
    """`soft` is the statement made elastic."""

    def __init__(
        self,
        run: Run,
        problem: DiscreteProblem,
        model: Any,
        judge: Judge,
        statement: Statement,
        soft: Statement,
    ) -> None:
        self._run, self._judge, self._statement, self._soft = run, judge, statement, soft
        self._horizon, self._periods = problem.n_periods, _periods(soft)
        self._is_stock = np.zeros(len(soft.private), dtype=bool)
        self._is_stock[soft.translation.columns(model.stock.values())] = True
        self._longest_setup = 1 + int(max(problem.setup_time.max(), problem.startup_time.max()))
        self._random = np.random.default_rng(run.settings.seed)

    def improve(self, lots: list[Lot], until: float) -> None:
        """It goes on past `until` while there is no plan."""
        run, own, soft = self._run, self._statement.program, self._soft.program
        made, values = self._judge.setups(self._soft, lots)
        for trial in (self._nearest(made, values) if run.lots is None else None, values):
            if trial is not None and (start := self._judge.completed(soft.fixing(made, trial))) is not None:
                break
        else:
            return
        self._hand_in(start)
        cost = np.pad(own.cost, (0, len(soft.cost) - len(own.cost)))
        program = replace(soft, cost=cost + BREACH_COST * (abs(cost) @ abs(start) or 1.0) * soft.cost)
        length, values = float(FIRST_LENGTH), start
        while length <= WIDEST * self._horizon and not run.stopped():
            if run.lots is not None and run.seconds > until:
                return
            better = self._solve(program, self._kept(made, values, length), values)
            length *= 1.0 if better is not None else 1 + GROWTH * length / self._horizon
            values = values if better is None else better

    def _nearest(self, made: Array, values: Array) -> Array | None:
        """Move the fewest units so that the rows hold, as if setups took no time. Windows cannot move many far."""
        soft, columns = self._soft.program, np.flatnonzero(made)
        of_setups = self._soft.private & ~made & ~self._is_stock
        moving = replace(soft, cost=len(columns) * soft.cost - values)
        one_at_a_time = sparse.csr_matrix(
            (np.ones(len(columns)), (self._periods[columns] - 1, columns)), shape=(self._horizon, len(made))
        )
        moving = moving.part(abs(soft.matrix) @ of_setups == 0, np.arange(len(made)))
        moving = moving.with_rows(one_at_a_time, np.zeros(self._horizon), np.ones(self._horizon))
        return self._judge.completed(moving)

    def _kept(self, made: Array, values: Array, length: float) -> Array:
        """The columns that stay. Setups must be free as far as the units before and after a window."""
        centres = [self._troubled_period(values)]
        if self._random.random() < SPLIT:
            centres.append(int(self._random.integers(self._horizon)) + 1)
        periods, busy = self._periods, self._periods[made & (values > 0.5)]
        free, reach = ~self._soft.private, length / len(centres) / 2
        for centre in centres:
            first, last = centre - reach, centre + reach
            before, after = busy[busy < first].max(initial=0), busy[busy > last].min(initial=self._horizon)
            free |= (first <= periods) & (periods <= last)
            free |= ~made & (before <= periods) & (periods <= after + self._longest_setup)
        between = (min(centres) <= periods) & (periods <= max(centres))
        return np.asarray(~(free | (self._is_stock & between)))

    def _troubled_period(self, values: Array) -> int:
        """One that a broken row has, or else any."""
        soft = self._soft
        broken = breaches(soft.program, values * (soft.program.cost == 0)) != 0
        troubled = self._periods[(abs(soft.program.matrix).T @ broken > 0) & soft.private]
        return int(
            self._random.choice(troubled) if len(troubled) else self._random.integers(self._horizon) + 1
        )

    def _solve(self, program: Program, kept: Array, start: Array) -> Array | None:
        run, window = self._run, program.without(kept, start)
        seconds = min(ONE_SOLVE_SHARE * run.settings.time_limit, run.remaining)
        limits = run.limits(seconds=seconds, gap=SOLVER, threads=1, options={}, proving=True)
        own, known = (
            solve_program(window, limits, run.stopped, start=start[~kept]).values,
            program.objective(start),
        )
        if own is None or window.objective(own) >= known - SOLVER * abs(known):
            return None
        found = start.copy()
        found[~kept] = np.where(window.integer, np.round(own), own)
        self._hand_in(found)
        return found

    def _hand_in(self, values: Array) -> None:
        self._judge.take_values(self._statement, values[: len(self._statement.program.cost)])


def _periods(statement: Statement) -> Array:
    """By column. The period comes last in the index of each of our variables; others get 0."""
    periods, variables = np.zeros(len(statement.private), dtype=int), statement.translation.variables
    indices = (variables[column].index() for column in np.flatnonzero(statement.private))
    periods[statement.private] = [index[-1] if isinstance(index, tuple) else index for index in indices]
    return periods
