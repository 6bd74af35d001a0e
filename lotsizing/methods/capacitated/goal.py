"""What `auto` is asked to solve: a problem, with rows added to it by rules or by a user."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy import sparse

from lotsizing.methods.capacitated.added_rows import AddedRows, bounds_as_rows
from lotsizing.methods.capacitated.arc_builder import BUILDER, untaught_rules
from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.terms import are, index_of
from lotsizing.solving.run import Run
from models.constraints.big_m import Prune
from models.fields.numbers import Array
from models.lots import Entry
from models.problems.capacitated import CapacitatedProblem


@dataclass(frozen=True)
class Goal:
    """The defaults are those of a problem alone. The rest is for a user's model."""

    problem: CapacitatedProblem
    offer: Callable[[list[Entry]], float | None]
    """Hands a plan to the run. Returns its cost, or None if it is not valid."""
    added: AddedRows = field(default_factory=AddedRows.none)
    prune: Prune = True
    seconds_per_offer: float = 0.0
    """If not 0, `offer` has a solver size the lots anew, which takes about this long."""
    is_bounded: bool = True
    """Whether the bounds of the problem with the added rows hold for what is minimised."""
    own_mip: Callable[[], None] | None = None
    """What to solve in place of the arc model, if that does not allow just the same plans."""

    @classmethod
    def of(cls, run: Run) -> Self | None:
        """For the run's own problem. None if it is stopped first."""
        problem = run.problem
        assert isinstance(problem, CapacitatedProblem)
        if not untaught_rules(problem):
            return cls(problem, run.offer)
        with run.still_starting():
            BUILDER.await_first_load(run.stopped)
        if (rules := BUILDER.rule_rows(problem, run.stopped)) is None:
            return None
        program = bounds_as_rows(rules.program, rules.lower, rules.upper)[0]
        return cls(
            problem, run.offer, AddedRows.among(program, rules.terms, np.arange(len(program.row_lower)))
        )

    def arc_program(self, arcs: Array, stopped: Callable[[], bool], **options: Any) -> ArcProgram | None:
        """The arc model over these changeovers. The added rows, and their own columns, come last in it."""
        model = BUILDER.build(self.problem, arcs, stopped, prune=self.prune, **options)
        if model is not None and self.added:
            _extend(model, self.added)
        return model


def _extend(model: ArcProgram, added: AddedRows) -> None:
    """A term that the model lacks is 0."""
    new, own, (lower, upper) = added.program, added.own, added.bounds
    columns = model.columns_of(added.terms)
    columns[own] = len(model.program.cost) + np.arange(own.sum())
    program = model.program.with_columns(
        np.zeros(own.sum()), lower[own], upper[own], sizes=np.asarray(new.sizes)[own]
    )
    found = np.flatnonzero(columns >= 0)
    places = columns[found]
    program.cost[places] += new.cost[found]
    program.upper[places] = np.minimum(program.upper[places], upper[found]).clip(program.lower[places])
    stock = np.flatnonzero(are(added.terms, "stock"))
    program.lower[columns[stock]] = np.minimum(lower[stock], program.upper[columns[stock]])
    for made, switch in added.switches():
        model.makes[index_of(added.terms[made], "made")] = columns[switch]
    program.integer[places] |= new.integer[found]
    placing = sparse.csr_matrix(
        (np.ones(len(found)), (found, places)), shape=(len(columns), len(program.cost))
    )
    program = program.with_rows(added.matrix @ placing, new.row_lower, new.row_upper)
    model.program = replace(program, offset=program.offset + new.offset)
