"""Jordan and Drexl, Table 15."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from experiments import jordan
from experiments.experiment import Experiment, Instance, Scope, Trial
from experiments.layout import as_text
from experiments.summaries import GENERATED, LOST, by_label, each_method, with_best

METHODS = {
    "tsptw": "tsptw",
    "sabsp": "sabsp",
    "regenerative": ("sabsp", {"regenerative": True}),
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


def report(results: pd.DataFrame) -> str:
    # A regenerative search proves nothing, so it counts as finished if it ends before the limit.
    finished = results.settled | ((results.label == "regenerative") & (results.seconds < results.time_limit))
    rows = [
        {
            "Holding": "yes" if name == "IV" else "no",
            "(N, T)": f"({items}, {periods})",
            "Instances": cell.instance.nunique(),
        }
        | by_label(cell, "Finished", "finished", "sum")
        | by_label(cell, "Time (s)", "seconds")
        | {"Regenerative: most above (%)": cell.above_best[cell.label == "regenerative"].max()}
        for (name, periods, items), cell in with_best(results.assign(finished=finished)).groupby(
            ["problem_set", "periods", "items"]
        )
    ]
    return f"{as_text(rows)}\n\n{LOST}\n{GENERATED}"


EXPERIMENT = Experiment(
    "Jordan and Drexl, Table 15: sabsp against tsptw with sequence-dependent times and costs",
    "Part of the grid: 3 of the 30 instances of each class; 5 s a run.",
    trials,
    report,
)
