"""The dates and times of a plan's lots and changeovers, on the lines that have shifts."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from models.problems.capacitated import CapacitatedProblem
from models.spans import HOUR, Span, gaps, hours_in, joined, within
from models.steps import Step, changeover_pieces

INSTANT = 0.5 / 3600
"""In hours. Times are rounded to seconds, and work that passes a shift's end by less does not wait for the next."""


class Clock:
    """Work starts as early as it can, and pauses outside shifts.

    Overtime follows a period's last shift. What does not fit there follows the earlier ones.
    """

    def __init__(self, problem: CapacitatedProblem, steps: Sequence[Step]) -> None:
        self._problem = problem
        self._used = {(step.lot.line, step.lot.period): step.end for step in steps}
        self._working: dict[tuple[int, int], list[Span]] = {}

    def runs(self, line: int) -> bool:
        return self._problem.lines[line].shifts is not None

    def working(self, line: int, period: int) -> list[Span]:
        """Its shifts, and the overtime that the plan takes."""
        if (line, period) not in self._working:
            own, ends = self._problem.lines[line], self._problem.edges[period : period + 2]
            spans = within(own.shifts or (), *ends)
            extra = self._used.get((line, period), 0.0) - own.capacity[period]
            for start, end in reversed(gaps(spans, *ends)):
                if extra > INSTANT:
                    spans.append((start, min(end, _after(start, extra))))
                    extra -= hours_in(spans[-1:])
            self._working[line, period] = joined(spans)
        return self._working[line, period]

    def pieces(self, line: int, period: int, start: float, end: float) -> list[Span]:
        """When the line works from one hour of its period to another. There is always one, if only of no length."""
        found, last = [], self._problem.edges[period]
        for begins, ends in self.working(line, period):
            length = (ends - begins) / HOUR
            last = _after(begins, min(max(end, 0.0), length))
            if min(end, length) - max(start, 0.0) > INSTANT:
                found.append((_after(begins, max(start, 0.0)), last))
            if end <= length + INSTANT:
                break
            start, end = start - length, end - length
        return found or [(last, last)]

    def production(self, step: Step) -> list[Span]:
        return self.pieces(step.lot.line, step.lot.period, step.start, step.end)

    def changeover(self, step: Step) -> list[Span]:
        line = step.lot.line
        parts = list(changeover_pieces(self._problem.lines[line].capacity, step))[::-1]
        timed = [part for part in parts if part[2] - part[1] > INSTANT]
        begins = self.production(step)[0][0]
        return [span for part in timed for span in self.pieces(line, *part)] or [(begins, begins)]

    def made_by(self, step: Step, share: float) -> datetime:
        """When that share of the lot is done."""
        until = step.start + share * (step.end - step.start)
        return self.pieces(step.lot.line, step.lot.period, step.start, until)[-1][1]


def extent(pieces: Sequence[Span]) -> Span:
    return pieces[0][0], pieces[-1][1]


def _after(moment: datetime, hours: float) -> datetime:
    return moment + timedelta(seconds=round(hours * 3600))
