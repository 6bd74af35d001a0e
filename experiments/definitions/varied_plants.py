"""`auto` in ten seconds on widely different plants, against the best that a long run and the MIPs find."""

from collections.abc import Iterator

import pandas as pd

from experiments.experiment import Experiment, Instance, Scope, Trial
from experiments.layout import as_text
from experiments.results import share_above
from lotsizing.generators import varied
from lotsizing.methods.registry import METHODS
from lotsizing.solving.settings import available_cores

SHORT, LONG, FAR_OFF, SHOWN = "auto", "long auto", 0.05, 10
MIPS = ("arc", "fp", "fs", "item-related", "sequence-related", "price-and-mip")


def trials(scope: Scope) -> Iterator[Trial]:
    short, long = (10, 60) if scope.full else (2, 6)
    for seed in range(100 if scope.full else 12):
        instance, problem = Instance("lotsizing.generators.varied", {"seed": seed}), varied(seed)
        yield Trial(instance, "auto", short, SHORT, threads=available_cores())
        yield Trial(instance, "auto", long, LONG, seed=1)
        for method in MIPS:
            if METHODS[method].why_not(problem) is None:
                yield Trial(instance, method, short, method)


def report(results: pd.DataFrame) -> str:
    by_plant = results.groupby("instance", sort=False).cost.transform("min")
    results = results.assign(over=100 * share_above(results.cost, by_plant), best=by_plant)
    methods = [
        {
            "Method": label,
            "Limit": f"{runs.time_limit.max():g} s",
            "Plants": len(runs),
            "Plans": int(runs.cost.notna().sum()),
            "Proved": int(runs.settled.sum()),
            "Over the best (%): mean": runs.over.mean(),
            "Over the best (%): worst": runs.over.max(),
            f"Over {FAR_OFF:.0%}": int((runs.over > 100 * FAR_OFF).sum()),
            "Gap (%): median": 100 * runs.gap.median(),
            "Gap (%): worst": 100 * runs.gap.max(),
        }
        for label, runs in results.groupby("label", sort=False)
    ]
    worst = results[results.label == SHORT].sort_values("over", ascending=False, na_position="first")
    plants = [
        {
            "Instance": run["instance"],
            "Cost": run["cost"],
            "Best": run["best"],
            "Over (%)": run["over"],
            "Gap (%)": 100 * run["gap"],
        }
        for run in worst.head(SHOWN).to_dict("records")
    ]
    heading = "Where `auto` is furthest from the best. A plant's `name` lists its traits."
    return f"{as_text(methods)}\n\n{heading}\n\n{as_text(plants)}"


EXPERIMENT = Experiment(
    "Widely different plants: auto against a long run of itself, and against each MIP that takes the plant",
    "12 of the 100 plants, for 2 s and 6 s.",
    trials,
    report,
)
