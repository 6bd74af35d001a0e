"""Guimarães et al., Table 2."""

from collections.abc import Iterator

import pandas as pd

from experiments import guimaraes, james
from experiments.experiment import Experiment, Scope, Trial
from experiments.layout import as_text
from experiments.summaries import by_label, each_method, with_best

METHODS = {"RPF": ("price-and-mip", {"improve": False}), **guimaraes.VARIANTS, "auto": "auto"}
DEFAULT_CASES = {(15, 5, 0.8, 100), (15, 10, 0.6, 50)}
# The mean gaps of RPF, P&MIP-rnd and P&MIP-eval.
PAPER = {
    ("items", 15): (1.76, 1.34, 1.33),
    ("items", 25): (2.10, 0.94, 0.90),
    ("periods", 5): (1.49, 0.79, 0.79),
    ("periods", 10): (1.96, 1.15, 1.14),
    ("periods", 15): (2.34, 1.47, 1.42),
    ("utilisation", 0.6): (1.77, 1.04, 1.01),
    ("utilisation", 0.8): (2.09, 1.23, 1.22),
    ("theta", 50): (0.97, 0.35, 0.30),
    ("theta", 100): (2.89, 1.93, 1.93),
    ("overall", ""): (1.93, 1.14, 1.12),
}


def trials(scope: Scope) -> Iterator[Trial]:
    for case in james.cases(scope, replicates=10 if scope.full else 1):
        if scope.full or (case.items, case.periods, case.utilisation, case.theta) in DEFAULT_CASES:
            yield from each_method(
                case.instance(), METHODS, guimaraes.PAPER_LIMIT if scope.full else 50, **case.tags
            )


def report(results: pd.DataFrame) -> str:
    results = with_best(results).assign(overall="")
    rows = [
        {"Instances": f"{name} {value}".strip()}
        | by_label(cell, "Deviation (%)", "above_bound")
        | by_label(cell, "Time (s)", "seconds")
        | dict(zip(("Paper (%): RPF", "Paper (%): rnd", "Paper (%): eval"), paper, strict=True))
        for (name, value), paper in PAPER.items()
        if len(cell := results[results[name] == value])
    ]
    return f"{as_text(rows)}\n\nThe paper had CPLEX 12.1 and an hour. {guimaraes.SOURCE}"


EXPERIMENT = Experiment(
    "Guimarães et al., Table 2: Price-and-MIP with triangular setups",
    "Part of the grid: the types 15-5-0.8-100 and 15-10-0.6-50, one instance each; 50 s a run.",
    trials,
    report,
)
