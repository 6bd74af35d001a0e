"""Batch sequencing problems: jobs in families, with deadlines, on a clock of real numbers."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np

from models.discrete import IDLE_RULES, check_startups
from models.errors import InputError, shorten
from models.numbers import Array, Numbers, plain
from models.record import MAX_ITEMS, BaseProblem, read_choice, read_item, read_names, refuse_unknown

MAX_JOBS = 100_000
JOB_NUMBERS = {"duration": Numbers(rules="positive"), "deadline": Numbers(), "weight": Numbers()}


class Job(NamedTuple):
    name: str
    family: str
    duration: float
    deadline: float
    weight: float
    """The cost per unit of time by which it ends early."""


class BatchProblem(BaseProblem):
    """Made from the fields of the JSON form. `jobs` is a list of dicts, or a DataFrame with a row per job."""

    kind: ClassVar[str] = "batch"
    families: tuple[str, ...]
    jobs: tuple[Job, ...]
    setup_time: Annotated[Array, Numbers("from", "to")]
    setup_cost: Annotated[Array, Numbers("from", "to")]
    initial_setup: str | None = None
    idle: str
    startup_time: Annotated[Array, Numbers("item", fill=0)]
    startup_cost: Annotated[Array, Numbers("item", fill=0)]
    min_idle: Annotated[float, Numbers(fill=0)]
    availability: str = "item"
    machines: int = 1

    def __init__(self, /, **given: Any) -> None:
        fields = self.read_header(given, type(self).model_fields)
        families = fields["families"] = read_names("families", given.get("families"), MAX_ITEMS)
        labels = dict.fromkeys(("item", "from", "to"), families)
        fields["idle"] = read_choice("idle", given.get("idle", "loses_setup"), IDLE_RULES, "rule")
        check_startups(given, fields["idle"], also=("min_idle",))
        fields["jobs"] = _read_jobs(given.get("jobs"), families)
        fields["initial_setup"] = read_item("initial_setup", given.get("initial_setup"), labels)
        fields["machines"] = int(
            read_choice("machines", given.get("machines", 1), ("1", "2"), "number of machines")
        )
        usual = "item" if fields["machines"] == 1 else "batch"
        fields["availability"] = read_choice(
            "availability", given.get("availability", usual), ("item", "batch"), "rule"
        )
        if fields["machines"] == 2 and fields["availability"] != "batch":
            raise InputError(
                "availability: a flow shop of two machines moves whole batches. Set it to 'batch'."
            )
        super().__init__(**fields, **self.read_numbers(given, labels))

    @property
    def loses_setup(self) -> bool:
        return self.idle == "loses_setup"

    @property
    def features(self) -> frozenset[str]:
        used = {"batch availability": self.availability == "batch", "two machines": self.machines == 2}
        return frozenset(name for name, present in used.items() if present)

    def job_arrays(self) -> tuple[Array, Array, Array, Array]:
        """Each job's family by number, duration, deadline and weight."""
        number = {name: position for position, name in enumerate(self.families)}
        duration, deadline, weight = (
            np.array([job[2:] for job in self.jobs], dtype=float).reshape(-1, 3).T.copy()
        )
        return np.array([number[job.family] for job in self.jobs], dtype=np.int64), duration, deadline, weight

    def given(self) -> dict[str, Any]:
        fields = super().given()
        fields["jobs"] = [
            {**job._asdict(), **{name: plain(getattr(job, name)) for name in JOB_NUMBERS}}
            for job in self.jobs
        ]
        stated = ("startup_time", "startup_cost") if self.loses_setup else ()
        return {**fields, **{name: plain(getattr(self, name)) for name in stated}}

    @property
    def size(self) -> str:
        return f"{len(self.jobs)} jobs in {len(self.families)} families"


def _read_jobs(jobs: Any, families: tuple[str, ...]) -> tuple[Job, ...]:
    jobs = jobs.to_dict("records") if hasattr(jobs, "columns") else jobs
    if not isinstance(jobs, list | tuple) or len(jobs) > MAX_JOBS:
        raise InputError(f"jobs: give a list of up to {MAX_JOBS:,} jobs, not {shorten(jobs)}.")
    entries = [job._asdict() if isinstance(job, Job) else job for job in jobs]
    fields: list[Any] = []
    for position, job in enumerate(entries, start=1):
        where = f"jobs, entry {position}, "
        if not isinstance(job, Mapping):
            raise InputError(f"{where}must hold a family, a duration, a deadline and a weight.")
        refuse_unknown(job, Job._fields, where)
        for name in ("family", *JOB_NUMBERS):
            if job.get(name) is None:
                raise InputError(f"{where}{name}: is missing. Add it.")
        numbers = (kind.read(where + name, job[name], {}) for name, kind in JOB_NUMBERS.items())
        fields.append((read_choice(where + "family", job["family"], families, "family"), *numbers))
    names = [job.get("name", f"j{position}") for position, job in enumerate(entries, start=1)]
    return tuple(
        Job(name, *own)
        for name, own in zip(read_names("jobs", names, MAX_JOBS) if names else (), fields, strict=True)
    )
