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
    `inside[c]` in `cell[c]`, which is line × periods + period.
    """

    terms: Any
    lower: Array
    row: Array
    weight: Array
    cell: Array
    inside: Array

    @classmethod
    def none(cls, model: ArcProgram) -> Self:
        whole, inside = np.zeros(0, np.int64), np.zeros((0, model.problem.n_items), dtype=bool)
        return cls(
            sparse.csr_matrix((0, len(term_columns(model)))), np.zeros(0), whole, np.zeros(0), whole, inside
        )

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
        crossings = (renumbered[self.row[own]], self.weight[own], self.cell[own], self.inside[own])
        return Cuts(self.terms[kept], self.lower[kept], *crossings)

    @cached_property
    def sets(self) -> tuple[Array, Array, Array]:
        """The cell and the items of each distinct crossing, in the order of cells; and which of them each one is."""
        cells = self.cell.astype(">u4").view(np.uint8).reshape(-1, 4)
        keys = np.column_stack([cells, np.packbits(self.inside, axis=1)])
        keys = np.ascontiguousarray(keys).view(f"V{keys.shape[1]}").ravel()
        _, first, same = np.unique(keys, return_index=True, return_inverse=True)
        return self.cell[first], self.inside[first], same

    def factored(self, model: ArcProgram, arcs: Array, arc_columns: Array, width: int) -> Factored:
        """The rows over `width` columns. Each arc is (line, period, from, to); a sum is of those that enter one set."""
        columns = term_columns(model)[self.terms.indices]
        direct = sparse.csr_matrix(
            (self.terms.data * (columns >= 0), columns.clip(0), self.terms.indptr.copy()),
            shape=(len(self), width),
        )
        direct.eliminate_zeros()
        cells, inside, same = self.sets
        arc_cells = arcs[:, 0] * model.problem.n_periods + arcs[:, 1]
        sets, places = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
        for cell, own in by_cell(cells):
            here = np.flatnonzero(arc_cells == cell)
            entered, column = np.nonzero(inside[own][:, arcs[here, 3]] > inside[own][:, arcs[here, 2]])
            sets.append(own.start + entered)
            places.append(arc_columns[here[column]])
        line, period = divmod(cells, model.problem.n_periods)
        startups = model.startups[line, :, period]
        entered, item = np.nonzero(inside & (startups >= 0))
        sets.append(entered)
        places.append(startups[entered, item])
        where = (np.concatenate(sets), np.concatenate(places))
        entering = sparse.csr_matrix((np.ones(len(where[0])), where), shape=(len(cells), width))
        return Factored(
            direct, sparse.csr_matrix((self.weight, (self.row, same)), (len(self), len(cells))), entering
        )

    def in_model(self, model: ArcProgram) -> Any:
        """The rows as a matrix over the model's columns."""
        rows = self.factored(model, model.arcs, model.arc_columns, len(model.program.cost))
        matrix = (rows.direct + rows.by_sums @ rows.sums).tocsr()
        matrix.sum_duplicates()  # scipy 1.13.0 keeps them, and HiGHS refuses them
        return matrix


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
        self._crossings.append((rows[k], weights[k], line * self._periods + start + offset, sides[k, offset]))

    def add_family(self, rows: Array, weights: Array, runs: Array, start: int, family: Array) -> None:
        """Being in the family as period `start` begins, and entering it, with `weights` by [row, offset].

        `runs` is by [line, row]: whether the line counts.
        """
        for line, counts in enumerate(runs):
            self.add(rows[counts, None], self.numbers["carried"][line, family, start], weights[counts, :1])
            k, offset = np.nonzero(weights * counts[:, None])
            inside = np.broadcast_to(family, (len(k), len(family)))
            self._crossings.append(
                (rows[k], weights[k, offset], line * self._periods + start + offset, inside)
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
        none = (self._empty.row, self._empty.weight, self._empty.cell, self._empty.inside)
        return Cuts(
            matrix, np.array(self._lower), *map(np.concatenate, zip(none, *self._crossings, strict=True))
        )
