"""Cost by cause."""

from typing import Any

from lotsizing.charts.style import NEUTRAL, new_figure
from lotsizing.plan import Plan
from lotsizing.text import amount


def costs(plan: Plan) -> Any:
    paid = {cause: cost for cause, cost in plan.costs.items() if cost} or plan.costs
    figure = new_figure("Cost by cause", height=130 + 36 * len(paid))
    labels = [amount(cost) for cost in paid.values()]
    figure.add_bar(y=list(paid), x=list(paid.values()), orientation="h", text=labels, marker_color=NEUTRAL)
    return figure.update_yaxes(autorange="reversed")
