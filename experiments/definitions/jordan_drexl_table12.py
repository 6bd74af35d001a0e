"""Jordan and Drexl, Tables 12 and 13."""

from collections.abc import Iterator

import pandas as pd

from experiments import jordan
from experiments.experiment import Experiment, Scope, Trial
from experiments.layout import Row, as_text
from experiments.outcomes import (
    FINISHED,
    with_outcomes,
)
from experiments.summaries import GENERATED, LOST

STEPS = (0.01, 0.1, 1, 10, 100, 1000)


def trials(scope: Scope) -> Iterator[Trial]:
    return jordan.cattrysse_trials(
        jordan.BOTH_VARIANTS, *((30, jordan.PAPER_LIMIT) if scope.full else (10, 2))
    )


def _classes(results: pd.DataFrame) -> Iterator[tuple[Row, pd.DataFrame]]:
    for (items, load), cell in with_outcomes(results).groupby(["items", "load"], sort=False):
        yield {"(N, T)": f"({items}, 60)", "ρ": load}, cell


def rows(results: pd.DataFrame) -> list[Row]:
    return [head | jordan.class_columns(cell) for head, cell in _classes(results)]


def table13(results: pd.DataFrame) -> list[Row]:
    """A count is missing where a run that was cut off might have finished within that time."""

    def counts(runs: pd.DataFrame) -> Row:
        known = runs.time_limit[~runs.finished].min()
        within = {
            f"Finished within: {step:g} s": None
            if step > known or runs.empty
            else int((runs.finished_seconds <= step).sum())
            for step in STEPS
        }
        return {"Runs": len(runs), **within, "Not finished": int((~runs.finished).sum())}

    return [head | counts(cell[cell.label == jordan.RESTRICTED]) for head, cell in _classes(results)]


def report(results: pd.DataFrame) -> str:
    return (
        f"{as_text(rows(results), 3)}\n\nTable 13: {jordan.RESTRICTED}\n{as_text(table13(results))}\n\n"
        f"{jordan.VARIANTS} Its rival DACGP is not here.\n{FINISHED}\n{LOST}\n{GENERATED}"
    )


EXPERIMENT = Experiment(
    "Jordan and Drexl, Tables 12 and 13: sabsp with sequence-independent setups",
    "Part of the grid: 10 of the 30 instances of each class; 2 s a run.",
    trials,
    report,
)
