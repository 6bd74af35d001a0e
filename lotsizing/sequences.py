"""The efficient sequences of a problem, as a table."""

import pandas as pd

from lotsizing.methods.refusals import MAX_SEQUENCE_ITEMS
from lotsizing.progress import announcing_compilation
from models.capacitated import CapacitatedProblem
from models.errors import InputError
from preprocessing import sequences


def efficient_sequences(problem: CapacitatedProblem) -> pd.DataFrame:
    """The quickest order for every first item, last item and set of items (Kovács et al., section 4)."""
    if (
        not isinstance(problem, CapacitatedProblem)
        or len(problem.lines) > 1
        or problem.n_items > MAX_SEQUENCE_ITEMS
    ):
        raise InputError(
            f"Efficient sequences are for capacitated problems of one line and up to {MAX_SEQUENCE_ITEMS} items."
        )
    with announcing_compilation():
        found = sequences.efficient_sequences(problem.lines[0].setup_time)
    orders = [tuple(problem.items[i] for i in order) for order in found.orders()]
    firsts, lasts = [order[0] for order in orders], [order[-1] for order in orders]
    return pd.DataFrame({"first": firsts, "last": lasts, "sequence": orders, "setup_time": found.time})
