"""Jordan, Table 5."""

from collections.abc import Iterator

import pandas as pd

from experiments import jordan
from experiments.experiment import Experiment, Scope, Trial
from experiments.layout import Row, as_text
from experiments.outcomes import (
    FINISHED,
    headed,
    with_outcomes,
)
from experiments.summaries import GENERATED

COLUMNS = ("mean (%)", "most (%)", "no plan", "infeasible")
PAPER = {
    (2, "L"): (0.07, 1.4, 0, 2),
    (2, "M"): (0.23, 2.6, 0, 7),
    (2, "H"): (0.56, 4.3, 0, 9),
    (4, "L"): (0.14, 2.6, 0, 3),
    (4, "M"): (0.63, 5.8, 0, 5),
    (4, "H"): (0.82, 6.3, 0, 10),
    (6, "L"): (0.11, 1.0, 0, 1),
    (6, "M"): (0.38, 4.5, 0, 7),
    (6, "H"): (0.41, 6.6, 0, 10),
}


def trials(scope: Scope) -> Iterator[Trial]:
    return jordan.cattrysse_trials(
        {"gabsp": "gabsp", "auto": "auto"}, 30, jordan.PAPER_LIMIT if scope.full else 1
    )


def rows(results: pd.DataFrame) -> list[Row]:
    return [
        {"(N, T)": f"({items}, 60)", "ρ": load}
        | jordan.class_columns(cell, "gabsp")
        | headed("Paper", COLUMNS, PAPER[items, load])
        for (items, load), cell in with_outcomes(results).groupby(["items", "load"], sort=False)
    ]


def report(results: pd.DataFrame) -> str:
    note = (
        "The optima are auto's. No plan counts feasible instances: for the paper, its #I less its #IF. Its longest run"
        "\nin a class took 4.8 to 24.9 s, on a 486 at 33 MHz. DACGP is not here."
    )
    return f"{as_text(rows(results))}\n\n{note}\n{FINISHED}\n{GENERATED}"


EXPERIMENT = Experiment(
    "Jordan, Table 5: how close gabsp comes to the optimum", "The whole grid, at 1 s a run.", trials, report
)
