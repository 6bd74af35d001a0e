"""A discrete model's start: the DP's bound and plan."""

from dataclasses import replace

import numpy as np

from lotsizing.methods.discrete.dp import method as dp
from lotsizing.methods.own_model.judge import Judge
from lotsizing.methods.own_model.statement import Statement
from lotsizing.methods.refusals import for_dp
from lotsizing.solving.run import Run
from models.lots import Lot

DP_SHARE = 0.3
"""The most that it gets of the time that is left."""


def start_from_dp(run: Run, judge: Judge, statement: Statement, is_bounded: bool) -> list[Lot] | None:
    """Returns its plan, whether that keeps the user's rows or not."""
    if for_dp(run.problem):
        return None
    alone = Run(run.problem, replace(run.settings, time_limit=DP_SHARE * run.remaining), within=run)
    dp.solve(alone)
    if is_bounded and alone.bound > -np.inf:
        extra = 0.0 if alone.bound == np.inf else statement.extra_cost.least_objective
        run.prove(alone.bound + extra, dp.SOURCE)
    if alone.lots is not None:
        judge.take_lots(statement, alone.lots)
    return alone.lots
