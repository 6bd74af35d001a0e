"""What the checker finds."""

from dataclasses import dataclass, field

TOLERANCE = 1e-6
"""The relative error allowed in capacity, stock and lot limits."""


@dataclass
class Verdict:
    """A plan's cost by cause, and a sentence for each rule that it breaks."""

    costs: dict[str, float]
    violations: list[str] = field(default_factory=list)

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def cost(self) -> float:
        return float(sum(self.costs.values()))

    def __str__(self) -> str:
        if self.valid:
            return f"The plan is valid and costs {number(self.cost)}."
        count = len(self.violations)
        head = f"The plan breaks {count} rule{'s' if count > 1 else ''}:"
        return "\n".join([head, *(f"- {violation}" for violation in self.violations)])


def number(value: float) -> str:
    return f"{value:.10g}"
