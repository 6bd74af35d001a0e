"""What all charts share."""

from colorsys import hls_to_rgb
from html import escape
from typing import Any

import plotly.graph_objects as go

PALETTE = (
    "#4e79a7",
    "#f28e2b",
    "#59a14f",
    "#e15759",
    "#76b7b2",
    "#edc948",
    "#b07aa1",
    "#ff9da7",
    "#9c755f",
    "#86bcb6",
)
CHANGEOVER, IDLE, LIMIT = "#33373d", "#eceef1", "#c0392b"
NEUTRAL = "#9aa7b5"
MAX_TICKS, MAX_LEGEND = 26, 16


def item_colour(item: int) -> str:
    """The same in every chart. Past the palette, golden-angle hues keep neighbours apart."""
    if item < len(PALETTE) - 1:
        return PALETTE[item]
    red, green, blue = hls_to_rgb(item * 0.381966 % 1, (0.45, 0.62, 0.74)[item % 3], 0.55)
    return f"#{round(red * 255):02x}{round(green * 255):02x}{round(blue * 255):02x}"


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
