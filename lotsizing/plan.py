"""`Plan`, as users hold it. Each part loads when it is first used, so that no solve waits for pandas or plotly."""

import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from lotsizing.checking.checked_plan import CheckedPlan, checked_again
from lotsizing.checking.losses import entries_of
from lotsizing.io.plan_labels import labels_in, require_own_periods
from lotsizing.io.plans import Role, read_plan_record, write_plan
from lotsizing.planning.carry_over import CarriedOver
from lotsizing.reporting.words import summary
from models.errors import InputError, InputNote
from models.lots import Lots
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.plan import PlanRecord, by_name, explained

if TYPE_CHECKING:
    import pandas as pd


class Plan(CheckedPlan):
    """The outcome of a solve. Its lots have passed the checker, and its cost is the checker's."""

    @property
    def lots(self) -> "pd.DataFrame":
        """A row per lot, in running order: period (from 1), item, quantity, and label and line where there are any.

        `waits_for` names the components that a lot needs from lots of its own period. On a line with shifts,
        `starts_at` and `ends_at` are the span of its production.
        """
        return _tables().lots(self)

    @property
    def run_list(self) -> "pd.DataFrame":
        """The lots for the shop floor, by week and line: start, end, item, description, quantity and changeover."""
        return _tables().planner_tables.run_list(self)

    @property
    def orders(self) -> "pd.DataFrame":
        """A row for each order and the stock, receipt or lot that serves it, with its status."""
        return _tables().planner_tables.orders(self)

    @property
    def late(self) -> "pd.DataFrame":
        """A row for each order that is lost, not made, late, or made in its period but after its due date."""
        return _tables().planner_tables.late(self)

    @property
    def changes(self) -> "pd.DataFrame":
        """By period, line and item, each amount that differs from the plan that the solve started with."""
        return _tables().planner_tables.changes(self)

    @property
    def lost(self) -> "pd.DataFrame":
        """A row for each order, or part of one, that is given up: period, item and quantity."""
        return _tables().losses(self, "lost")

    @property
    def scrapped(self) -> "pd.DataFrame":
        """A row for each amount of stock that is thrown away: period, item and quantity."""
        return _tables().losses(self, "scrapped")

    @property
    def history(self) -> "pd.DataFrame":
        """The best cost and bound over the seconds of the solve."""
        return _tables().history(self)

    @property
    def stock(self) -> "pd.DataFrame":
        """By item and period, the stock at its end. Negative is owed."""
        return _tables().stock(self)

    @property
    def load(self) -> "pd.DataFrame":
        """By line and period: capacity, and the time for production, changeovers, idling and overtime."""
        return _tables().load(self)

    @property
    def limits(self) -> "pd.DataFrame":
        """By limit and period: what is used, its levels, and how far it is beyond them."""
        return _tables().limits(self)

    @property
    def changeovers(self) -> "pd.DataFrame":
        """A row for each changeover and start-up, with its time and cost."""
        return _tables().changeovers(self)

    @property
    def explanation(self) -> str | None:
        """Where there is no plan: why not, and what would mend it. It is worked out when first asked for."""
        if self.status == "infeasible" and self.record.reason is None:
            from lotsizing.planning.infeasibility import explain

            text = explained(self.record.condition, explain(self.problem, self.seconds_left))
            self.record = self.record.model_copy(update={"explanation": text})
        return self.record.reason

    def to_dict(self) -> dict[str, Any]:
        """The plan in its JSON form."""
        return self.record.to_dict()

    def write(self, path: str | PathLike[str], table: str | None = None) -> Path:
        """Save the plan. Returns the path, which is another, with a warning, if a program such as Excel has it open.

        Args:
            path: A `.json`, `.csv` or `.xlsx` file, or an `.html` report.
            table: One table by itself, such as "run_list", as `.csv` or `.xlsx`.
        """
        return write_plan(self, Path(path), table)

    def plot(self, chart: str = "gantt") -> Any:
        """A plotly figure.

        Args:
            chart: "gantt", "load", "stock", "limits", "costs" or "history".
        """
        from lotsizing.reporting.charts import draw

        return draw(self, chart)

    def __repr__(self) -> str:
        return summary(self)


PlanLike: TypeAlias = Union[Plan, Mapping[str, Any], "pd.DataFrame", list[dict[str, Any]], str, PathLike[str]]


def _tables() -> Any:
    from lotsizing.reporting import tables

    return tables


def record_of(problem: Problem, plan: PlanLike, role: Role = "plan") -> PlanRecord:
    record = _as_record(problem, plan, role)
    if role != "earlier":
        require_own_periods(problem, labels_in(record, problem), role != "plan")
    return record


def _as_record(problem: Problem, plan: PlanLike, role: Role) -> PlanRecord:
    if isinstance(plan, Plan):
        return plan.record
    if isinstance(plan, str | PathLike):
        return read_plan_record(problem, Path(plan), role)
    if isinstance(plan, Mapping):
        return PlanRecord.read(dict(plan))
    if isinstance(plan, list):
        return PlanRecord.read({"lots": plan})
    if hasattr(plan, "columns"):
        return PlanRecord.read({"lots": plan.to_dict("records")})
    raise InputError("plan: give a plan, its JSON form, a table of lots, or the path of a file.")


def lots_of(problem: Problem, plan: PlanLike) -> Lots:
    """With the losses."""
    return entries_of(problem, record_of(problem, plan))


def earlier_lots(problem: Problem, plan: PlanLike) -> Lots:
    """As `lots_of`, for a plan that may be of other periods, items or lines."""
    if not isinstance(problem, CapacitatedProblem):
        return lots_of(problem, plan)
    carried = CarriedOver(problem, record_of(problem, plan, "earlier"))
    warn_of(carried.notes)
    return carried.entries


def warn_of(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(note, InputNote, stacklevel=4)


def plan_of_lots(problem: Problem, lots: Lots) -> Plan:
    return Plan(problem, checked_again(problem, PlanRecord(**by_name(problem, lots))))
