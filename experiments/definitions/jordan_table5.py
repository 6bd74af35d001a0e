"""Jordan, Table 5."""

from collections.abc import Iterator

import pandas as pd

from experiments import jordan
from experiments.experiment import Experiment, Scope, Trial
from experiments.layout import as_text
from experiments.summaries import GENERATED, with_best

COLUMNS = ("mean (%)", "most (%)", "no plan", "infeasible")
PAPER = {
    (2, "L"): (0.07, 1.4, 2, 2),
    (2, "M"): (0.23, 2.6, 7, 7),
    (2, "H"): (0.56, 4.3, 9, 9),
    (4, "L"): (0.14, 2.6, 3, 3),
    (4, "M"): (0.63, 5.8, 5, 5),
    (4, "H"): (0.82, 6.3, 10, 10),
    (6, "L"): (0.11, 1.0, 1, 1),
    (6, "M"): (0.38, 4.5, 7, 7),
    (6, "H"): (0.41, 6.6, 10, 10),
}


def trials(scope: Scope) -> Iterator[Trial]:
    return jordan.cattrysse_trials(
        {"gabsp": "gabsp", "auto": "auto"}, 30, jordan.PAPER_LIMIT if scope.full else 1
    )


def report(results: pd.DataFrame) -> str:
    rows = []
    for (items, load), cell in with_best(results).groupby(["items", "load"], sort=False):
        genetic, exact = (cell[cell.label == label] for label in ("gabsp", "auto"))
        ours = (genetic.above_best.mean(), genetic.above_best.max(), int(genetic.cost.isna().sum()))
        rows.append(
            {"(N, T)": f"({items}, 60)", "ρ": load}
            | {f"gabsp above optimum: {name}": value for name, value in zip(COLUMNS, ours, strict=False)}
            | {"gabsp above optimum: longest (s)": genetic.seconds.max()}
            | {
                "auto: infeasible": int((exact.status == "infeasible").sum()),
                "auto: time (s)": exact.seconds.mean(),
            }
            | {f"Paper: {name}": value for name, value in zip(COLUMNS, PAPER[items, load], strict=True)}
        )
    return f"{as_text(rows)}\n\n30 instances a row; the optima are auto's. DACGP is not here.\n{GENERATED}"


EXPERIMENT = Experiment(
    "Jordan, Table 5: how close gabsp comes to the optimum", "The whole grid, at 1 s a run.", trials, report
)
