"""Added rows as the search's side rows, in its units."""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from lotsizing.methods.capacitated.added_rows import AddedRows
from lotsizing.methods.capacitated.search import side_rows
from lotsizing.methods.capacitated.search.side_rows import (
    COLUMN,
    ENTRY,
    KIN,
    ROW,
    SIDE_STATE,
    TERMS_PER_SLOT,
    USE,
    WHOLE,
    Side,
)
from lotsizing.methods.capacitated.search.side_simplex import Scratch
from lotsizing.methods.capacitated.search.simplex import ARC
from lotsizing.methods.capacitated.terms import are
from models.fields.numbers import Array
from models.problems.amounts import item_units
from models.problems.capacitated import CapacitatedProblem
from models.rules.components import levels, uses
from models.rules.lot_limits import run_multiple

AMPLE = 1e5
"""In usual sizes, what stands for no bound on an own column."""
MOST_HELD = 1000
"""Binding rows that one move may disturb. The work grows with their square."""


class Carriers(NamedTuple):
    """The arcs that carry a kind of term: each unit of flow on `arcs` adds `unit` to it. -1 is no arc."""

    kind: str
    arcs: Array
    unit: Any
    constant: Any = 0.0


class SideLayout:
    """Its columns are the network's arcs, then `own_arcs` with the whole variables last, and then the setup terms."""

    def __init__(
        self,
        problem: CapacitatedProblem,
        added: AddedRows,
        carriers: list[Carriers],
        arcs: int,
        hour: Array,
        money: float,
        left_out: Array,
    ) -> None:
        """`left_out` is a mask of the added rows that the network has as bounds."""
        self._problem, self._added, self._money = problem, added, money
        self.rows = self._rows()
        own = self._own_columns(self._fold_slacks())
        self.own_arcs, self.wholes = self._own_arcs(own)
        self._arcs = arcs + len(own)
        self._state = np.zeros(1, SIDE_STATE)
        columns, constants = self._columns(carriers, own, hour)
        matrix = sparse.diags(1 / added.row_sizes) @ added.matrix
        for side in ("lower", "upper"):
            self.rows[side] -= matrix @ constants
        self.rows, matrix = self.rows[~left_out], matrix.tocsr()[~left_out]
        matrix = sparse.vstack([matrix, self._cost_of_setups()], "csr") @ columns
        self._index(self._with_storage(matrix, carriers))

    def _rows(self) -> Array:
        added = self._added
        rows = _hard_rows(len(added.row_sizes))
        rows["lower"], rows["upper"] = (
            added.program.row_lower / added.row_sizes,
            added.program.row_upper / added.row_sizes,
        )
        return rows

    def _fold_slacks(self) -> Array:
        """An own column that only eases one row, at a cost, becomes that row's penalty. Returns a mask of those."""
        added, program, matrix = self._added, self._added.program, self._added.matrix.tocsc()
        slack = added.own & ~program.integer & (np.diff(matrix.indptr) == 1)
        slack &= (program.lower == 0) & np.isinf(program.upper) & (program.cost > 0)
        for column in np.flatnonzero(slack):
            r, weight = matrix.indices[matrix.indptr[column]], matrix.data[matrix.indptr[column]]
            row, way = self.rows[r], "under" if weight > 0 else "over"
            price = program.cost[column] / abs(weight) * added.row_sizes[r] / self._money
            row[way], row[f"hard_{way}"] = price if row[f"hard_{way}"] else min(price, row[way]), 0
        return np.asarray(slack)

    def _own_columns(self, folded: Array) -> Array:
        own = np.flatnonzero(self._added.own & ~folded)
        return own[np.argsort(self._added.program.integer[own], kind="stable")]

    def _own_arcs(self, own: Array) -> tuple[Array, Array]:
        program, arcs = self._added.program, np.zeros(len(own), ARC)
        sizes, whole = np.asarray(program.sizes)[own], program.integer[own]
        lower, upper = (side[own] / sizes for side in self._added.bounds)
        arcs["cost"] = program.cost[own] * sizes / self._money
        arcs["lower"], arcs["upper"] = (
            np.maximum(lower, upper.clip(max=0) - AMPLE),
            np.minimum(upper, lower.clip(0) + AMPLE),
        )
        wholes, theirs = np.zeros(whole.sum(), WHOLE), arcs[whole]
        wholes["lowest"], wholes["highest"] = theirs["lower"], theirs["upper"]
        aim = np.where(theirs["cost"] == 0, 0.0, -2 * AMPLE * np.sign(theirs["cost"]))
        wholes["rest"] = aim.clip(theirs["lower"], theirs["upper"])
        return arcs, wholes

    def _columns(self, carriers: list[Carriers], own: Array, hour: Array) -> tuple[Any, Array]:
        """A matrix from the added rows' columns to ours, and what each of theirs is while ours are 0."""
        added, constants = self._added, np.zeros(len(self._added.terms))
        parts = [(own, self._arcs - len(own) + np.arange(len(own)), np.asarray(added.program.sizes)[own])]
        for carrier in carriers:
            columns, places = added.of(carrier.kind)
            arcs, unit, constant = (np.broadcast_to(part, carrier.arcs.shape)[places] for part in carrier[1:])
            constants[columns] += constant
            parts.append((columns[arcs >= 0], arcs[arcs >= 0], unit[arcs >= 0]))
        columns, terms, count = self._setup_terms()
        is_time = are(added.terms[columns], "changeover_time")
        parts.append(
            (columns, self._arcs + terms, np.where(is_time, hour[added.terms["line"][columns]], 1.0))
        )
        theirs, ours, weights = map(np.concatenate, zip(*parts, strict=True))
        return sparse.csr_matrix(
            (weights, (theirs, ours)), shape=(len(constants), self._arcs + count)
        ), constants

    def _setup_terms(self) -> tuple[Array, Array, int]:
        """The columns that are setup terms, their numbers in `side_rows`, and how many numbers there are."""
        added, state, (size, periods) = self._added, self._state[0], self._problem.demand.shape
        terms, cells = added.terms, len(self._problem.lines) * periods
        line, item, period, source = (
            terms[axis].astype(np.int64) for axis in ("line", "item", "period", "source")
        )
        cell, in_rows = line * periods + period, np.diff(added.matrix.tocsc().indptr) > 0
        state["times"] = cells * size * TERMS_PER_SLOT
        state["starts"] = state["times"] + cells
        end = state["starts"] + len(self._problem.lines) * size
        state["pairs"] = end * (are(terms, "changeovers") & in_rows).any()
        slot = (cell * size + item) * TERMS_PER_SLOT
        carried_out = slot - size * TERMS_PER_SLOT + side_rows.CARRIED
        choices = [
            (are(terms, "on"), slot + side_rows.ON),
            (are(terms, "carried"), np.where(period > 0, carried_out, state["starts"] + line * size + item)),
            (are(terms, "startups"), slot + side_rows.STARTUPS),
            (are(terms, "entries") & in_rows, slot + side_rows.ENTRIES),
            (are(terms, "changeover_time") & in_rows, state["times"] + cell),
            (are(terms, "changeovers") & in_rows, end + (cell * size + source) * size + item),
        ]
        numbers = np.select([chosen for chosen, _ in choices], [number for _, number in choices], -1)
        columns = np.flatnonzero(numbers >= 0)
        return (
            columns,
            numbers[columns],
            int(end + bool(state["pairs"]) * cells * size**2) * bool(len(columns)),
        )

    def _cost_of_setups(self) -> Any:
        """What these setups cost is a row that is always over its end. The links have the others' cost."""
        cost = self._added.program.cost * are(self._added.terms, "on", "carried", "startups") / self._money
        row = _hard_rows(int(cost.any()))
        row["upper"], row["hard_over"] = cost.clip(max=0).sum(), 0
        self.rows = np.append(self.rows, row)
        return sparse.csr_matrix(cost[None])[: len(row)]

    def _with_storage(self, matrix: Any, carriers: list[Carriers]) -> Any:
        """The storage limit is a side row too. It is written here, so that the search need not wait for Pyomo."""
        if (room := self._problem.storage_limit) is None:
            return matrix
        held = [np.broadcast_arrays(own.arcs, own.unit) for own in carriers if own.kind == "stock"]
        arcs, units = (np.vstack(part) for part in zip(*held, strict=True))
        rows, periods = _hard_rows(arcs.shape[1]), np.indices(arcs.shape)[1]
        rows["upper"] = room / units.mean()
        self.rows = np.append(self.rows, rows)
        entries = ((units / units.mean()).ravel(), (periods.ravel(), arcs.ravel()))
        return sparse.vstack([matrix, sparse.csr_matrix(entries, shape=(len(rows), matrix.shape[1]))], "csr")

    def _index(self, matrix: Any) -> None:
        matrix.eliminate_zeros()
        by_row, by_column = matrix[:, : self._arcs].sorted_indices(), matrix.tocsc()
        rows = self.rows
        rows["first"], rows["end"] = by_row.indptr[:-1], by_row.indptr[1:]
        rows["wholes"] = rows["first"] + np.diff(by_row[:, : self._arcs - len(self.wholes)].indptr)
        self.columns = np.zeros(self._arcs, COLUMN)
        self.columns["first"], self.columns["end"] = (
            by_column.indptr[: self._arcs],
            by_column.indptr[1 : self._arcs + 1],
        )
        has_setups = matrix.shape[1] > self._arcs
        self._term_starts = by_column.indptr[self._arcs if has_setups else matrix.shape[1] + 1 :].astype(
            np.uint32
        )
        self._by_row, self._by_column = _entries(by_row), _entries(by_column)
        cells, first = (
            len(self._problem.lines) * self._problem.n_periods,
            self._arcs + self._state["times"][0],
        )
        self.on_changeover_time = (
            by_column[:, first : first + cells].T if has_setups else sparse.csr_matrix((cells, len(rows)))
        )
        """By cell and row."""

    def new_side(self, nodes: int) -> tuple[Side, Scratch]:
        def lists(*shape: int) -> Array:
            return np.zeros(shape, np.int64)

        rows, arcs = len(self.rows), self._arcs
        most = 2 + min(MOST_HELD, int((self.rows["first"] < self.rows["wholes"]).sum()))
        side = Side(
            *(self.rows.copy(), self.rows.copy(), lists(rows), self._by_row),
            *(self.columns.copy(), lists(arcs), self._by_column, self._term_starts),
            *(self.wholes.copy(), lists(self._problem.n_items), *_kin(self._problem)),
            *(np.zeros((2, self._problem.n_periods)), self._state.copy()),
        )
        lines, factors = np.zeros((most, most)), np.zeros((most, most))
        elimination = lists(most), lists(most), lines, factors, lists(most), np.zeros(most)
        return side, Scratch(*elimination, np.zeros((nodes, 2)), lists(nodes), lists(arcs))


