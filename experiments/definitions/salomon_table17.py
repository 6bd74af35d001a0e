"""Salomon et al., Table 17 and Figures 2 to 6."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from experiments import salomon
from experiments.experiment import Experiment, Scope, Trial
from experiments.layout import Row, as_text
from experiments.outcomes import (
    by_label,
    failures_in,
    instances_in,
    with_outcomes,
)
from experiments.summaries import GENERATED, each_method, line_chart

METHODS = {"tsptw": "tsptw", "auto": "auto"}
# Solved of 30, in the order of salomon.SIZES.
PAPER = {
    "I": (30, 30, 30, 30, 30, 21, 30, 30, 4),
    "II": (30, 30, 30, 30, 30, 21, 30, 25, 4),
    "III": (30, 30, 30, 30, 24, 1, 30, 0, 0),
    "IV": (30, 30, 30, 30, 30, 1, 30, 0, 0),
}


def trials(scope: Scope) -> Iterator[Trial]:
    for instance in (
        salomon.instances() if scope.full else salomon.instances(utilisations=(0.5, 0.6, 0.7), replicates=1)
    ):
        yield from each_method(instance, METHODS, salomon.PAPER_LIMIT if scope.full else 4)


def rows(results: pd.DataFrame) -> list[Row]:
    results = with_outcomes(results).assign(no_plan=results.status == "infeasible")
    return [
        {"Set": name, "(N, T)": f"({items}, {periods})"}
        | instances_in(cell)
        | by_label(cell, "Optimal", "is_optimal", "sum")
        | by_label(cell, "Proved infeasible", "no_plan", "sum")
        | by_label(cell, "Time (s)", "optimal_seconds")
        | failures_in(cell)
        | {"Paper: of 30": PAPER[name][salomon.SIZES.index((items, periods))]}
        for (name, periods, items), cell in results.groupby(["problem_set", "periods", "items"])
    ]


def report(results: pd.DataFrame) -> str:
    note = (
        "Times are means over the runs that proved an optimum. The paper had 1,200 s and 20 MB. It counts the instances"
        "\nsolved to optimality, and names none as infeasible. Its times are in figures that our copy lacks."
    )
    return f"{as_text(rows(results), 3)}\n\n{note}\n{GENERATED}"


def figures(results: pd.DataFrame) -> dict[str, Any]:
    """As in the paper, a point is the mean of the runs that proved an optimum."""
    runs = results[(results.label == "tsptw") & (results.status == "optimal")]

    def times(name: str, size: tuple[int, int]) -> pd.Series:
        own = runs[(runs.problem_set == name) & (runs["items"] == size[0]) & (runs.periods == size[1])]
        return own.groupby("utilisation").seconds.mean()

    charts = {
        f"figure{number}": (
            f"Set {name}",
            {f"(N, T) = {size}": times(name, size) for size in ((5, 20), (10, 20), (5, 40))},
        )
        for number, name in enumerate(salomon.SETS, start=2)
    }
    charts["figure6"] = ("(N, T) = (5, 40)", {f"Set {name}": times(name, (5, 40)) for name in salomon.SETS})
    return {
        name: line_chart(f"tsptw: {title}", "Utilisation", "Mean seconds, of the solved", lines)
        for name, (title, lines) in charts.items()
    }


EXPERIMENT = Experiment(
    "Salomon et al., Table 17 and Figures 2–6: instances solved by tsptw",
    "Part of the grid: utilisations 0.5, 0.6 and 0.7, one instance each; 4 s a run.",
    trials,
    report,
    figures,
)
