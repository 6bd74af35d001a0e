"""The plan that users get, and checking any plan."""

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
from models.plan import KEPT_PERIODS, PlanRecord, Status, by_name, by_position, explained
from models.problem import Problem
from preprocessing.tolerance import relative_gap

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
    def objective(self) -> float | None:
        """What status, bound and gap speak of: the cost, unless a model with an objective of its own was solved."""
        return self.cost if self._record.objective is None else self._record.objective

    @property
    def has_own_objective(self) -> bool:
        return self._record.objective is not None

    @property
    def bound(self) -> float | None:
        """No plan has a better objective."""
        return self._record.bound

    @property
    def gap(self) -> float | None:
        """(objective − bound) / bound, as a size."""
        if self.objective is None or self.bound is None:
            return None
        return relative_gap(self.objective, self.bound)

    @property
    def condition(self) -> str | None:
        """What status and bound take for granted: "given the kept periods", "given your model", or None."""
        frozen = getattr(self.problem, "frozen_periods", 0)
        return self._record.condition or (KEPT_PERIODS if frozen else None)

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
        """Where there is no plan: why not, and what would mend it. It is worked out when first asked for."""
        record = self._record
        if self.status == "infeasible" and record.reason is None:
            text = import_module("lotsizing.explaining").explain(self.problem, self._seconds_left)
            self._record = record.model_copy(update={"explanation": explained(record.condition, text)})
        return self._record.reason

    def to_dict(self) -> dict[str, Any]:
        """The plan in its JSON form."""
        return self._record.to_dict()

    def write(self, path: str | PathLike[str]) -> Path:
        """Save the plan as `.json`, `.csv`, `.xlsx`, or an `.html` report.

        Returns the path, which is another, with a warning, if a program such as Excel has that file open.
        """
        from lotsizing.formats.plans import write_plan

        return write_plan(self, Path(path))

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
    if record.cost is None or not verdict.agrees_with(record.cost):
        # The lots or the problem have changed since, so what was proved then says nothing now.
        record = PlanRecord(cost=verdict.cost, lots=by_name(problem, by_position(problem, record.lots)))
    return Plan(problem, record)
