"""One chart per module, each a plotly figure."""

from typing import Any

from lotsizing.charts.costs import costs
from lotsizing.charts.gantt import gantt
from lotsizing.charts.history import history
from lotsizing.charts.load import load
from lotsizing.charts.stock import stock
from lotsizing.plan import Plan
from models.errors import InputError
from models.record import read_choice

CHARTS = {"gantt": gantt, "load": load, "stock": stock, "costs": costs, "history": history}


def draw(plan: Plan, chart: str) -> Any:
    chosen = CHARTS[read_choice("chart", chart, list(CHARTS), "chart")]
    if plan.cost is None:
        raise InputError(f"There is nothing to draw: the status is {plan.status!r}.")
    return chosen(plan)
