"""The Gantt chart: lots, changeovers and idle time."""

from collections import defaultdict
from typing import Any, NamedTuple

from lotsizing.charts.style import CHANGEOVER, IDLE, item_colour, literal, new_figure
from lotsizing.plan import Plan, lots_of
from lotsizing.text import amount
from lotsizing.timeline import Step, timeline
from models.capacitated import CapacitatedProblem
from models.errors import InputError
from models.problem import Problem

MAX_LEGEND = 30


class Bar(NamedTuple):
    row: int
    start: float
    end: float
    note: str


def gantt(plan: Plan) -> Any:
    """A capacitated plan has a row per line and period, in the line's time. A discrete one has a row per item."""
    if plan.cost is None:
        raise InputError(f"There is nothing to draw: the status is {plan.status!r}.")
    problem = plan.problem
    steps = timeline(problem, lots_of(problem, plan))
    rows, available = _rows(problem)
    lots, changeovers = _bars(problem, steps)
    figure = new_figure("Schedule", height=max(280, 120 + (30 if len(rows) <= 30 else 18) * len(rows)))
    _add_bars(figure, "idle", IDLE, [Bar(row, *span, "idle") for row, span in enumerate(available)])
    _add_bars(figure, "changeover", CHANGEOVER, changeovers)
    for item, bars in sorted(lots.items()):
        name = literal(problem.items[item])
        labelled = isinstance(problem, CapacitatedProblem)
        _add_bars(
            figure, name, item_colour(item), bars, labelled, legend=labelled and len(lots) <= MAX_LEGEND
        )
    across = "Time within the period" if isinstance(problem, CapacitatedProblem) else "Period"
    figure.update_layout(barmode="overlay", bargap=0.2, uniformtext={"minsize": 9, "mode": "hide"})
    figure.update_xaxes(title=across, range=[available[0][0], max(end for _, end in available) * 1.005 or 1])
    figure.update_yaxes(
        tickvals=list(range(len(rows))),
        ticktext=rows,
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
    return figure


def _rows(problem: Problem) -> tuple[list[str], list[tuple[float, float]]]:
    """Each row's name, and the time that it has."""
    if not isinstance(problem, CapacitatedProblem):
        return [literal(name) for name in problem.items], [(0.5, problem.n_periods + 0.5)] * problem.n_items
    names, spans = [], []
    for line in problem.lines:
        for t in range(problem.n_periods):
            period = problem.label(t) if problem.period_labels else f"Period {t + 1}"
            names.append(literal(f"{line.name} · {period}" if line.name else period))
            spans.append((0.0, float(line.hours[t])))
    return names, spans


def _bars(problem: Problem, steps: list[Step]) -> tuple[dict[int, list[Bar]], list[Bar]]:
    lots, changeovers = defaultdict(list), []
    for step in steps:
        lot, name = step.lot, literal(problem.items[step.lot.item])
        if isinstance(problem, CapacitatedProblem):
            row, shift = lot.line * problem.n_periods + lot.period, 0.0
        else:
            row, shift = lot.item, lot.period + 0.5
        if lot.quantity:
            note = f"{name}: {amount(lot.quantity)} in period {literal(problem.label(lot.period))}"
            lots[lot.item].append(Bar(row, shift + step.start, shift + step.end, note))
        if step.start > step.begins:
            source = "idle" if step.previous is None else literal(problem.items[step.previous])
            note = (
                f"{source} → {name}: time {amount(step.start - step.begins)}, cost {amount(step.setup_cost)}"
            )
            changeovers.append(Bar(row, shift + step.begins, shift + step.start, note))
    return lots, changeovers


def _add_bars(
    figure: Any, name: str, colour: str, bars: list[Bar], labelled: bool = False, legend: bool = True
) -> None:
    figure.add_bar(
        name=name,
        orientation="h",
        y=[bar.row for bar in bars],
        base=[bar.start for bar in bars],
        x=[bar.end - bar.start for bar in bars],
        width=0.8,
        marker={"color": colour, "line": {"width": 0}},
        hovertext=[bar.note for bar in bars],
        hoverinfo="text",
        text=[name] * len(bars) if labelled else None,
        textposition="inside",
        insidetextanchor="middle",
        textangle=0,
        showlegend=legend,
    )
