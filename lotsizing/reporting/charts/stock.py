"""Stock per item."""

from typing import Any

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import tables
from lotsizing.reporting.charts.style import LIMIT, MAX_LEGEND, item_colour, literal, new_figure, period_ticks


def stock(plan: CheckedPlan) -> Any:
    """Stacked, so that the top is what the store must hold. What is owed hangs below zero."""
    table = tables.stock(plan)
    figure = new_figure("Stock at the end of each period", height=400)
    for item, (name, levels) in enumerate(zip(table.index, table.to_numpy(), strict=True)):
        periods = levels.nonzero()[0]
        marker = {"color": item_colour(item), "line": {"width": 0}}
        figure.add_bar(
            x=periods, y=levels[periods], name=literal(name), marker=marker, hoverlabel_namelength=-1
        )
    if (limit := getattr(plan.problem, "storage_limit", None)) is not None:
        figure.add_hline(limit, line_color=LIMIT, annotation_text="storage limit")
    figure.update_layout(barmode="relative", showlegend=len(table) <= MAX_LEGEND)
    figure.update_xaxes(period_ticks(list(table.columns)), range=[-0.5, table.shape[1] - 0.5])
    return figure.update_yaxes(title="Units")
