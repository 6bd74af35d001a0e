"""Which methods a user's model gets: the solver alone, or all that `auto` has for its kind of problem."""

import math
from collections.abc import Collection
from contextlib import suppress
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from lotsizing.methods.capacitated.goal import Goal
from lotsizing.methods.mip import MipSearch
from lotsizing.methods.own_model import discrete_windows
from lotsizing.methods.own_model.as_built import Changes
from lotsizing.methods.own_model.judge import Judge, breaches
from lotsizing.methods.own_model.statement import Statement
from lotsizing.methods.timed_build import built_in_time
from lotsizing.solvers.adapter import start_child
from lotsizing.solvers.from_pyomo import fixings_as_bounds
from lotsizing.solvers.program import Money
from lotsizing.solving.counting_proofs import counting_proof
from lotsizing.solving.run import Run
from models.errors import InputError
from models.problems.capacitated import CapacitatedProblem
from models.problems.discrete import DiscreteProblem
from models.problems.settling import settled
from models.wording import listing

LIKE_THE_ARC_MODEL = ("models.formulations.arc", "models.formulations.fp")
"""The formulations that allow any order of items, and whose terms are all exact."""
WINDOWS_UNTIL = 0.4
"""On one core, the share of the time limit after which a discrete model with a plan goes to the solver."""
OFFER_SECONDS, OFFER_SECONDS_PER_ENTRY = 0.1, 2e-6
CLOSING_SECONDS_PER_VARIABLE, MOST_HELD_BACK = 1e-6, 0.1
"""What is kept back for the last plan and the model's values, and the most that this may be of the time limit."""


