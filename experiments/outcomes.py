"""How runs ended, and the tables' columns for that. No count or mean takes a crash or a timeout for a result."""

from typing import Any

import pandas as pd

from experiments.results import FAILURES, share_above

HEURISTICS = ("gabsp", "price-and-mip")
RESTRICTIONS = ("regenerative", "merged")
"""With either option, `sabsp` proves nothing."""
FINISHED = (
    "A run has finished if it proved its result or, where the method proves nothing, ended by itself within the limit."
    "\nTimes, distances and counts of no plan are over the finished runs alone."
    "\nFailed counts the runs that crashed, ran out of memory or were refused."
)


def with_outcomes(results: pd.DataFrame) -> pd.DataFrame:
    """Adds what each run came to, and what all runs together have proved of its instance. Distances are in %."""
    failed = results.status.isin([*FAILURES, "refused"])
    proves_nothing = results.method.isin(HEURISTICS) | results.options.map(_is_restricted).astype(bool)
    finished = results.settled | (proves_nothing & ~failed & (results.seconds < results.time_limit))

    def of_instance(values: pd.Series, how: str) -> pd.Series:
        return values.groupby(results.instance).transform(how)

    optimum = of_instance(results.cost, "min").where(of_instance(results.status == "optimal", "any"))
    return results.assign(
        failed=failed,
        finished=finished,
        has_plan=results.cost.notna(),
        is_optimal=results.status == "optimal",
        is_infeasible=of_instance(results.status == "infeasible", "any"),
        finished_seconds=results.seconds.where(finished),
        optimal_seconds=results.seconds.where(results.status == "optimal"),
        used_seconds=results.seconds.mask(failed),
        optimum=optimum,
        above_optimum=100 * share_above(results.cost, optimum),
        above_best=100 * share_above(results.cost, of_instance(results.cost, "min")),
        above_bound=100 * share_above(results.cost, of_instance(results.bound, "max")),
    )


def _is_restricted(options: dict[str, Any]) -> bool:
    return any(options.get(name) for name in RESTRICTIONS)


def instances_in(cell: pd.DataFrame) -> dict[str, int]:
    """How many there are, how many some run has proved infeasible, and how many none has settled."""
    return {
        "Instances: all": cell.instance.nunique(),
        "Instances: infeasible": cell.instance[cell.is_infeasible].nunique(),
        "Instances: open": cell.instance[~cell.is_infeasible & cell.optimum.isna()].nunique(),
    }


def failures_in(cell: pd.DataFrame) -> dict[str, int]:
    return {"Failed": int(cell.failed.sum())}


def by_label(cell: pd.DataFrame, heading: str, column: str, how: str = "mean") -> dict[str, Any]:
    """A column of the table for each method."""
    values = cell.groupby("label", sort=False)[column].agg(how)
    return {f"{heading}: {label}": int(value) if how == "sum" else value for label, value in values.items()}


def finished_and_times(cell: pd.DataFrame) -> dict[str, Any]:
    return by_label(cell, "Finished", "finished", "sum") | by_label(cell, "Time (s)", "finished_seconds")


def headed(heading: str, names: tuple[str, ...], values: tuple[Any, ...]) -> dict[str, Any]:
    return {f"{heading}: {name}": value for name, value in zip(names, values, strict=True)}
