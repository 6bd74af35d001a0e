"""Starts for guarded rounds, which do best from a plan that keeps the rules of stock already."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lotsizing.checking.losses import completed
from lotsizing.methods.capacitated.added_rows import AddedRows
from lotsizing.methods.capacitated.auto.heats import GUIDED_HEAT
from lotsizing.methods.capacitated.auto.priced_bound import MEAN
from lotsizing.methods.capacitated.auto.race import PINS, SHORTEST_ROUND
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.lot_for_lot import lot_for_lot
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import Rounds
from lotsizing.methods.capacitated.stages import earlier_stages, have_own_lines, last_stage
from lotsizing.solving.run import Run
from models.lots import Entry, Lot
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import loss_kinds
from models.rules.components import is_component

STAGE_SHARE, FIRST_SHARE = 0.7, 0.5
"""What a round on the last stage takes of the guarded round's time; and while there is no plan."""
FIRST_LEANNESS, LEANNESS = 2.0, 0.15
"""Where the last stage is hard: for a first plan, and after that."""


class GuardedStarts:
    """Each is offered too, since it may be a plan."""

    def __init__(
        self,
        run: Run,
        layout: Layout,
        guides: dict[str, Guide],
        random: np.random.Generator,
        offer: Callable[[list[Entry]], object],
    ) -> None:
        self._run, self._layout, self._guides, self._random = run, layout, guides, random
        self._offer, self._problem, self._turn = offer, layout.problem, -1
        self._is_hard = False
        """Whether the last stage has had trouble finding a plan. Its rounds then go on from the best."""
        self.last_end: list[Lot] = []
        """Where the last guarded round ended."""

    @property
    def leanness(self) -> float:
        return self._is_hard * (FIRST_LEANNESS if self._run.lots is None else LEANNESS)

    def next(self, seconds: float, is_slow: bool) -> list[Lot] | None:
        """In turn a new one, and the best plan. Without that: making nothing, if that is a plan, or the last end."""
        run, has_stages = self._run, bool(self._problem.components)
        self._turn += 1
        if has_stages and (self._turn % 4 == 2 or (is_slow and (self._turn % 2 == 0 or run.lots is None))):
            return self._from_the_last_stage(
                seconds * (FIRST_SHARE if run.lots is None else STAGE_SHARE), is_slow
            )
        if self._turn % 2 == 0:
            return self._offered(lot_for_lot(self._problem, self._turn % 8 > 0 and run.lots is None))
        if run.lots is None and has_stages:
            self._offered([])
        return self.last_end if run.lots is None else run.lots

    def by_stages(self, seconds: float) -> None:
        """For when the whole plant cannot be searched: a round on the last stage, and one on the others for that."""
        run, is_earlier, end = self._run, is_component(self._problem), self._run.seconds + seconds
        self._is_hard, goes_on = True, have_own_lines(self._problem)
        lots = self._from_the_last_stage(STAGE_SHARE * seconds if goes_on else seconds, is_slow=True)
        if lots is None or not goes_on or run.stopped():
            return
        last = [lot for lot in lots if not is_earlier[lot.item]]
        rounds = self._new_rounds(*earlier_stages(self._problem, self._layout.added, last))
        start, left = [lot for lot in lots if is_earlier[lot.item]], min(end - run.seconds, run.remaining)
        if result := rounds.cool(max(SHORTEST_ROUND, left), GUIDED_HEAT, start, PINS[0]):
            self._offered(last + [lot for lot in result.lots if is_earlier[lot.item]])

    def _new_rounds(self, problem: CapacitatedProblem, added: AddedRows) -> Rounds:
        return Rounds(self._run, Layout(problem, added), int(self._random.integers(2**32)), lambda *_: None)

    def _offered(self, lots: list[Lot]) -> list[Lot]:
        self._offer(completed(self._problem, [*lots], loss_kinds(self._problem)))
        return lots

    @cached_property
    def _rounds(self) -> Rounds:
        return self._new_rounds(*last_stage(self._problem, self._layout.added))

    def _from_the_last_stage(self, seconds: float, is_slow: bool) -> list[Lot] | None:
        """A round on that stage alone, and the others lot for lot. None if it fails, and mending would be slow."""
        rounds, best, is_last, start = self._rounds, self._run.lots, ~is_component(self._problem), None
        self._is_hard |= is_slow and best is None
        if self._is_hard and best is not None:
            start = [lot for lot in best if is_last[lot.item]]
        elif (guide := self._guides.get(MEAN)) is not None:
            start = guide._replace(on=guide.on * is_last[:, None]).lots(
                rounds.annealer.layout.problem, self._random
            )
        result = rounds.cool(seconds, GUIDED_HEAT, start, PINS[0], leanness=self.leanness)
        if is_slow and result is None:
            self._is_hard = True
            return None
        lots = result.lots if result else rounds.annealer.present_lots()
        return self._offered(lot_for_lot(self._problem, True, [lot for lot in lots if is_last[lot.item]]))
