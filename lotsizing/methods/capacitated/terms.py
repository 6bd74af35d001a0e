"""Terms: the variables whose values follow from a plan, and which mean the same in every formulation."""

from typing import TYPE_CHECKING, Any

import numpy as np

from models.fields.numbers import Array
from models.problems.capacitated import CapacitatedProblem
from models.rules.registry import FLOWS

if TYPE_CHECKING:
    from lotsizing.solvers.from_pyomo import Translation

OF_THE_PLANT = ("stock", "backlog", "shortfall", *FLOWS)
AMOUNTS = ("made", *OF_THE_PLANT)
TIMES = ("changeover_time", "overtime")
SETUPS = ("on", "entries", "carried", "changeovers", "startups")
KINDS = (*AMOUNTS, *TIMES, *SETUPS)
AXES = {
    **dict.fromkeys(OF_THE_PLANT, ("item", "period")),
    **dict.fromkeys(TIMES, ("line", "period")),
    "changeovers": ("line", "period", "source", "item"),
}
NO_TERM = -1
TERM = np.dtype([(name, np.int32) for name in ("kind", "line", "item", "period", "source")])
"""`kind` is a position in KINDS. Periods count from 0; those of `carried` are period ends, from the start."""


def no_terms(count: int) -> Array:
    terms = np.zeros(count, TERM)
    terms["kind"] = NO_TERM
    return terms


def are(terms: Array, *kinds: str) -> Array:
    return np.isin(terms["kind"], [KINDS.index(kind) for kind in kinds])


def index_of(terms: Array, kind: str) -> tuple[Array, ...]:
    """Their places in an array of that kind, as `Setups` and `ArcProgram` have them."""
    return tuple(terms[axis] for axis in AXES.get(kind, ("line", "item", "period")))


def terms_of(
    problem: CapacitatedProblem, model: Any, blocks: list[Any], translation: "Translation", parts: list[Any]
) -> Array:
    """A term for each of the translation's columns, or none. `parts` are our components: a user may reuse a name."""
    ours = set(map(id, parts))
    terms = no_terms(len(translation.variables))
    number = {name: position for position, name in enumerate(problem.items)}
    for code, kind in enumerate(KINDS):
        first = 0 if kind == "carried" else 1
        for line, block in enumerate([model] if kind in OF_THE_PLANT else blocks):
            if not len(variable := getattr(block, kind, {})) or id(variable) not in ours:
                continue
            columns = translation.columns(variable.values())
            if kind in TIMES:
                terms[columns] = [(code, line, 0, t - 1, 0) for t in variable]
            else:
                terms[columns] = [
                    (code, line, number[key[-2]], key[-1] - first, number[key[0]]) for key in variable
                ]
    return terms
