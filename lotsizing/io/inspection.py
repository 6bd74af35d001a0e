"""What was read from a source, from where and in which units, and what looks wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from lotsizing.io.sheets.draft import Draft
from lotsizing.io.sheets.mapping_form import MappingForm, form_of
from lotsizing.io.sheets.origins import Origin, origins, quantity_unit_of, time_unit_of
from lotsizing.io.sheets.reading.passes import Outcome
from lotsizing.io.sheets.sources.grid import Grid
from lotsizing.reporting import overview
from lotsizing.reporting.doubts import doubts_about
from models.problems.kinds import Problem

if TYPE_CHECKING:
    import pandas as pd


@dataclass(repr=False)
class Inspection:
    """Print it, or take its parts.

    Attributes:
        problem: The problem as it was read.
    """

    problem: Problem
    _outcome: Outcome | None = None
    _grids: list[Grid] = field(default_factory=list)
    _path: Path | None = None

    @property
    def notes(self) -> list[str]:
        """What was skipped or assumed."""
        return self._outcome.book.faults.notes if self._outcome else []

    @property
    def assumptions(self) -> list[str]:
        """Those that could change whether there is a plan."""
        return self._outcome.book.faults.doubts if self._outcome else []

    @cached_property
    def warnings(self) -> list[str]:
        """What looks wrong in the problem as it was read."""
        return doubts_about(self.problem, self.time_unit, self.period)

    @property
    def time_unit(self) -> str | None:
        """Such as "hour", if the source says."""
        return time_unit_of(self._outcome.book) if self._outcome else None

    @property
    def period(self) -> str | None:
        """How long one is, such as "week", if the source says."""
        return self._outcome.book.ledger.survey.period if self._outcome else None

    @property
    def fields(self) -> "pd.DataFrame":
        """A row for each field that was read from sheets: field, sheet, column and unit."""
        import pandas as pd

        return pd.DataFrame(self._origins, columns=Origin._fields)

    @property
    def load(self) -> "pd.DataFrame":
        """By line and period, the share of its capacity that the orders need, before changeovers."""
        import pandas as pd

        names, labels, shares = overview.load_table(self.problem)
        return pd.DataFrame(shares, index=pd.Index(names, name="line"), columns=labels)

    @property
    def draft(self) -> str | None:
        """The text of a mapping that says what was found. Only sheets have one."""
        return Draft(self._outcome).text if self._outcome else None

    @property
    def form(self) -> MappingForm | None:
        """That draft as entries to choose from and change. Its `mapping()` is what `read` takes."""
        return form_of(Draft(self._outcome)) if self._outcome else None

    @property
    def totals(self) -> list[tuple[str, str]]:
        """Sums and ranges to hold against what you know, each with its title."""
        quantities = quantity_unit_of(self._outcome.book) if self._outcome else ""
        return overview.totals(self.problem, self.time_unit, quantities)

    @property
    def gist(self) -> str:
        """The few lines that `solve` prints first."""
        return overview.gist(self.problem, self.time_unit)

    @cached_property
    def _origins(self) -> list[Origin]:
        return list(dict.fromkeys(origins(self._outcome.book))) if self._outcome else []

    def __repr__(self) -> str:
        return self.text()

    def text(self, width: int = 100) -> str:
        """All of it, as it is printed.

        Args:
            width: In characters.
        """

        def section(title: str, lines: Sequence[str]) -> str:
            return "\n".join([title, *(overview.bullet(line, width) for line in lines)]) if lines else ""

        read = [("Field", "Sheet", "Column", "Unit"), *self._origins] if self._origins else []
        parts = [
            self.gist,
            overview.aligned(read),
            overview.aligned(self.totals),
            overview.load_in_words(self.problem, width),
            section("Notes", self.notes),
            section("Assumed: check these", self.assumptions),
            section("What looks wrong", self.warnings)
            or f"Nothing {'else ' * bool(self.assumptions)}looks wrong.",
        ]
        return "\n\n".join(filter(None, parts))
