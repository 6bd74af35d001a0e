"""The user's own solver options: those in money must follow our units, and some change what is proved."""

import math
import re
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from lotsizing.solvers.program import Money


@dataclass(frozen=True)
class OptionKinds:
    """One solver's options that matter to us. Each is a pattern for names, in lower case and without `_`."""

    cutoffs: str = ""
    """Costs beyond which the solver does not look. Then "infeasible" says only that nothing is cheaper."""
    targets: str = ""
    """Other costs, such as one to stop at."""
    differences: str = ""
    """Differences in cost, such as an absolute gap."""
    safe: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The range in which an option leaves the solver's claims true. Outside it, the solver skips solutions."""

    def in_units(self, options: dict[str, Any], money: Money) -> dict[str, Any]:
        converted = dict(options)
        for name, value in _numbers(options, self.cutoffs, self.targets).items():
            converted[name] = money.stated(value) if abs(value) < NO_LIMIT else value
        for name, value in _numbers(options, self.differences).items():
            converted[name] = value / abs(money.unit) if abs(value) < NO_LIMIT else value
        return converted

    def cutoff(self, options: dict[str, Any]) -> float:
        return min(
            (value for value in _numbers(options, self.cutoffs).values() if value < NO_LIMIT),
            default=math.inf,
        )

    def unsafe(self, options: dict[str, Any]) -> list[str]:
        return [
            name
            for pattern, (low, high) in self.safe.items()
            for name, value in _numbers(options, pattern).items()
            if not low <= value <= high
        ]


NO_LIMIT = 1e20
"""From here on, a number is a solver's word for infinity."""
DUAL_TOLERANCE = (0.0, 1e-6)
PRIMAL_TOLERANCE = (0.0, 1e-5)


def _numbers(options: dict[str, Any], *patterns: str) -> dict[str, float]:
    """The options of those names. Most solvers also take a number as text."""
    found = {}
    for name, value in options.items():
        if any(pattern and re.fullmatch(pattern, str(name).lower().replace("_", "")) for pattern in patterns):
            if isinstance(value, Real) or re.fullmatch(
                r"\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*", str(value).lower()
            ):
                found[name] = float(value)
    return found
