"""Cover rows: what falls due in a span comes from stock, or is late, unless the item is made in time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.cuts import Cuts, CutWriter
from models.fields.numbers import Array
from models.problems.amounts import net_demand, unreplenished
from preprocessing.tolerance import cleared, excess

LONGEST_SPAN = 10


@dataclass
class Position:
    """Stock as the cuts see it: measured from zero, or from the safety level, whose shortfall counts as late."""

    demand: Array
    """None at all for an item that this position leaves out."""
    held_parts: tuple[str, ...]
    held_offset: Array
    """What of the held parts does not count, as each period starts: the level, and opening stock not yet used."""
    late_parts: tuple[str, ...]

    def held(self, value: dict[str, Array], start: int) -> Array:
        """By item, as that period begins in a solution whose terms have these values."""
        held = sum(value[part][:, start - 1] for part in self.held_parts) * bool(start)
        return np.asarray(held - self.held_offset[:, start])

    def late(self, value: dict[str, Array]) -> Array:
        return np.asarray(sum(value[part] for part in self.late_parts))

    def new_rows(
        self, writer: CutWriter, start: int, items: Array, least: Any, scale: Array, holds: Any = True
    ) -> Array:
        """Rows that say, times their scale: held + … ≥ `least`. Those that `holds` leaves out have no stock."""
        rows = writer.new_rows((least + self.held_offset[items, start] * holds) * scale)
        for part in self.held_parts if start else ():
            writer.add(rows, writer.numbers[part][items, start - 1], scale * holds)
        return rows

    def add_late(self, writer: CutWriter, rows: Array, items: Array, periods: Array, weights: Array) -> None:
        for part in self.late_parts:
            writer.add(rows[:, None], writer.numbers[part][items[:, None], periods], weights)

    def open_rows(self, writer: CutWriter, start: int, items: Array, due: Array, scale: Array) -> Array:
        """Rows that say, times their scale: held + late + … ≥ the demand `due` by [row, offset]."""
        rows = self.new_rows(writer, start, items, due.sum(axis=1), scale, due.any(axis=1))
        self.add_late(writer, rows, items, start + np.arange(due.shape[1]), scale[:, None] * (due > 0))
        return rows


def positions(model: ArcProgram) -> list[Position]:
    problem, found = model.problem, []
    guarded = model.shortfall[:, 0] >= 0
    for parts in [(), ("shortfall",)] if guarded.any() else [()]:
        level = problem.safety_stock * guarded * bool(parts)
        net, demand = unreplenished(problem, level), net_demand(problem, level)
        if not parts and (floor := model.program.lower[model.stock]).any():
            # What must be in stock is due as well, and stays made when the floor drops again.
            needed = np.maximum.accumulate(excess(floor, net).clip(0), axis=1)
            net, demand = cleared(net + needed, needed), cleared(np.diff(needed, prepend=0), needed)
        demand = demand * (guarded[:, None] if parts else 1)
        offset = np.column_stack([np.zeros(len(net)), level[:, None] + np.maximum(0.0, net)])
        found.append(Position(demand, ("stock", *parts), offset, ("backlog", *parts)))
    return found


def first_cuts(model: ArcProgram, families: list[Array]) -> Cuts:
    """The rows that an LP is sure to need: start-up covers for each item, and for it as a member of each family."""
    writer, problem = CutWriter(model), model.problem
    position = positions(model)[-1 if (model.shortfall >= 0).all() else 0]
    costs = np.min([np.where(line.allowed, line.setup_cost, np.inf) for line in problem.lines], axis=0)
    _write_covers(writer, model, position, _usual_cycle(model, costs.min(axis=0)), None)
    for members in families:
        cycle = _usual_cycle(model, costs[np.ix_(~members, members)].min())
        _write_covers(writer, model, position, members * np.minimum(cycle, cycle[members].min() + 1), members)
    return writer.cuts()


def _usual_cycle(model: ArcProgram, setup_cost: Array) -> Array:
    """A little more than the periods between two lots, by the economic order quantity."""
    holding = model.problem.holding_cost * model.problem.demand.mean(axis=1)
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
            rows = position.open_rows(writer, start, items, due, scale := 1 / due.sum(axis=1))
            to_come = due[:, ::-1].cumsum(axis=1)[:, ::-1] * scale[:, None]
            if family is None:
                writer.add(rows, writer.numbers["on"][:, items, start], 1.0)
                writer.add(
                    rows[:, None], writer.numbers["entries"][:, items, start + 1 : end], to_come[:, 1:]
                )
            else:
                writer.add_family(rows, to_come, model.on[:, items, 0] >= 0, start, family)
