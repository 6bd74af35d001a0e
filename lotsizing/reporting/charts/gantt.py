"""The Gantt chart: lots, changeovers and idle time."""

from collections import Counter, defaultdict
from datetime import datetime, time, timedelta
from typing import Any

import plotly.graph_objects as go

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting.charts import bars
from lotsizing.reporting.charts.bars import Bar
from lotsizing.reporting.charts.colours import MOST_COLOURS, colour, groups_of
from lotsizing.reporting.charts.style import CHANGEOVER, IDLE, INK, literal, new_figure
from lotsizing.reporting.run_list import weeks_of
from models.fields.moments import moment_text
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.discrete import DiscreteProblem
from models.spans import HOUR, gaps, joined, within
from models.wording import day_in_words

MOST_LOTS_ACROSS, MOST_WEEKS, MOST_ROWS = 24, 4, 24
"""What one view has room to label."""
MOST_LOTS = 250
"""What a browser labels in half a second."""
FRAME, ROW_HEIGHT, SLIM_ROW, LINE_HEIGHT, LEAST_HEIGHT = 120, 30, 22, 96, 280
"""In pixels. A line on the calendar is high enough for a name to stand upright in a short lot."""
LEGEND = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}


def gantt(plan: CheckedPlan) -> Any:
    """Each bar's `customdata` is its line, week and item. On a calendar, the first view is shown."""
    return go.Figure(gantt_as_dict(plan))


def gantt_as_dict(plan: CheckedPlan) -> dict[str, Any]:
    """plotly takes seconds to check the bars of a large plan, which a page does not need."""
    problem, found, groups = plan.problem, _schedule(plan), groups_of(plan.problem)
    names = problem.families if isinstance(problem, BatchProblem) else problem.items
    labels = list(map(literal, names)) if isinstance(problem, CapacitatedProblem) else None
    by_group = defaultdict(list)
    for bar in found.lots:
        by_group[groups.of_item[bar.item]].append(bar)
    traces = [
        _trace(found.available[0].note if found.available else "idle", IDLE, found.available),
        _trace("changeover", CHANGEOVER, found.changeovers),
    ]
    if len(by_group) <= MOST_COLOURS:
        shown = {"showlegend": labels is not None or groups.are_families}
        traces += [
            _trace(literal(groups.names[k]), colour(k), own, labels) | shown
            for k, own in sorted(by_group.items())
        ]
    else:  # too many for a legend, and one trace is drawn far sooner than hundreds
        fills = list(map(colour, groups.of_item))
        traces.append(
            _trace("lots", [fills[bar.item] for bar in found.lots], found.lots, labels)
            | {"showlegend": False}
        )
    return {"data": traces, "layout": _frame(plan, found).to_dict()["layout"]}


def views_of(plan: CheckedPlan) -> list[range]:
    """The weeks of a capacitated plan, as many at a time as can be read."""
    problem = plan.problem
    assert isinstance(problem, CapacitatedProblem)
    weeks = weeks_of(problem)
    week_of = {t: number for number, week in enumerate(weeks) for t in week.periods}
    if bars.is_on_calendar(problem):
        counts = Counter((lot.line, week_of[lot.period]) for lot in plan.numbered_lots)
        size = min(MOST_LOTS_ACROSS // max(counts.values(), default=1), MOST_WEEKS)
    else:
        size = MOST_ROWS // (len(problem.lines) * max(len(week.periods) for week in weeks))
    busiest = max(Counter(week_of[lot.period] for lot in plan.numbered_lots).values(), default=1)
    size = max(min(size, MOST_LOTS // busiest), 1)
    return [range(k, min(k + size, len(weeks))) for k in range(0, len(weeks), size)]


def dates_of(problem: CapacitatedProblem, weeks: range) -> list[str]:
    own = weeks_of(problem)
    return [moment_text(problem.edges[t]) for t in (own[weeks[0]].periods.start, own[weeks[-1]].periods.stop)]


def _schedule(plan: CheckedPlan) -> bars.Schedule:
    problem, lots = plan.problem, plan.numbered_lots
    if isinstance(problem, BatchProblem):
        return bars.by_family(problem, lots)
    if isinstance(problem, DiscreteProblem):
        return bars.by_item(problem, lots)
    return (bars.on_calendar if bars.is_on_calendar(problem) else bars.within_periods)(problem, lots)


def _frame(plan: CheckedPlan, found: bars.Schedule) -> Any:
    rows = len(found.rows)
    each = LINE_HEIGHT if found.across is None else ROW_HEIGHT if rows <= 30 else SLIM_ROW
    figure = new_figure("Schedule", height=max(LEAST_HEIGHT, FRAME + each * rows))
    figure.update_layout(barmode="overlay", uniformtext={"minsize": 9, "mode": "hide"}, legend=LEGEND)
    if found.across is None and isinstance(plan.problem, CapacitatedProblem):
        figure.update_xaxes(
            _calendar_axis(plan.problem, found.available), range=dates_of(plan.problem, views_of(plan)[0])
        )
    else:
        ends = [bar.end for bar in found.available if not isinstance(bar.end, datetime)]
        figure.update_xaxes(title=found.across, range=[found.available[0].start, max(ends) * 1.005 or 1])
    plain = {"showgrid": False, "zeroline": False, "fixedrange": found.across is None}
    return figure.update_yaxes(
        plain, tickvals=list(range(rows)), ticktext=found.rows, range=[rows - 0.5, -0.5]
    )


def _calendar_axis(problem: CapacitatedProblem, available: list[Bar]) -> dict[str, Any]:
    """Nights and weekends in which no line works are left out. A tick stands where each day's work begins."""
    spans = joined((bar.start, bar.end) for bar in available)  # type: ignore[misc]
    midnights = (
        datetime.combine(a.date() + timedelta(k), time())
        for a, b in spans
        for k in range(1, (b - a).days + 2)
    )
    moments = sorted([*(a for a, _ in spans), *(own for own in midnights if within(spans, own, own + HOUR))])
    ticks = list({own.date(): own for own in reversed(moments)}.values())[::-1]
    closed = gaps(spans, problem.edges[0], problem.edges[-1])
    return {
        "type": "date",
        "rangebreaks": [{"bounds": [moment_text(a), moment_text(b)]} for a, b in closed if spans],
        "tickvals": list(map(moment_text, ticks)),
        "ticktext": [f"{day_in_words(own)}<br>{own:%H:%M}" for own in ticks],
        "ticks": "outside",
        "gridcolor": INK,
    }


def _trace(
    name: str, fill: str | list[str], own: list[Bar], labels: list[str] | None = None
) -> dict[str, Any]:
    trace = {
        "type": "bar",
        "name": name,
        "orientation": "h",
        "y": [bar.row for bar in own],
        "base": [moment_text(bar.start) if isinstance(bar.start, datetime) else bar.start for bar in own],
        "x": [_length(bar.start, bar.end) for bar in own],
        "width": 0.8,
        "marker": {"color": fill, "line": {"width": 0.5 * bool(labels), "color": "white"}},
        "hovertext": [bar.note for bar in own],
        "hoverinfo": "text",
        "customdata": [[bar.line, bar.week, bar.item] for bar in own],
    }
    style = {"textposition": "inside", "insidetextanchor": "middle", "textfont": {"color": INK, "size": 11}}
    return trace | (style | {"text": [labels[bar.item] for bar in own]} if labels else {})


def _length(start: Any, end: Any) -> float:
    """On an axis of dates, it is in milliseconds."""
    return float((end - start).total_seconds() * 1000 if isinstance(start, datetime) else end - start)
