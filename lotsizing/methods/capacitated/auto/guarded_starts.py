"""Starts for guarded rounds, which do best from a plan that keeps the rules of stock already."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lotsizing.checking.losses import completed
from lotsizing.methods.capacitated.added_rows import AddedRows
from lotsizing.methods.capacitated.auto.heats import GUIDED_HEAT, REFINING_HEAT
from lotsizing.methods.capacitated.auto.priced_bound import MEAN
from lotsizing.methods.capacitated.auto.race import PINS
from lotsizing.methods.capacitated.guide import Guide
from lotsizing.methods.capacitated.last_stage import last_stage
from lotsizing.methods.capacitated.lean import lean
from lotsizing.methods.capacitated.lot_for_lot import lot_for_lot
from lotsizing.methods.capacitated.search.layout import Layout
from lotsizing.methods.capacitated.search.rounds import Rounds
from lotsizing.solving.run import Run
from models.lots import Entry, Lot
from models.problems.capacitated import CapacitatedProblem
from models.problems.plan import loss_kinds
from models.rules.components import is_component

STAGE_SHARE, LEAN_SHARE = 0.7, 0.5
"""What a round on the last stage takes of the guarded round's time; and a lean one."""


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

    def next(self, seconds: float, is_slow: bool) -> list[Lot] | None:
        """In turn a new one, and the best plan. Without that: making nothing, if that is a plan, or the last end."""
        run, has_stages = self._run, bool(self._problem.components)
        self._turn += 1
        if has_stages and is_slow and run.lots is None:
            return self._first_plan(seconds)
        if has_stages and self._turn % (2 if is_slow else 4) == (0 if is_slow else 2):
            return self._from_the_last_stage(self._alone, STAGE_SHARE * seconds, is_slow)
        if self._turn % 2 == 0:
            return self._offered(lot_for_lot(self._problem, self._turn % 8 > 0 and run.lots is None))
        if run.lots is None and has_stages:
            self._offered([])
        return self.last_end if run.lots is None else run.lots

    def _offered(self, lots: list[Lot]) -> list[Lot]:
        self._offer(completed(self._problem, [*lots], loss_kinds(self._problem)))
        return lots

    def _rounds(self, layout: Layout) -> Rounds:
        return Rounds(self._run, layout, int(self._random.integers(2**32)), lambda *_: None)

    @cached_property
    def _last_stage(self) -> tuple[CapacitatedProblem, AddedRows]:
        return last_stage(self._problem, self._layout.added)

    @cached_property
    def _alone(self) -> Rounds:
        return self._rounds(Layout(*self._last_stage))

    @cached_property
    def _lean_alone(self) -> Rounds:
        problem, added = self._last_stage
        return self._rounds(Layout(lean(problem), added))

    @cached_property
    def _lean_whole(self) -> Rounds:
        return self._rounds(Layout(lean(self._problem), self._layout.added, self._layout.prune))

    def _first_plan(self, seconds: float) -> list[Lot] | None:
        """Where moves are slow, both the start and its mending are lean."""
        start = self._from_the_last_stage(self._lean_alone, LEAN_SHARE * seconds, must_hold=True)
        if start is not None and self._run.lots is None and not self._run.stopped():
            if result := self._lean_whole.cool(
                (1 - LEAN_SHARE) * seconds, REFINING_HEAT, start, guarded=True
            ):
                self._offered(result.lots)
        return self._run.lots

    def _from_the_last_stage(self, rounds: Rounds, seconds: float, must_hold: bool) -> list[Lot] | None:
        """A round on that stage alone, and the others lot for lot. If one that must hold fails, None."""
        is_last, start = ~is_component(self._problem), None
        if self._is_hard and self._run.lots is not None:
            start = [lot for lot in self._run.lots if is_last[lot.item]]
        elif (guide := self._guides.get(MEAN)) is not None:
            start = guide._replace(on=guide.on * is_last[:, None]).lots(self._last_stage[0], self._random)
        result = rounds.cool(seconds, GUIDED_HEAT, start, PINS[0])
        self._is_hard |= must_hold and (result is None or self._run.lots is None)
        if must_hold and result is None:
            return None
        lots = result.lots if result else rounds.annealer.present_lots()
        return self._offered(lot_for_lot(self._problem, True, [lot for lot in lots if is_last[lot.item]]))
