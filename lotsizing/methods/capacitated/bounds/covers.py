"""Cover rows: what falls due in a span comes from stock, or is late, unless the item is made in time."""

from typing import Any

import numpy as np
from scipy import sparse

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.cuts import Cuts, CutWriter, term_columns
from models.fields.numbers import Array
from models.problems.amounts import gross_demand
from models.problems.requirements import Requirements, requirements
from models.rules.components import Components, is_component
from models.rules.safety_stock import guarded_level
from preprocessing.tolerance import SLIVER, excess

LONGEST_SPAN = 10


class Position:
    """Stock as the cuts see it: by `models.problems.requirements`, from zero or from the safety level.

    `held`, `late` and `spared` have the values of a solution, by item and period. `held` is as the period begins.
    """

    def __init__(
        self, model: ArcProgram, writer: CutWriter, terms: Array, level: Array | None, keeps_all: bool
    ) -> None:
        problem, self._writer = model.problem, writer
        needs = requirements(
            problem, model.program.lower[model.stock], 0.0 if level is None else level, keeps_all
        )
        self.demand = needs.due * (model.made[:, :, :1] >= 0).any(axis=0)
        if level is not None:
            self.demand *= np.array([level[[i for i, _ in own]].any() for own in needs.contents])[:, None]
        self.keeps, self.is_all_made = ~needs.leaks, ~needs.leaks & ~needs.is_spared
        """By item: whether all that is made stays in its echelon; and whether nothing is spared either."""
        within, arriving = _echelons(needs, self.demand.sum(axis=1) > 0)
        short = ["shortfall"] * (level is not None)
        inflows = [flow.name for flow in problem.flows if flow.sign > 0]
        outflows = [
            flow.name for flow in problem.flows if flow.sign < 0 and flow != Components.flow
        ] * keeps_all

        def total(*parts: str) -> Any:
            return _sum_of([writer.numbers[part] for part in parts], self.demand.size, len(terms))

        held = total("stock", *short)
        if outflows:
            held += sparse.kron(sparse.identity(problem.n_items), np.tri(problem.n_periods)) @ total(
                *outflows
            )
        sums = {
            "held": within @ held,
            "late": within @ total("backlog", *short),
            "spared": arriving @ total(*inflows),
        }
        self._numbers = {name: writer.new_sums(own).reshape(self.demand.shape) for name, own in sums.items()}
        values = {name: (own @ terms).reshape(self.demand.shape) for name, own in sums.items()}
        values["most"] = (sums["held"] @ np.append(model.program.upper, 0.0)[term_columns(model)]).reshape(
            self.demand.shape
        )
        self.offset = np.column_stack(
            [-needs.head_start, (within @ needs.offset.ravel()).reshape(self.demand.shape)]
        )
        self.held, self._most_held = (
            np.pad(values[name], ((0, 0), (1, 0))) - self.offset for name in ("held", "most")
        )
        self._problem = problem
        self.late, self.spared = values["late"], values["spared"]

    def beyond_stock(self, start: int, span: int) -> Array:
        """By item and offset, demand that no stock from before `start` can serve: it is too little, or too old."""
        problem, window = self._problem, slice(start, start + span)
        due, demand = self.demand[:, window].cumsum(axis=1), self.demand[:, window]
        beyond = excess(due, self._most_held[:, start, None], SLIVER)
        is_old = (np.arange(span) >= problem.shelf_life[:, None]) & ~is_component(problem)[:, None]
        is_old &= problem.receipts[:, window].cumsum(axis=1) == 0
        return np.minimum(demand, np.maximum(beyond, problem.demand[:, window] * is_old))

    def new_rows(self, start: int, items: Array, least: Any, scale: Array) -> Array:
        """Rows that say, times their scale: held + … ≥ `least`."""
        rows = self._writer.new_rows((least + self.offset[items, start]) * scale)
        self._add_held(rows, start, items, scale)
        return rows

    def _add_held(self, rows: Array, start: int, items: Array, weights: Array) -> None:
        if start:
            self._writer.add(rows, self._numbers["held"][items, start - 1], weights)

    def add(self, name: str, rows: Array, items: Array, periods: Array, weights: Array) -> None:
        """What is late or spared, with `weights` by row and period."""
        self._writer.add(rows[:, None], self._numbers[name][items[:, None], periods], weights)

    def open_rows(self, start: int, items: Array, due: Array, scale: Array, holds: bool = True) -> Array:
        """Rows that say, times their scale: held + late + spared + … ≥ the demand `due` by [row, offset]."""
        held = scale * (due.any(axis=1) & holds)
        rows = self._writer.new_rows(due.sum(axis=1) * scale + self.offset[items, start] * held)
        self.add_supplies(rows, start, items, due, scale, held)
        return rows

    def add_supplies(
        self, rows: Array, start: int, items: Array, due: Array, scale: Array, held: Array
    ) -> None:
        """The terms of `open_rows`. What is `held` has its own scale, and the rows must allow for its `offset`."""
        self._add_held(rows, start, items, held)
        periods = start + np.arange(due.shape[1])
        self.add("late", rows, items, periods, scale[:, None] * (due > 0))
        self.add("spared", rows, items, periods, scale[:, None] * (from_each_on(due) > 0))


