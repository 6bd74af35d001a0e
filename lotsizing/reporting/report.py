"""A plan as one HTML page that needs no network. All its text is in the page; its script only filters and draws."""

import json
from importlib.resources import files
from typing import Any

from jinja2 import Environment
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import attention, page_tables, words
from lotsizing.reporting.charts import CHARTS
from lotsizing.reporting.charts.bars import is_on_calendar
from lotsizing.reporting.charts.colours import groups_of
from lotsizing.reporting.charts.gantt import FRAME, LINE_HEIGHT, ROW_HEIGHT, dates_of, gantt_as_dict, views_of
from lotsizing.reporting.details import description_of
from lotsizing.reporting.doubts import doubts_about
from lotsizing.reporting.naming import line_title
from lotsizing.reporting.run_list import weeks_of
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.wording import amount

MOST_ENTRIES = 2000
"""Of one finding. The workbook has all."""


def report(plan: CheckedPlan) -> str:
    problem, has_lots = plan.problem, plan.cost is not None
    filters = _filters(plan) if has_lots and isinstance(problem, CapacitatedProblem) else None
    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["kind_of_column"] = _kind_of_column
    return environment.from_string(_part("report.html")).render(
        plan=plan,
        title=problem.name or "Production plan",
        about=problem.size,
        amount=amount,
        bound=words.shown_bound(plan),
        proof=words.verdict_in_words(plan),
        doubts=[] if has_lots else doubts_about(problem),
        findings=attention.findings(plan),
        changes=None if plan.record.changes is None else attention.changes(plan),
        most_entries=MOST_ENTRIES,
        filters=filters,
        pages=page_tables.run_pages(plan),
        runs=words.runs(plan) if has_lots and not filters else [],
        orders=page_tables.orders(plan),
        details=page_tables.details(problem),
        data=_as_script({"filters": filters, "charts": _charts(plan)}) if has_lots else None,
        style=Markup(_part("report.css")),
        script=Markup(_part("report.js")),
        plotly=Markup(get_plotlyjs() if has_lots else ""),
    )


def _part(name: str) -> str:
    return files("lotsizing.reporting").joinpath(name).read_text("utf-8")


def _kind_of_column(heading: str) -> Markup:
    return Markup(f' class="{kind}"' if (kind := page_tables.KINDS.get(heading)) else "")


def _charts(plan: CheckedPlan) -> list[Any]:
    """The schedule first."""
    left_out = {"gantt"} | ({"load", "stock"} if isinstance(plan.problem, BatchProblem) else set())
    left_out |= ({"history"} if not plan.record.history else set()) | {"limits"} - plan.problem.features
    others = (json.loads(draw(plan).to_json()) for name, draw in CHARTS.items() if name not in left_out)
    return [gantt_as_dict(plan), *others]


def _filters(plan: CheckedPlan) -> dict[str, Any]:
    problem = plan.problem
    assert isinstance(problem, CapacitatedProblem)
    weeks, groups, views = weeks_of(problem), groups_of(problem), views_of(plan)
    is_dated = is_on_calendar(problem)

    def view(own: range, title: str = "") -> dict[str, Any]:
        title = title or " to ".join(dict.fromkeys((weeks[own[0]].title, weeks[own[-1]].title)))
        return {
            "title": title,
            "first": own[0],
            "last": own[-1],
            "dates": is_dated and dates_of(problem, own),
        }

    return {
        "views": [*map(view, views), *[view(range(len(weeks)), "All")] * (len(views) > 1)],
        "lines": [line_title(line.name) for line in problem.lines],
        "families": groups.names * groups.are_families,
        "family_of": groups.of_item,
        "names": [name.lower() for name in problem.items],
        "descriptions": [text.lower() for text in description_of(problem)],
        "sizes": {"frame": FRAME, "row": LINE_HEIGHT if is_dated else ROW_HEIGHT},
    }


def _as_script(data: Any) -> Markup:
    """No text in it can end the element that holds it."""
    return Markup(json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"))
