"""Jordan and Drexl, Table 15."""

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

METHODS = {
    "tsptw": "tsptw",
    "sabsp": "sabsp",
    jordan.RESTRICTED: ("sabsp", {"regenerative": True}),
    "auto": "auto",
}


def trials(scope: Scope) -> Iterator[Trial]:
    loads = (0.5, 0.55, 0.6, 0.65, 0.7, 0.75) if scope.full else (0.5, 0.55, 0.6)
    for name, periods, items, load, seed in product(
        ("II", "IV"), (40, 60), (5, 10), loads, range(5 if scope.full else 1)
    ):
        arguments = {
            "items": items,
            "periods": periods,
            "utilisation": load,
            "problem_set": name,
            "seed": seed,
        }
        instance = Instance("lotsizing.generators.salomon_triangular", arguments)
        yield from each_method(instance, METHODS, jordan.PAPER_LIMIT if scope.full else 5)


def rows(results: pd.DataFrame) -> list[Row]:
    return [
        {"Holding": "yes" if name == "IV" else "no", "(N, T)": f"({items}, {periods})"}
        | jordan.class_columns(cell)
        for (name, periods, items), cell in with_outcomes(results).groupby(
            ["problem_set", "periods", "items"]
        )
    ]


def report(results: pd.DataFrame) -> str:
    note = "Both variants of sabsp are on unit jobs, since holding costs differ. T is before the 4 or 8 added periods."
    return f"{as_text(rows(results))}\n\n{note}\n{FINISHED}\n{LOST}\n{GENERATED}"


EXPERIMENT = Experiment(
    "Jordan and Drexl, Table 15: sabsp against tsptw with sequence-dependent times and costs",
    "Part of the grid: 3 of the 30 instances of each class; 5 s a run.",
    trials,
    report,
)
