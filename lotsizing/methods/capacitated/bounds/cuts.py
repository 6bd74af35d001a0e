"""Cuts in the problem's own terms, so that they can be written into any arc model, whichever arcs it has."""

from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise, starmap
from typing import Any, Self

import numpy as np
from scipy import sparse

from lotsizing.methods.capacitated.arc_program import ArcProgram
from lotsizing.methods.capacitated.bounds.first_order import Factored
from lotsizing.methods.capacitated.terms import OF_THE_PLANT
from models.fields.numbers import Array
from models.problems.line import Line

PARTS = ("made", "on", "makes", "entries", "carried", "idle", *OF_THE_PLANT)


def term_columns(model: ArcProgram) -> Array:
    """The model's column of each term. Terms are numbered through the index arrays of PARTS in turn."""
    return np.concatenate([model.table(part).ravel() for part in PARTS])


def term_numbers(model: ArcProgram) -> dict[str, Array]:
    """Each part's term numbers, in the shape of its index array."""
    numbers, start = {}, 0
    for part in PARTS:
        columns = model.table(part)
        numbers[part] = start + np.arange(columns.size).reshape(columns.shape)
        start += columns.size
    return numbers


@dataclass(frozen=True)
class Cuts:
    """Rows of the form terms + crossings ≥ lower.

    Crossing c counts, `weight[c]` times in row `row[c]`, the changeovers and start-ups that enter the set of items
    `inside[c]` in `cell[c]`, which is line × periods + period. One that is `timed` counts instead the time of all those
    that begin or end in the set.
    """

    terms: Any
    lower: Array
    row: Array
    weight: Array
    cell: Array
    inside: Array
    timed: Array

    @classmethod
    def none(cls, model: ArcProgram) -> Self:
        whole, inside = np.zeros(0, np.int64), np.zeros((0, model.problem.n_items), dtype=bool)
        terms = sparse.csr_matrix((0, len(term_columns(model))))
        return cls(terms, np.zeros(0), whole, np.zeros(0), whole, inside, whole.astype(bool))

    def __len__(self) -> int:
        return len(self.lower)

    def __add__(self, other: "Cuts") -> "Cuts":
        joined = {
            field.name: (getattr(self, field.name), getattr(other, field.name)) for field in fields(self)
        }
        terms = sparse.vstack(joined.pop("terms"), format="csr")
        joined["row"] = (self.row, other.row + len(self))
        return Cuts(terms, **{name: np.concatenate(pair) for name, pair in joined.items()})

    def only(self, kept: Array) -> "Cuts":
        own, renumbered = kept[self.row], kept.cumsum() - 1
        crossings = (part[own] for part in (self.weight, self.cell, self.inside, self.timed))
        return Cuts(self.terms[kept], self.lower[kept], renumbered[self.row[own]], *crossings)

    @cached_property
    def sets(self) -> tuple[Array, Array, Array, Array]:
        """The cell, items and kind of each distinct crossing, in the order of cells; and which of them each one is."""
        cells = self.cell.astype(">u4").view(np.uint8).reshape(-1, 4)
        keys = np.column_stack([cells, self.timed, np.packbits(self.inside, axis=1)])
        keys = np.ascontiguousarray(keys).view(f"V{keys.shape[1]}").ravel()
        _, first, same = np.unique(keys, return_index=True, return_inverse=True)
        return self.cell[first], self.inside[first], self.timed[first], same

    def factored(self, model: ArcProgram, arcs: Array, arc_columns: Array, width: int) -> Factored:
        """The rows over `width` columns. Each arc is (line, period, from, to); a sum is one distinct crossing."""
        columns = term_columns(model)[self.terms.indices]
        direct = sparse.csr_matrix(
            (self.terms.data * (columns >= 0), columns.clip(0), self.terms.indptr.copy()),
            shape=(len(self), width),
        )
        direct.eliminate_zeros()
        sums = self._crossings(model, arcs, arc_columns, width)
        by_sums = sparse.csr_matrix((self.weight, (self.row, self.sets[-1])), (len(self), sums.shape[0]))
        return Factored(direct, by_sums, sums)

    def _crossings(self, model: ArcProgram, arcs: Array, arc_columns: Array, width: int) -> Any:
        (cells, inside, timed, _), periods = self.sets, model.problem.n_periods
        times, startup_times = map(np.array, zip(*map(counted_times, model.problem.lines), strict=True))
        line, period = divmod(cells, periods)
        startups = model.startups[line, :, period]
        weights = inside * (startups >= 0) * np.where(timed[:, None], startup_times[line], 1.0)
        k, item = np.nonzero(weights)
        entries, arc_cells = [(weights[k, item], k, startups[k, item])], arcs[:, 0] * periods + arcs[:, 1]
        for cell, own in by_cell(cells):
            here = np.flatnonzero(arc_cells == cell)
            source, target = arcs[here, 2:].T
            leaves, ends = inside[own][:, source], inside[own][:, target]
            k, arc = np.nonzero(np.where(timed[own, None], ends | leaves, ends > leaves))
            weights = np.where(timed[own][k], times[cell // periods, source, target][arc], 1.0)
            entries.append((weights, own.start + k, arc_columns[here[arc]]))
        weights, *places = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csr_matrix((weights, tuple(places)), shape=(len(cells), width))

    def add_paid(self, model: ArcProgram, duals: Array, paid: Array) -> None:
        """What the rows' duals pay for each changeover, to `paid` by [line, period, from, to]."""
        *distinct, same = self.sets
        weight = np.bincount(same, self.weight * duals[self.row], len(distinct[0]))
        cells, inside, timed, weight = (part[weight != 0] for part in (*distinct, weight))
        times = [counted_times(line)[0] for line in model.problem.lines]
        for cell, own in by_cell(cells):
            line, period = divmod(cell, paid.shape[1])
            outside, by_time = ~inside[own], weight[own] * timed[own]
            paid[line, period] += (outside.T * (weight[own] - by_time)) @ inside[own]
            if by_time.any():
                paid[line, period] += times[line] * (by_time.sum() - (outside.T * by_time) @ outside)

    def in_model(self, model: ArcProgram) -> Any:
        """The rows as a matrix over the model's columns."""
        rows = self.factored(model, model.arcs, model.arc_columns, len(model.program.cost))
        matrix = (rows.direct + rows.by_sums @ rows.sums).tocsr()
        matrix.sum_duplicates()  # scipy 1.13.0 keeps them, and HiGHS refuses them
        return matrix


def counted_times(line: Line) -> tuple[Array, Array]:
    """Of changeovers and of start-ups: the time that surely falls in their own period."""
    return np.where(line.allowed & ~line.early_hours.any(), line.setup_time, 0.0), line.startup_time


def by_cell(cells: Array) -> list[tuple[int, slice]]:
    """Each of these ordered cells, with where it stands."""
    distinct, starts = np.unique(cells, return_index=True)
    return list(zip(distinct.tolist(), starmap(slice, pairwise([*starts.tolist(), len(cells)])), strict=True))


class CutWriter:
    """Collects rows, many at a time."""

    def __init__(self, model: ArcProgram) -> None:
        self.numbers = term_numbers(model)
        self._empty = Cuts.none(model)
        self._periods = model.problem.n_periods
        self._lower: list[float] = []
        self._terms: list[tuple[Array, Array, Array]] = []
        self._crossings: list[tuple[Array, ...]] = []
        self._meanings = [sparse.identity(self._empty.terms.shape[1], format="csr")]

    def new_sums(self, sums: Any) -> Array:
        """Numbers by which rows can have each row of this matrix over the terms, as if it were one."""
        first = sum(own.shape[0] for own in self._meanings)
        self._meanings.append(sums)
        return np.asarray(first + np.arange(sums.shape[0]))

    def new_rows(self, lower: Array) -> Array:
        self._lower += lower.tolist()
        return np.arange(len(self._lower) - len(lower), len(self._lower))

    def add(self, rows: Array, terms: Array, weights: Any) -> None:
        rows, terms, weights = np.broadcast_arrays(rows, terms, weights)
        used = weights != 0
        self._terms.append((weights[used], rows[used], terms[used]))

    def add_reach(
        self, rows: Array, weights: Array, items: Array, line: int, start: int, sides: Array
    ) -> None:
        """For each row, the capacity of a cut between the line's start of period `start` and its item.

        `sides` is by [row, period from `start`, item], for as many periods as the span has.
        """
        periods = start + np.arange(sides.shape[1])
        own = sides[np.arange(len(rows)), :, items]
        self.add(rows[:, None], self.numbers["makes"][line, items[:, None], periods], weights[:, None] * ~own)
        k, offset, i = np.nonzero(np.diff(sides.view(np.int8), axis=1, prepend=0) > 0)
        self.add(rows[k], self.numbers["carried"][line, i, start + offset], weights[k])
        sizes = sides.sum(axis=2)
        k, offset = np.nonzero(sizes == 1)
        self.add(
            rows[k],
            self.numbers["entries"][line, sides[k, offset].argmax(axis=1), start + offset],
            weights[k],
        )
        k, offset = np.nonzero(sizes > 1)
        self.cross(rows[k], weights[k], line, start + offset, sides[k, offset])

    def add_family(self, rows: Array, weights: Array, runs: Array, start: int, family: Array) -> None:
        """Being in the family as period `start` begins, and entering it, with `weights` by [row, offset].

        `runs` is by [line, row]: whether the line counts.
        """
        for line, counts in enumerate(runs):
            self.add(rows[counts, None], self.numbers["carried"][line, family, start], weights[counts, :1])
            k, offset = np.nonzero(weights * counts[:, None])
            self.cross(rows[k], weights[k, offset], line, start + offset, family)

    def cross(
        self, rows: Array, weights: Any, line: int, periods: Array, inside: Array, timed: bool = False
    ) -> None:
        """One crossing for each of `periods`. The others are as long, or hold for all."""
        rows, weights, cells, kinds = np.broadcast_arrays(
            rows, weights, line * self._periods + periods, timed
        )
        self._crossings.append(
            (rows, weights, cells, np.broadcast_to(inside, (len(rows), inside.shape[-1])), kinds)
        )

    def cuts(self) -> Cuts:
        if not self._lower:
            return self._empty
        weights, rows, terms = map(np.concatenate, zip(*self._terms, strict=True))
        meanings = sparse.vstack(self._meanings, "csr")
        matrix = (
            sparse.csr_matrix((weights, (rows, terms)), shape=(len(self._lower), meanings.shape[0]))
            @ meanings
        )
        none = (self._empty.row, self._empty.weight, self._empty.cell, self._empty.inside, self._empty.timed)
        return Cuts(
            matrix, np.array(self._lower), *map(np.concatenate, zip(none, *self._crossings, strict=True))
        )
