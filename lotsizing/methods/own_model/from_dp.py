"""A discrete model's start: the DP's bound, and its plan, mended round the rows that it breaks."""

from dataclasses import replace
from functools import partial

import numpy as np

from lotsizing.methods.discrete.dp import method as dp
from lotsizing.methods.mip import MipSearch, ignore_bound
from lotsizing.methods.own_model.judge import Judge, breaches
from lotsizing.methods.own_model.statement import Statement
from lotsizing.methods.refusals import for_dp
from lotsizing.solving.run import Run
from models.fields.numbers import Array
from models.lots import Lot

DP_SHARE, WINDOW_SHARE = 0.3, 0.2
"""Of the time that is left: the most for the DP, and for each window."""
FIRST_REACH, WIDEST_WINDOW = 4, 0.7
"""Periods on each side of a broken row, which double. Past that share of the horizon, the whole model is as quick."""


def start_from_dp(run: Run, judge: Judge, statement: Statement, is_bounded: bool) -> None:
    if for_dp(run.problem):
        return
    alone = Run(run.problem, replace(run.settings, time_limit=DP_SHARE * run.remaining), within=run)
    dp.solve(alone)
    if is_bounded and alone.bound > -np.inf:
        extra = 0.0 if alone.bound == np.inf else statement.extra_cost.least_objective
        run.prove(alone.bound + extra, dp.SOURCE)
    if alone.lots is not None and judge.take_lots(statement, alone.lots) is None:
        _mend(run, judge, statement, alone.lots)


def _mend(run: Run, judge: Judge, statement: Statement, lots: list[Lot]) -> None:
    """Ever wider windows, until one that has a plan is followed by one without a better."""
    program, periods = statement.program, _periods(statement)
    made, values = judge.setups(statement, lots)
    ours = program.part(~statement.added, np.arange(len(values)))
    if (
        whole := judge.completed(replace(ours.fixing(made, values), cost=ours.cost * statement.private))
    ) is None:
        return
    broken = abs(program.matrix).T @ abs(breaches(program, whole)) > 0
    troubled = np.unique(periods[broken & statement.private])
    if not len(troubled):
        return
    distance, reach = abs(np.arange(periods.max() + 1)[:, None] - troubled).min(axis=1), FIRST_REACH
    while (distance[1:] <= reach).mean() <= WIDEST_WINDOW and not run.stopped():
        before, window = run.cost, program.fixing(made & (distance[periods] > reach), values)
        search = MipSearch(run, window, partial(judge.take_values, statement))
        search.solve(run.limits(seconds=WINDOW_SHARE * run.remaining), ignore_bound)
        if run.cost == before < np.inf:
            return
        reach *= 2


def _periods(statement: Statement) -> Array:
    """By column. The period comes last in the index of each of our variables; others get 0."""
    periods, variables = np.zeros(len(statement.private), dtype=int), statement.translation.variables
    indices = (variables[column].index() for column in np.flatnonzero(statement.private))
    periods[statement.private] = [index[-1] if isinstance(index, tuple) else index for index in indices]
    return periods
