"""Jordan and Drexl, Tables 12 and 13."""

from collections.abc import Iterator

import pandas as pd

from experiments import jordan
from experiments.experiment import Experiment, Scope, Trial
from experiments.layout import as_text
from experiments.summaries import GENERATED, LOST, by_label, with_best

METHODS = {"sabsp": "sabsp", "regenerative": jordan.AS_IN_PAPER, "auto": "auto"}


def trials(scope: Scope) -> Iterator[Trial]:
    return jordan.cattrysse_trials(METHODS, *((30, jordan.PAPER_LIMIT) if scope.full else (10, 2)))


def report(results: pd.DataFrame) -> str:
    results = with_best(results).assign(no_plan=results.cost.isna())
    table12, table13 = [], []
    for (items, load), cell in results.groupby(["items", "load"], sort=False):
        head, seconds = {"(N, T)": f"({items}, 60)", "ρ": load}, cell.seconds[cell.label == "sabsp"]
        costs = by_label(cell, "Above optimum (%)", "above_best")
        table12.append(
            head | by_label(cell, "No plan", "no_plan", "sum") | by_label(cell, "Time (s)", "seconds") | costs
        )
        table13.append(
            head
            | {
                f"sabsp within: {limit:g} s": int((seconds <= limit).sum())
                for limit in (0.01, 0.1, 1, 10, 100)
            }
        )
    note = "regenerative is sabsp on merged jobs with the branching rule, as in the paper. Its rival DACGP is not here."
    return f"{as_text(table12, 3)}\n\nTable 13\n{as_text(table13)}\n\n{note}\n{LOST}\n{GENERATED}"


EXPERIMENT = Experiment(
    "Jordan and Drexl, Tables 12 and 13: sabsp with sequence-independent setups",
    "Part of the grid: 10 of the 30 instances of each class; 2 s a run.",
    trials,
    report,
)
