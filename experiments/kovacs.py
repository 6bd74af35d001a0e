"""The grid of Kovács et al., section 6.1, and the form and figures of their Tables 1 and 2."""

from collections.abc import Iterator, Sequence
from itertools import product

import pandas as pd

from experiments.experiment import Instance, Trial
from experiments.layout import Row, as_text
from experiments.outcomes import (
    by_label,
    failures_in,
    headed,
    instances_in,
    with_outcomes,
)
from experiments.summaries import GENERATED

PAPER_LIMIT = 7200
ALL_PERIODS = range(4, 21, 2)
ALL_SETTINGS = list(product((50, 100, 200, 300, 400, 500), (0.4, 0.6, 0.8)))
"""Pairs of r and U."""
FEW_SETTINGS = [(100, 0.6), (400, 0.8)]
LABELS = {"item-related": "IR", "sequence-related": "SR", "auto": "auto"}
NOTE = (
    "Solved is a share of the instances that are not proved infeasible, and times are means over those solved."
    "\nOurs include preprocessing and building the model. The paper's do not; it had CPLEX 10 and two hours."
)

# By (items, periods): % solved by IR and SR; mean seconds of IR, of IR where SR solved too, and of SR.
PAPER = {
    (3, 4): (100, 100, 0.0, 0.0, 0.0),
    (3, 6): (100, 100, 0.0, 0.0, 0.0),
    (3, 8): (100, 100, 0.0, 0.0, 0.0),
    (3, 10): (100, 100, 0.06, 0.06, 0.0),
    (3, 12): (100, 100, 0.72, 0.72, 0.22),
    (3, 14): (100, 100, 2.39, 2.39, 1.56),
    (3, 16): (100, 100, 7.56, 7.56, 7.83),
    (3, 18): (100, 100, 23.83, 23.83, 26.67),
    (3, 20): (100, 100, 55.06, 55.06, 95.28),
    (4, 4): (100, 100, 0.0, 0.0, 0.0),
    (4, 6): (100, 100, 0.06, 0.06, 0.0),
    (4, 8): (100, 100, 0.94, 0.94, 0.83),
    (4, 10): (100, 100, 2.44, 2.44, 6.72),
    (4, 12): (100, 100, 13.44, 13.44, 48.33),
    (4, 14): (100, 100, 50.06, 50.06, 355.56),
    (4, 16): (94, 83, 330.76, 341.87, 2103.0),
    (4, 18): (89, 50, 1241.38, 653.89, 2884.44),
    (4, 20): (89, 33, 2067.94, 364.17, 3135.83),
    (5, 4): (100, 100, 0.0, 0.0, 0.0),
    (5, 6): (100, 100, 0.94, 0.94, 2.0),
    (5, 8): (100, 100, 5.33, 5.33, 20.72),
    (5, 10): (100, 100, 30.39, 30.39, 400.56),
    (5, 12): (100, 56, 292.11, 115.1, 1478.2),
    (5, 14): (89, 17, 1352.88, 9.0, 224.0),
    (5, 16): (67, 6, 2593.5, 2.0, 366.0),
    (5, 18): (33, 6, 2286.83, 8.0, 762.0),
    (5, 20): (33, 0, 770.17, None, None),
    (6, 4): (100, 100, 0.39, 0.39, 5.0),
    (6, 6): (100, 100, 4.33, 4.33, 77.39),
    (6, 8): (100, 72, 22.56, 22.62, 1237.69),
    (6, 10): (100, 6, 391.17, 546.0, 4881.0),
    (6, 12): (83, 0, 1523.13, None, None),
    (6, 14): (39, 0, 2479.14, None, None),
    (6, 16): (28, 0, 1016.0, None, None),
    (6, 18): (22, 0, 547.75, None, None),
    (6, 20): (18, 0, 2353.33, None, None),
    (7, 4): (100, 94, 2.0, 2.06, 192.71),
    (7, 6): (100, 17, 20.11, 15.33, 1563.33),
    (7, 8): (100, 0, 196.06, None, None),
    (7, 10): (89, 0, 1582.31, None, None),
    (7, 12): (33, 0, 372.33, None, None),
    (7, 14): (28, 0, 752.2, None, None),
    (7, 16): (11, 0, 167.5, None, None),
    (7, 18): (11, 0, 579.0, None, None),
    (7, 20): (11, 0, 202.5, None, None),
    (8, 4): (100, 61, 7.33, 8.18, 901.27),
    (8, 6): (100, 0, 62.72, None, None),
    (8, 8): (100, 0, 1299.0, None, None),
    (8, 10): (61, 0, 2598.36, None, None),
    (8, 12): (17, 0, 591.33, None, None),
    (8, 14): (17, 0, 2552.67, None, None),
    (8, 16): (17, 0, 1806.0, None, None),
    (9, 4): (100, 11, 19.56, 22.5, 1392.0),
    (9, 6): (100, 0, 272.89, None, None),
    (9, 8): (83, 0, 1525.4, None, None),
    (9, 10): (33, 0, 2071.5, None, None),
    (9, 12): (17, 0, 1580.67, None, None),
    (9, 14): (17, 0, 417.33, None, None),
    (10, 4): (100, 0, 67.17, None, None),
    (10, 6): (100, 0, 1179.83, None, None),
    (10, 8): (39, 0, 1486.57, None, None),
    (10, 10): (30, 0, 671.33, None, None),
}


def instance(items: int, periods: int, setting: tuple[int, float], **variant: bool) -> Instance:
    arguments = {"items": items, "periods": periods, "rate": setting[0], "utilisation": setting[1], "seed": 0}
    return Instance("lotsizing.generators.kovacs", {**arguments, **variant})


def comparison(
    items: Sequence[int], periods: Sequence[int], settings: Sequence[tuple[int, float]], limit: float
) -> Iterator[Trial]:
    """Each model on each instance, under the zero-switch rule."""
    for size, length, setting, method in product(items, periods, settings, LABELS):
        yield Trial(instance(size, length, setting, zero_switch=True), method, limit, LABELS[method])


def solved(cell: pd.DataFrame) -> Row:
    """The paper leaves out an infeasible instance, and so do these shares."""
    feasible = cell.assign(share=(100.0 * cell.is_optimal).mask(cell.is_infeasible))
    shares = by_label(feasible, "Solved (%)", "share")
    return {name: None if pd.isna(share) else round(share) for name, share in shares.items()}


def comparison_rows(results: pd.DataFrame) -> list[Row]:
    rows = []
    for (items, periods), cell in with_outcomes(results).groupby(["items", "periods"]):
        runs = cell.set_index("instance")
        seconds = {label: runs.optimal_seconds[runs.label == label].dropna() for label in LABELS.values()}
        shared = seconds["IR"].reindex(seconds["SR"].index)
        times = (seconds["IR"], shared, seconds["SR"], seconds["auto"])
        paper = PAPER.get((items, periods), (None,) * 5)
        rows.append(
            {"NI": items, "NT": periods}
            | instances_in(cell)
            | solved(cell)
            | headed("Time (s)", ("IR", "IR*", "SR", "auto"), tuple(own.mean() for own in times))
            | failures_in(cell)
            | headed("Paper (%)", ("IR", "SR"), paper[:2])
            | headed("Paper (s)", ("IR", "IR*", "SR"), paper[2:])
        )
    return rows


def comparison_table(results: pd.DataFrame) -> str:
    note = "IR is item-related and SR sequence-related. IR* is IR's time on the instances that SR solved too."
    return f"{as_text(comparison_rows(results))}\n\n{note}\n{NOTE}\n{GENERATED}"
