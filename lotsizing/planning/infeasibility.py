"""Why a problem has no plan, and what would mend it. The answers come from solving easier problems."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from lotsizing.methods.dispatch import problem_of
from lotsizing.planning import blame
from lotsizing.planning.asker import Asker, least
from lotsizing.reporting import tables
from lotsizing.solving.counting_proofs import counting_proof
from lotsizing.solving.presolve import presolve
from models.errors import InputError
from models.fields.field import BY_ITEM
from models.fields.numbers import Numbers
from models.fields.record import Record
from models.problems.amounts import gross_demand, wanted_stock
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.discrete import DiscreteProblem
from models.problems.kinds import Problem
from models.problems.plan import loss_kinds
from models.rules.backlog import may_owe
from models.rules.components import drawn_for, is_component
from models.rules.fixed_lots import released
from models.rules.lot_limits import run_multiple
from models.rules.registry import RULES
from models.rules.scrap import CEILINGS
from models.rules.stock_limits import stock_range
from models.wording import amount, listing

MOST_VIOLATIONS, MOST_WAYS_OF_A_RULE = 10, 2
NO_BLAME = (
    "No constraint of yours was found to blame. Look at your own variables' bounds, or allow more time."
)


def explain(problem: Problem, seconds: float) -> str:
    presolved = presolve(problem)
    if presolved.broken:
        return _broken_by_kept_periods(presolved.broken, bool(loss_kinds(problem)))
    whole, problem = problem, presolved.unscaled or problem
    asker = Asker(seconds)
    fault = counting_proof(problem)
    if isinstance(problem, CapacitatedProblem):
        free = _without_costs(problem)
        limits = [] if fault else blame.limits(asker, free)
        findings = [
            *(limits or _first_period(asker, free)),
            fault,
            *_ways_out(asker, free),
            *_overtime(asker, free),
            *_lateness(asker, free),
            *_rules(asker, free),
            *_unfrozen(asker, whole),
        ]
    elif isinstance(problem, DiscreteProblem):
        findings = [*_first_period(asker, problem), fault, *_head_start(asker, problem)]
    else:
        findings = [
            fault or "The jobs and their setups do not fit before the deadlines.",
            *_later_deadlines(asker, problem),
        ]
    return "\n".join(filter(None, findings)) or "Allow more time to find out why."


def explain_model(model: Any, seconds: float) -> str:
    asker, problem = Asker(seconds), problem_of(model)
    free = _without_costs(problem) if isinstance(problem, CapacitatedProblem) else problem
    if asker.has_plan(free) is False:
        return f"The problem itself has no plan, whatever you have added.\n{explain(problem, asker.left)}"
    return "\n".join(blame.constraints(asker, model)) or NO_BLAME


def _broken_by_kept_periods(violations: list[str], has_losses: bool) -> str:
    more = [f"… and {len(violations) - MOST_VIOLATIONS} more."] * (len(violations) > MOST_VIOLATIONS)
    advice = "Keep fewer periods, or change their lots so that they fit."
    advice += " What they lose or scrap is in frozen_lost and frozen_scrapped." * has_losses
    return "\n".join(
        ["The kept periods break rules by themselves:", *violations[:MOST_VIOLATIONS], *more, advice]
    )


def _without_costs(problem: CapacitatedProblem) -> CapacitatedProblem:
    """Overtime, which is then free, becomes capacity."""

    def free(record: Record) -> dict[str, Any]:
        return {
            name: field.without_costs(getattr(record, name))
            for name, field in record.declared().items()
            if record.has(name)
        }

    problem = problem.off_the_clock()
    return problem.with_lines(
        lambda line: free(line) | {"capacity": line.hours, "overtime_limit": None}, **free(problem)
    )


def _first_period(asker: Asker, problem: CapacitatedProblem | DiscreteProblem) -> Iterator[str]:
    def fails_by(t: int) -> bool | None:
        found = asker.has_plan(_until(problem, t))
        return None if found is None else not found

    if isinstance(problem, CapacitatedProblem) and problem.features & {"shelf_life", "max_stock", "receipts"}:
        # Without their later orders, such problems can fail sooner than they do.
        problem = problem.without(*CEILINGS, "expiring_stock")
        if asker.has_plan(problem) is not False:
            return
    late_allowed = (
        isinstance(problem, CapacitatedProblem)
        and may_owe(problem)[:, :-1].all()
        and problem.backlog_cost is not None
    )
    t = problem.n_periods - 1 if late_allowed else asker.first(problem.n_periods, fails_by)
    if t is not None and not (t == 0 and _fails_without_orders(asker, problem)):
        due = listing(problem.items[i] for i in np.flatnonzero(problem.demand[:, t]))
        yield f"The first period that cannot be met is {problem.label(t)}" + (
            f", with orders for {due}." if due else "."
        )


def _until(problem: CapacitatedProblem | DiscreteProblem, period: int) -> Problem:
    """Nothing is asked for after that period."""
    asked = np.arange(problem.n_periods) <= period
    floors = {"min_stock": stock_range(problem)[0] * asked} if "min_stock" in problem.features else {}
    return problem.replace(demand=problem.demand * asked, **floors)


def _ways_out(asker: Asker, problem: CapacitatedProblem) -> Iterator[str]:
    for rule in RULES:
        mending = (sentence for sentence, easier in rule.ways_out(problem) if asker.has_plan(easier))
        yield from islice(mending, MOST_WAYS_OF_A_RULE)


def _fails_without_orders(asker: Asker, problem: Problem) -> bool:
    """Then a rule is to blame, perhaps in a later period. A store is left out, since orders are what empties it."""
    if not isinstance(problem, CapacitatedProblem) or not problem.rules:
        return False
    idle = problem.replace(
        demand=0 * problem.demand,
        initial_stock=problem.initial_stock.clip(0),
        storage_limit=None,
        min_stock=None,
    )
    return asker.has_plan(idle) is False


def _overtime(asker: Asker, problem: CapacitatedProblem) -> Iterator[str]:
    def ample(line: Any) -> dict[str, Any]:
        amounts = (
            (gross_demand(problem) + drawn_for(problem, stock_range(problem)[0], onward=True)).sum(axis=1)
            + wanted_stock(problem)
            + np.abs(problem.initial_stock)
            + line.min_lot
            + run_multiple(line)
            + released(problem).sum(axis=(0, 2))
        )
        hours = line.unit_time[line.runs] @ amounts[line.runs] + 2 * line.setup_time[line.allowed].sum()
        hours += line.startup_time.max()
        # A little cheaper later, so that the hours are asked for when they are needed.
        return {
            "overtime_limit": min(2 * hours, 1e14),
            "overtime_cost": np.linspace(1.001, 1, problem.n_periods),
        }

    plan = asker.ask(problem.with_lines(ample), share=0.35)
    if plan is not None and plan.cost:
        load = tables.load(plan)
        rows = load.query("overtime > 0").to_dict("records")
        where = listing(
            f"{amount(row['overtime'])} in period {problem.label(row['period'] - 1)}"
            + (f" on {row['line']}" if "line" in row else "")
            for row in rows
        )
        yield f"Overtime would mend it: {amount(load.overtime.sum())} more hours, {least(plan)} ({where})."


def _lateness(asker: Asker, problem: CapacitatedProblem) -> Iterator[str]:
    plan = asker.ask(
        problem.replace(backlog_cost=np.where(is_component(problem), np.inf, 1), final_backlog=True),
        share=0.45,
    )
    if plan is not None and plan.cost:
        worst = (-tables.stock(plan)).max(axis=1).sort_values(ascending=False)
        items = listing(f"{item} up to {amount(units)}" for item, units in worst.items() if units > 0)
        yield f"Lateness would mend it: {amount(plan.cost)} units × periods, {least(plan)} ({items})."
        yield "A backlog_cost allows lateness, and final_backlog allows it past the last period."


def _rules(asker: Asker, problem: CapacitatedProblem) -> Iterator[str]:
    easier = {
        name: problem.without(*fields)
        for rule in problem.rules
        for name, fields in rule.loosenings(problem).items()
    }
    if "null setup_time" in problem.features:
        easier["the forbidden changeovers"] = problem.with_lines(
            lambda line: {"setup_time": np.nan_to_num(line.setup_time, posinf=0.0)}
        )
    for rule, without in sorted(easier.items()):
        if asker.has_plan(without):
            yield f"Without {rule} there would be a plan."
            yield from _one_item(asker, problem, rule)


def _one_item(asker: Asker, problem: CapacitatedProblem, name: str) -> Iterator[str]:
    """Given that there is a plan without this field, an item for which it is enough to drop it."""
    field = problem.declared().get(name)
    if not isinstance(field, Numbers) or field.axes != BY_ITEM or problem.n_items == 1:
        return

    def mends(items: slice) -> bool | None:
        values = getattr(problem, name).copy()
        values[items] = field.default
        try:
            return asker.has_plan(problem.replace(**{name: values}))
        except InputError:  # another field of these items depends on it
            return None

    i = asker.first(problem.n_items, lambda last: mends(slice(last + 1)))
    if i is not None and mends(slice(i, i + 1)):
        yield f"It is enough to drop the {name} of {problem.items[i]}."


def _unfrozen(asker: Asker, problem: Problem) -> Iterator[str]:
    if isinstance(problem, CapacitatedProblem) and problem.frozen_periods:
        later = [lot for lot in problem.fixed_lots if lot.period > problem.frozen_periods]
        if asker.has_plan(_without_costs(problem.replace(fixed_lots=later, frozen_periods=None))):
            yield "If the first periods were not kept, there would be a plan."


def _head_start(asker: Asker, problem: DiscreteProblem) -> Iterator[str]:
    def fits(extra: int) -> bool | None:
        return asker.has_plan(
            problem.replace(demand=np.pad(problem.demand, ((0, 0), (extra, 0))), period_labels=None)
        )

    enough = int(
        problem.demand.sum(dtype=float)
        + problem.n_items * max(problem.setup_time.max(), problem.startup_time.max() + 1)
    )
    if enough < 5000 and (extra := asker.first(enough + 1, fits)):
        yield f"It would be mended if every order could be {extra} period{'s' * (extra > 1)} later."


def _later_deadlines(asker: Asker, problem: BatchProblem) -> Iterator[str]:
    step = min(job.duration for job in problem.jobs) / 4

    def fits(steps: int) -> bool | None:
        return asker.has_plan(
            problem.replace(jobs=[job._replace(deadline=job.deadline + steps * step) for job in problem.jobs])
        )

    enough = sum(
        job.duration + problem.setup_time.max() + problem.startup_time.max() + problem.min_idle
        for job in problem.jobs
    )
    if steps := asker.first(int(enough / step) + 2, fits):
        yield f"It would be mended if every deadline were {amount(steps * step)} later."
