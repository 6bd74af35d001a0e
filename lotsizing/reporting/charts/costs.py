"""Cost by cause."""

from typing import Any

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting.charts.style import NEUTRAL, new_figure
from models.wording import amount


def costs(plan: CheckedPlan) -> Any:
    paid = {cause: cost for cause, cost in plan.costs.items() if cost} or plan.costs
    figure = new_figure("Cost by cause", height=130 + 36 * len(paid))
    labels = [amount(cost) for cost in paid.values()]
    figure.add_bar(y=list(paid), x=list(paid.values()), orientation="h", text=labels, marker_color=NEUTRAL)
    return figure.update_yaxes(autorange="reversed")
