"""What the papers' tables have in common."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from experiments.experiment import Instance, Trial
from lotsizing.reporting.charts.colours import colour
from lotsizing.reporting.charts.style import literal, new_figure

GENERATED = "The paper's instances are not public: ours are generated from its description."
LOST = "Our copy of the paper has lost this table's figures."


def each_method(instance: Instance, methods: dict[str, Any], limit: float, **tags: Any) -> Iterator[Trial]:
    """`methods` gives, by label, a method's name, or its name and options."""
    for label, method in methods.items():
        name, options = (method, {}) if isinstance(method, str) else method
        yield Trial(instance, name, limit, label, options, tags)


def line_chart(title: str, across: str, up: str, lines: dict[str, pd.Series], log: bool = True) -> Any:
    figure = new_figure(title, height=420)
    for number, (name, series) in enumerate(lines.items()):
        figure.add_scatter(
            x=series.index,
            y=series,
            name=literal(name),
            line={"color": colour(number)},
            mode="lines+markers",
        )
    return figure.update_xaxes(title=across).update_yaxes(
        title=up, type="log" if log else "linear", tickformat="~g"
    )


def performance_profile(results: pd.DataFrame, measure: str = "seconds") -> Any:
    """For each method, the share of instances on which it is within a factor of the best (Dolan and Moré).

    Args:
        results: What `load` returns.
        measure: By "seconds", a run counts only if it settled its instance. By "cost", if it has a plan.
    """
    values = (
        results[measure]
        .clip(lower=1e-3)
        .where(results.settled if measure == "seconds" else results.cost.notna())
    )
    table = results.assign(value=values).pivot_table(
        index="instance", columns="label", values="value", aggfunc="min", dropna=False
    )
    ratios = table.div(table.min(axis=1), axis=0)
    factors = np.unique(np.append(ratios.to_numpy()[ratios.notna().to_numpy()], 1.0))
    factors = np.append(factors, factors[-1] ** 1.1 + 1e-3)
    shares = {
        label: pd.Series([100 * (ratios[label] <= factor).mean() for factor in factors], factors)
        for label in ratios
    }
    figure = line_chart(
        f"Performance profile by {measure}", "Factor of the best", "Instances (%)", shares, log=False
    )
    return (
        figure.update_traces(mode="lines", line_shape="hv")
        .update_xaxes(type="log")
        .update_yaxes(range=[0, 102])
    )
