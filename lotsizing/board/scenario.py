"""A scenario: the problem as it was read, with some cells changed, and its plan."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import lotsizing
from lotsizing.editing import EditedPlan
from lotsizing.plan import Plan
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem

AS_READ = "As read"
Changes = dict[str, dict[tuple[Any, int], float]]
"""The arguments of `what_if`."""


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    problem: Problem
    changes: Changes = field(default_factory=dict)
    held: EditedPlan | Plan | None = None
    """Only a capacitated plan can be edited."""

    @property
    def edited(self) -> EditedPlan | None:
        return self.held if isinstance(self.held, EditedPlan) else None

    @property
    def violations(self) -> list[str]:
        return [] if self.edited is None else self.edited.verdict.violations

    @property
    def plan(self) -> Plan | None:
        """If there is one, and it keeps every rule."""
        if isinstance(self.held, EditedPlan):
            return self.held.plan if self.held.verdict.valid else None
        return self.held

    def editable(self) -> EditedPlan:
        """One without lots, if there is no plan yet."""
        return self.edited or lotsizing.edit(self.problem)  # type: ignore[arg-type]

    def solve(self, **settings: Any) -> Plan:
        if self.edited is not None:
            return self.edited.solve(**settings)
        return lotsizing.solve(self.problem, **settings)

    def with_plan(self, plan: Plan) -> Self:
        is_editable = isinstance(self.problem, CapacitatedProblem)
        return replace(self, held=self.editable().taking(plan) if is_editable else plan)

    def with_changes(self, base: Any, changes: Changes) -> Self:
        problem = lotsizing.what_if(base, **changes)
        return replace(
            self, problem=problem, changes=changes, held=self.edited and self.edited.under(problem)
        )

    @cached_property
    def stored(self) -> dict[str, Any]:
        changes = {name: [[*key, value] for key, value in own.items()] for name, own in self.changes.items()}
        return {
            "name": self.name,
            "changes": changes,
            "plan": None if self.held is None else self.held.to_dict(),
        }

    @classmethod
    def restored(cls, base: Any, stored: dict[str, Any]) -> Self:
        changes = {
            name: {(row, t): value for row, t, value in own} for name, own in stored["changes"].items()
        }
        scenario = cls(stored["name"], lotsizing.what_if(base, **changes) if changes else base, changes)
        if (plan := stored["plan"]) is None:
            return scenario
        if isinstance(base, CapacitatedProblem):
            return replace(scenario, held=scenario.editable().restored(plan))
        return replace(scenario, held=lotsizing.read_plan(base, plan))
