"""A plan as one HTML page that needs no network."""

from importlib.resources import files

from jinja2 import Environment
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import words
from lotsizing.reporting.charts import CHARTS
from lotsizing.reporting.charts.style import item_colour
from models.problems.batch import BatchProblem
from models.wording import amount

CHART_WIDTH = 960


def report(plan: CheckedPlan) -> str:
    problem = plan.problem
    left_out = {"load", "stock"} if isinstance(problem, BatchProblem) else set()
    left_out |= {"history"} if not plan.record.history else set()
    left_out |= {"limits"} - problem.features
    charts = (
        [draw(plan) for name, draw in CHARTS.items() if name not in left_out] if plan.cost is not None else []
    )
    config = {"displaylogo": False, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d", "toImage"]]}
    drawn = (
        chart.update_layout(width=CHART_WIDTH).to_html(config, full_html=False, include_plotlyjs=False)
        for chart in charts
    )
    names = problem.families if isinstance(problem, BatchProblem) else problem.items
    page = Environment(autoescape=True).from_string(
        files("lotsizing.reporting").joinpath("report.html").read_text("utf-8")
    )
    return page.render(
        plan=plan,
        title=problem.name or "Production plan",
        about=problem.size,
        amount=amount,
        bound=words.shown_bound(plan),
        proof=words.verdict_in_words(plan),
        key=[(name, item_colour(item)) for item, name in enumerate(names)],
        charts=[Markup(chart) for chart in drawn],
        runs=words.runs(plan) if charts else [],
        plotly=Markup(get_plotlyjs() if charts else ""),
    )