def positions(model: ArcProgram, writer: CutWriter, terms: Array) -> list[Position]:
    """For a solution whose terms have these values."""
    kinds: list[tuple[Array | None, bool]] = [(None, True)]
    kinds += [(None, False)] * bool(requirements(model.problem).leaks.any())
    kinds += [(guarded_level(model.problem), True)] * bool((model.shortfall >= 0).any())
    return [Position(model, writer, terms, *kind) for kind in kinds]


def from_each_on(amounts: Array) -> Array:
    return amounts[..., ::-1].cumsum(axis=-1)[..., ::-1]


def _echelons(needs: Requirements, wanted: Array) -> tuple[Any, Any]:
    """From items and periods to echelons and periods: for what is there as one ends, and for what comes in it."""
    (size, periods), time = needs.due.shape, np.arange(needs.due.shape[1])
    found = [(i, *key, amount) for i in np.flatnonzero(wanted) for key, amount in needs.contents[i].items()]
    echelon, item, lag, amount = np.array(found, dtype=float).reshape(-1, 4).T[:, :, None]

    def matrix(own: Array, theirs: Array) -> Any:
        rows, columns, amounts = np.broadcast_arrays(echelon * periods + own, item * periods + theirs, amount)
        places = (rows.ravel().astype(int), columns.ravel().astype(int))
        return sparse.csr_matrix((amounts.ravel(), places), shape=(size * periods,) * 2)

    return matrix(time, (time + lag).clip(max=periods - 1)), matrix((time - lag).clip(0), time)


def _sum_of(parts: list[Array], size: int, width: int) -> Any:
    """A row for each item and period, that adds up its terms of these numbers."""
    places = np.tile(np.arange(size), len(parts)), np.ravel(parts).astype(int)
    return sparse.csr_matrix((np.ones(size * len(parts)), places), shape=(size, width))


def first_cuts(model: ArcProgram, families: list[Array]) -> Cuts:
    """The rows that an LP is sure to need: start-up covers for each item, and for it as a member of each family."""
    writer, problem = CutWriter(model), model.problem
    position = positions(model, writer, np.zeros(len(term_columns(model))))[
        -1 if (model.shortfall >= 0).all() else 0
    ]
    costs = np.min([np.where(line.allowed, line.setup_cost, np.inf) for line in problem.lines], axis=0)
    _write_covers(writer, model, position, _usual_cycle(model, costs.min(axis=0)), None)
    for members in families:
        cycle = _usual_cycle(model, costs[np.ix_(~members, members)].min())
        _write_covers(writer, model, position, members * np.minimum(cycle, cycle[members].min() + 1), members)
    return writer.cuts()


def _usual_cycle(model: ArcProgram, setup_cost: Array) -> Array:
    """A little more than the periods between two lots, by the economic order quantity."""
    holding = model.problem.holding_cost * gross_demand(model.problem).mean(axis=1)
    cycle = np.sqrt(2 * np.minimum(setup_cost, 1e30) / np.maximum(holding, 1e-30))
    return np.asarray(np.ceil(cycle + 1.5).clip(2, LONGEST_SPAN))


def _write_covers(
    writer: CutWriter, model: ArcProgram, position: Position, spans: Array, family: Array | None
) -> None:
    periods = model.problem.n_periods
    for start in range(periods):
        for end in range(start + 1, min(periods, start + int(spans.max())) + 1):
            items = np.flatnonzero((position.demand[:, end - 1] > 0) & (spans >= end - start))
            due = position.demand[items, start:end]
            rows = position.open_rows(start, items, due, scale := 1 / due.sum(axis=1))
            to_come = from_each_on(due) * scale[:, None]
            if family is None:
                writer.add(rows, writer.numbers["on"][:, items, start], 1.0)
                writer.add(
                    rows[:, None], writer.numbers["entries"][:, items, start + 1 : end], to_come[:, 1:]
                )
            else:
                writer.add_family(rows, to_come, model.on[:, items, 0] >= 0, start, family)
