"""The plan that users get, and checking any plan."""

import math
from collections.abc import Mapping
from functools import cached_property
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from lotsizing.checking import check_lots
from lotsizing.checking.verdict import Verdict
from models.errors import InputError
from models.lots import Lots
from models.plan import PlanRecord, Status, by_name, by_position
from models.problem import Problem

if TYPE_CHECKING:
    import pandas as pd


class Plan:
    """The outcome of a solve. Its lots have passed the checker, and its cost is the checker's."""

    def __init__(self, problem: Problem, record: PlanRecord, seconds_left: float = 0.0) -> None:
        self.problem = problem
        self._record = record
        self._seconds_left = seconds_left

    @property
    def status(self) -> Status:
        """`optimal` and `infeasible` are proved. `feasible` is a plan without that proof; `unknown` is neither."""
        return self._record.status

    @property
    def cost(self) -> float | None:
        return self._record.cost

    @property
    def bound(self) -> float | None:
        """No plan costs less."""
        return self._record.bound

    @property
    def gap(self) -> float | None:
        """(cost − bound) / bound."""
        if self.cost is None or self.bound is None:
            return None
        return (
            0.0
            if self.cost == self.bound
            else (self.cost - self.bound) / self.bound
            if self.bound
            else math.inf
        )

    @property
    def method(self) -> str | None:
        return self._record.method

    @property
    def solver(self) -> str | None:
        return self._record.solver

    @property
    def seconds(self) -> float | None:
        return self._record.seconds

    @property
    def lots(self) -> "pd.DataFrame":
        """A row per lot, in running order: period (from 1), item, quantity, and label and line where there are any."""
        import pandas as pd

        rows = [lot.to_dict() for lot in self._record.lots]
        usual = ["job", "start", "end"] if self.problem.kind == "batch" else ["period", "item", "quantity"]
        return pd.DataFrame(rows, columns=None if rows else usual)

    @property
    def history(self) -> "pd.DataFrame":
        """The best cost and bound over the seconds of the solve."""
        import pandas as pd

        rows = [entry.model_dump() for entry in self._record.history]
        return pd.DataFrame(rows, columns=["seconds", "cost", "bound"], dtype=float)

    @cached_property
    def costs(self) -> dict[str, float]:
        """The cost by cause. Empty without a plan."""
        return {} if self.cost is None else check_lots(self.problem, lots_of(self.problem, self)).costs

    @property
    def stock(self) -> "pd.DataFrame":
        """By item and period, the stock at its end. Negative is owed."""
        return _tables().stock(self)

    @property
    def load(self) -> "pd.DataFrame":
        """By line and period: capacity, and the time for production, changeovers, idling and overtime."""
        return _tables().load(self)

    @property
    def changeovers(self) -> "pd.DataFrame":
        return _tables().changeovers(self)

    @property
    def explanation(self) -> str | None:
        """Where no plan exists: why not, and what would mend it. It is worked out when first asked for."""
        if self.status == "infeasible" and self._record.explanation is None:
            text = import_module("lotsizing.explaining").explain(self.problem, self._seconds_left)
            self._record = self._record.model_copy(update={"explanation": text})
        return self._record.explanation

    def to_dict(self) -> dict[str, Any]:
        """The plan in its JSON form."""
        return self._record.to_dict()

    def write(self, path: str | PathLike[str]) -> None:
        """Save the plan as `.json`, `.csv`, `.xlsx`, or an `.html` report."""
        from lotsizing.formats.plans import write_plan

        write_plan(self, Path(path))

    def plot(self, chart: str = "gantt") -> Any:
        """A plotly figure: "gantt", "load", "stock", "costs" or "history"."""
        from lotsizing.charts import draw

        return draw(self, chart)

    def __repr__(self) -> str:
        from lotsizing.text import summary

        return summary(self)


PlanLike: TypeAlias = Union[Plan, Mapping[str, Any], "pd.DataFrame", list[dict[str, Any]], str, PathLike[str]]


def _tables() -> Any:
    return import_module("lotsizing.tables")


def record_of(problem: Problem, plan: PlanLike) -> PlanRecord:
    if isinstance(plan, Plan):
        return plan._record
    if isinstance(plan, str | PathLike):
        from lotsizing.formats.plans import read_plan_record

        return read_plan_record(problem, Path(plan))
    if isinstance(plan, Mapping):
        return PlanRecord.read(dict(plan))
    if isinstance(plan, list):
        return PlanRecord.read({"lots": plan})
    if hasattr(plan, "columns"):
        return PlanRecord.read({"lots": plan.to_dict("records")})
    raise InputError("plan: give a plan, its JSON form, a table of lots, or the path of a file.")


def lots_of(problem: Problem, plan: PlanLike) -> Lots:
    return by_position(problem, record_of(problem, plan).lots)


def check(problem: Problem, plan: PlanLike) -> Verdict:
    """Re-price a plan, a table of lots or a plan's file, and list each rule that it breaks."""
    return check_lots(problem, lots_of(problem, plan))


def plan_of_lots(problem: Problem, lots: Lots) -> Plan:
    return read_plan(problem, Plan(problem, PlanRecord(lots=by_name(problem, lots))))


def read_plan(problem: Problem, source: PlanLike) -> Plan:
    """A stored or typed plan, checked and re-priced. One that breaks a rule is refused."""
    record = record_of(problem, source)
    if record.status in ("infeasible", "unknown") and not record.lots:
        return Plan(problem, record)
    verdict = check_lots(problem, by_position(problem, record.lots))
    if not verdict.valid:
        raise InputError(str(verdict))
    if record.cost is None or not math.isclose(record.cost, verdict.cost, rel_tol=1e-6):
        # The lots or the problem have changed since, so what was proved then says nothing now.
        record = PlanRecord(cost=verdict.cost, lots=by_name(problem, by_position(problem, record.lots)))
    return Plan(problem, record)
