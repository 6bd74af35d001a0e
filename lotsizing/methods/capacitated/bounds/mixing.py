"""Cuts from runs being whole: of a least size, of a most size, or in batches.

An item's stock at a period's end has many *floors*, each linear in a count of runs on each line:

- what the runs since some earlier period must have made, less the demand since then;
- the demand up to some later period, less what the runs until then can make.

Cut the stock into layers one lot thick, and each layer into the same bands. What the stock fills of one band in all
layers rises in steps with each count, so it can be rounded, and each band takes the floor that suits it. These are the
mixing inequalities of Günlük and Pochet, with Gomory's rounding for lines whose lots are of another size.
"""

from typing import NamedTuple

import numpy as np

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.covers import Position, from_each_on
from lotsizing.methods.capacitated.bounds.cuts import CutWriter
from models.fields.numbers import Array
from models.rules.batch_size import common_size
from models.rules.lot_limits import run_multiple, run_sizes_by_line
from preprocessing.tolerance import LAST_DIGITS, count_of

BEHIND, AHEAD = 8, 14
"""Periods. From the start of the horizon it looks to its end."""
VIOLATION = 0.005
THINNEST = 1e-3
"""As a share of a layer. A thinner band may be an error of rounding."""


class Floors(NamedTuple):
    """held + `lateness` × late in `period` ≥ `level` + `gain` × counts, where counts = `pattern` @ terms.

    What is spared from the stock's period on counts as late.
    By [item, floor], and `gain` by [line, item, floor]. `period` and `pattern` are the same for all items.
    """

    level: Array
    lateness: Array
    gain: Array
    period: Array
    pattern: Array


class Mixing:
    """For one solution, whose terms have these values."""

    def __init__(self, model: ArcProgram, position: Position, value: dict[str, Array]) -> None:
        self._position, self._value = position, value
        self._due = np.pad(position.demand.cumsum(axis=1), ((0, 0), (1, 0)))
        self._late = np.pad(position.late, ((0, 0), (1, 0)))
        self._spared = np.pad(position.spared.cumsum(axis=1), ((0, 0), (1, 0)))
        self._batch = _common_batch(model) * position.is_all_made
        endless, (self._least, most) = 2 * (self._due[:, -1] + self._batch), run_sizes_by_line(model.problem)
        self._least, self._most = self._least * position.keeps, np.minimum(most, endless)
        binding = self._most * (2 * most < endless)
        layers = np.sort(np.vstack([self._least, binding, endless * (self._batch > 0)]), axis=0)
        new = (np.diff(layers, axis=0, prepend=0) > 0) & (self._due[:, -1] > 0)
        self._items, self._layers = np.nonzero(new)[1], layers[new]
        """Each item with each thickness that is tried for it."""

    def write(self, writer: CutWriter) -> None:
        """The most broken cut on each item's stock at the start, and at each period's end."""
        periods = self._position.demand.shape[1]
        for start in range(periods + 1 if len(self._items) else 0):
            self._write(
                writer, max(0, start - BEHIND), start, min(periods, start + AHEAD) if start else periods
            )

    def _write(self, writer: CutWriter, first: int, start: int, end: int) -> None:
        position, items, floors = self._position, self._items, self._floors(first, start, end)
        terms, values = (
            np.concatenate(
                [table["entries"][:, items, first:end], table["carried"][:, items, start, None]], axis=2
            )
            for table in (writer.numbers, self._value)
        )
        counts = values @ floors.pattern.T
        late = self._late[items[:, None], floors.period + 1] * floors.lateness[items]
        late += (self._spared[items[:, None], floors.period + 1] - self._spared[items, start, None]).clip(0)
        least, weights, used = _mixed(floors.level[items], floors.gain[:, items], counts, late, self._layers)
        size = np.minimum(self._layers, np.maximum(abs(least), abs(weights).sum(axis=2).max(axis=0)))
        short = least + (weights * counts).sum(axis=(0, 2)) - (late * used).sum(axis=1)
        short = (short - position.held[items, start]) / np.where(size > 0, size, np.inf)
        order = np.argsort(-short, kind="stable")
        best = order[np.unique(items[order], return_index=True)[1]]
        best = best[short[best] > VIOLATION]
        items, scale = items[best], 1 / size[best, None]
        rows = position.new_rows(start, items, least[best], scale[:, 0])
        lateness = used[best] * floors.lateness[items] * (floors.period >= 0)
        position.add("late", rows, items, floors.period, lateness * scale)
        ahead = floors.period >= start
        position.add("spared", rows, items, floors.period[ahead], from_each_on(lateness[:, ahead]) * scale)
        writer.add(rows[:, None], terms[:, best], -(weights[:, best] @ floors.pattern) * scale)

    def _floors(self, first: int, start: int, end: int) -> Floors:
        """Their terms are the entries of periods `first` to `end`, and what is carried into `start`."""
        since, until, period = np.arange(first, start), np.arange(start - 1, end), np.arange(first, end)
        goes_on = start < self._position.demand.shape[1]
        ended = [(period >= since[:, None]) & (period < start), np.full((len(since), 1), -float(goes_on))]
        coming = [(period >= start) & (period <= until[:, None]), np.ones((len(until), 1))]
        due, lateness = self._in_batches(until + 1)
        return Floors(
            np.hstack([self._due[:, since], due]) - self._due[:, start, None],
            np.pad(lateness, ((0, 0), (len(since), 0)), constant_values=1.0),
            np.stack([self._least, -self._most], axis=2).repeat([len(since), len(until)], axis=2),
            np.append(since - 1, until),
            np.block([ended, coming]),
        )

    def _in_batches(self, ends: Array) -> tuple[Array, Array]:
        """What is due by these ends, rounded up where that gives more; and what a unit late then stands for."""
        due, late, batch = (
            self._due[:, ends],
            self._late[:, ends],
            np.where(self._batch > 0, self._batch, 1.0)[:, None],
        )
        whole = np.ceil(count_of(due, batch)) * batch
        lateness = batch / np.maximum(due - whole + batch, LAST_DIGITS * batch)
        gains = (
            (self._batch[:, None] > 0) & (whole - lateness * late > due - late) & (lateness < 1 / THINNEST)
        )
        return np.where(gains, whole, due), np.where(gains, lateness, 1.0)


