"""Finding the cuts that a fractional solution breaks.

- Connectivity: an item is on only as far as the line reaches it from the period's first item.
- Reach covers: what falls due in a span comes from stock, or is late, as far as no line reaches the item in
  time. These are start-up cover rows, in which a changeover counts only if it leads in from outside the cut.
- Forced lots: the same without stock, for demand that a ceiling or a shelf life keeps stock from serving.
- The (l, S) inequalities of Barany, Van Roy and Wolsey, in which a period's production stands for its setup.
- Drawn covers: what a parent can make in a period needs its component's setup, or stock of that.
- Those of `run_cuts`, `mixing` and `crowding`.
"""

from itertools import product

import numpy as np

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.covers import Position, from_each_on, positions
from lotsizing.methods.capacitated.bounds.crowding import Crowding
from lotsizing.methods.capacitated.bounds.cuts import Cuts, CutWriter, term_columns
from lotsizing.methods.capacitated.bounds.mixing import Mixing
from lotsizing.methods.capacitated.bounds.reach import graph_of, reach_from
from lotsizing.methods.capacitated.bounds.run_cuts import RunCuts
from models.fields.numbers import Array
from models.problems.amounts import times_in
from models.rules.components import Use, uses

SPAN = 8
VIOLATION = 0.01


class Separator:
    """One round of cuts for one solution. `arcs` and `flow` are the LP's changeovers and their values.

    Flows under `trace` count as none, which keeps the cuts of a rough solution small.
    """

    def __init__(self, model: ArcProgram, values: Array, arcs: Array, flow: Array, trace: float) -> None:
        self.model, self.writer = model, CutWriter(model)
        terms = np.append(values, 0.0)[term_columns(model)]
        self.value = {part: terms[numbers] for part, numbers in self.writer.numbers.items()}
        self.runs = model.on[:, :, 0] >= 0
        self.positions = positions(model, self.writer, terms)
        startups = np.append(values, 0.0)[model.startups]
        self._paths = [
            (arcs[arcs[:, 0] == line, 1:], flow[arcs[:, 0] == line], own) for line, own in enumerate(startups)
        ]
        self.graphs = [
            graph_of(*path, self.value["carried"][line], self.value["makes"][line], trace)
            for line, path in enumerate(self._paths)
        ]

    def cuts(self, sets: list[Array]) -> Cuts:
        """`sets` are by line, for `crowding`."""
        stock_positions, periods = self.positions, self.model.problem.n_periods
        runs = RunCuts(self.model, self.writer, self.value)
        for period in range(periods):
            reached, sides = self._reach(period)
            self._connectivity(period, reached, sides)
            runs.made(period)
            for position in stock_positions:
                self._covers(position, period, reached, sides)
                self._forced_lots(position, period, reached, sides)
                self._lot_covers(position, period)
                runs.surplus(position, period)
                runs.staying(position, period)
        for position in stock_positions:
            Mixing(self.model, position, self.value).write(self.writer)
        for line, path in enumerate(self._paths):
            crowding = Crowding(self.model, line, sets[line], self.value, *path)
            for position, period in product(stock_positions, range(periods)):
                crowding.write(self.writer, position, period + 1)
        for use in uses(self.model.problem):
            self._drawn_covers(use)
        return self.writer.cuts()

    def _reach(self, start: int) -> tuple[Array, Array]:
        (lines, size), span = self.runs.shape, min(SPAN, self.model.problem.n_periods - start)
        reached, sides = (
            np.zeros((lines, size, span)),
            np.zeros((lines, size, span, span, size + 1), dtype=bool),
        )
        for line, graph in enumerate(self.graphs):
            reach_from(graph, start, np.flatnonzero(self.runs[line]).copy(), reached[line], sides[line])
        return reached, sides[..., :size]

    def _connectivity(self, start: int, reached: Array, sides: Array) -> None:
        missing = np.minimum(self.value["on"], self.value["makes"])[:, :, start] - reached[:, :, 0]
        for line in np.flatnonzero(missing.max(axis=1) > VIOLATION).tolist():
            items = np.argsort(-missing[line], kind="stable")[: (missing[line] > VIOLATION).sum()]
            items = items[
                np.unique(np.packbits(sides[line, items, 0, 0], axis=1), axis=0, return_index=True)[1]
            ]
            rows = self.writer.new_rows(np.zeros(len(items)))
            self.writer.add(rows, self.writer.numbers["on"][line, items, start], -1.0)
            self.writer.add_reach(rows, np.ones(len(items)), items, line, start, sides[line, items, 0, :1])

    def _supplies(self, position: Position, start: int, span: int) -> tuple[Array, Array]:
        """By item and offset: what is held at the start and spared since, and what is late."""
        window = slice(start, start + span)
        return position.held[:, start, None] + position.spared[:, window].cumsum(axis=1), position.late[
            :, window
        ]

    def _covers(self, position: Position, start: int, reached: Array, sides: Array) -> None:
        """Per item, the most broken row among those that count all lines by their reach, or only one."""
        lines = len(self.graphs)
        choices = (
            np.ones((1, lines), dtype=bool) if lines == 1 else np.vstack([np.ones(lines), np.eye(lines)]) > 0
        )
        found = [self._most_broken(position, start, reached, choice) for choice in choices]
        shorts, dues, as_mades = (np.array(part) for part in zip(*found, strict=True))
        items = np.flatnonzero(shorts.max(axis=0) > 0)
        choice = shorts.argmax(axis=0)[items]
        due, as_made = dues[choice, items], as_mades[choice, :, items]
        rows = position.open_rows(start, items, due, scale := 1 / due.sum(axis=1))
        window = from_each_on(due) > 0
        for line in range(lines):
            made = self.writer.numbers["made"][line, items, start : start + due.shape[1]]
            self.writer.add(rows[:, None], made, (as_made[:, line] * scale)[:, None] * window)
            by_reach = (due > 0) & (~as_made[:, line] & self.runs[line, items])[:, None]
            for offset in np.flatnonzero(by_reach.any(axis=0)):
                k = np.flatnonzero(by_reach[:, offset])
                side = sides[line, items[k], offset, : offset + 1]
                self.writer.add_reach(rows[k], due[k, offset] * scale[k], items[k], line, start, side)

    def _forced_lots(self, position: Position, start: int, reached: Array, sides: Array) -> None:
        span = reached.shape[2]
        demand, window = position.beyond_stock(start, span), slice(start, start + span)
        excused = position.late[:, window] + position.spared[:, window].cumsum(axis=1)
        short = 1 - reached.sum(axis=0) - times_in(excused, demand)
        items = np.flatnonzero(short.max(axis=1) > VIOLATION)
        last = short.argmax(axis=1)[items]
        due = demand[items] * (np.arange(span) == last[:, None])
        rows = position.open_rows(start, items, due, 1 / due.sum(axis=1), holds=False)
        for line, offset in product(range(len(self.graphs)), np.unique(last).tolist()):
            k = np.flatnonzero((last == offset) & self.runs[line, items])
            side = sides[line, items[k], offset, : offset + 1]
            self.writer.add_reach(rows[k], np.ones(len(k)), items[k], line, start, side)

    def _most_broken(
        self, position: Position, start: int, reached: Array, counted: Array
    ) -> tuple[Array, ...]:
        """Per item: by how much its row is broken, the demand that the row covers, and which lines count as made.

        A line counts by what it makes if it is not `counted` by its reach, or if it makes less than that.
        """
        span, items = reached.shape[2], np.arange(reached.shape[1])
        held, late = self._supplies(position, start, span)
        demand = position.demand[:, start : start + span]
        due = _gathered(demand, 1 - reached[counted].sum(axis=0) - VIOLATION, late)
        made = self.value["made"][:, :, start : start + span].cumsum(axis=2)
        by_reach = np.where(counted[:, None, None], (reached * due).cumsum(axis=2), np.inf)
        short = (due - late * (due > 0)).cumsum(axis=1) - np.minimum(by_reach, made).sum(axis=0) - held
        short = np.where(due > 0, short - VIOLATION * due.cumsum(axis=1), 0.0)
        last = short.argmax(axis=1)
        as_made = made[:, items, last] < 0.999 * by_reach[:, items, last]
        return short[items, last], due * (np.arange(span) <= last[:, None]), as_made

    def _drawn_covers(self, use: Use) -> None:
        """The rows are by the period in which the component is drawn, in shares of the most that the parent makes."""
        model, problem = self.model, self.model.problem
        most = np.append(model.program.upper, 0.0)[model.made[:, use.parent, use.lead :]].sum(axis=0)
        periods = np.flatnonzero((most > 0) & np.isfinite(most))
        scale, opening = 1 / most[periods], max(0.0, problem.initial_stock[use.component])
        least = -(problem.receipts[use.component, periods] + opening * (periods == 0)) * scale / use.quantity
        parts = [
            ("made", np.s_[:, use.parent, periods + use.lead], -scale),
            ("makes", np.s_[:, use.component, periods], np.ones(len(periods))),
            ("stock", np.s_[None, use.component, periods - 1], scale / use.quantity * (periods > 0)),
        ]
        has = sum((self.value[part][own] * weights).sum(axis=0) for part, own, weights in parts)
        broken = has < least - VIOLATION
        rows = self.writer.new_rows(least[broken])
        for part, own, weights in parts:
            self.writer.add(rows, self.writer.numbers[part][own][:, broken], weights[broken])

    def _lot_covers(self, position: Position, start: int) -> None:
        span = min(SPAN, self.model.problem.n_periods - start)
        held, late = self._supplies(position, start, span)
        demand, window = position.demand[:, start : start + span], slice(start, start + span)
        # to_come[i, l, u]: the demand from offset u to offset l
        to_come = from_each_on(demand[:, None, :] * np.tri(span))
        by_setup = to_come * self.value["makes"][:, :, None, window]
        made = self.value["made"][:, :, None, window] * (to_come > 0)
        short = to_come[:, :, 0] - np.minimum(by_setup, made).sum(axis=(0, 3)) - held
        short -= (late * (demand > 0)).cumsum(axis=1)
        short = np.where(demand > 0, short / np.where(demand > 0, to_come[:, :, 0], 1.0), 0.0)
        items = np.flatnonzero(short.max(axis=1) > VIOLATION)
        last = short.argmax(axis=1)[items]
        as_made = made[:, items, last] < 0.999 * by_setup[:, items, last]
        switched_off = (self.value["on"] - self.value["makes"])[:, items, window] > VIOLATION
        mixed = (as_made | switched_off).any(axis=(0, 2))  # the others are no stronger than a reach cover
        items, last, as_made = items[mixed], last[mixed], as_made[:, mixed]
        due = demand[items] * (np.arange(span) <= last[:, None])
        rows = position.open_rows(start, items, due, scale := 1 / due.sum(axis=1))
        numbers = self.writer.numbers
        self.writer.add(rows[:, None], numbers["made"][:, items, window], as_made * scale[:, None])
        self.writer.add(
            rows[:, None],
            numbers["makes"][:, items, window],
            ~as_made * to_come[items, last] * scale[:, None],
        )


def _gathered(demand: Array, unreached: Array, late: Array) -> Array:
    """The demand that a row counts. Each may count at a later offset, with others, so that fewer `late` are in the row.

    All are by [item, offset].
    """
    if not (late > 0).any():
        return np.asarray(demand * (unreached > 0))
    (size, span), items = demand.shape, np.arange(len(demand))
    total = np.pad(demand.cumsum(axis=1), ((0, 0), (1, 0)))
    best, since = np.zeros((size, span + 1)), np.zeros((size, span + 1), dtype=int)
    for end in range(1, span + 1):
        gains = best[:, :end] + (total[:, end, None] - total[:, :end]) * unreached[:, end - 1, None]
        since[:, end] = end - 1 - gains[:, ::-1].argmax(axis=1)
        best[:, end] = gains.max(axis=1) - late[:, end - 1]
    due, end = np.zeros((size, span + 1)), best.argmax(axis=1)
    while end.any():
        due[items, end] = total[items, end] - total[items, since[items, end]]
        end = since[items, end]
    return due[:, 1:]
