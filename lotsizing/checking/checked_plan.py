"""A plan whose lots have passed the checker. Tables, words and charts are made from this."""

from functools import cached_property
from typing import Any

from lotsizing.checking import check_lots
from lotsizing.checking.allowances import facts_of
from lotsizing.checking.losses import entries_of
from lotsizing.checking.rules.components import waiting
from models.errors import InputError
from models.lots import Lots, lots_in
from models.problems.capacitated import CapacitatedProblem
from models.problems.clock import Clock, extent
from models.problems.kinds import Problem
from models.problems.plan import KEPT_PERIODS, PlanRecord, Status, by_name
from models.steps import steps_of
from preprocessing.tolerance import relative_gap


class CheckedPlan:
    def __init__(self, problem: Problem, record: PlanRecord, seconds_left: float = 0.0) -> None:
        """`seconds_left` is what the solve did not use of its time limit."""
        self.problem, self.record, self.seconds_left = problem, record, seconds_left

    @property
    def status(self) -> Status:
        """`optimal` and `infeasible` are proved. `feasible` is a plan without that proof; `unknown` is neither."""
        return self.record.status

    @property
    def cost(self) -> float | None:
        """The checker's price of the lots, or None without a plan."""
        return self.record.cost

    @property
    def objective(self) -> float | None:
        """What status, bound and gap speak of: the cost, unless a model with an objective of its own was solved."""
        return self.cost if self.record.objective is None else self.record.objective

    @property
    def has_own_objective(self) -> bool:
        """Whether a model was solved whose objective is not the cost."""
        return self.record.objective is not None

    @property
    def bound(self) -> float | None:
        """No plan has a better objective."""
        return self.record.bound

    @property
    def gap(self) -> float | None:
        """(objective − bound) / bound, as a size."""
        if self.objective is None or self.bound is None:
            return None
        return relative_gap(self.objective, self.bound)

    @property
    def condition(self) -> str | None:
        """What status and bound take for granted: "given the kept periods", "given your model", the pins, or None."""
        frozen = getattr(self.problem, "frozen_periods", 0)
        return self.record.condition or (KEPT_PERIODS if frozen else None)

    @property
    def method(self) -> str | None:
        """The name of the method that made it."""
        return self.record.method

    @property
    def solver(self) -> str | None:
        """The name of the solver that the method was given."""
        return self.record.solver

    @property
    def seconds(self) -> float | None:
        """How long the solve took."""
        return self.record.seconds

    @property
    def explanation(self) -> str | None:
        return self.record.reason

    @cached_property
    def entries(self) -> Lots:
        """The lots and losses by position, as methods make them."""
        return [] if self.cost is None else entries_of(self.problem, self.record)

    @cached_property
    def numbered_lots(self) -> Lots:
        return lots_in(self.entries)

    @cached_property
    def costs(self) -> dict[str, float]:
        """The cost by cause. Empty without a plan."""
        return {} if self.cost is None else check_lots(self.problem, self.entries).costs


def named(problem: Problem, entries: Lots) -> dict[str, Any]:
    """As `by_name`, with each lot's dates and times, and the components that it waits for."""
    if not isinstance(problem, CapacitatedProblem) or not (problem.components or problem.has_shifts):
        return by_name(problem, entries)
    needs = waiting(facts_of(problem, entries)) if problem.components else {}
    steps, remarks = steps_of(problem, lots_in(entries)), list[dict[str, Any]]()
    clock = Clock(problem, steps)
    for step in steps:
        remarks.append(
            {"waits_for": needs.get((step.lot.item, step.lot.period)) if step.lot.quantity else None}
        )
        if clock.runs(step.lot.line):
            remarks[-1]["starts_at"], remarks[-1]["ends_at"] = extent(clock.production(step))
    return by_name(problem, entries, remarks)


def checked_again(problem: Problem, record: PlanRecord) -> PlanRecord:
    """A stored or typed plan at the checker's price. One that breaks a rule is refused."""
    if record.status in ("infeasible", "unknown") and not record.lots:
        return record
    lots = entries_of(problem, record)
    verdict = check_lots(problem, lots)
    if not verdict.valid:
        raise InputError(str(verdict))
    if record.cost is not None and verdict.agrees_with(record.cost):
        return record.model_copy(update=named(problem, lots)) if problem.format_version > 1 else record
    # The lots or the problem have changed since, so what was proved then says nothing now.
    return PlanRecord(cost=verdict.cost, **named(problem, lots))
