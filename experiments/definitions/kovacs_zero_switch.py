"""Kovács et al., section 6.2: what the zero-switch rule costs, and whether it saves time."""

import random
from collections.abc import Iterator
from itertools import product

import pandas as pd

from experiments import kovacs
from experiments.experiment import Experiment, Scope, Trial
from experiments.layout import as_text
from experiments.summaries import GENERATED, each_method

PAPER = {
    "Instances": 100,
    "Same optimum": 80,
    "Most dearer (%)": 1.18,
    "Within 1 s": 47,
    "Faster without": 29,
    "Faster with": 24,
}


def trials(scope: Scope) -> Iterator[Trial]:
    sizes = [size for size in kovacs.PAPER if size[0] * size[1] <= (60 if scope.full else 24)]
    drawn = random.Random(0).sample(list(product(sizes, kovacs.ALL_SETTINGS)), 100 if scope.full else 14)
    for (size, setting), rule in product(drawn, (False, True)):
        instance = kovacs.instance(*size, setting, zero_switch=rule)
        yield from each_method(
            instance, {"IR": "item-related", "auto": "auto"}, kovacs.PAPER_LIMIT if scope.full else 10
        )


def report(results: pd.DataFrame) -> str:
    columns = {"Paper": PAPER}
    for label, runs in results[results.status == "optimal"].groupby("label"):
        pairs = runs.pivot(
            index=["items", "periods", "rate", "utilisation"],
            columns="zero_switch",
            values=["cost", "seconds"],
        )
        pairs = pairs.reindex(
            columns=pd.MultiIndex.from_product([["cost", "seconds"], [False, True]])
        ).dropna()
        dearer, slower = (
            pairs["cost", True] / pairs["cost", False] - 1,
            pairs["seconds", True] - pairs["seconds", False],
        )
        counts = [int(which.sum()) for which in (dearer < 2e-4, slower.abs() < 1, slower >= 1, slower <= -1)]
        columns[label] = dict(
            zip(PAPER, [len(pairs), counts[0], 100 * dearer.max(), *counts[1:]], strict=True)
        )
    rows = [{"": name, **{label: column[name] for label, column in columns.items()}} for name in PAPER]
    return f"{as_text(rows)}\n\nOver the instances solved both ways.\n{GENERATED}"


EXPERIMENT = Experiment(
    "Kovács et al., section 6.2: with and without the zero-switch rule",
    "Part of the grid: 14 random instances with items × periods ≤ 24; 10 s a run.",
    trials,
    report,
)
