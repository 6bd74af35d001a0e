"""Starts for the search, from rounds on the plant with each family as one item."""

import numpy as np

from lotsizing.methods.capacitated.coarse import Coarse
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import Rounds
from lotsizing.solving.run import Run
from models.lots import Lot
from preprocessing.tolerance import same

HEAT = 0.5
"""More would lose the guide's choice of lines, which the moves seldom find again."""
VARIETY = 0.25
"""Once a plan comes again, each family's holding cost is drawn anew, with this spread."""


class FamilyStarts:
    def __init__(self, run: Run, coarse: Coarse, random: np.random.Generator) -> None:
        self._run, self._coarse, self._random = run, coarse, random
        self._rounds, self._costs, self._repeats = self._new_rounds(0.0), list[float](), False

    def _new_rounds(self, spread: float) -> Rounds:
        problem, random = self._coarse.problem, self._random
        varied = problem.replace(
            holding_cost=problem.holding_cost * random.lognormal(0, spread, problem.n_items)
        )
        return Rounds(self._run, Layout(varied), int(random.integers(2**32)), lambda *_: None)

    def lots(self, guide: Guide, seconds: float) -> list[Lot]:
        """Both `guide` and the lots are those of items."""
        coarse, rounds = self._coarse, self._new_rounds(VARIETY) if self._repeats else self._rounds
        result = rounds.cool(seconds, HEAT, coarse.guide(guide).lots(coarse.problem, self._random))
        if result is None:
            return coarse.lots_of_items(rounds.annealer.present_lots())
        self._repeats |= any(same(result.cost, cost) for cost in self._costs)
        self._costs.append(result.cost)
        return coarse.lots_of_items(result.lots)
