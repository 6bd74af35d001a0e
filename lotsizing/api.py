"""The public functions. They take what users give, and hand the work to the folders below."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotsizing.checking import check_lots
from lotsizing.checking.checked_plan import checked_again
from lotsizing.checking.verdict import Verdict
from lotsizing.io.plans import read_counts
from lotsizing.methods import dispatch
from lotsizing.methods.registry import choose
from lotsizing.plan import Plan, PlanLike, earlier_lots, lots_of, record_of, warn_of
from lotsizing.planning import replanning, steady
from lotsizing.planning.what_if import Cells, changed
from lotsizing.solving.settings import Progress, Settings, available_cores
from models.errors import InputError
from models.lots import Lot
from models.problems import in_days as days
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.plan import explained

if TYPE_CHECKING:
    import pandas as pd

NOT_A_PROBLEM = "problem: give a problem, such as lotsizing.read(path) returns"


def solve(
    problem: Problem | Any,
    method: str = "auto",
    solver: str = "highs",
    time_limit: float = 60.0,
    *,
    gap: float = 1e-4,
    threads: int | None = None,
    seed: int = 0,
    work_limit: float | None = None,
    start: PlanLike | None = None,
    change_cost: float | None = None,
    progress: bool | None = None,
    solver_options: dict[str, Any] | None = None,
    watch: Callable[[Progress], Any] | None = None,
    **options: Any,
) -> Plan:
    """The best plan found within the time limit, checked, with a proven bound. Ctrl-C ends it with the best so far.

    Args:
        problem: A problem, or a model from `build_model` with constraints of your own.
        method: A method's name. For a model it is "auto", or the model's own name, which hands it to the solver as it
            stands.
        solver: "highs", "gurobi", "cplex", "scip", or another that Pyomo knows.
        time_limit: Seconds for building, solving and checking.
        gap: The solve ends once (cost − bound) / bound is at most this.
        threads: Cores to use. By default, all.
        seed: Of all random choices.
        work_limit: In place of the time limit. It counts work, on one core, in units of about a second, so the same
            seed then gives the same result.
        start: An earlier plan to improve on, in any form that `check` takes. Its periods are matched by label, what
            is past is dropped, and `auto` repairs what no longer fits.
        change_cost: For each unit by which a line, item and period differs from `start`. It counts in the objective,
            and not in the cost.
        progress: Forces the live line on or off. By default it shows in a terminal or a notebook.
        solver_options: They go to the solver, under its own names.
        watch: A function that is called five times a second with the `seconds`, `cost`, `bound` and `gap` so far, in
            one named tuple. If it returns true, the solve ends with the best so far.
        **options: Options of the method.
    """
    cores = available_cores() if threads is None else threads
    settings = Settings(
        solver, time_limit, gap, cores, seed, work_limit, solver_options or {}, progress, watch
    )
    if change_cost is not None and (start is None or not isinstance(problem, CapacitatedProblem)):
        raise InputError(
            "change_cost: needs a capacitated problem, not a model, and the earlier plan as start."
        )
    if isinstance(problem, CapacitatedProblem) and start is not None:
        earlier = earlier_lots(problem, start)
        asked = problem if change_cost is None else steady.with_change_cost(problem, earlier, change_cost)
        able = [own for own in earlier if not isinstance(own, Lot) or problem.lines[own.line].runs[own.item]]
        found = dispatch.solve_problem(
            asked, choose(method, asked, options), options, settings.in_effect(), able
        )
        return Plan(problem, steady.beside_earlier(problem, found, earlier), found.seconds_left)
    if isinstance(problem, Problem):
        chosen = choose(method, problem, options)
        lots = None if start is None else lots_of(problem, start)
        found = dispatch.solve_problem(problem, chosen, options, settings.in_effect(), lots)
    elif not dispatch.is_our_model(problem):
        raise InputError(f"{NOT_A_PROBLEM}, or a model from build_model.")
    else:
        lots = None if start is None else earlier_lots(dispatch.problem_of(problem), start)
        found = dispatch.solve_model(problem, method, options, settings.in_effect(), lots)
        if found.status == "infeasible":
            from lotsizing.planning.infeasibility import explain_model

            # The model may have changed by the time that someone asks.
            text = explained(found.condition, explain_model(problem, found.seconds_left))
            found.record = found.record.model_copy(update={"explanation": text})
    return Plan(found.problem, found.record, found.seconds_left)


def build_model(problem: Problem, method: str, **options: Any) -> Any:
    """A formulation as a plain Pyomo model, indexed by item names and by periods from 1.

    Args:
        problem: A capacitated or a discrete problem.
        method: The name of a formulation, such as "arc", "fp" or "dlsp-period".
        **options: Options of the method.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"{NOT_A_PROBLEM}.")
    return dispatch.build_model(problem, choose(method, problem, options), options)


