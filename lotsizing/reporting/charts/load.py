"""Load against capacity."""

from typing import Any

from plotly.subplots import make_subplots

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import tables
from lotsizing.reporting.charts.style import CHANGEOVER, LIMIT, NEUTRAL, literal, new_figure, period_ticks
from lotsizing.reporting.naming import line_title


def load(plan: CheckedPlan) -> Any:
    table = tables.load(plan)
    lines = list(table.groupby("line", sort=False)) if "line" in table else [("", table)]
    figure = new_figure("Load against capacity", height=190 + (130 if len(lines) < 6 else 80) * len(lines))
    titles = [literal(line_title(str(name))) for name, _ in lines]
    make_subplots(
        len(lines),
        1,
        shared_xaxes=True,
        subplot_titles=titles,
        vertical_spacing=0.3 / len(lines),
        figure=figure,
    )
    for row, (_, own) in enumerate(lines, start=1):
        place, periods = {"row": row, "col": 1, "showlegend": row == 1}, own.period - 1
        for name, colour in (("production", NEUTRAL), ("changeovers", CHANGEOVER)):
            figure.add_bar(x=periods, y=own[name], name=name, legendgroup=name, marker_color=colour, **place)
        edges, levels = [*(periods - 0.5), len(own) - 0.5], [*own.capacity, own.capacity.iloc[-1]]
        figure.add_scatter(
            x=edges, y=levels, name="capacity", mode="lines", line={"color": LIMIT, "shape": "hv"}, **place
        )
    ticks = period_ticks([str(label) for label in lines[0][1].get("label", lines[0][1].period)])
    figure.update_xaxes({**ticks, "title": None}).update_xaxes(title=ticks["title"], row=len(lines))
    return figure.update_layout(barmode="stack").update_yaxes(title="Time").update_annotations(font_size=12)
