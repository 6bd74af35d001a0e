"""A plan as tables: lots with their times, changeovers, stock, load and costs."""

import numpy as np
import pandas as pd

from lotsizing.checking.checked_plan import CheckedPlan
from lotsizing.reporting import planner_tables
from models.errors import InputError
from models.fields.numbers import Array
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.clock import Clock, extent
from models.problems.discrete import DiscreteProblem
from models.problems.plan import loss_kinds
from models.problems.timeline import stock_and_turnover, stock_levels, timeline
from models.rules.limits import TOTAL, Span, spans_of, use_by_period
from models.steps import Step, changeover_pieces
from preprocessing.tolerance import ALLOWANCE, SLIVER, cleared, significant

TIMES = ("starts_at", "ends_at")


def all_tables(plan: CheckedPlan) -> dict[str, pd.DataFrame]:
    if isinstance(plan.problem, BatchProblem):
        return {"lots": lots(plan), "costs": costs(plan)}
    return {
        "lots": timed_lots(plan),
        **_for_planners(plan),
        **{kind: losses(plan, kind) for kind in loss_kinds(plan.problem)},
        "changeovers": changeovers(plan),
        "stock": stock(plan),
        "load": load(plan),
        **({"limits": limits(plan)} if "limits" in plan.problem.features else {}),
        "costs": costs(plan),
    }


def _for_planners(plan: CheckedPlan) -> dict[str, pd.DataFrame]:
    if not isinstance(plan.problem, CapacitatedProblem):
        return {}
    found = {"run_list": planner_tables.run_list(plan), "late": planner_tables.late(plan)}
    found |= {"orders": planner_tables.orders(plan)} if plan.problem.details.orders else {}
    return found | ({} if plan.record.changes is None else {"changes": planner_tables.changes(plan)})


def lots(plan: CheckedPlan) -> pd.DataFrame:
    rows = [lot.to_dict() for lot in plan.record.lots]
    usual = ["job", "start", "end"] if plan.problem.kind == "batch" else ["period", "item", "quantity"]
    table = pd.DataFrame(rows, columns=None if rows else usual)
    times = {name: pd.to_datetime(table[name], format="ISO8601") for name in TIMES if name in table}
    return (table.fillna({"waits_for": ""}) if "waits_for" in table else table).assign(**times)


def losses(plan: CheckedPlan, kind: str) -> pd.DataFrame:
    rows = [loss.to_dict() for loss in getattr(plan.record, kind) or ()]
    return pd.DataFrame(rows, columns=None if rows else ["period", "item", "quantity"])


def history(plan: CheckedPlan) -> pd.DataFrame:
    rows = [entry.model_dump() for entry in plan.record.history]
    return pd.DataFrame(rows, columns=["seconds", "cost", "bound"], dtype=float)


def timed_lots(plan: CheckedPlan) -> pd.DataFrame:
    steps = _steps(plan)
    return lots(plan).assign(
        start=without_noise([step.start for step in steps]), end=without_noise([step.end for step in steps])
    )


def changeovers(plan: CheckedPlan) -> pd.DataFrame:
    problem, steps = _by_period(plan), _steps(plan)
    items = problem.items
    table = (
        lots(plan)
        .drop(columns=["item", "quantity", "waits_for", *TIMES], errors="ignore")
        .assign(
            **{"from": [None if step.previous is None else items[step.previous] for step in steps]},
            to=[items[step.lot.item] for step in steps],
            start=without_noise([step.begins for step in steps]),
            end=without_noise([step.start for step in steps]),
            cost=[step.setup_cost for step in steps],
        )
    )
    if isinstance(problem, CapacitatedProblem) and problem.has_shifts:
        clock = Clock(problem, steps)
        spans = [
            extent(clock.changeover(step)) if clock.runs(step.lot.line) else (None, None) for step in steps
        ]
        table = table.assign(
            **{name: pd.to_datetime([own[k] for own in spans]) for k, name in enumerate(TIMES)}
        )
    return table[table["from"].notna() | (table.cost > 0) | (table.end > table.start)].reset_index(drop=True)


