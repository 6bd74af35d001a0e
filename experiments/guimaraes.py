"""What the tables of Guimarães et al. share."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from experiments import james
from experiments.experiment import Scope, Trial
from experiments.layout import as_text
from experiments.summaries import by_label, each_method, with_best

PAPER_LIMIT = 3600
VARIANTS = {"rnd": ("price-and-mip", {"evaluate_neighbours": False}), "eval": "price-and-mip"}
TYPES = list(product((15, 25), (10, 15), (0.6, 0.8)))
SOURCE = "Deviation is from the best bound of any run. The instances come from --data, or else are generated."


def shortcut_trials(scope: Scope, theta: int) -> Iterator[Trial]:
    for case in james.cases(scope, replicates=10 if scope.full else 1):
        kind = (case.items, case.periods, case.utilisation)
        if case.theta == theta and kind in (TYPES if scope.full else TYPES[:1]):
            methods = {"fp": "fp", **VARIANTS, "auto": "auto"}
            yield from each_method(
                case.instance(shortcuts=True), methods, PAPER_LIMIT if scope.full else 60, **case.tags
            )


def shortcut_table(results: pd.DataFrame, paper: list[tuple[float, float, float]]) -> str:
    """`paper` has, for each of TYPES, the deviations of CPLEX on FP, of P&MIP-eval and of P&MIP-rnd."""
    rows = [
        {"Type": "-".join(map(str, kind))}
        | by_label(cell, "Deviation (%)", "above_bound")
        | by_label(cell, "Time (s)", "seconds")
        | dict(
            zip(("Paper (%): fp", "Paper (%): eval", "Paper (%): rnd"), paper[TYPES.index(kind)], strict=True)
        )
        for kind, cell in with_best(results).groupby(["items", "periods", "utilisation"])
    ]
    return f"{as_text(rows)}\n\nThe paper had CPLEX 12.1 and an hour. {SOURCE}"
