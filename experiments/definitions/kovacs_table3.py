"""Kovács et al., Table 3."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from experiments import kovacs
from experiments.experiment import Experiment, Scope, Trial
from experiments.layout import Row, as_text
from experiments.outcomes import (
    by_label,
    failures_in,
    headed,
    instances_in,
    with_outcomes,
)
from experiments.summaries import GENERATED, each_method

# By (items, periods): % solved without and with backlog, and the mean seconds of each.
PAPER = {
    (3, 4): (100, 100, 0.0, 0.0),
    (3, 6): (100, 100, 0.0, 0.0),
    (3, 8): (100, 100, 0.0, 0.0),
    (3, 10): (100, 100, 0.06, 0.33),
    (3, 12): (100, 100, 0.72, 1.17),
    (3, 14): (100, 100, 2.39, 3.83),
    (3, 16): (100, 100, 7.56, 6.83),
    (4, 4): (100, 100, 0.0, 0.0),
    (4, 6): (100, 100, 0.06, 0.17),
    (4, 8): (100, 100, 0.94, 1.0),
    (4, 10): (100, 100, 2.44, 6.83),
    (4, 12): (100, 100, 13.44, 22.5),
    (4, 14): (100, 100, 50.06, 48.33),
    (4, 16): (94, 100, 330.76, 910.33),
    (5, 4): (100, 100, 0.0, 0.0),
    (5, 6): (100, 100, 0.94, 1.5),
    (5, 8): (100, 100, 5.33, 5.0),
    (5, 10): (100, 100, 30.39, 34.83),
    (5, 12): (100, 100, 292.11, 468.5),
    (5, 14): (89, 67, 1352.88, 412.25),
    (5, 16): (67, 50, 2593.5, 334.0),
    (6, 4): (100, 100, 0.39, 0.5),
    (6, 6): (100, 100, 4.33, 4.33),
    (6, 8): (100, 100, 22.56, 42.67),
    (6, 10): (100, 100, 391.17, 315.17),
    (6, 12): (83, 50, 1523.13, 1265.67),
    (6, 14): (39, 33, 2479.14, 2461.5),
    (6, 16): (28, 33, 1016.0, 618.5),
    (7, 4): (100, 100, 2.0, 2.0),
    (7, 6): (100, 100, 20.11, 12.33),
    (7, 8): (100, 100, 196.06, 282.33),
    (7, 10): (89, 67, 1582.31, 1302.5),
    (7, 12): (33, 50, 372.33, 1785.0),
    (7, 14): (28, 33, 752.2, 1709.0),
    (7, 16): (11, 0, 167.5, None),
    (8, 4): (100, 100, 7.33, 8.33),
    (8, 6): (100, 100, 62.72, 75.33),
    (8, 8): (100, 100, 1299.0, 787.83),
    (8, 10): (61, 33, 2598.36, 94.0),
    (8, 12): (17, 33, 591.33, 2749.5),
    (8, 14): (17, 33, 2552.67, 1054.0),
    (8, 16): (17, 0, 1806.0, None),
}


def trials(scope: Scope) -> Iterator[Trial]:
    sizes = list(PAPER) if scope.full else list(product((3, 4, 5), (4, 6)))
    settings = list(product((50, 200, 500), (0.7, 0.9))) if scope.full else [(50, 0.9), (200, 0.7)]
    limit = kovacs.PAPER_LIMIT if scope.full else 10
    for size, setting in product(sizes, settings):
        yield from each_method(kovacs.instance(*size, setting, backlog=False), {"IR": "item-related"}, limit)
        yield from each_method(
            kovacs.instance(*size, setting, backlog=True), {"IRb": "item-related", "auto": "auto"}, limit
        )


def rows(results: pd.DataFrame) -> list[Row]:
    return [
        {"NI": size[0], "NT": size[1]}
        | instances_in(cell)
        | kovacs.solved(cell)
        | by_label(cell, "Time (s)", "optimal_seconds")
        | failures_in(cell)
        | headed("Paper (%)", ("IR", "IRb"), PAPER[size][:2])
        | headed("Paper (s)", ("IR", "IRb"), PAPER[size][2:])
        for size, cell in with_outcomes(results).groupby(["items", "periods"])
    ]


def report(results: pd.DataFrame) -> str:
    note = (
        "IRb and auto allow backlog, and count as other instances. The paper's IR repeats its Tables 1 and 2."
    )
    return f"{as_text(rows(results))}\n\n{note}\n{kovacs.NOTE}\n{GENERATED}"


EXPERIMENT = Experiment(
    "Kovács et al., Table 3: the item-related model without and with backlog",
    "Part of the grid: 3 to 5 items, 4 and 6 periods, (r, U) = (50, 0.9) and (200, 0.7); 10 s a run.",
    trials,
    report,
)