class OwnModel:
    """With `firm`, it finds the least by which the user's other rows must be broken."""

    def __init__(self, model: Any, formulation: ModuleType, firm: Collection[str] | None = None) -> None:
        self._model, self._formulation, self._firm = model, formulation, firm
        self._judge: Judge | None = None
        self._loosened: list[str] = []
        self.broken: dict[str, float] = {}
        """With `firm`, once it is finished: as `breaches`, by the name of each row."""

    def by_solver(self, run: Run) -> None:
        if statement := self._begin(run, with_flow=True):
            self._solve_whole(run, statement)

    def by_auto(self, run: Run) -> None:
        if (statement := self._begin(run, with_flow=False)) is None or run.stopped():
            return
        if self._loosened:
            note = f"The model loosens our {listing(self._loosened)}, so its bound is the solver's alone."
            run.notes[note] = None
        if isinstance(run.problem, CapacitatedProblem):
            from lotsizing.methods.capacitated.auto import schedule

            schedule.solve(run, self._goal(run, run.problem, statement))
        elif isinstance(run.problem, DiscreteProblem):
            self._solve_discrete(run, run.problem, statement)

    def _solve_discrete(self, run: Run, problem: DiscreteProblem, statement: Statement) -> None:
        from lotsizing.methods.own_model.from_dp import start_from_dp

        free = start_from_dp(run, self.judge, statement, is_bounded=not self._loosened)
        lots, soft = run.lots or free or run.start, None
        if lots and discrete_windows.are_worth_it(problem):
            soft = built_in_time(partial(self._softened, run, statement), run.stopped)
        if lots and soft:
            windows = discrete_windows.Windows(run, problem, self._model, self.judge, statement, soft)
            if run.settings.threads > 1:
                beside = partial(self._solve_whole, run, statement, threads=run.settings.threads - 1)
                run.in_parallel([partial(windows.improve, lots, math.inf), beside])
                return
            windows.improve(lots, until=WINDOWS_UNTIL * run.settings.time_limit)
        self._solve_whole(run, statement)

    @property
    def judge(self) -> Judge:
        assert self._judge is not None
        return self._judge

    def finish(self, run: Run) -> bool:
        """Returns whether the objective is our own cost."""
        by_cost = self._judge is not None and self._judge.close() and self._firm is None
        if self._firm is not None and run.lots is not None:
            statement, values = run.score.solution
            values = np.where(statement.program.cost > 0, 0.0, values)  # only the slacks cost
            off = breaches(statement.program, values) * statement.users
            self.broken = {statement.name_of(row): float(off[row]) for row in np.flatnonzero(off).tolist()}
        return by_cost

    def _begin(self, run: Run, with_flow: bool) -> Statement | None:
        start_child(run.settings.solver)
        self._judge, changes = Judge(run, self._model, self._formulation), Changes(self._model)
        if (statement := self._state(run, with_flow or changes.touch_flow)) is None:
            return None
        run.money = Money(statement.translation.sense if self._firm is None else 1.0)
        run.floor, self._loosened = statement.program.least_objective, statement.loosened(changes)
        if not self._loosened and counting_proof(run.problem):
            run.prove(math.inf, "the count of hours and room")
        elif run.start is not None:
            self.judge.take_lots(statement, run.start)
        return statement

    def _state(self, run: Run, with_flow: bool) -> Statement | None:
        """Most of a model is its flow, which says only that each period's changeovers are in one piece."""
        without = () if with_flow else self._model.lotsizing_built.flow_parts
        try:
            return built_in_time(partial(self._statement, run, without), run.stopped)
        except InputError:
            if not without:
                raise
            return self._state(run, with_flow=True)  # the user's rows may use it

    def _statement(self, run: Run, without: Collection[Any]) -> Statement:
        if self._firm is None:
            return Statement(self._model, run.problem, without)
        return self._elastic(run, without, self._firm)

    def _softened(self, run: Run, statement: Statement) -> Statement:
        """Only fixed variables call for translating the model again."""
        if self._firm is not None:
            return statement
        if any(variable.fixed for variable in self._model.lotsizing_built.columns.variables):
            return self._elastic(run, (), ())
        return statement.elastic(())

    def _elastic(self, run: Run, without: Collection[Any], firm: Collection[str]) -> Statement:
        # A fixed variable is a number in every row, where it could not give way. But a product may need that.
        unfixed = None
        with suppress(InputError), fixings_as_bounds(self._model.lotsizing_built.columns.variables):
            unfixed = Statement(self._model, run.problem, without)
        return (unfixed or Statement(self._model, run.problem, without)).elastic(firm)

    def _goal(self, run: Run, problem: CapacitatedProblem, statement: Statement) -> Goal:
        is_alike = self._formulation.__name__ in LIKE_THE_ARC_MODEL
        added, problem = statement.added_rows(with_private=is_alike), settled(problem)
        leeway = added.leeway(problem)
        # Elsewhere a model may overstate its changeover time, and its own variables carry our cost.
        is_read_in_full = is_alike or not (
            leeway.revisits or statement.extra_cost.cost[statement.private].any()
        )
        seconds = OFFER_SECONDS + OFFER_SECONDS_PER_ENTRY * len(statement.program.values)
        closing = seconds + CLOSING_SECONDS_PER_VARIABLE * len(self._model.lotsizing_built.columns.variables)
        run.held_back = min(closing, MOST_HELD_BACK * run.settings.time_limit)
        return Goal(
            problem,
            partial(self.judge.take_lots, statement),
            added,
            leeway,
            seconds_per_offer=seconds,
            is_bounded=is_read_in_full and not self._loosened,
            own_mip=None if is_alike and not self._loosened else partial(self._solve_whole, run, statement),
        )

    def _solve_whole(self, run: Run, statement: Statement, **limits: Any) -> None:
        """Once the solver has settled the model, nothing else can add to that."""
        whole = statement if statement.is_whole else self._state(run, with_flow=True)
        if whole is None or run.stopped():
            return
        start = None
        if (lots := run.lots) is not None:
            start = self.judge.completed(whole.program.fixing(*self.judge.setups(whole, lots)))
        MipSearch(run, whole.program, partial(self.judge.take_values, whole)).settle(
            self._model, start, **limits
        )
        run.stop()