def check(problem: Problem, plan: PlanLike) -> Verdict:
    """Re-price a plan, and list each rule that it breaks. Returns a `Verdict`.

    Args:
        problem: Whose rules and costs count.
        plan: A `Plan`, its JSON form, a table of lots, or the path of a plan's file.
    """
    return check_lots(problem, lots_of(problem, plan))


def read_plan(problem: Problem, source: PlanLike) -> Plan:
    """A stored or typed plan, checked and re-priced. One that breaks a rule is refused.

    Args:
        problem: The problem that the plan is for.
        source: A `Plan`, its JSON form, a table of lots, or the path of a plan's file.
    """
    return Plan(problem, checked_again(problem, record_of(problem, source)))


def compare(
    problem: Problem, old: PlanLike, new: PlanLike, new_problem: Problem | None = None
) -> "pd.DataFrame":
    """Two plans' costs by cause, and what the new one saves. Both must pass the checker.

    Args:
        problem: The problem that both are for.
        old: A `Plan`, its JSON form, a table of lots, or the path of a plan's file.
        new: Likewise.
        new_problem: Another scenario, if the new plan is for that.
    """
    from lotsizing.planning import comparison

    return comparison.compare(*read_both(problem, old, new, new_problem))


def read_both(
    problem: Problem, old: PlanLike, new: PlanLike, new_problem: Problem | None
) -> tuple[Plan, Plan]:
    def read(name: str, own: Problem, source: PlanLike) -> Plan:
        if not isinstance(own, Problem):
            raise InputError(f"{'new_' * (own is not problem)}{NOT_A_PROBLEM}.")
        try:
            return read_plan(own, source)
        except InputError as error:
            is_alone = name == "new" and new_problem is None
            advice = "\nIf it is for another scenario, give that problem too: --new-problem." * is_alone
            raise InputError(f"The {name} plan: {error}{advice}") from None

    return read("old", problem, old), read("new", problem if new_problem is None else new_problem, new)


def in_days(problem: CapacitatedProblem, periods: int) -> CapacitatedProblem:
    """The problem with its first periods cut into days. Each order is then due on its own date.

    Args:
        problem: A capacitated problem whose lines all have shifts.
        periods: How many first periods are cut.
    """
    replanning.require_capacitated(problem)
    return days.in_days(problem, periods)


def what_if(
    problem: CapacitatedProblem, demand: Cells | None = None, capacity: Cells | None = None
) -> CapacitatedProblem:
    """The problem with some demands and capacities changed.

    Less demand comes off the orders that are due last, and more is due when its period ends. On a line with shifts,
    hours are cut from the period's end, or added after its last shift and then after the earlier ones.

    Args:
        problem: A capacitated problem.
        demand: New values by (item, period), with periods from 1.
        capacity: New values by (line, period). The line is None if the problem has only the one.
    """
    replanning.require_capacitated(problem)
    return changed(problem, demand or {}, capacity or {})


def keep(problem: CapacitatedProblem, plan: PlanLike, periods: int) -> CapacitatedProblem:
    """The problem in which the plan's first periods are frozen as they are. Later fixed lots stay.

    Args:
        problem: A capacitated problem, which may have changed since the plan was made.
        plan: A `Plan`, its JSON form, a table of lots, or the path of a plan's file. Its periods are matched by label.
        periods: How many first periods are frozen.
    """
    replanning.require_capacitated(problem)
    return replanning.keep(problem, earlier_lots(problem, plan), periods)


def roll(
    problem: CapacitatedProblem,
    plan: PlanLike,
    periods: int,
    actuals: PlanLike | None = None,
    stock: "Mapping[str, float] | pd.Series | str | PathLike[str] | None" = None,
) -> CapacitatedProblem:
    """The problem that is left once the plan's first periods have run.

    Stock and its age, backlog, components that are drawn, each line's setup, its run in progress and a changeover
    under way carry over. Periods keep their labels.

    Args:
        problem: A capacitated problem.
        plan: A `Plan`, its JSON form, a table of lots, or the path of a plan's file.
        periods: How many periods have run.
        actuals: The lots that really ran in those periods, in the same forms. A warning names the rules they broke.
        stock: What was counted after them, by item; or a file with item and quantity. What is owed stays so.
    """
    replanning.require_capacitated(problem)
    replanning.require_periods(problem, periods, spare=1)
    ran = (
        None if actuals is None else record_of(problem, actuals, "one period" if periods == 1 else "actuals")
    )
    counts = read_counts(problem, Path(stock)) if isinstance(stock, str | PathLike) else stock
    later, notes = replanning.roll(problem, lots_of(problem, plan), periods, ran, counts)
    warn_of(notes)
    return later
