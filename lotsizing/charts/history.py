"""Cost and bound over the time of the solve."""

from typing import Any

from lotsizing.charts.style import CHANGEOVER, LIMIT, new_figure
from lotsizing.plan import Plan


def history(plan: Plan) -> Any:
    table, figure = plan.history, new_figure("Cost and bound during the solve", height=300)
    for column, name, colour in (("cost", "best plan", CHANGEOVER), ("bound", "proven bound", LIMIT)):
        seconds, values = [*table.seconds, plan.seconds or 0], [*table[column], getattr(plan, column)]
        figure.add_scatter(
            x=seconds, y=values, name=name, mode="lines", line={"color": colour, "shape": "hv"}
        )
    if plan.cost and plan.bound:  # the first plans and bounds are far off, and would flatten the rest
        margin = max(2 * (plan.cost - plan.bound), 0.05 * plan.cost)
        figure.update_yaxes(range=[max(0.0, plan.bound - margin), plan.cost + margin])
    return figure.update_xaxes(title="Seconds", rangemode="tozero").update_yaxes(title="Cost")
