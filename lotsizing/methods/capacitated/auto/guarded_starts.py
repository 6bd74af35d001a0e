"""Starts for guarded rounds, which do best from a plan that keeps the rules of stock already."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lotsizing.checking.losses import completed
from lotsizing.methods.capacitated.auto.heats import GUIDED_HEAT, REFINING_HEAT
from lotsizing.methods.capacitated.auto.priced_bound import MEAN
from lotsizing.methods.capacitated.auto.race import PINS
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.last_stage import last_stage
from lotsizing.methods.capacitated.lot_for_lot import lot_for_lot
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import Rounds
from lotsizing.solving.run import Run
from models.lots import Entry, Lot
from models.problems.plan import loss_kinds
from models.rules.components import is_component

STAGE_SHARE, HARD_SHARE = 0.7, 0.95
"""What the round on the last stage takes of the guarded round's time; and once such a round has failed."""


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
        self.last_end: list[Lot] = []
        """Where the last guarded round ended."""

    def next(self, seconds: float, is_slow: bool) -> list[Lot] | None:
        """In turn a new one, and the best plan. Without that: making nothing, if that is a plan, or the last end."""
        run, has_stages = self._run, bool(self._problem.components)
        self._turn += 1
        if has_stages and (self._turn % 4 == 2 or (is_slow and (self._turn % 2 == 0 or run.lots is None))):
            return self._from_the_last_stage(
                seconds * (HARD_SHARE if self._is_hard else STAGE_SHARE), is_slow
            )
        if self._turn % 2 == 0:
            return self._offered(lot_for_lot(self._problem, self._turn % 8 > 0 and run.lots is None))
        if run.lots is None and has_stages:
            self._offered([])
        return self.last_end if run.lots is None else run.lots

    def _offered(self, lots: list[Lot]) -> list[Lot]:
        self._offer(completed(self._problem, [*lots], loss_kinds(self._problem)))
        return lots

    @cached_property
    def _rounds(self) -> Rounds:
        layout = Layout(*last_stage(self._problem, self._layout.added))
        return Rounds(self._run, layout, int(self._random.integers(2**32)), lambda *_: None)

    def _from_the_last_stage(self, seconds: float, is_slow: bool) -> list[Lot] | None:
        """A round on that stage alone, and the others lot for lot. None if it fails, and mending would be slow."""
        rounds, is_last, start = self._rounds, ~is_component(self._problem), None
        if (guide := self._guides.get(MEAN)) is not None:
            start = guide._replace(on=guide.on * is_last[:, None]).lots(
                rounds.annealer.layout.problem, self._random
            )
        result = rounds.cool(seconds, REFINING_HEAT if self._is_hard else GUIDED_HEAT, start, PINS[0])
        if is_slow and result is None:
            self._is_hard = True
            return None
        lots = result.lots if result else rounds.annealer.present_lots()
        return self._offered(lot_for_lot(self._problem, True, [lot for lot in lots if is_last[lot.item]]))
