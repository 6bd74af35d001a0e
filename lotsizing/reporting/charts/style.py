"""What all charts share."""

from html import escape
from typing import Any

import plotly.graph_objects as go

CHANGEOVER, IDLE, LIMIT = "#33373d", "#eceef1", "#c0392b"
NEUTRAL, INK = "#9aa7b5", "#22272e"
MAX_TICKS = 26


def literal(text: str) -> str:
    """A user's text, safe from plotly's tags, templates and TeX."""
    return escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def new_figure(title: str, height: int = 340) -> Any:
    figure = go.Figure()
    figure.update_layout(
        title={"text": title, "x": 0, "xref": "paper", "font": {"size": 16}},
        template="plotly_white",
        height=height,
        margin={"l": 60, "r": 20, "t": 50, "b": 50},
    )
    return figure


def period_ticks(labels: list[str], shift: float = 0.0) -> dict[str, Any]:
    """Axis settings that name the periods at 0, 1, 2, … plus `shift`, thinned out where there are many."""
    shown = range(0, len(labels), -(-len(labels) // MAX_TICKS))
    return {
        "tickvals": [t + shift for t in shown],
        "ticktext": [literal(labels[t]) for t in shown],
        "title": "Period",
    }
