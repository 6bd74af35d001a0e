"""Cover rows: what falls due in a span comes from stock, or is late, unless the item is made in time."""

from dataclasses import dataclass

import numpy as np

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.cuts import Cuts, CutWriter
from models.fields.numbers import Array
from models.problems.amounts import net_demand, opening_left, unreplenished
from models.rules.lot_limits import run_sizes
from preprocessing.tolerance import cleared, excess

LONGEST_SPAN = 10


@dataclass
class Position:
    """Stock as the cuts see it: measured from zero, or from the safety level, whose shortfall counts as late."""

    demand: Array
    held_parts: tuple[str, ...]
    held_offset: Array
    """What of the held parts does not count, as each period starts: the level, and opening stock not yet used."""
    late_parts: tuple[str, ...]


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
        offset = np.column_stack([np.zeros(len(net)), level[:, None] + np.maximum(0.0, net[:, :-1])])
        found.append(Position(demand, ("stock", *parts), offset, ("backlog", *parts)))
    return found


def open_rows(
    writer: CutWriter, position: Position, start: int, items: Array, due: Array
) -> tuple[Array, Array]:
    """Rows that say: held + late + … ≥ the demand `due` by [row, offset]. Returns them and their scale."""
    scale = 1 / due.sum(axis=1)
    rows = writer.new_rows(1 + position.held_offset[items, start] * scale)
    for part in position.held_parts if start else ():
        writer.add(rows, writer.numbers[part][items, start - 1], scale)
    for part in position.late_parts:
        terms = writer.numbers[part][items, start : start + due.shape[1]]
        writer.add(rows[:, None], terms, scale[:, None] * (due > 0))
    return rows, scale


def first_cuts(model: ArcProgram, families: list[Array]) -> Cuts:
    """The rows that an LP is sure to need: start-up covers for each item, and for it as a member of each family."""
    writer, problem = CutWriter(model), model.problem
    position = positions(model)[-1 if (model.shortfall >= 0).all() else 0]
    costs = np.min([np.where(line.allowed, line.setup_cost, np.inf) for line in problem.lines], axis=0)
    _write_covers(writer, model, position, _usual_cycle(model, costs.min(axis=0)), None)
    for members in families:
        cycle = _usual_cycle(model, costs[np.ix_(~members, members)].min())
        _write_covers(writer, model, position, members * np.minimum(cycle, cycle[members].min() + 1), members)
    _write_forced_stock(writer, model)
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
            rows, scale = open_rows(writer, position, start, items, due)
            to_come = due[:, ::-1].cumsum(axis=1)[:, ::-1] * scale[:, None]
            if family is None:
                writer.add(rows, writer.numbers["on"][:, items, start], 1.0)
                writer.add(
                    rows[:, None], writer.numbers["entries"][:, items, start + 1 : end], to_come[:, 1:]
                )
            else:
                writer.add_family(rows, to_come, model.on[:, items, 0] >= 0, start, family)


def _write_forced_stock(writer: CutWriter, model: ArcProgram) -> None:
    """What a minimum lot makes beyond the demand since its start is in stock, or still to be made (Constantino)."""
    problem, numbers, demand = model.problem, writer.numbers, net_demand(model.problem)
    least = np.array([run_sizes(line)[0] * line.runs for line in problem.lines])
    left = opening_left(problem)
    for end in range(problem.n_periods):
        surplus = excess(least[:, :, None], demand[:, end::-1].cumsum(axis=1)[:, ::-1])
        items = np.flatnonzero(surplus.any(axis=(0, 2)))
        surplus, scale = surplus[:, items], 1 / least.max(axis=0)[items]
        rows = writer.new_rows(left[items, end] * scale)
        writer.add(rows, numbers["stock"][items, end], scale)
        writer.add(rows, numbers["run_owes"][:, items, end + 1], scale)
        writer.add(
            rows[:, None], numbers["backlog"][items, :end], scale[:, None] * surplus[:, :, 1:].any(axis=0)
        )
        writer.add(rows[:, None], numbers["entries"][:, items, : end + 1], -surplus * scale[:, None])
