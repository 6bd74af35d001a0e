"""One chart per module, each a plotly figure."""

from typing import Any

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting.charts.costs import costs
from lotsizing.reporting.charts.gantt import gantt
from lotsizing.reporting.charts.history import history
from lotsizing.reporting.charts.limits import limits
from lotsizing.reporting.charts.load import load
from lotsizing.reporting.charts.stock import stock
from models.errors import InputError
from models.fields.names import read_choice

CHARTS = {"gantt": gantt, "load": load, "stock": stock, "limits": limits, "costs": costs, "history": history}


def draw(plan: CheckedPlan, chart: str) -> Any:
    chosen = CHARTS[read_choice("chart", chart, list(CHARTS), "chart")]
    if plan.cost is None:
        raise InputError(f"There is nothing to draw: the status is {plan.status!r}.")
    return chosen(plan)
