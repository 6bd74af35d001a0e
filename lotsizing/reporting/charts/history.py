"""Cost and bound over the time of the solve."""

from typing import Any

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import tables
from lotsizing.reporting.charts.style import CHANGEOVER, LIMIT, new_figure


def history(plan: CheckedPlan) -> Any:
    measure = "Objective" if plan.has_own_objective else "Cost"
    table, figure = tables.history(plan), new_figure(f"{measure} and bound during the solve", height=300)
    for column, last, name, colour in (
        ("cost", plan.objective, "best plan", CHANGEOVER),
        ("bound", plan.bound, "proven bound", LIMIT),
    ):
        seconds, values = [*table.seconds, plan.seconds or 0], [*table[column], last]
        figure.add_scatter(
            x=seconds, y=values, name=name, mode="lines", line={"color": colour, "shape": "hv"}
        )
    if plan.objective and plan.bound:  # the first plans and bounds are far off, and would flatten the rest
        low, high = sorted((plan.bound, plan.objective))
        margin = max(2 * (high - low), 0.05 * abs(plan.objective))
        figure.update_yaxes(range=[low - margin if low < 0 else max(0.0, low - margin), high + margin])
    return figure.update_xaxes(title="Seconds", rangemode="tozero").update_yaxes(title=measure)
