"""Plans as files hold them."""

from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import Any, Literal, Self

from models.errors import InputError, suggest
from models.lots import (
    LOSSES,
    Change,
    Entry,
    Loss,
    Lots,
    NamedJob,
    NamedLoss,
    NamedLot,
    PlannedLot,
    Stored,
    TimedJob,
    losses_in,
    lots_in,
    number_lots,
    read_entries,
    read_record,
)
from models.problems.base import PeriodProblem, check_version
from models.problems.batch import BatchProblem
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem

PLAN_VERSION = 2
"""The newest. Version 2 adds `objective`, `changes`, `lost`, `scrapped`, and the remarks on a lot."""
REMARKS = PlannedLot.model_fields.keys() - NamedLot.model_fields.keys()
KEPT_PERIODS, OWN_MODEL = "given the kept periods", "given your model"
PINNED, PINNED_AND_KEPT = "given the pinned lots", "given the pinned lots and the kept periods"
CAVEATS = {own: f"Status and bound hold {own}." for own in (KEPT_PERIODS, OWN_MODEL, PINNED, PINNED_AND_KEPT)}
"""The first line of the explanation of a plan whose proof is not for the problem as a whole."""
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Milestone(Stored):
    """The best cost and bound at one moment of a solve."""

    seconds: float
    cost: float | None = None
    bound: float | None = None


class PlanRecord(Stored):
    """A plan's JSON form. Only `lots` is needed to check one."""

    version: int = 1
    status: Status = "feasible"
    cost: float | None = None
    objective: float | None = None
    """Only for a model with an objective of its own."""
    bound: float | None = None
    method: str | None = None
    solver: str | None = None
    seconds: float | None = None
    explanation: str | None = None
    lots: tuple[PlannedLot | NamedJob, ...]
    lost: tuple[NamedLoss, ...] | None = None
    scrapped: tuple[NamedLoss, ...] | None = None
    """None leaves it to the checker to say what must be."""
    changes: tuple[Change, ...] | None = None
    """From the plan that the solve started with. A file has them beside the objective that counts them."""
    history: tuple[Milestone, ...] = ()

    @classmethod
    def read(cls, fields: Any) -> Self:
        if not isinstance(fields, dict):
            raise InputError("a plan is an object with a list of lots.")
        check_version(fields.get("version", 1), PLAN_VERSION, "plan")
        lots = fields.get("lots")
        of_jobs = isinstance(lots, list) and any(isinstance(lot, dict) and "job" in lot for lot in lots)
        kinds: dict[str, type[Stored]] = {"lots": NamedJob if of_jobs else PlannedLot, "history": Milestone}
        kinds |= {kind: NamedLoss for kind in LOSSES if fields.get(kind) is not None}
        kinds |= {} if fields.get("changes") is None else {"changes": Change}
        lists = {
            name: read_entries(name, fields[name], kind) for name, kind in kinds.items() if name in fields
        }
        record: Self = read_record({**fields, **lists}, cls)
        return record

    def to_dict(self) -> dict[str, Any]:
        absent = {name for name in ("objective", "explanation", *LOSSES) if getattr(self, name) is None}
        absent |= {"changes"} if self.changes is None or self.objective is None else set()
        fields, listed = self.model_dump(mode="json", exclude=absent), {"lots", "changes", *LOSSES} - absent
        lists = {name: [own.to_dict() for own in getattr(self, name)] for name in listed}
        is_first = absent >= {"objective", *LOSSES} and all(REMARKS.isdisjoint(lot) for lot in lists["lots"])
        return {**fields, "version": 1 if is_first else 2, **lists}

    @property
    def condition(self) -> str | None:
        """What the status and the bound take for granted."""
        first = (self.explanation or "").partition("\n")[0]
        return next((condition for condition, caveat in CAVEATS.items() if caveat == first), None)

    @property
    def reason(self) -> str | None:
        """The explanation without its caveat."""
        return (self.explanation or "").partition("\n")[2] or None if self.condition else self.explanation


def explained(condition: str | None, reason: str | None) -> str | None:
    return "\n".join(filter(None, (CAVEATS.get(condition or ""), reason))) or None


def line_names(problem: Problem) -> list[str | None]:
    return [line.name for line in problem.lines] if isinstance(problem, CapacitatedProblem) else [None]


def by_name(problem: Problem, entries: Lots, remarks: Sequence[Mapping[str, Any]] = ()) -> dict[str, Any]:
    """A record's `lots`, and the lists of losses that the problem allows. `remarks` are for each lot."""
    if isinstance(problem, BatchProblem):
        return {"lots": tuple(_name_job(problem, lot) for lot in entries)}

    def named(entry: Entry) -> dict[str, Any]:
        label = problem.label(entry.period) if problem.period_labels else None
        return {
            "period": entry.period + 1,
            "label": label,
            "item": problem.items[entry.item],
            "quantity": entry.quantity,
        }

    lines, remarked = line_names(problem), zip(lots_in(entries), remarks or repeat({}), strict=False)
    lots = (PlannedLot(**named(lot), line=lines[lot.line], **own) for lot, own in remarked)
    return {"lots": tuple(lots)} | {
        kind: tuple(NamedLoss(**named(loss)) for loss in losses_in(entries) if loss.kind == kind)
        for kind in loss_kinds(problem)
    }


def loss_kinds(problem: Problem) -> list[str]:
    return [flow.name for flow in getattr(problem, "flows", ()) if flow.name in LOSSES]


def number_losses(problem: PeriodProblem, kind: str, losses: Sequence[NamedLoss]) -> list[Loss]:
    lots = [NamedLot(**loss.model_dump()) for loss in losses]
    return [Loss(*own[:3], kind) for own in number_lots(kind, lots, problem.items, [None], problem.n_periods)]


def by_position(problem: Problem, lots: Sequence[Any]) -> Lots:
    if any(isinstance(lot, NamedJob) != isinstance(problem, BatchProblem) for lot in lots):
        wanted = "job, start and end" if isinstance(problem, BatchProblem) else "period, item and quantity"
        raise InputError(f"lots: those of a {problem.kind} problem each have a {wanted}.")
    if isinstance(problem, BatchProblem):
        return _number_jobs(problem, lots)
    return number_lots("lots", lots, problem.items, line_names(problem), problem.n_periods)


def _name_job(problem: BatchProblem, lot: TimedJob) -> NamedJob:
    job, machine = problem.jobs[lot.job], lot.machine + 1 if problem.machines > 1 else None
    return NamedJob(
        job=job.name, family=job.family, machine=machine, batch=lot.batch, start=lot.start, end=lot.end
    )


def _number_jobs(problem: BatchProblem, lots: Sequence[NamedJob]) -> list[TimedJob]:
    jobs = {job.name: position for position, job in enumerate(problem.jobs)}
    for entry, lot in enumerate(lots, start=1):
        if lot.job not in jobs:
            raise InputError(f"lots, entry {entry}: unknown job {lot.job!r}. {suggest(lot.job, jobs)}")
        if (lot.machine or 1) > problem.machines:
            raise InputError(
                f"lots, entry {entry}, job {lot.job!r}: the problem has no machine {lot.machine}."
            )
    return [TimedJob(jobs[lot.job], lot.start, lot.end, lot.batch, (lot.machine or 1) - 1) for lot in lots]
