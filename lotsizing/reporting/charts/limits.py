"""Each limit's use, by period."""

from typing import Any

import numpy as np

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import tables
from lotsizing.reporting.charts.style import literal, new_figure, period_ticks
from models.errors import InputError
from models.wording import amount
from preprocessing.tolerance import ALLOWANCE, same

COLOURS = {"within": "#e3e9f0", "at the limit": "#f6d58b", "beyond": "#ec9a8f"}
ROW_HEIGHT, MOST_LABELLED, LONGEST_NAME = 40, 17, 32


def limits(plan: CheckedPlan) -> Any:
    table = tables.limits(plan)
    if table.empty:
        raise InputError("There is nothing to draw: the problem has no limits.")
    labels = [plan.problem.label(t) for t in range(plan.problem.n_periods)]  # type: ignore[union-attr]
    names, is_total = list(dict.fromkeys(table.limit)), table.period == tables.TOTAL
    width = len(labels) + int(is_total.any())
    place = (
        table.limit.map({name: k for k, name in enumerate(names)}),
        table.period.where(~is_total, width).astype(int) - 1,
    )
    binds = same(table.used, table.at_most, ALLOWANCE) | same(table.used, table.at_least, ALLOWANCE)
    states, texts = np.full((len(names), width), np.nan), np.full((len(names), width), "", dtype=object)
    states[place], texts[place] = (
        np.where(table.beyond > 0, 2, binds),
        list(map(_text, table.to_dict("records"))),
    )
    figure = new_figure("Use of each limit", height=130 + ROW_HEIGHT * len(names))
    figure.add_heatmap(
        z=states,
        text=texts,
        texttemplate="%{text}" if width <= MOST_LABELLED else None,
        textfont={"size": 11, "color": "#22272e"},
        hovertemplate="%{text}<extra></extra>",
        hoverongaps=False,
        colorscale=[(edge / 3, colour) for k, colour in enumerate(COLOURS.values()) for edge in (k, k + 1)],
        zmin=-0.5,
        zmax=2.5,
        showscale=False,
        xgap=2,
        ygap=2,
    )
    for name, colour in COLOURS.items():
        figure.add_scatter(
            x=[None],
            y=[None],
            mode="markers",
            name=name,
            marker={"color": colour, "symbol": "square", "size": 12},
        )
    shown = [literal(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…") for name in names]
    plain = {"showgrid": False, "zeroline": False}
    figure.update_yaxes(
        plain, tickvals=list(range(len(names))), ticktext=shown, range=[len(names) - 0.5, -0.5]
    )
    figure.update_xaxes(period_ticks([*labels, tables.TOTAL][:width]) | plain, range=[-0.5, width - 0.5])
    return figure.update_layout(
        legend={"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}
    )


def _text(row: dict[str, Any]) -> str:
    levels = (
        f"{sign} {amount(row[side])}"
        for sign, side in (("≥", "at_least"), ("≤", "at_most"))
        if not np.isnan(row[side])
    )
    return f"<b>{amount(row['used'])}</b><br>{' '.join(levels)}"
