"""What the checker finds."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from models.wording import number
from preprocessing.tolerance import ALLOWANCE, cleared, significant

HALF_A_CENT = 0.005
COST_DIGITS = 12
"""Beyond these, a sum of costs is noise."""


class Place(NamedTuple):
    """The positions of a period and an item, and the name of a line."""

    period: int
    item: int | None
    line: str | None


@dataclass
class Verdict:
    """What the checker makes of a plan.

    Attributes:
        costs: The plan's cost by cause.
        violations: A sentence for each rule that it breaks.
    """

    costs: dict[str, float]
    violations: list[str] = field(default_factory=list)
    waived: float = 0.0
    """The price of what is only rounding, which `costs` leaves out."""
    traces: float = 0.0
    """The part of `costs` that is only rounding too, but comes to real money."""
    places: dict[str, Place] = field(default_factory=dict, repr=False, compare=False)
    """For those violations of a capacitated plan that are of one period."""

    @property
    def valid(self) -> bool:
        """Whether it breaks no rule."""
        return not self.violations

    @property
    def cost(self) -> float:
        """The sum of its costs."""
        return significant(sum(self.costs.values()), COST_DIGITS)

    def rounded(self) -> Self:
        return replace(
            self, costs={cause: significant(cost, COST_DIGITS) for cause, cost in self.costs.items()}
        )

    def agrees_with(self, cost: float) -> bool:
        """Whether that is this plan's cost, but for rounding."""
        return abs(cost - self.cost) <= ALLOWANCE * cost + self.waived

    def charge(
        self, cause: str, rates: Any, amounts: Any, totals: Any, waivable: float = HALF_A_CENT
    ) -> None:
        """Price amounts that are differences between sums of about `totals`.

        The residue of a sum costs nothing. Nor do those of rounded lots, unless they come to `waivable`.
        """
        exact, rough = (
            float(np.sum(rates * part))
            for part in (cleared(amounts, totals), cleared(amounts, totals, ALLOWANCE))
        )
        cost = rough if exact - rough < waivable else exact
        self.costs[cause] = self.costs.get(cause, 0.0) + cost
        self.traces += cost - rough
        self.waived += float(np.sum(rates * amounts)) - cost

    def __str__(self) -> str:
        if self.valid:
            return f"The plan is valid and costs {number(self.cost)}."
        count = len(self.violations)
        head = f"The plan breaks {count} rule{'s' if count > 1 else ''}:"
        return "\n".join([head, *(f"- {violation}" for violation in self.violations)])