def stock(plan: CheckedPlan) -> pd.DataFrame:
    """By item and period, the stock at its end. Negative is owed."""
    problem = _by_period(plan)
    net = _without_residues(*stock_and_turnover(problem, plan.entries))
    labels = [problem.label(t) for t in range(problem.n_periods)]
    return pd.DataFrame(without_noise(net), index=pd.Index(problem.items, name="item"), columns=labels)


def load(plan: CheckedPlan) -> pd.DataFrame:
    """By line and period, how the time is spent."""
    problem = _by_period(plan)
    lines = problem.lines if isinstance(problem, CapacitatedProblem) else []
    capacity = np.array([line.capacity for line in lines]) if lines else np.ones((1, problem.n_periods))
    production, setups = np.zeros(capacity.shape), np.zeros(capacity.shape)
    for step in _steps(plan):
        production[step.lot.line, step.lot.period] += step.end - step.start
        if lines:
            for period, start, end in changeover_pieces(lines[step.lot.line].capacity, step):
                setups[step.lot.line, period] += end - start
        else:
            setups[0, step.lot.period + round(step.begins) : step.lot.period] = 1
    spare = _without_residues(capacity - production - setups, capacity)
    line, periods = np.indices(capacity.shape).reshape(2, -1)
    table = pd.DataFrame({"period": periods + 1})
    if problem.period_labels:
        table["label"] = [problem.label(t) for t in periods]
    if lines and lines[0].name:
        table["line"] = [lines[position].name for position in line]
    hours = {
        "capacity": capacity,
        "production": production,
        "changeovers": setups,
        "idle": spare.clip(0),
        "overtime": (-spare).clip(0),
    }
    return table.assign(**{name: without_noise(values.ravel()) for name, values in hours.items()})


def limits(plan: CheckedPlan) -> pd.DataFrame:
    """A row for each limit and period. A total has its levels in a last row, whose period is "total"."""
    problem, rows = _by_period(plan), []
    steps, net = _steps(plan), stock_levels(problem, plan.entries)
    for limit in getattr(problem, "limits", ()):
        used = use_by_period(problem, limit, steps, net)
        spans = spans_of(problem, limit)
        parts = [Span(t, [t], None, None) for t in spans[0].periods] if limit.total else []
        for span in (*parts, *spans):
            label = TOTAL if span.key == TOTAL else problem.label(span.periods[0] - 1)
            rows.append((limit.name, span.key, label, used[np.array(span.periods) - 1].sum(), *span[2:]))
    table = pd.DataFrame(rows, columns=["limit", "period", "label", "used", "at_least", "at_most"])
    table = table.astype({"at_least": float, "at_most": float}).assign(used=without_noise(table.used))
    beyond = np.fmax(table.used - table.at_most, table.at_least - table.used).fillna(0.0).clip(lower=0)
    table["beyond"] = without_noise(cleared(beyond, table.used, ALLOWANCE))
    return table if problem.period_labels else table.drop(columns="label")


def costs(plan: CheckedPlan) -> pd.DataFrame:
    return pd.DataFrame(
        {"cause": [*plan.costs, "total"], "cost": without_noise([*plan.costs.values(), plan.cost or 0.0])}
    )


def _by_period(plan: CheckedPlan) -> CapacitatedProblem | DiscreteProblem:
    if isinstance(plan.problem, BatchProblem) or plan.cost is None:
        raise InputError(
            f"This needs a plan with periods, and this is a {plan.status} {plan.problem.kind} problem."
        )
    return plan.problem


def _steps(plan: CheckedPlan) -> list[Step]:
    return timeline(_by_period(plan), plan.numbered_lots)


def _without_residues(differences: Array, totals: Array) -> Array:
    """Those of rounded lots go too, where they are too small to be a count of anything."""
    return np.asarray(
        np.where(
            abs(differences) < SLIVER, cleared(differences, totals, ALLOWANCE), cleared(differences, totals)
        )
    )


def without_noise(values: object) -> Array:
    """Ten significant digits, which drops the noise of sums."""
    numbers = np.asarray(values, dtype=float)
    return (
        np.array([significant(value, 10) for value in numbers.ravel().tolist()]).reshape(numbers.shape) + 0.0
    )
