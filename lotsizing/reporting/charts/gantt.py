"""The Gantt chart: lots, changeovers and idle time."""

from collections import defaultdict
from typing import Any, NamedTuple

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting.charts.style import CHANGEOVER, IDLE, MAX_LEGEND, item_colour, literal, new_figure
from models.lots import TimedJob
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.discrete import DiscreteProblem
from models.problems.kinds import Problem
from models.problems.timeline import job_setups, timeline
from models.steps import Step, changeover_pieces
from models.wording import amount


class Bar(NamedTuple):
    row: int
    start: float
    end: float
    note: str


def gantt(plan: CheckedPlan) -> Any:
    """A capacitated plan has a row per line and period, in the line's time. Others have a row per item."""
    problem, made = plan.problem, plan.numbered_lots
    rows, available = _rows(problem)
    lots, changeovers = (
        _job_bars(problem, made)
        if isinstance(problem, BatchProblem)
        else _bars(problem, timeline(problem, made))
    )
    names = problem.families if isinstance(problem, BatchProblem) else problem.items
    figure = new_figure("Schedule", height=max(280, 120 + (30 if len(rows) <= 30 else 22) * len(rows)))
    rest = "idle" if isinstance(problem, CapacitatedProblem) else "not being made"
    _add_bars(figure, rest, IDLE, [Bar(row, *span, rest) for row, span in enumerate(available)])
    _add_bars(figure, "changeover", CHANGEOVER, changeovers)
    for item, bars in sorted(lots.items()):
        name = literal(names[item])
        labelled = isinstance(problem, CapacitatedProblem)
        _add_bars(
            figure, name, item_colour(item), bars, labelled, legend=labelled and len(lots) <= MAX_LEGEND
        )
    across = {"capacitated": "Time within the period", "discrete": "Period", "batch": "Time"}[problem.kind]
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
    if isinstance(problem, BatchProblem):
        machines = [f"Machine {m + 1} · " if problem.machines > 1 else "" for m in range(problem.machines)]
        rows = [literal(machine + family) for machine in machines for family in problem.families]
        return rows, [(0.0, max((job.deadline for job in problem.jobs), default=1.0))] * len(rows)
    if not isinstance(problem, CapacitatedProblem):
        return [literal(name) for name in problem.items], [(0.5, problem.n_periods + 0.5)] * problem.n_items
    names, spans = [], []
    for line in problem.lines:
        for t in range(problem.n_periods):
            period = problem.label(t) if problem.period_labels else f"Period {t + 1}"
            names.append(literal(f"{line.name} · {period}" if line.name else period))
            spans.append((0.0, float(line.hours[t])))
    return names, spans


def _job_bars(problem: BatchProblem, jobs: list[TimedJob]) -> tuple[dict[int, list[Bar]], list[Bar]]:
    lots, setups, families = defaultdict(list), [], problem.job_arrays()[0].tolist()
    for lot, setup in zip(jobs, job_setups(problem, jobs), strict=True):
        job, family = problem.jobs[lot.job], families[lot.job]
        row = lot.machine * len(problem.families) + family
        lots[family].append(
            Bar(row, lot.start, lot.end, f"{literal(job.name)}, due at {amount(job.deadline)}")
        )
        if setup:
            setups.append(Bar(row, lot.start - setup, lot.start, f"setup: time {amount(setup)}"))
    return lots, setups


def _bars(
    problem: CapacitatedProblem | DiscreteProblem, steps: list[Step]
) -> tuple[dict[int, list[Bar]], list[Bar]]:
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
            if isinstance(problem, CapacitatedProblem):
                pieces = changeover_pieces(problem.lines[lot.line].capacity, step)
                changeovers += [Bar(row + t - lot.period, start, end, note) for t, start, end in pieces]
            else:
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
