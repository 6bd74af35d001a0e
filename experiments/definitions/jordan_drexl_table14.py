"""Jordan and Drexl, Table 14."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from experiments import jordan
from experiments.experiment import Experiment, Instance, Scope, Trial
from experiments.layout import as_text
from experiments.summaries import GENERATED, LOST, by_label, each_method, with_best

METHODS = {"sabsp": "sabsp", "regenerative": jordan.AS_IN_PAPER, "auto": "auto"}


def trials(scope: Scope) -> Iterator[Trial]:
    for matrix, utilisation, seed in product(("S4", "S6"), (0.75, 0.97), range(30 if scope.full else 5)):
        instance = Instance(
            "lotsizing.generators.fleischmann", {"matrix": matrix, "utilisation": utilisation, "seed": seed}
        )
        yield from each_method(instance, METHODS, jordan.PAPER_LIMIT if scope.full else 8)


def report(results: pd.DataFrame) -> str:
    rows = [
        {"Costs": matrix, "ρ": utilisation}
        | by_label(cell, "Time (s)", "seconds")
        | by_label(cell, "Above optimum (%)", "above_best")
        for (matrix, utilisation), cell in with_best(results).groupby(["matrix", "utilisation"])
    ]
    note = "The paper found high load quick and low load slow. Its rival TSPOROPT is not here."
    return f"{as_text(rows, 3)}\n\n{note}\n{LOST}\n{GENERATED}"


EXPERIMENT = Experiment(
    "Jordan and Drexl, Table 14: sabsp with sequence-dependent costs and no setup times",
    "Part of the grid: 5 of the 30 instances of each class; 8 s a run.",
    trials,
    report,
)