def _kin(problem: CapacitatedProblem) -> tuple[Array, Array, Array]:
    """A free start and a cold one count as items without kin."""
    is_made = np.any([line.runs for line in problem.lines], axis=0)
    made = [use for use in uses(problem) if is_made[use.parent] and is_made[use.component]]
    unit, entries = item_units(problem), []
    for use in made:
        rest = use.lead, use.quantity * unit[use.parent] / unit[use.component]
        entries += [(2 * use.parent, use.component, *rest), (2 * use.component + 1, use.parent, *rest)]
    entries.sort()
    starts = np.searchsorted([key for key, *_ in entries], np.arange(2 * problem.n_items + 5))
    kin = np.zeros(problem.n_items + 2, KIN)
    kin["first"], kin["parents"], kin["end"] = starts[:-1:2], starts[1::2], starts[2::2]
    in_batches = np.any([line.runs & (run_multiple(line) > 0) for line in problem.lines], axis=0)
    components = [item for item in chain(*levels(problem)[1:]) if in_batches[item]]
    return kin, np.array([entry[1:] for entry in entries], USE), np.array(components, np.int64)


def _hard_rows(count: int) -> Array:
    rows = np.zeros(count, ROW)
    rows["lower"], rows["upper"] = -np.inf, np.inf
    rows["under"] = rows["over"] = rows["hard_under"] = rows["hard_over"] = 1.0
    return rows


def _entries(matrix: Any) -> Array:
    entries = np.zeros(matrix.nnz, ENTRY)
    entries["other"], entries["weight"] = matrix.indices, matrix.data
    return entries
