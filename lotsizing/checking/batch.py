"""The rules and the price of a schedule of jobs."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from lotsizing.checking.verdict import Verdict
from models.lots import TimedJob
from models.problems.batch import BatchProblem
from models.wording import number
from preprocessing.tolerance import ALLOWANCE, CLOCK, SLIVER


def check_batch(problem: BatchProblem, lots: Sequence[TimedJob], tolerance: float = ALLOWANCE) -> Verdict:
    verdict = Verdict({"changeovers": 0.0, "holding": 0.0})
    due = {position: job.deadline for position, job in enumerate(problem.jobs)}
    handed_over = None
    for machine in reversed(range(problem.machines)):
        checker = _MachineChecker(
            problem, machine, [lot for lot in lots if lot.machine == machine], verdict, tolerance
        )
        if not checker.check_jobs():
            break
        batches = checker.check_links()
        checker.check_deadlines(batches, due, handed_over)
        # For the machine before, each batch here is one job, which is due when the batch starts.
        due = {lot.job: batch[0].start for batch in batches for lot in batch}
        handed_over = [[lot.job for lot in batch] for batch in batches]
    return verdict


class _MachineChecker:
    def __init__(
        self, problem: BatchProblem, machine: int, lots: list[TimedJob], verdict: Verdict, tolerance: float
    ) -> None:
        self.problem, self.machine, self.lots, self.verdict = problem, machine, lots, verdict
        numbers = {name: position for position, name in enumerate(problem.families)}
        self.family = [numbers[job.family] for job in problem.jobs]
        self.initial = numbers.get(problem.initial_setup or "")
        durations = [job.duration for job in problem.jobs] or [0.0]
        self._tolerance, self._slack = tolerance, min(tolerance * max(durations), SLIVER * min(durations))

    def slack(self, time: float) -> float:
        """How far a time may be off. A long job does not let short ones overlap, and a late clock is coarse."""
        return self._slack + CLOCK * abs(time)

    def broken(self, rule: str, job: int, message: str) -> None:
        machine = f", machine {self.machine + 1}" if self.problem.machines > 1 else ""
        self.verdict.violations.append(f"{rule}{machine}, job {self.problem.jobs[job].name!r}: {message}")

    def check_jobs(self) -> bool:
        """Each job once, for its duration, and in its family's order. False if any is missing or doubled."""
        jobs, counts = self.problem.jobs, Counter(lot.job for lot in self.lots)
        wrong = [position for position in range(len(jobs)) if counts[position] != 1]
        for position in wrong:
            self.broken("jobs", position, f"runs {counts[position]} times, not once.")
        latest: dict[int, float] = {}
        for lot in self.lots:
            job = jobs[lot.job]
            if (
                not abs(lot.end - lot.start - job.duration)
                <= self.slack(lot.end) + self._tolerance * job.duration
            ):
                self.broken(
                    "duration", lot.job, f"lasts {number(lot.end - lot.start)}, not {number(job.duration)}."
                )
            if job.deadline < latest.get(self.family[lot.job], 0.0):
                self.broken("order", lot.job, "runs after a job of its family that is due later.")
            latest[self.family[lot.job]] = job.deadline
        return not wrong

    def check_links(self) -> list[list[TimedJob]]:
        """Prices the setups, and returns the batches."""
        before, end, label = self.initial, 0.0, None
        batch_of: list[int] = []
        for position, lot in enumerate(self.lots):
            family, gap = self.family[lot.job], lot.start - end
            slack = self.slack(lot.start)
            joins = family == before and abs(gap) <= slack and (position == 0 or lot.batch == label)
            prices = [0.0] if joins else self._ways(before, family, gap, slack)
            if prices:
                self.verdict.costs["changeovers"] += float(min(prices))
            else:
                self.broken(
                    "setup_time", lot.job, f"no changeover or start fits the time of {number(gap)} before it."
                )
            batch_of.append(batch_of[-1] if joins and position else position)
            before, end, label = family, lot.end, lot.batch
        return [
            [lot for _, lot in batch]
            for _, batch in groupby(zip(batch_of, self.lots, strict=True), key=lambda pair: pair[0])
        ]

    def _ways(self, before: int | None, family: int, gap: float, slack: float) -> list[float]:
        problem, ways = self.problem, []
        if before is None or problem.loses_setup:
            if gap >= problem.startup_time[family] + problem.min_idle * (before is not None) - slack:
                ways.append(problem.startup_cost[family])
        if before is not None:
            spare = gap - problem.setup_time[before, family]
            if (before != family and abs(spare) <= slack) if problem.loses_setup else spare >= -slack:
                ways.append(problem.setup_cost[before, family])
        return ways

    def check_deadlines(
        self, batches: list[list[TimedJob]], due: dict[int, float], handed_over: list[list[int]] | None
    ) -> None:
        for batch in batches:
            for lot in batch:
                available = batch[-1].end if self.problem.availability == "batch" else lot.end
                if available > due[lot.job] + self.slack(available):
                    self.broken(
                        "deadline",
                        lot.job,
                        f"is available at {number(available)}, but due at {number(due[lot.job])}.",
                    )
        ends = {lot.job: lot.end for lot in self.lots}
        for group in handed_over or [[job] for job in ends]:
            early = max(0.0, due[group[0]] - max(ends[job] for job in group))
            weight = sum(self.problem.jobs[job].weight for job in group)
            if early > CLOCK * due[group[0]]:
                self.verdict.costs["holding"] += early * weight
            else:
                self.verdict.waived += early * weight
