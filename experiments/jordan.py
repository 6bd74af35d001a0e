"""What the tables of Jordan's two papers share: the grid of Cattrysse et al., and the restricted search."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

from experiments.experiment import Instance, Trial
from experiments.layout import Row
from experiments.outcomes import failures_in, finished_and_times, instances_in
from experiments.summaries import each_method

LOADS = {"L": 0.45, "M": 0.65, "H": 0.8}
PAPER_LIMIT = 1200
AS_IN_PAPER = ("sabsp", {"merged": True, "regenerative": True})
RESTRICTED = "regenerative"
BOTH_VARIANTS = {"sabsp": "sabsp", RESTRICTED: AS_IN_PAPER, "auto": "auto"}
VARIANTS = (
    "regenerative is the paper's variant, on merged jobs with the branching rule; sabsp is on unit jobs."
)


def cattrysse_trials(methods: dict[str, Any], replicates: int, limit: float) -> Iterator[Trial]:
    for items, (load, utilisation), seed in product((2, 4, 6), LOADS.items(), range(replicates)):
        arguments = {"items": items, "periods": 60, "utilisation": utilisation, "seed": seed}
        yield from each_method(
            Instance("lotsizing.generators.cattrysse", arguments), methods, limit, load=load
        )


def class_columns(cell: pd.DataFrame, label: str = RESTRICTED) -> Row:
    """All that a table says of one class of instances. `label` is the method that proves nothing."""
    return instances_in(cell) | finished_and_times(cell) | _shortfalls(cell, label) | failures_in(cell)


def _shortfalls(cell: pd.DataFrame, label: str) -> Row:
    """What the finished runs of a method that proves nothing lose, on the instances whose optimum is proved."""
    runs = cell[(cell.label == label) & cell.finished & cell.optimum.notna()]
    return {
        f"{label} above optimum: mean (%)": runs.above_optimum.mean(),
        f"{label} above optimum: most (%)": runs.above_optimum.max(),
        f"{label} above optimum: no plan": int((~runs.has_plan).sum()) if len(runs) else None,
    }
