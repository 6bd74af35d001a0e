"""Stock, by family or by item."""

from typing import Any

import numpy as np

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import tables
from lotsizing.reporting.charts.colours import MOST_COLOURS, colour, groups_of
from lotsizing.reporting.charts.style import LIMIT, NEUTRAL, literal, new_figure, period_ticks


def stock(plan: CheckedPlan) -> Any:
    """Stacked, so that the top is what the store must hold. What is owed hangs below zero."""
    table, groups = tables.stock(plan), groups_of(plan.problem)
    figure, levels = new_figure("Stock at the end of each period", height=400), table.to_numpy()
    sums = np.zeros((len(groups.names), 2, levels.shape[1]))
    np.add.at(sums, groups.of_item, np.stack([levels.clip(0), levels.clip(max=0)], axis=1))
    largest = np.argsort(-abs(sums).sum(axis=(1, 2)), kind="stable")
    shown, others = np.split(largest, [MOST_COLOURS - (len(largest) > MOST_COLOURS)])
    parts = [(literal(groups.names[k]), colour(k), sums[k]) for k in sorted(shown.tolist())]
    for name, fill, own in parts + [(f"{len(others)} others", NEUTRAL, sums[others].sum(axis=0))] * bool(
        len(others)
    ):
        marker = {"color": fill, "line": {"width": 0}}
        figure.add_bar(
            x=own.nonzero()[1], y=own[own != 0], name=name, marker=marker, hoverlabel_namelength=-1
        )
    if (limit := getattr(plan.problem, "storage_limit", None)) is not None:
        figure.add_hline(limit, line_color=LIMIT, annotation_text="storage limit")
    figure.update_layout(barmode="relative", showlegend=True)
    figure.update_xaxes(period_ticks(list(table.columns)), range=[-0.5, table.shape[1] - 0.5])
    return figure.update_yaxes(title="Units")
