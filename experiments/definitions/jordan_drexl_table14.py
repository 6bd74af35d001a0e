"""Jordan and Drexl, Table 14."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from experiments import jordan
from experiments.experiment import Experiment, Instance, Scope, Trial
from experiments.layout import Row, as_text
from experiments.outcomes import (
    FINISHED,
    with_outcomes,
)
from experiments.summaries import GENERATED, LOST, each_method


def trials(scope: Scope) -> Iterator[Trial]:
    for matrix, utilisation, seed in product(("S4", "S6"), (0.75, 0.97), range(30 if scope.full else 5)):
        instance = Instance(
            "lotsizing.generators.fleischmann", {"matrix": matrix, "utilisation": utilisation, "seed": seed}
        )
        yield from each_method(instance, jordan.BOTH_VARIANTS, jordan.PAPER_LIMIT if scope.full else 8)


def rows(results: pd.DataFrame) -> list[Row]:
    return [
        {"Costs": matrix, "ρ": utilisation} | jordan.class_columns(cell)
        for (matrix, utilisation), cell in with_outcomes(results).groupby(["matrix", "utilisation"])
    ]


def report(results: pd.DataFrame) -> str:
    note = "The paper found high load quick and low load slow. Its rival TSPOROPT is not here."
    return f"{as_text(rows(results), 3)}\n\n{jordan.VARIANTS}\n{note}\n{FINISHED}\n{LOST}\n{GENERATED}"


EXPERIMENT = Experiment(
    "Jordan and Drexl, Table 14: sabsp with sequence-dependent costs and no setup times",
    "Part of the grid: 5 of the 30 instances of each class; 8 s a run.",
    trials,
    report,
)