def _common_batch(model: ArcProgram) -> Array:
    """By item, what the sum of its runs on all lines is a whole number of; or 0."""
    lines = model.problem.lines
    batch = common_size(model.problem, [run_multiple(line) for line in lines])
    begun = [model.problem.items.index(line.initial_setup or "") for line in lines if line.run_made]
    return np.where(np.isin(np.arange(len(batch)), begun), 0.0, batch)


def _mixed(level: Array, gain: Array, counts: Array, late: Array, layer: Array) -> tuple[Array, Array, Array]:
    """For each row: the cut's constant, its weights on the counts, and which floors it uses."""
    layer = layer[:, None]
    edges = np.sort(np.column_stack([0 * layer, level % layer, layer]), axis=1)
    bottom, width = edges[:, None, :-1], np.diff(edges)[:, None]
    level, layer, gain = level[:, :, None], layer[:, :, None], gain[..., None]
    filled = np.ceil((level - bottom - width / 2) / layer)
    spare = np.maximum(level - bottom - (filled - 1) * layer, THINNEST * layer)
    whole = np.floor(gain / layer)
    steps = whole + (gain - (whole + 1) * layer + spare).clip(0) / spare
    steps = np.where(gain > 0, steps * (counts[..., None] > 0), np.maximum(steps, -filled.clip(0)))
    worth = width * (filled + (steps * counts[..., None]).sum(axis=0)) - late[:, :, None] * width / spare
    chosen = (worth.argmax(axis=1)[:, None] == np.arange(worth.shape[1])[:, None]) & (worth > 0)
    width = width * (chosen & (width > THINNEST * layer))
    return (width * filled).sum(axis=(1, 2)), (width * steps).sum(axis=3), width.any(axis=2)
