"""Lots as methods make them, and plans as files hold them."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag, ValidationError

from models.batch import BatchProblem
from models.capacitated import CapacitatedProblem
from models.errors import InputError, shorten, suggest
from models.problem import Problem
from models.record import check_version

PLAN_VERSION = 1
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Lot(NamedTuple):
    """One lot. Period, item and line are positions, counted from 0."""

    period: int
    item: int
    quantity: float
    line: int = 0


class TimedJob(NamedTuple):
    """One job of a batch problem on one machine. Jobs of one batch share a number."""

    job: int
    start: float
    end: float
    batch: int | None = None
    machine: int = 0


Lots = list[Any]
"""What a plan is made of: `Lot`s, or for a batch problem `TimedJob`s."""


def _refuse_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class NamedLot(_Stored):
    """One lot in the user's words: names, and periods counted from 1."""

    period: Annotated[int, BeforeValidator(_refuse_flag), Field(ge=1)]
    label: str | None = None
    line: str | None = None
    item: str
    quantity: Annotated[float, BeforeValidator(_refuse_flag), Field(ge=0, le=1e18)]


class NamedJob(_Stored):
    """One job in the user's words. Machines count from 1."""

    job: str
    family: str | None = None
    machine: Annotated[int, Field(ge=1)] | None = None
    batch: int | None = None
    start: float
    end: float


class Milestone(_Stored):
    """The best cost and bound at one moment of a solve."""

    seconds: float
    cost: float | None
    bound: float | None


def _tag(lot: Any) -> str:
    """Tags are blank, so that they add nothing to the place that an error names."""
    return " " if isinstance(lot, NamedJob) or (isinstance(lot, dict) and "job" in lot) else "  "


class PlanRecord(_Stored):
    """A plan's JSON form. Only `lots` is needed to check one."""

    version: int = PLAN_VERSION
    status: Status = "feasible"
    cost: float | None = None
    bound: float | None = None
    method: str | None = None
    solver: str | None = None
    seconds: float | None = None
    lots: tuple[
        Annotated[Annotated[NamedLot, Tag("  ")] | Annotated[NamedJob, Tag(" ")], Discriminator(_tag)], ...
    ]
    history: tuple[Milestone, ...] = ()

    @classmethod
    def read(cls, fields: Any) -> Self:
        if not isinstance(fields, dict):
            raise InputError("a plan is an object with a list of lots.")
        check_version(fields.get("version", 1), PLAN_VERSION, "plan")
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            raise InputError(_explain(error)) from None


def _explain(error: ValidationError) -> str:
    faults = error.errors()
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    where = ", ".join(
        f"entry {part + 1}" if isinstance(part, int) else part for part in fault["loc"] if str(part).strip()
    )
    if fault["type"] == "extra_forbidden":
        owners: dict[str, type[BaseModel]] = {
            "lots": NamedJob if " " in fault["loc"] else NamedLot,
            "history": Milestone,
        }
        owner = owners.get(str(fault["loc"][0]), PlanRecord)
        return f"{where}: unknown field. {suggest(fault['loc'][-1], owner.model_fields)}"
    if fault["type"] == "missing":
        return f"{where}: is missing. Add it."
    return f"{where}: {fault['msg']}, but is {shorten(fault['input'])}."


def line_names(problem: Problem) -> list[str | None]:
    return [line.name for line in problem.lines] if isinstance(problem, CapacitatedProblem) else [None]


def name_lots(problem: Problem, lots: Lots) -> tuple[NamedLot | NamedJob, ...]:
    if isinstance(problem, BatchProblem):
        return tuple(_name_job(problem, lot) for lot in lots)
    lines = line_names(problem)
    return tuple(
        NamedLot(
            period=lot.period + 1,
            label=problem.label(lot.period) if problem.period_labels else None,
            line=lines[lot.line],
            item=problem.items[lot.item],
            quantity=lot.quantity,
        )
        for lot in lots
    )


def number_lots(problem: Problem, lots: Sequence[Any], field: str = "lots") -> Lots:
    """Lots by position. A name or period that the problem lacks is an error."""
    if any(isinstance(lot, NamedJob) != isinstance(problem, BatchProblem) for lot in lots):
        wanted = "job, start and end" if isinstance(problem, BatchProblem) else "period, item and quantity"
        raise InputError(f"{field}: the lots of a {problem.kind} problem each have a {wanted}.")
    if isinstance(problem, BatchProblem):
        return _number_jobs(problem, lots)
    items = {name: position for position, name in enumerate(problem.items)}
    lines = {name: position for position, name in enumerate(line_names(problem))}
    numbered = []
    for entry, lot in enumerate(lots, start=1):
        where = f"{field}, entry {entry}, period {lot.period}"
        if lot.item not in items:
            raise InputError(f"{where}: unknown item {lot.item!r}. {suggest(lot.item, items)}")
        if lot.period > problem.n_periods:
            raise InputError(f"{where}, item {lot.item!r}: the problem ends with period {problem.n_periods}.")
        if lot.line not in lines and (lot.line is not None or len(lines) > 1):
            advice = (
                "The problem has no lines." if None in lines else suggest(lot.line or "", map(str, lines))
            )
            fault = "line is missing" if lot.line is None else f"unknown line {lot.line!r}"
            raise InputError(f"{where}, item {lot.item!r}: {fault}. {advice}")
        numbered.append(Lot(lot.period - 1, items[lot.item], lot.quantity, lines.get(lot.line, 0)))
    return numbered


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
