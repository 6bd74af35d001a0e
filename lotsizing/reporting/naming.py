"""Lines, periods and moments, as they stand in a heading or a sentence."""

import re
from datetime import datetime, timedelta

from models.problems.base import PeriodProblem
from models.wording import day_in_words

HALF_A_MINUTE = timedelta(seconds=30)


def line_title(name: str | None) -> str:
    """'A' is 'Line A', and 'Line 1' and 'Filler' stay as they are."""
    return f"Line {name}" if name and not re.search(r"[^\W\d_]{3}", name) else name or ""


def period_title(problem: PeriodProblem, period: int) -> str:
    label = problem.label(period)
    return f"Period {label}" if label.isdigit() and len(label) < 4 else label


def to_the_minute(moment: datetime) -> datetime:
    return (moment + HALF_A_MINUTE).replace(second=0, microsecond=0)


def moment_in_words(moment: datetime) -> str:
    """Such as 'Mon 4 Jan 06:00'."""
    moment = to_the_minute(moment)
    return f"{day_in_words(moment)} {moment:%H:%M}"
