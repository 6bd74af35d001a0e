"""Jordan, Table 6."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from experiments import jordan
from experiments.experiment import Experiment, Instance, Scope, Trial
from experiments.layout import as_text
from experiments.summaries import GENERATED, by_label, with_best

# By class: our utilisation; the paper's population, its seconds (5 × those measured), and its failed trials of 150.
CLASSES = {
    "60-70": (0.65, 50, 20, 0),
    "70-80": (0.75, 50, 20, 0),
    "80-85": (0.83, 50, 20, 0),
    "85-88": (0.87, 50, 20, 0),
    "88-92 easy": (0.89, 100, 40, 2),
    "88-92 hard": (0.92, 100, 40, 6),
}


def trials(scope: Scope) -> Iterator[Trial]:
    for (name, (utilisation, population, *_)), number in product(
        CLASSES.items(), range(15 if scope.full else 5)
    ):
        arguments = {
            "families": 6,
            "count": 22,
            "utilisation": utilisation,
            "machines": 2,
            "independent": True,
            "seed": number,
        }
        instance, limit = (
            Instance("lotsizing.generators.jobs", arguments),
            jordan.PAPER_LIMIT if scope.full else 1,
        )
        for seed in range(10):
            yield Trial(
                instance, "gabsp", limit, options={"population": population}, tags={"load": name}, seed=seed
            )
        yield Trial(instance, "auto", limit, tags={"load": name})


def report(results: pd.DataFrame) -> str:
    rows = [
        {"ρ (%)": name, "Trials": int((cell.label == "gabsp").sum())}
        | by_label(cell, "Failed", "failed", "sum")
        | by_label(cell, "Time (s)", "seconds")
        | by_label(cell, "Above best (%)", "above_best")
        | dict(zip(("Paper: population", "Paper: time (s)", "Paper: failed"), CLASSES[name][1:], strict=True))
        for name, cell in with_best(results.assign(failed=results.cost.isna())).groupby("load")
    ]
    return f"{as_text(rows)}\n\nFor a flow shop, auto is gabsp. The rival BRJSA is not here.\n{GENERATED}"


EXPERIMENT = Experiment(
    "Jordan, Table 6: gabsp on the two-machine flow shop",
    "Part of the grid: 5 of the 15 instances of each class, 10 trials each.",
    trials,
    report,
)
